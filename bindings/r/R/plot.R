utils::globalVariables(".data")

#' Plot results
#'
#' By default a run shows its outcomes against a swept key, or else over time; a trial its effects;
#' a diagnosis the network against its targets; a calibration its fit; a scan its map; and a survey
#' its estimates. Bands and bars of runs hold the middle 95% of them.
#'
#' @param x [Results][results].
#' @param table The name of the table to draw, if not the default: `"summary"`, `"series"`,
#'   `"replicates"`, `"differences"`, `"sensitivity"`, `"network"`, `"effects"` or `"fit"`.
#' @param outcomes The names of the outcomes to draw; by default, the headline ones.
#' @param ... Unused.
#' @return A ggplot, to print or add to.
#' @examples
#' plot(run_scenario("risk-groups"), outcomes = "prevalence")
#' @export
plot.epitie_results <- function(x, table = NULL, outcomes = NULL, ...) {
  drawers <- table_drawers(attr(x, "kind"))
  drawable <- intersect(names(drawers), names(x))
  if (is.null(table)) table <- default_plot(x, drawable)
  if (!is_text(table) || !table %in% drawable) {
    fail(sprintf("table is \"%s\", but takes one of: %s", toString(table), toString(drawable)))
  }
  drawers[[table]](x, outcomes) +
    ggplot2::labs(title = if (nzchar(attr(x, "title"))) attr(x, "title")) +
    ggplot2::theme_bw()
}

table_drawers <- function(kind) {
  if (kind == "scan") return(list(places = draw_map))
  if (startsWith(kind, "survey")) {
    return(list(
      curve = draw_survival, targets = draw_targets,
      means = estimate_drawer("means", "group", "mean"),
      coefficients = estimate_drawer("coefficients", "term", "ratio", null = 1),
      dilution = estimate_drawer("dilution", "statistic", "estimate", null = 0)
    ))
  }
  list(
    summary = draw_summary, series = draw_series, replicates = draw_replicates,
    network = draw_network, fit = draw_fit, effects = draw_effects,
    differences = estimate_drawer("differences", NULL, "difference", null = 0),
    sensitivity = estimate_drawer("sensitivity", "input", "prcc", null = 0)
  )
}

default_plot <- function(x, drawable) {
  if (attr(x, "kind") == "calibrate") return("fit")
  if (main_table(x) == "summary" && length(label_columns(x)) == 0) {
    return(intersect(c("series", "sensitivity", "summary"), drawable)[1])
  }
  if (main_table(x) %in% drawable) main_table(x) else drawable[1]
}

# The rows about some outcomes, which become a factor in the order asked for.
outcome_rows <- function(x, table, outcomes) {
  data <- x[[table]]
  if (is.null(outcomes)) {
    outcomes <- headline_outcomes(x, if (table == "series") "series" else "summary")
  } else if (!all(outcomes %in% data$outcome)) {
    fail(sprintf("%s has no outcome \"%s\"; it has: %s", table, setdiff(outcomes, data$outcome)[1],
                 toString(unique(data$outcome))))
  }
  data$outcome <- factor(data$outcome, outcomes)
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

# The mean along the column `along`, with a line for each combination of `labels`.
draw_bands <- function(data, along, labels) {
  data$line <- combined(data, labels)
  data <- data[!is.na(data$mean), ]
  plot <- ggplot2::ggplot(data, ggplot2::aes(.data[[along]], .data$mean, group = .data$line)) +
    ggplot2::geom_ribbon(ggplot2::aes(ymin = .data$q025, ymax = .data$q975, fill = .data$line),
                         alpha = 0.15) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$line)) +
    by_outcome("free_y") +
    ggplot2::labs(y = NULL, colour = toString(labels), fill = toString(labels))
  if (nlevels(data$line) %in% 2:20) plot else plot + ggplot2::guides(colour = "none", fill = "none")
}

# A row for each combination of `labels`, with a point and its interval.
draw_ranges <- function(data, labels, value, low = "low", high = "high") {
  data$row_label <- combined(data, labels)
  ggplot2::ggplot(data, ggplot2::aes(.data[[value]], .data$row_label)) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data[[low]], xmax = .data[[high]]), na.rm = TRUE) +
    ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(x = value, y = toString(labels))
}

draw_series <- function(x, outcomes) {
  draw_bands(outcome_rows(x, "series", outcomes), "year", label_columns(x))
}

draw_summary <- function(x, outcomes) {
  data <- outcome_rows(x, "summary", outcomes)
  labels <- label_columns(x)
  if (all(c("varied", "value") %in% labels)) return(draw_one_way(data, labels))
  numeric <- Filter(function(label) is.numeric(data[[label]]) && !anyNA(data[[label]]), labels)
  if (length(numeric) == 0) {
    return(draw_ranges(data, labels, "mean", "q025", "q975") + by_outcome("free_x"))
  }
  along <- numeric[which.max(lengths(lapply(data[numeric], unique)))]
  draw_bands(data, along, setdiff(labels, along))
}

