test_that("bad input is a condition with the program's message", {
  file <- tempfile(fileext = ".toml")
  writeLines(c("extends = 'ghana'", "art.covrage = 0.5"), file)
  error <- expect_error(run(file), class = "epitie_input_error")
  expect_s3_class(error, "epitie_error")
  expect_identical(paste("epitie:", conditionMessage(error)), c(program("run", file)))
})

test_that("a refusal names what is wrong", {
  refused <- function(code, text) expect_error(code, text, class = "epitie_input_error")
  refused(run("ghana", art.coverage = 2), "art.coverage = 2 should be a number from 0 to 1")
  refused(run("ghana", art.coverage = NA), "art.coverage is NA")
  refused(run("ghana", art = list(coverage = mean)), "art.coverage is")
  refused(run("ghana", 0.5), "needs a name")
  refused(run("ghana", years = 1, years = 2), "years is given twice")
  refused(run("gana"), "did you mean \"ghana\"")
  refused(run(3), "should be a built-in name")
  refused(run_scenario("couples", threads = 0), "threads = 0")
  refused(survey_means(data.frame(a = 1:3), "b"), "\"b\"")
  refused(survey_means(data.frame(a = c(1, Inf)), "a"), "row 2: a is infinite")
  refused(survey_means(list(a = 1), "a"), "data frame")
  places <- "builtin:data/simulated-places.csv"
  refused(scan_clusters(places, rates = "hi"), "high")
  refused(scan_clusters(places, behaviour = NA), "behaviour is NA")
  refused(write_scenario("ghana", file.path(tempfile(), "mine.toml")), "not a folder")
  refused(scan_clusters(places, columns = c(latitude = "lat")), "columns.latitude")
})

test_that("the library's warnings are R warnings", {
  expect_warning(means <- survey_means(data.frame(a = c(1, NA, 3)), "a"), class = "epitie_warning")
  expect_identical(means$means$mean, 2)
})

test_that("other results in a folder are kept unless asked", {
  folder <- tempfile()
  write_results(run("couples"), folder)
  expect_error(write_results(run("homophily"), folder), class = "epitie_input_error")
  write_results(run("homophily"), folder, overwrite = TRUE)
  expect_identical(scenario(file.path(folder, "scenario.toml"))$model, "homophily")
})

test_that("progress counts up to every run", {
  seen <- NULL
  run(small_ghana(), progress = function(done, total, ...) seen <<- rbind(seen, c(done, total)))
  expect_false(is.unsorted(seen[, 1]))
  expect_identical(seen[nrow(seen), ], c(3, 3))
  expect_match(capture_messages(run(small_ghana(), progress = TRUE)), "3 of 3 runs", all = FALSE)
})

test_that("an interrupt or a failing callback stops hours of work, and the session goes on", {
  endless <- small_ghana(years = 5000, replicates = 1e5, population.turnover = "constant")
  interrupt <- function(done, ...) if (done > 0) tools::pskill(Sys.getpid(), tools::SIGINT)
  expect_identical(tryCatch(run(endless, progress = interrupt), interrupt = function(e) "stopped"),
                   "stopped")
  expect_error(run(endless, progress = function(...) stop("enough")), "enough")
  expect_identical(nrow(run(small_ghana())$replicates), 3L)
})

test_that("a refusal lists what the reader assumed", {
  file <- tempfile(fileext = ".csv")
  writeLines(c("Pilot", "y,arm", "1,a", "2,b"), file)
  expect_error(survey_means(file, of = "z"), "skipped the title", class = "epitie_input_error")
})
