# At most two threads, as R CMD check asks.
run <- function(...) quietly(run_scenario(..., threads = 2))
quietly <- function(code) suppressWarnings(code, classes = "epitie_warning")

small_ghana <- function(...) {
  scenario(scenario("ghana", population.size = 600, years = 5, replicates = 3), ...)
}
small_flags <- c("--set", "population.size=600", "--set", "years=5", "--replicates", "3")

# The lines that the program prints, on either stream.
program <- function(...) {
  path <- Sys.getenv("EPITIE_PROGRAM", Sys.which("epitie"))
  skip_if(path == "", "the program is not on the PATH, and EPITIE_PROGRAM is not set")
  suppressWarnings(system2(path, shQuote(c(...)), stdout = TRUE, stderr = TRUE))
}

# CSV files hold each number in full, so equal text means equal bits.
expect_same_as_program <- function(results, ...) {
  theirs <- tempfile()
  printed <- program(..., "--out", theirs)
  expect_null(attr(printed, "status"), info = paste(printed, collapse = "\n"))
  ours <- tempfile()
  write_results(results, ours)
  files <- list.files(theirs, "csv$")
  expect_gt(length(files), 0)
  expect_setequal(sprintf("%s.csv", names(results)), files)
  for (file in files) {
    expect_identical(readLines(file.path(ours, file)), readLines(file.path(theirs, file)))
  }
  invisible(theirs)
}

# As happens when a session ends.
lose_temporary_tables <- function() {
  folder <- file.path(tempdir(), "epitie-tables")
  expect_gt(length(list.files(folder)), 0)
  unlink(folder, recursive = TRUE)
}

csv_of <- function(data) {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(data, file, row.names = FALSE, na = "")
  file
}

simulated_survey <- function(size = 400) {
  set.seed(1)
  people <- data.frame(id = seq_len(size), sex = factor(c("M", "F")),
                       age = sample(18:49, size, TRUE), weight = sample(1:4, size, TRUE) / 2)
  id <- rep(people$id, sample(0:2, size, TRUE, c(0.25, 0.65, 0.1)))
  ongoing <- stats::runif(length(id)) < 0.8
  last <- ifelse(ongoing, 3, sample(20:360, length(id), TRUE))
  gap <- round(stats::rnorm(length(id), 3, 4)) * ifelse(people$sex[id] == "M", -1, 1)
  ties <- data.frame(id, ongoing, last_sex_days_ago = last,
                     start_days_ago = last + ceiling(stats::rexp(length(id), 1 / 900)),
                     partner_age = pmax(people$age[id] + gap, 16))
  list(people = people, ties = ties)
}

# Building a plot evaluates all its layers. Gives their data.
drawn <- function(...) ggplot2::ggplot_build(plot(...))$data