# A column of panels for each key. Values may carry units, and those that are words are left out.
draw_one_way <- function(data, labels) {
  data$value <- suppressWarnings(as.numeric(sub(" .*", "", data$value)))
  draw_bands(data[!is.na(data$value), ], "value", setdiff(labels, c("varied", "value"))) +
    ggplot2::facet_grid(outcome ~ varied, scales = "free") +
    ggplot2::scale_x_continuous(n.breaks = 3)
}

draw_effects <- function(x, outcomes) {
  x$effects <- x$effects[endsWith(x$effects$measure, "_effect"), ]
  estimate_drawer("effects", "measure", "estimate", null = 0)(x, outcomes)
}

draw_replicates <- function(x, outcomes) {
  outcomes <- levels(outcome_rows(x, "summary", outcomes)$outcome)
  runs <- x$replicates
  header <- if (is.null(attr(runs, "header"))) names(runs) else attr(runs, "header")
  data <- do.call(rbind, lapply(outcomes, function(outcome) {
    data.frame(outcome = factor(outcome, outcomes), value = runs[[max(which(header == outcome))]],
               scenario = combined(runs, label_columns(x)))
  }))
  ggplot2::ggplot(data, ggplot2::aes(.data$value, .data$scenario)) +
    ggplot2::geom_boxplot(na.rm = TRUE) +
    by_outcome("free_x") +
    ggplot2::labs(x = NULL, y = toString(label_columns(x)))
}

estimate_drawer <- function(table, label, value, null = NULL) {
  function(x, outcomes) {
    data <- if (table %in% c("differences", "sensitivity")) outcome_rows(x, table, outcomes)
    if (is.null(data)) data <- x[[table]]
    draw_ranges(data, c(label_columns(x), label), value) +
      (if (!is.null(null)) ggplot2::geom_vline(xintercept = null, linetype = "dotted")) +
      (if ("outcome" %in% names(data)) by_outcome("free_x"))
  }
}

target_marks <- function(column) {
  ggplot2::geom_point(ggplot2::aes(x = .data[[column]]), colour = "firebrick", shape = 4, size = 3,
                      na.rm = TRUE)
}

draw_network <- function(x, outcomes) {
  data <- x$network
  data[c("low", "high")] <- list(data$mean - data$sd, data$mean + data$sd)
  draw_ranges(data, label_columns(x), "mean") +
    target_marks("target") +
    ggplot2::facet_wrap(c("layer", "statistic"), scales = "free_x") +
    ggplot2::labs(x = "Simulated mean and one standard deviation; the cross is the target")
}

draw_fit <- function(x, outcomes) {
  data <- x$fit
  data[c("low", "high")] <- list(data$value - 1.96 * data$sd, data$value + 1.96 * data$sd)
  draw_ranges(data, if (!all(is.na(data$year))) "year", "value") +
    target_marks("fitted") +
    by_outcome("free") +
    ggplot2::labs(x = "Target and its 95% interval; the cross is the best fit")
}

draw_targets <- function(x, outcomes) {
  data <- x$targets[!startsWith(x$targets$statistic, "age_share"), ]
  data[c("low", "high")] <- list(data$estimate - 1.96 * data$se, data$estimate + 1.96 * data$se)
  draw_ranges(data[!is.na(data$estimate), ], NULL, "estimate") +
    ggplot2::facet_wrap("statistic", scales = "free_x")
}

draw_survival <- function(x, outcomes) {
  step <- function(column, ...) {
    ggplot2::geom_step(ggplot2::aes(y = .data[[column]]), na.rm = TRUE, ...)
  }
  ggplot2::ggplot(x$curve, ggplot2::aes(.data$time)) +
    step("survival") +
    step("low", linetype = "dotted") +
    step("high", linetype = "dotted") +
    ggplot2::expand_limits(x = 0, y = c(0, 1)) +
    ggplot2::labs(y = "Share still going on")
}

draw_map <- function(x, outcomes) {
  places <- x$places
  on_plane <- all(is.na(places$lat))
  axes <- if (on_plane) c("x", "y") else c("lon", "lat")
  ggplot2::ggplot(places, ggplot2::aes(.data[[axes[1]]], .data[[axes[2]]])) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$area, size = .data$prevalence), alpha = 0.7,
                        na.rm = TRUE) +
    ggplot2::scale_size(range = c(1, 5)) +
    ggplot2::scale_colour_manual(values = c(high = "#d55e00", low = "#0072b2",
                                            elsewhere = "grey65")) +
    if (on_plane) ggplot2::coord_equal() else ggplot2::coord_quickmap()
}
