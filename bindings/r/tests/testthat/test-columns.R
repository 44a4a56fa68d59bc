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

test_that("labels say what is missing and what is yes, as they do in a file", {
  data <- list2DF(list(partners = labelled(c(1, 3, 98), c("Ne sait pas" = 98)),
                       hiv = labelled(c(2, 1, 2), c(Positivo = 1, Negativo = 2))))
  expect_identical(quietly(survey_means(data, "partners"))$means$mean, 2)
  expect_equal(quietly(survey_means(data, "hiv"))$means$mean, 1 / 3)
})

test_that("codes say what a data frame's numbers mean", {
  data <- data.frame(hiv = c(2, 1, 2, 99))
  found <- quietly(survey_means(data, "hiv", codes = c(hiv = "1=yes, 2=no, 99=missing")))
  expect_equal(found$means$mean, 1 / 3)
  expect_output(print(found), "Read data: \"hiv\" as the measure")
  expect_warning(survey_means(data, "hiv"), "look like codes for missing")
  expect_warning(survey_means(data[1:2, , drop = FALSE], "hiv", codes = "hvi: 1=yes"), "no effect")
})

test_that("read_data() keeps labels only for as long as the numbers are unchanged", {
  file <- tempfile()
  writeLines(c("hiv", "0", "1", "1", "1"), file)
  data <- read_data(file, codes = "hiv: 0=positive, 1=negative")
  expect_identical(survey_means(data, "hiv")$means$mean, 0.25)
  data$hiv <- 1 - data$hiv
  expect_identical(survey_means(data, "hiv")$means$mean, 0.25)
})
