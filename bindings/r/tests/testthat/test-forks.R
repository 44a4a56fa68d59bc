# A forked child inherits the state of oneTBB's threads, but not the threads.
test_that("mclapply gives the same results after a run on several threads", {
  places <- data.frame(id = 1:60, lat = 1:60 %% 7 + 1, lon = 1:60 / 10, n = 20, pos = 1:60 %% 5)
  work <- function(seed) {
    list(run(small_ghana(), seed = seed)$replicates,
         quietly(scan_clusters(places, seed = seed, threads = 2))$clusters)
  }
  expected <- lapply(1:2, work)
  # A child that hangs must fail the test, so one is first tried against a deadline.
  job <- parallel::mcparallel(work(1))
  first <- parallel::mccollect(job, wait = FALSE, timeout = 300)
  if (is.null(first)) tools::pskill(job$pid, tools::SIGKILL)
  expect_identical(first[[1]], expected[[1]])
  if (!is.null(first)) expect_identical(parallel::mclapply(1:2, work, mc.cores = 2), expected)
  expect_identical(work(2), expected[[2]])
})
