utils::globalVariables(".data")

#' Plot results
#'
#' By default a run shows its outcomes against a swept key, or else over time; a trial its effects;
#' a diagnosis the network against its targets; a calibration its fit; a scan its map; and a survey
#' its estimates. The caption says what the bands or bars hold. A red cross is always a target.
#'
#' @param x [Results][results].
#' @param table The name of the table to draw, if not the default: `"summary"`, `"series"`,
#'   `"replicates"`, `"differences"`, `"impact"`, `"sensitivity"`, `"network"`, `"effects"`, `"fit"`
#'   or `"posterior"`.
#' @param outcomes The names of the outcomes to draw. By default they are the headline ones, less
#'   any that are 0 throughout.
#' @param ... Unused.
#' @return A ggplot, to print or add to.
#' @examples
#' plot(run_scenario("risk-groups"), outcomes = "prevalence")
#' @export
plot.epitie_results <- function(x, table = NULL, outcomes = NULL, ...) {
  is_study <- attr(x, "kind") %in% c("run", "diagnose", "calibrate")
  drawers <- if (is_study) study_drawers() else data_drawers()
  drawable <- intersect(names(drawers), names(x))
  if (is.null(table)) table <- default_plot(x, drawable)
  if (!is_text(table) || !table %in% drawable) {
    fail(sprintf("table is \"%s\", but takes one of: %s", toString(table), toString(drawable)))
  }
  if (!is.null(outcomes) && table != "replicates" && !"outcome" %in% names(x[[table]])) {
    fail(sprintf("the table \"%s\" has no outcomes to choose among", table))
  }
  drawers[[table]](x, outcomes) + ggplot2::labs(title = title_of(x))
}

canvas <- function(data, mapping) {
  ggplot2::ggplot(data, mapping) +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::theme_bw() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1.2, "lines"))
}

default_plot <- function(x, drawable) {
  if (attr(x, "kind") == "calibrate") return("fit")
  if (attr(x, "kind") == "run" && main_table(x) == "summary" && length(label_columns(x)) == 0) {
    return(intersect(c("series", "sensitivity", "summary"), drawable)[1])
  }
  if (main_table(x) %in% drawable) main_table(x) else drawable[1]
}

# The rows about some outcomes, which become a factor in the order asked for.
outcome_rows <- function(x, table, outcomes, default = unique(x[[table]]$outcome)) {
  data <- x[[table]]
  if (!all(outcomes %in% data$outcome)) {
    fail(sprintf("%s has no outcome \"%s\"; it has: %s", table, setdiff(outcomes, data$outcome)[1],
                 toString(unique(data$outcome))))
  }
  data$outcome <- factor(data$outcome, if (is.null(outcomes)) default else unique(outcomes))
  data[!is.na(data$outcome), ]
}

# One level for each combination of these columns, in the order of the table.
combined <- function(data, columns) {
  if (length(columns) == 0) return(factor(rep("", nrow(data))))
  parts <- lapply(unname(data[columns]), function(column) ifelse(is.na(column), "", column))
  text <- sub(", $", "", do.call(paste, c(parts, sep = ", ")))
  factor(text, unique(text))
}

by_outcome <- function(scales) ggplot2::facet_wrap("outcome", scales = scales)

# The limits of an axis that includes 0, so that a small difference looks small.
with_zero <- function(limits) if (all(limits == 0)) c(0, 1) else range(0, limits)

null_line <- function(at) ggplot2::geom_vline(xintercept = at, linetype = "dotted")

# Adds the columns `low` and `high`, `multiple` times the column `spread` either side of `centre`.
with_interval <- function(data, centre, spread, multiple = stats::qnorm(0.975)) {
  data$low <- data[[centre]] - multiple * data[[spread]]
  data$high <- data[[centre]] + multiple * data[[spread]]
  data
}

# A row for each combination of `labels`, with a point and its interval.
draw_ranges <- function(data, labels, value, low = "low", high = "high", position = "identity") {
  data$row_label <- combined(data, labels)
  caption <- "Bars are 95% intervals"
  if (low == "low" && "uncertainty_low" %in% names(data)) {
    low <- "uncertainty_low"
    high <- "uncertainty_high"
    caption <- "Bars are 95% uncertainty intervals"
  }
  canvas(data, ggplot2::aes(.data[[value]], .data$row_label)) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data[[low]], xmax = .data[[high]]), na.rm = TRUE,
                            position = position) +
    ggplot2::geom_point(na.rm = TRUE, position = position) +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(x = value, y = toString(labels), caption = caption)
}
