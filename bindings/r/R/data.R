#' Read a table as the program does
#'
#' Reads delimited text, an Excel workbook, a Stata, SPSS or SAS file, or a zip archive of one.
#'
#' @param file A path, or a built-in table such as `"builtin:data/simulated-places.csv"`.
#' @param sheet The name of a workbook's sheet; the first by default.
#' @param encoding The file's code page, such as `"windows-1250"`; found from the file by default.
#' @param decimal `"point"` or `"comma"`, where the file leaves it in doubt.
#' @param codes What codes mean, for each column that needs it, such as
#'   `c(hiv = "1=positive, 2=negative, 99=missing")`. `columns.md` in [the manual][epitie-package]
#'   has the rule for codes and labels.
#' @return A data frame of numbers and text. A column keeps its value labels as the attribute
#'   `labels`, which epitie's functions use for as long as its numbers are unchanged.
#' @examples
#' head(read_data("builtin:data/simulated-places.csv"))
#' @export
read_data <- function(file, sheet = NULL, encoding = NULL, decimal = NULL, codes = NULL) {
  if (!is_text(file)) fail("file should be one path")
  arguments <- list(sheet = sheet, encoding = encoding, decimal = decimal)
  read <- engine("read", arguments, file = path.expand(file), codes = plain_codes(codes))
  data <- as_results(read)$data
  data[] <- lapply(data, sealed_labels)
  data
}

#' Network targets and a scenario from a survey
#'
#' Estimates mean degree, concurrency, age gaps, durations and more, and makes a scenario that runs.
#' Each table is a data frame or the path of a file. `survey.md` in [the manual][epitie-package]
#' has the columns and the methods.
#'
#' @param respondents A row for each person: `id`, `sex`, `age`, and perhaps `weight`, `stratum`,
#'   `cluster` and `hiv`.
#' @param partnerships A row for each recent partner: the respondent's `id`, when it started, the
#'   last sex, whether it is `ongoing`, and perhaps `partner_age`, `condom` and `acts`.
#' @param dhs In place of those two, a list of DHS recodes: women's, men's and HIV results.
#' @param columns Your names for standard columns, such as `c(id = "caseid")`.
#' @param ages Such as `"15-49"` or `c(15, 49)`; by default, the ages that both sexes cover.
#' @param male_share The share of men in the population.
#' @param trust Whose reports count the ties: `"men"`, `"women"` or `"both"`.
#' @param country The country whose death and entry rates the scenario uses.
#' @param sex `"female"` or `"male"`, for a survey with no column for it.
#' @param recall_months How far back partners are listed.
#' @param dates `"day-first"` or `"month-first"`, where dates as text leave it in doubt.
#' @inheritParams read_data
#' @return [Results][results] with `targets`, `changes` (rows dropped or repaired) and
#'   `change_counts`. Pass them to [scenario()] or [run_scenario()].
#' @examples
#' \dontrun{
#' found <- survey_targets(dhs = list("ZZIR62FL.DTA", "ZZMR61FL.DTA", "ZZAR61FL.DTA"))
#' run_scenario(found, art.coverage = 0.6)
#' }
#' @export
survey_targets <- function(respondents = NULL, partnerships = NULL, dhs = NULL, columns = NULL,
                           ages = NULL, male_share = NULL, trust = "both", country = NULL,
                           sex = NULL, recall_months = 12, dates = NULL, codes = NULL) {
  arguments <- list(columns = columns, ages = if (!is.null(ages)) paste(ages, collapse = "-"),
                    male_share = male_share, trust = trust, country = country, sex = sex,
                    recall_months = recall_months, dates = dates)
  if (is.null(dhs)) {
    return(as_results(engine("targets", arguments, codes = plain_codes(codes),
                             respondents = plain_data(respondents, "respondents"),
                             partnerships = plain_data(partnerships, "partnerships"))))
  }
  if (!is.null(respondents) || !is.null(partnerships)) {
    fail("give respondents and partnerships, or dhs, but not both")
  }
  if (is.data.frame(dhs)) dhs <- list(dhs)
  as_results(engine("targets", arguments, dhs = lapply(dhs, plain_data, "each of dhs"),
                    codes = plain_codes(codes)))
}

#' Survey statistics
#'
#' `survey_means()` gives weighted means with design-based errors. `survey_durations()` gives the
#' Kaplan-Meier curve and the mean of partnership durations. `survey_regress()` fits a negative
#' binomial regression with a random intercept. `survey_dilution()` estimates how acts per partner
#' fall with the number of partners. `survey.md` in [the manual][epitie-package] has the methods.
#'
#' @param data A data frame, or the path of a file. Value labels, as haven or [read_data()] gives
#'   them, act as they do in a file. A `difftime` counts as days.
#' @param of,by The names of the column to average, and of one to group by.
#' @param weight,strata,cluster The names of the columns of sampling weights, strata and primary
#'   sampling units. `weight = "none"` says that no weights are meant.
#' @inheritParams read_data
#' @return [Results][results] with `means`; `durations` and `curve`; `coefficients` and `fit`; or
#'   `dilution`, `ratios` and `predicted`.
#' @examples
#' calendar <- read_data("builtin:data/simulated-calendar.csv")
#' survey_means(calendar, of = "acts", by = "sex", cluster = "id")
#' survey_regress(subset(calendar, degree > 0), acts ~ factor(degree) + (1 | id))
#' survey_durations(data.frame(days = c(30, 90, 200, 400), ended = c(1, 1, 0, 1)), "days", "ended")
#' @export
survey_means <- function(data, of, by = NULL, weight = NULL, strata = NULL, cluster = NULL,
                         codes = NULL) {
  arguments <- list(of = of, by = by, weight = weight, strata = strata, cluster = cluster)
  as_results(engine("means", arguments, data = plain_data(data, "data"),
                    codes = plain_codes(codes)))
}

