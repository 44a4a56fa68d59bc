#' Load and edit a scenario
#'
#' A scenario is a nested list with the shape of its TOML file. Edit it as any list, or set keys by
#' their dotted names. Its values are checked when it runs. [scenario-keys] lists every key.
#'
#' A vector or an unnamed list is a TOML list, so write `list(0.5)` for a list of one. A named
#' vector or list is a table, such as `c(male = 0.18, female = 0.03)`. A data frame can stand
#' wherever a key takes a file, and for `calibration.targets`, with a row for each target.
#'
#' @param base The name of a built-in scenario, the path of a TOML file, a list, or the results of
#'   [run_scenario()], [calibrate()] or [survey_targets()], which hold a scenario.
#' @param ... Keys to set, as `--set` does: `art.coverage = 0.5`. A table is merged with the one
#'   that is there. `NULL` removes a key, which then takes its default.
#' @return `scenario()` gives a list of class `epitie_scenario`, which prints as TOML.
#'   `builtin_scenarios()` gives names, and `write_scenario()` gives `file` invisibly.
#' @examples
#' builtin_scenarios()
#' mine <- scenario("ghana", art.coverage = 0.5, network.main.duration = "800 days")
#' mine$population$size <- 5000
#' mine$sweep <- list(circumcision.coverage = c(0.1, 0.5, 0.9))
#' mine
#' write_scenario(mine, tempfile(fileext = ".toml"))
#' @export
scenario <- function(base, ...) {
  frames <- new.env()
  plain <- engine("load", scenario = plain_scenario(base, frames),
                  settings = plain_settings(list(...), frames))
  as_scenario(plain, frames)
}

#' @rdname scenario
#' @export
builtin_scenarios <- function() engine("builtin")

#' @rdname scenario
#' @param file Where to write the TOML. The scenario's data frames go beside it, as CSV files.
#' @export
write_scenario <- function(base, file) {
  if (!is_text(file)) fail("file should be one path")
  folder <- dirname(file)
  if (file.access(folder, 2) != 0) fail(sprintf("%s is not a folder that can be written", folder))
  beside <- function(data, key) basename(stash_table(data, key, folder))
  plain <- plain_table(scenario(base), store = beside)
  writeLines(engine("toml", scenario = plain), file, sep = "", useBytes = TRUE)
  invisible(file)
}

#' The table of parameters
#'
#' @param model The name of one model, or `"study"` for the keys that all share. By default, all.
#' @return A data frame with a row for each key: its model, type, unit, range, default, whether it
#'   varies by year or group, its meaning and its source. [scenario-keys] has the same as a page.
#' @examples
#' parameters("couples")[c("key", "default", "range")]
#' @export
parameters <- function(model = NULL) {
  table <- data_frame(engine("parameters", list(model = model)))
  table$varies <- table$varies == 1
  table
}

#' @export
print.epitie_scenario <- function(x, ...) {
  describe <- function(data, key) sprintf("<data frame of %d rows>", nrow(data))
  cat(engine("toml", scenario = plain_table(x, store = describe)))
  invisible(x)
}

as_scenario <- function(plain, frames) {
  structure(simplify_value(plain, frames), class = "epitie_scenario")
}

scenario_in <- function(results) {
  files <- attr(results, "files")
  held <- intersect(c("calibrated.toml", "scenario.toml"), names(files))
  if (length(held) == 0) fail(sprintf("results of %s hold no scenario", attr(results, "kind")))
  as_scenario(engine("parse", list(text = files[[held[1]]])), attr(results, "frames"))
}

plain_scenario <- function(base, frames) {
  if (inherits(base, "epitie_results")) base <- scenario_in(base)
  if (is_text(base)) return(path.expand(base))
  if (!is.list(base) || is.data.frame(base)) {
    fail("a scenario should be a built-in name, the path of a TOML file, or a list")
  }
  plain_table(base, store = stash_into(frames))
}

plain_settings <- function(settings, frames) {
  settings <- lapply(settings, function(value) if (is.null(value)) "none" else value)
  plain_table(settings, store = stash_into(frames))
}
