test_that("a sweep gives the program's numbers", {
  results <- run(small_ghana(), seed = 7, sweep.art.coverage = c(0.1, 0.5))
  folder <- expect_same_as_program(results, "run", "ghana", small_flags, "--seed", "7",
                                   "--set", "sweep.art.coverage=[0.1, 0.5]")
  # Read by R's own parser, so that a fault in both conversions cannot cancel.
  expect_equal(results$replicates, utils::read.csv(file.path(folder, "replicates.csv"),
                                                   colClasses = "numeric"), tolerance = 1e-14)
  other <- run(small_ghana(), seed = 8, sweep.art.coverage = c(0.1, 0.5))
  expect_false(identical(results$replicates, other$replicates))
})

test_that("a diagnosis gives the program's numbers", {
  results <- quietly(diagnose(small_ghana(), threads = 1))
  expect_same_as_program(results, "diagnose", "ghana", small_flags)
})

test_that("the small models give the program's numbers", {
  for (name in c("risk-groups", "homophily-one-way", "couples-countries-point")) {
    expect_same_as_program(run(scenario(name)), "run", name)
  }
  expect_same_as_program(run(scenario("couples-countries"), uncertainty.samples = 30),
                         "run", "couples-countries", "--set", "uncertainty.samples=30")
})

test_that("a calibration gives the program's numbers, and a scenario that meets the target", {
  mine <- scenario("couples", calibration = list(
    inputs = list(acts_per_year = list(uniform = c(20, 200))),
    targets = data.frame(outcome = "partner_risk", value = 0.06, sd = 0.005)
  ))
  fit <- calibrate(mine, threads = 2)
  expect_same_as_program(fit, "calibrate", write_scenario(mine, tempfile(fileext = ".toml")))
  expect_equal(run(fit)$replicates$partner_risk, 0.06, tolerance = 0.01)
  expect_equal(drawn(fit)[[2]]$y, 0.06)
  expect_identical(drawn(fit)[[3]]$y, fit$fit$fitted)
  expect_equal(sum(drawn(fit, "posterior")[[1]]$count), nrow(fit$posterior))
  mine$calibration$targets[[1]]$value <- 0.9
  expect_warning(calibrate(mine, threads = 2), class = "epitie_warning")
})

test_that("a scan of a data frame gives the program's numbers", {
  file <- "builtin:data/simulated-places.csv"
  flags <- c("--max-radius", "100km", "--replicates", "99", "--behaviour")
  found <- scan_clusters(file, max_radius = 100, replicates = 99, behaviour = TRUE, threads = 2)
  expect_same_as_program(found, "scan", file, flags)

  places <- stats::setNames(read_data(file), c("id", "lat", "lon", "asked", "pos"))
  joined <- scan_clusters(places[-(2:3)], gps = places[1:3], columns = c(tested = "asked"),
                          max_radius = "100 km", replicates = 99, behaviour = TRUE, threads = 2)
  expect_identical(joined[c("clusters", "behaviour")], found[c("clusters", "behaviour")])
})

test_that("a SaTScan file's radius is in the unit of its plane, as for the program", {
  dir.create(folder <- tempfile())
  writeLines(c("a 0 0", "b 400 0", "c 1000 0", "d 9000 0"), file.path(folder, "a.geo"))
  writeLines(c("a 5", "b 5", "c 5"), file.path(folder, "a.cas"))
  writeLines("d 50", file.path(folder, "a.ctl"))
  file <- file.path(folder, "a.prm")
  writeLines(c("CaseFile=a.cas", "ControlFile=a.ctl", "CoordinatesFile=a.geo", "CoordinatesType=0",
               "ModelType=1", "UseDistanceFromCenterOption=y",
               "MaxSpatialSizeInDistanceFromCenter=500"), file)
  found <- quietly(scan_clusters(file, plane_unit = "1 m", threads = 2))
  expect_equal(found$clusters$radius_km[1], 0.4)
  expect_same_as_program(found, "scan", file, "--plane-unit", "1m")
})

test_that("survey statistics of data frames give the program's numbers", {
  calendar <- read_data("builtin:data/simulated-calendar.csv")
  calendar <- calendar[calendar$id %% 4 == 0, ]
  file <- csv_of(calendar)
  expect_same_as_program(survey_means(calendar, "acts", by = "sex", cluster = "id"),
                         "survey", "mean", file, "--of", "acts", "--by", "sex", "--cluster", "id")
  expect_same_as_program(survey_regress(calendar, acts ~ sex + (1 | id)),
                         "survey", "regress", file, "--formula", "acts ~ sex + (1|id)")
  expect_same_as_program(quietly(survey_dilution(calendar)), "survey", "dilution", file)

  ties <- simulated_survey()$ties
  expect_same_as_program(
    quietly(survey_durations(ties, "start_days_ago", "ongoing", horizon = 2000)), "survey",
    "durations", csv_of(ties), "--time", "start_days_ago", "--event", "ongoing", "--horizon", "2000"
  )
})

test_that("survey targets are the program's, and give a scenario that runs", {
  survey <- simulated_survey()
  found <- quietly(survey_targets(survey$people, survey$ties, ages = c(18, 49), trust = "men"))
  folder <- tempfile()
  program("survey", "targets", csv_of(survey$people), csv_of(survey$ties), "--ages", "18-49",
          "--trust", "men", "--out", folder)
  expect_identical(found$targets, read_data(file.path(folder, "targets.csv")))
  results <- run(found, population.size = 1000, years = 1, replicates = 1)
  degree <- function(table, column) table[[column]][table$statistic == "mean_degree"]
  expect_equal(degree(results$network, "target"), degree(found$targets, "estimate"),
               tolerance = 1e-3)
  expect_length(drawn(found), 2)
})