#' @rdname survey_means
#' @param time,event,entry The names of the columns of the duration at the end or at the interview,
#'   of whether it ended, and of the duration when the recall window opened.
#' @param horizon The upper limit of the restricted mean; the longest time by default.
#' @param percentile A constant hazard is matched where this percentage still go on.
#' @export
survey_durations <- function(data, time, event, entry = NULL, weight = NULL, horizon = NULL,
                             percentile = 75, codes = NULL) {
  arguments <- list(time = time, event = event, entry = entry, weight = weight, horizon = horizon,
                    percentile = percentile)
  as_results(engine("durations", arguments, data = plain_data(data, "data"),
                    codes = plain_codes(codes)))
}

#' @rdname survey_means
#' @param formula Such as `y ~ a + factor(b) + offset(log(t)) + (1 | id)`. A factor is compared with
#'   its lowest or alphabetically first value, whatever the order of its levels.
#' @export
survey_regress <- function(data, formula, codes = NULL) {
  if (inherits(formula, "formula")) formula <- deparse1(formula)
  as_results(engine("regress", list(formula = formula), data = plain_data(data, "data"),
                    codes = plain_codes(codes)))
}

#' @rdname survey_means
#' @param calendar A row for each person and month, with `id`, `degree` and `acts`, and perhaps
#'   `unprotected_acts`, `sex` and `duration`.
#' @inheritParams survey_targets
#' @export
survey_dilution <- function(calendar, columns = NULL, codes = NULL) {
  calendar <- plain_data(calendar, "calendar")
  as_results(engine("dilution", list(columns = columns), calendar = calendar,
                    codes = plain_codes(codes)))
}

#' Find spatial clusters of high and low prevalence
#'
#' The circular scan statistic (Kulldorff 1997). Arguments left as `NULL` take the default given
#' here, or the setting of a SaTScan file. `scan.md` in [the manual][epitie-package] has the
#' method.
#'
#' @param data A data frame or file with a row for each place or each person, a DHS HIV recode, or a
#'   SaTScan `.prm` file.
#' @param gps Coordinates to join by id: a data frame, a table's file, or a shapefile.
#' @param columns Your names for any of `id`, `lat`, `lon`, `x`, `y`, `tested` and `positive`, such
#'   as `c(tested = "n")`. Common names are found without this.
#' @param model `"bernoulli"` or `"poisson"`; by default the latter if people are a `population`.
#' @param rates `"high"`, `"low"` or, by default, `"both"`.
#' @param max_radius The largest circle, in km or with a unit; by default there is no limit.
#' @param max_share The largest share of all people in a circle; 0.5 by default.
#' @param replicates,seed Of the Monte Carlo p-values; 999 and 1 by default.
#' @param alpha Clusters with at most this p count in the summary.
#' @param behaviour `TRUE` to find the risk behaviour that would explain each significant cluster,
#'   or a list of keys of the `risk-groups` model to do so with.
#' @param plane_unit The unit of `x` and `y`, such as `"1 m"`; 1 km by default.
#' @inheritParams read_data
#' @inheritParams run_scenario
#' @return [Results][results] with `clusters`, `members`, `places`, `summary`, `null_llr`,
#'   `settings` and perhaps `behaviour`.
#' @examples
#' places <- read_data("builtin:data/simulated-places.csv")
#' found <- scan_clusters(places, max_radius = 100, threads = 2)
#' found
#' plot(found)
#' @export
scan_clusters <- function(data, gps = NULL, columns = NULL, model = NULL, rates = NULL,
                          max_radius = NULL, max_share = NULL, replicates = NULL, seed = NULL,
                          alpha = 0.05, behaviour = FALSE, plane_unit = NULL, threads = NULL,
                          codes = NULL) {
  length_text <- function(x) if (is.numeric(x)) as.character(x) else x
  if (isFALSE(behaviour)) behaviour <- NULL
  if (isTRUE(behaviour)) behaviour <- plain_table(list())
  arguments <- list(columns = columns, model = model, rates = rates,
                    max_radius = length_text(max_radius), max_share = max_share,
                    replicates = replicates, seed = seed, alpha = alpha, behaviour = behaviour,
                    plane_unit = length_text(plane_unit), threads = threads)
  as_results(engine("scan", arguments, data = plain_data(data, "data"),
                    gps = if (!is.null(gps)) plain_data(gps, "gps"), codes = plain_codes(codes)))
}
