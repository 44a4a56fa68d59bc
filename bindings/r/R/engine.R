#' epitie: HIV epidemics on sexual partnership networks
#'
#' Start with [scenario()] and [run_scenario()]; [scenario-keys] lists what can be set. For observed
#' data, see [survey_targets()] and [scan_clusters()]. For a network fitted in EpiModel, see
#' [from_netest()] and `vignette("epimodel", "epitie")`.
#'
#' @section Conditions:
#' Errors have the class `epitie_error`, and also `epitie_input_error` where the input is at fault
#' or `epitie_run_error` where valid input could not be carried through. Warnings have the class
#' `epitie_warning`. The messages are those of the `epitie` program, so where one names an option
#' such as `--max-radius`, the argument is `max_radius`. Options that name a column, such as
#' `--lat`, go in `columns`, and those about a file, such as `--sheet`, go to [read_data()].
#'
#' With `options(epitie.strict = TRUE)`, any warning is an error of the class `epitie_strict_error`,
#' whose element `results` holds whatever was computed.
#'
#' @section The manual:
#' The models and methods are described in epitie's manual, whose pages are in the folder
#' `system.file("manual", package = "epitie")`.
#' @useDynLib epitie, .registration = TRUE
#' @keywords internal
"_PACKAGE"

# Calls the C++ library. `arguments` are plain values, which it checks; `...` are larger objects.
engine <- function(name, arguments = list(), ..., progress = FALSE) {
  reporter <- progress_reporter(progress)
  on.exit(reporter$close())
  .Call(call_engine, name, list(..., progress = reporter$show), plain_table(arguments))
}

fail <- function(message, kind = "input") {
  stop(errorCondition(message, class = c(sprintf("epitie_%s_error", kind), "epitie_error")))
}

caution <- function(messages, results = NULL) {
  if (length(messages) > 0 && isTRUE(getOption("epitie.strict"))) {
    stop(errorCondition(paste(messages, collapse = "\n"), results = results,
                        class = c("epitie_strict_error", "epitie_error")))
  }
  for (message in messages) warning(warningCondition(message, class = "epitie_warning"))
}

progress_reporter <- function(progress) {
  if (is.function(progress)) {
    return(list(show = progress, close = function() NULL))
  }
  if (!isTRUE(progress) && !isFALSE(progress)) fail("progress should be TRUE, FALSE or a function")
  shown <- ""
  draw <- function(line) {
    if (!progress || line == shown) return()
    message("\r", strrep(" ", nchar(shown)), "\r", line, appendLF = FALSE)
    shown <<- line
  }
  list(show = function(...) draw(progress_line(...)), close = function() draw(""))
}

progress_line <- function(done, total, activity) {
  runs <- if (total > 0) {
    sprintf("[%-20s] %.0f of %.0f runs", strrep("=", floor(20 * done / total)), done, total)
  } else if (done > 0) {
    sprintf("%.0f runs", done)
  }
  strtrim(trimws(paste(runs, activity)), getOption("width") - 1)
}
