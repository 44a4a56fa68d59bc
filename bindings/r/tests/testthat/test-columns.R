# As haven::read_dta() and haven::read_sav() give a column with value labels.
labelled <- function(codes, labels, ...) {
  structure(codes, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", "double"))
}

test_that("a labelled sex goes by its labels, though 1 usually stands for men", {
  survey <- simulated_survey()
  coded <- as.list(survey$people)
  coded$sex <- labelled(ifelse(coded$sex == "M", 2, 1), c(female = 1, male = 2))
  expect_identical(quietly(survey_targets(list2DF(coded), survey$ties))$targets,
                   quietly(survey_targets(survey$people, survey$ties))$targets)
})

test_that("groups take their labels, and what is averaged keeps its codes", {
  data <- list2DF(list(y = labelled(c(1, 3, 5, 7, 9), c(one = 1)),
                       g = labelled(c(1, 1, 2, 3, 4), c(town = 1, other = 2, other = 3))))
  means <- quietly(survey_means(data, "y", by = "G"))$means
  expect_mapequal(stats::setNames(means$mean, means$group),
                  c(town = 2, "other (2)" = 5, "other (3)" = 7, "4" = 9))
})

test_that("codes that SPSS marks as missing are not numbers", {
  y <- labelled(c(1, 3, 99, -8), c(refused = 99), na_values = 99, na_range = c(-9, -1))
  expect_identical(quietly(survey_means(list2DF(list(y = y)), "y"))$means$mean, 2)
})

test_that("a difference of times is in days, whichever unit R chose for it", {
  data <- data.frame(y = as.difftime(c(24, 72), units = "hours"))
  expect_identical(survey_means(data, "y")$means$mean, 2)
})
