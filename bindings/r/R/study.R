#' Run, diagnose or calibrate a scenario
#'
#' `run_scenario()` runs a scenario with any sweep, alternatives or uncertainty that it has.
#' `diagnose()` simulates its network alone and compares that with the targets. `calibrate()` fits
#' the inputs of its `calibration` to their targets, and warns if those are out of reach.
#'
#' They give the numbers that the `epitie` program gives. The scenario's `seed` sets the random
#' numbers; [set.seed()] has no effect. Ctrl-C or Esc stops the work.
#'
#' @inheritParams scenario
#' @param ... Keys to set, as in [scenario()]: `replicates = 20`, `seed = 2`, `art.coverage = 0.5`.
#' @param threads How many threads to use; by default, one for each core. Results do not depend on
#'   it.
#' @param progress Whether to show progress, or a `function(done, total, activity)` to call about
#'   ten times a second. `total` is 0 while it is not known.
#' @return [Results][results], with the data frames `summary`, `replicates` and any others of the
#'   model and the study, such as `series`, `network`, `differences` and `sensitivity`.
#'   `calibrate()` adds `calibration`, `posterior` and `fit`; [scenario()] of its results is the
#'   best fit.
#' @examples
#' small <- scenario("ghana", population.size = 1000, years = 10, replicates = 5)
#' results <- run_scenario(small, sweep.art.coverage = c(0, 0.8), threads = 2)
#' results
#' head(results$series)
#'
#' diagnose(small, threads = 2)
#'
#' fit <- calibrate("couples", threads = 2, calibration = list(
#'   inputs = list(acts_per_year = list(uniform = c(20, 200))),
#'   targets = data.frame(outcome = "partner_risk", value = 0.06, sd = 0.005)
#' ))
#' scenario(fit)$acts_per_year
#' # Carry the posterior's uncertainty into a run.
#' run_scenario(fit, uncertainty.draws = fit$posterior, threads = 2)
#' @export
run_scenario <- function(base, ..., threads = NULL, progress = interactive()) {
  study("run", base, list(...), threads, progress)
}

#' @rdname run_scenario
#' @export
diagnose <- function(base, ..., threads = NULL, progress = interactive()) {
  study("diagnose", base, list(...), threads, progress)
}

#' @rdname run_scenario
#' @export
calibrate <- function(base, ..., threads = NULL, progress = interactive()) {
  results <- study("calibrate", base, list(...), threads, progress)
  if (fact(results, "reached") != "true") caution(fact(results, "verdict"), results)
  results
}

study <- function(kind, base, settings, threads, progress) {
  frames <- new.env()
  plain <- engine(kind, list(threads = threads), scenario = plain_scenario(base, frames),
                  settings = plain_settings(settings, frames), progress = progress)
  structure(as_results(plain), frames = if (length(frames) > 0) as.list(frames, sorted = TRUE))
}
