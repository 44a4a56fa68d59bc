# Real fits of 300 people, from tools/store-fits.R. Each has 120 ties.
skip_if_not_installed("network")
fits <- readRDS(test_path("netest-fits.rds"))

# Ties in a simulation of the converted fit, at 40 moments, with both ends' attributes.
simulated_ties <- function(converted) {
  results <- run(converted, years = 82, replicates = 1, infection.risk_per_act = 0,
                 export = list(ties = TRUE, people = TRUE))
  ties <- do.call(rbind, lapply(seq(2.5, 80.5, by = 2), function(moment) {
    cbind(moment, results$ties[results$ties$start <= moment & results$ties$end > moment, ])
  }))
  end <- function(ids) results$people[match(ids, results$people$id), ]
  degrees <- table(factor(c(ties$from, ties$to), results$people$id), rep(ties$moment, 2))
  list(one = end(ties$from), other = end(ties$to), degrees = degrees, all = results$ties,
       male = results$people$sex == "male")
}

# The error of a mean of 40 nearly independent counts is at most that of Poisson counts.
expect_count <- function(found, target, unit = 1) {
  expect_lt(abs(sum(found) / 40 - target), 4 * sqrt(target * unit / 40))
}

test_that("a converted fit's keys are its targets per person and per tie", {
  converted <- from_netest(fits$couples, "1 week")
  expect_mapequal(converted$network$main, list(
    duration = "50 weeks", pairs = "man-woman", max_degree = 3,
    mean_degree = list(all = 0.8, "risk=1" = 1),
    concurrency = list(female = 10 / 150, male = 25 / 150),
    absolute_difference = list(age = 5), same_group = list(region = 80 / 120)
  ))
  expect_identical(converted$population$people$sex, rep(c("female", "male"), 150))
  swapped <- from_netest(fits$couples, "2 days", men = c(sex = "F"))$network$main
  expect_identical(swapped$concurrency$male, 10 / 150)
  expect_identical(swapped$duration, "100 days")
})

test_that("simulating it gives EpiModel's targets, counted from the ties", {
  with(simulated_ties(from_netest(fits$couples, "1 week")), {
    expect_count(nrow(one), 120)
    expect_true(all(one$sex != other$sex))
    expect_identical(max(degrees), 3L)
    expect_count(degrees[!male, ] >= 2, 10)
    expect_count(degrees[male, ] >= 2, 25)
    expect_count(c(one$risk, other$risk) == 1, 100, unit = 2)
    expect_count(abs(one$birth - other$birth), 600, unit = 10)
    expect_count(one$region == other$region, 80)
    expect_equal(sum(all$end - pmax(all$start, 0)) / sum(!all$end_censored), 350 / 365,
                 tolerance = 0.04)
  })
})

test_that("degrees, matches by level and covariates carry over", {
  with(simulated_ties(from_netest(fits$degrees, "1 week")), {
    expect_count(degrees == 1, 130)
    expect_identical(max(degrees), 3L)
    expect_count(one$region == "east" & other$region == "east", 20)
    expect_count(one$region == "west" & other$region == "west", 30)
    expect_equal(-mean(c(one$birth, other$birth)), 7200 / 240, tolerance = 0.02)
  })
})

test_that("mixing, degrees by sex and an offset that forbids ties carry over", {
  with(simulated_ties(from_netest(fits$mixing, "1 week")), {
    expect_true(all(one$region != other$region))
    expect_count(one$risk != other$risk, 40)
    expect_count(one$risk == 1 & other$risk == 1, 30)
    expect_count(degrees[!male, ] == 0, 70)
    expect_count(degrees[male, ] == 0, 60)
  })
})

test_that("an age gap keeps its direction, in a fit whose dissolution is not nested", {
  converted <- from_netest(fits$gap, "1 week")
  expect_identical(converted$network$main$age_gap, list(centre = 5, spread = 4))
  with(simulated_ties(converted), {
    gap <- ifelse(one$sex == "male", 1, -1) * (other$birth - one$birth)
    expect_equal(mean(abs(gap - 5)), 4, tolerance = 0.05)
  })
  expect_identical(from_netest(fits$gap, "1 week", men = c(male = 0))$network$main$age_gap$centre,
                   -5)
  # The sign is EpiModel's too: this is the network that it drew from the fit.
  ends <- network::as.edgelist(fits$gap$newnetwork)
  people <- converted$population$people
  expect_gt(mean(people$age[ends] * ifelse(people$sex[ends] == "male", 2, -2)), 2)
})

