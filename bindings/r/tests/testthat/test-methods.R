test_that("a run prints, sums up and plots its headline outcomes", {
  results <- run(small_ghana())
  expect_output(print(results), "Accra.*prevalence.*Tables:")
  expect_identical(summary(results)$mean[1], mean(results$replicates$prevalence))
  expect_lt(nrow(summary(results)), nrow(results$summary))
  expect_identical(drawn(results, outcomes = "prevalence")[[2]]$y,
                   results$series$mean[results$series$outcome == "prevalence"])
  expect_equal(drawn(results, "replicates", "prevalence")[[1]]$xmiddle,
               stats::median(results$replicates$prevalence))
  expect_setequal(drawn(results, "network")[[3]]$x, results$network$target)
  expect_error(plot(results, "network", "prevalence"), "no outcomes", class = "epitie_input_error")
  expect_error(plot(results, "map"), "takes one of", class = "epitie_input_error")
  expect_error(plot(results, outcomes = "nothing"), "prevalence", class = "epitie_input_error")
})

test_that("a sweep is drawn along its longest key", {
  results <- run("couples", sweep = list(condom_use = c(0, 0.5), acts_per_year = c(10, 50, 90)))
  lines <- drawn(results, outcomes = "partner_risk")[[2]]
  expect_identical(lines$x, rep(c(10, 50, 90), 2))
  expect_length(unique(lines$colour), 2)
})

test_that("a one-way analysis has a panel for each key", {
  results <- run("couples", one_way = list(condom_use = c(0, 0.5), acts_per_year = c(10, 50, 90)))
  lines <- drawn(results, outcomes = "partner_risk")[[2]]
  expect_identical(unname(split(lines$x, lines$PANEL)), list(c(10, 50, 90), c(0, 0.5)))
})

test_that("values in different units do not share an axis", {
  results <- run(small_ghana(replicates = 1),
                 one_way = list(network.main.duration = c("500 days", "3 years")))
  expect_identical(drawn(results, outcomes = "population")[[2]]$x,
                   with(results$summary, mean[outcome == "population"]))
})

test_that("a single exact answer prints with its model and no range", {
  expect_output(print(run("couples")), "<epitie run> couples\\s+outcome +mean\n")
})

test_that("a plot starts at 0, and by default leaves out what is 0 throughout", {
  results <- run(small_ghana(hiv.initial_prevalence = 0.2), sweep.art.coverage = c(0, 0.5))
  layout <- ggplot2::ggplot_build(plot(results))$layout
  expect_identical(as.character(layout$layout$outcome), c("prevalence", "incidence"))
  expect_identical(layout$panel_scales_y[[1]]$get_limits()[1], 0)
  expect_identical(drawn(results, outcomes = "extinct")[[2]]$y, c(0, 0))
})

test_that("a fit to a series is drawn over time", {
  fit <- quietly(calibrate("risk-groups", threads = 2, calibration = list(
    samples = 100, inputs = list(partner_rate_scale = list(uniform = c(0.05, 0.2))),
    targets = data.frame(outcome = "prevalence", year = c(40, 60), value = c(0.03, 0.1), sd = 0.02)
  )))
  expect_identical(as.list(drawn(fit)[[4]][c("x", "y")]), list(x = c(40, 60), y = fit$fit$fitted))
})

test_that("a trial leads with its effects", {
  results <- run(small_ghana(hiv.initial_prevalence = 0.2), trial.coverage = 0.2,
                 trial.burn_in_runs = 1)
  expect_identical(summary(results), results$effects)
  direct <- with(results$effects, estimate[measure == "direct_effect"])
  expect_identical(drawn(results)[[2]]$x[1], direct)
})

test_that("alternatives and sensitivity are drawn as intervals", {
  results <- run(small_ghana(), alternatives.more.art.coverage = 0.9)
  expect_length(drawn(results, outcomes = "prevalence")[[2]]$x, 2)
  expect_identical(drawn(results, "differences", "prevalence")[[2]]$x,
                   with(results$differences, difference[outcome == "prevalence"]))
  expect_setequal(drawn(results, "impact")[[2]]$x, results$impact$estimate)
  sampled <- run("couples", uncertainty = list(samples = 30, inputs = list(
    acts_per_year = list(uniform = c(20, 200)), condom_use = list(uniform = c(0, 1))
  )))
  expect_identical(drawn(sampled, outcomes = "partner_risk")[[2]]$x,
                   with(sampled$sensitivity, prcc[outcome == "partner_risk"]))
})

test_that("scans and surveys have their own summaries and plots", {
  found <- scan_clusters("builtin:data/simulated-places.csv", replicates = 99, threads = 2)
  expect_identical(summary(found), found$clusters)
  expect_identical(drawn(found)[[1]]$y, found$places$lat)

  curve <- quietly(survey_durations(data.frame(t = 1:4, ended = TRUE), "t", "ended"))
  expect_equal(utils::tail(drawn(curve)[[1]]$y, 4), c(0.75, 0.5, 0.25, 0))
  means <- survey_means(data.frame(y = c(1, 3, 5, 9), g = c("a", "a", "b", "b")), "y", by = "g")
  expect_true(all(c(2, 7) %in% drawn(means)[[2]]$x))
  expect_output(print(means), "survey mean")
  counts <- data.frame(y = c(1, 3, 2, 12, 28, 20), g = rep(c("a", "b"), each = 3))
  expect_equal(drawn(quietly(survey_regress(counts, y ~ g)))[[2]]$x, log10(10), tolerance = 1e-4)
})
