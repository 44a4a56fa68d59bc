# What release 0.1.0 offered. The stored files come from tools/store-released.R.

test_that("each function of 0.1.0 has its arguments, in order and with their defaults", {
  stored <- parse(test_path("released-0.1.0-arguments.txt"), keep.source = FALSE)
  expect_length(stored, 20)
  for (line in stored) {
    name <- as.character(line[[2]])
    parts <- regmatches(name, regexpr(".", name, fixed = TRUE), invert = TRUE)[[1]]
    now <- if (length(parts) == 1) {
      getExportedValue("epitie", name)
    } else {
      # From outside the namespace, where only a registered method is found.
      utils::getS3method(parts[1], parts[2], envir = baseenv())
    }
    was <- as.list(formals(eval(line[[3]])))
    now <- as.list(formals(now))
    expect_identical(lapply(now[seq_along(was)], deparse), lapply(was, deparse), label = name)
    added <- now[seq_along(now) > length(was) & names(now) != "..."]
    expect_false("" %in% vapply(added, deparse1, ""), label = paste(name, "needs a new argument"))
  }
})

test_that("each function of 0.1.0 returns at least the columns and elements that it did", {
  skip_if_not_installed("network")
  stored <- readLines(test_path("released-0.1.0-results.txt"))
  expect_gt(length(stored), 500)
  expect_identical(setdiff(stored, shapes(released_results())), character())
})