test_that("each term that cannot be converted is named", {
  named <- paste("nodematch.region; absdiff2.age; kstar2;",
                 "the dissolution term offset(nodematch(\"risk\"))")
  expect_error(from_netest(fits$foreign, "1 week"), named, fixed = TRUE,
               class = "epitie_input_error")
  expect_warning(rest <- from_netest(fits$foreign, "1 week", unconverted = "drop"), named,
                 fixed = TRUE)
  expect_identical(rest$network$main$same_group, list(risk = 80 / 120))

  bounded <- fits$couples
  bounded$constraints <- ~bd(minout = 1)
  expect_error(from_netest(bounded, "1 week"), "the constraint bd(minout = 1)", fixed = TRUE)
})

test_that("a term that is not converted comes with the reason, or with the key to set", {
  message <- tryCatch(from_netest(fits$foreign, "1 week"), error = conditionMessage)
  expect_match(message, "kstar2 is unsupported: epitie has no terms on triangles or paths")
  expect_match(message, "nodematch.region is statnet's name; epitie's key is `same_group`")
})

# The fit of couples, with a term on the root of age in place of absdiff("age").
with_root_term <- function(term, statistic, total, roots = NULL) {
  fit <- fits$couples
  fit$formation <- stats::as.formula(sub('absdiff("age")', term, deparse1(fit$formation),
                                         fixed = TRUE))
  place <- fit$target.stats.names == "absdiff.age"
  fit$target.stats.names[place] <- statistic
  fit$target.stats[place] <- total
  if (!is.null(roots)) network::set.vertex.attribute(fit$newnetwork, "sqrt.age", roots)
  fit
}
fit_ages <- network::get.vertex.attribute(fits$couples$newnetwork, "age")

test_that("the square root of age, however it is written, becomes the one that follows ageing", {
  named <- with_root_term('absdiff("sqrt.age")', "absdiff.sqrt.age", 54, round(sqrt(fit_ages), 2))
  alone <- with_root_term('absdiff("sqrt.age")', "absdiff.sqrt.age", 54, sqrt(fit_ages))
  network::delete.vertex.attribute(alone$newnetwork, "age")
  for (fit in list(named, alone, with_root_term("absdiff(~sqrt(age))", "absdiff.sqrt(age)", 54))) {
    converted <- from_netest(fit, "1 week")
    expect_identical(converted$network$main$absolute_difference, list(sqrt_age = 54 / 120))
    expect_equal(converted$population$people$age, fit_ages)
    expect_setequal(names(converted$population$attributes), c("risk", "region"))
  }
  with(simulated_ties(converted), expect_count(abs(sqrt(-one$birth) - sqrt(-other$birth)), 54))
  summed <- with_root_term("nodecov(~sqrt(age))", "nodecov.sqrt(age)", 1320)
  expect_identical(from_netest(summed, "1 week")$network$main$covariate, list(sqrt_age = 5.5))
})

test_that("a number that is only named as the root of age stays a number, with a warning", {
  fit <- with_root_term('absdiff("sqrt.age")', "absdiff.sqrt.age", 54, sqrt(fit_ages + 2))
  expect_warning(converted <- from_netest(fit, "1 week"), "not the square root")
  expect_named(converted$network$main$absolute_difference, "sqrt.age")
})

test_that("departures, a step with no unit and an unknown attribute do not pass in silence", {
  open <- fits$couples
  open$coef.diss$d.rate <- 0.001
  expect_warning(from_netest(open, "1 week"), "departures", class = "epitie_warning")
  expect_error(from_netest(fits$couples, 7), "unit", class = "epitie_input_error")
  expect_error(from_netest(fits$couples, "1 week", men = c(gender = 1)), "region")
  expect_error(from_netest(list(), "1 week"), "netest", class = "epitie_input_error")
})
