test_that("every built-in scenario survives being a list and being written", {
  expect_true("ghana" %in% builtin_scenarios())
  for (name in builtin_scenarios()) {
    file <- write_scenario(scenario(name), tempfile(fileext = ".toml"))
    expect_mapequal(unclass(scenario(file)), unclass(scenario(name)))
  }
})

test_that("keys are set by dotted name or as parts of the list", {
  edited <- scenario("ghana")
  edited$network$main$concurrency$male <- 0.2
  expect_identical(scenario("ghana", network.main.concurrency = c(male = 0.2)), edited)
  expect_null(scenario("ghana", network.main.age_gap = NULL)$network$main$age_gap)
  expect_identical(scenario(list(extends = "ghana", years = 3))$population$size, 10000)
  expect_identical(scenario("ghana", sweep.years = list(5))$sweep$years, list(5))
  expect_output(print(edited), "concurrency = { male = 0.2, female = 0.028 }", fixed = TRUE)
})

test_that("a file's relative paths still hold once it is a list", {
  folder <- tempfile(if (l10n_info()[["UTF-8"]]) "caf\u00e9 " else "cafe ")
  dir.create(folder)
  writeLines(c("place,acts_per_year", "a,50", "b,100"), file.path(folder, "rows.csv"))
  file <- file.path(folder, "mine.toml")
  writeLines(c("extends = 'couples'", "rows = { file = 'rows.csv', labels = ['place'] }"), file)
  expect_identical(run(scenario(file))$summary, run(file)$summary)
})

test_that("a data frame stands for a file, and is saved with scenarios and results", {
  rows <- data.frame(place = c("C\u00f4te, \"east\"", "b"), acts_per_year = c(100 / 3, NA))
  mine <- scenario("couples")
  mine$rows <- list(file = rows, labels = list("place"))
  results <- run(mine)
  expect_identical(results$replicates$place, rows$place)
  expect_identical(results$replicates$partner_risk, c(
    run("couples", acts_per_year = 100 / 3)$replicates$partner_risk,
    run("couples")$replicates$partner_risk
  ))

  folder <- tempfile()
  lose_temporary_tables()
  write_results(results, folder)
  dir.create(other <- tempfile())
  write_scenario(mine, file.path(other, "scenario.toml"))
  lose_temporary_tables()
  for (saved in c(folder, other)) {
    expect_identical(run(file.path(saved, "scenario.toml"))$summary, results$summary)
  }
})

test_that("scenarios and results keep their data frames, and so outlive the session", {
  rows <- data.frame(place = c("007", "b"), acts_per_year = c(50, 100))
  mine <- scenario("couples", rows = list(file = rows, labels = list("place")))
  expect_identical(mine$rows$file, rows)
  results <- run(mine)
  lose_temporary_tables()
  expect_identical(scenario(results)$rows$file, rows)
  lose_temporary_tables()
  expect_identical(run(results)$summary, results$summary)
})

test_that("the table of parameters has each model's keys", {
  couples <- parameters("couples")
  expect_true("acts_per_year" %in% couples$key)
  expect_true(any(parameters("network")$varies))
  expect_error(parameters("cuples"), "couples", class = "epitie_input_error")
})
