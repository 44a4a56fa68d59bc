# Plots of runs, diagnoses and calibrations. Each takes the results and the outcomes asked for.

study_drawers <- function() {
  list(summary = draw_summary, series = draw_series, replicates = draw_replicates,
       differences = draw_differences, impact = draw_impact, sensitivity = draw_sensitivity,
       network = draw_network, effects = draw_effects, fit = draw_fit, posterior = draw_posterior)
}

# As outcome_rows(), with the headline outcomes by default, less any that are 0 throughout.
headline_rows <- function(x, table, outcomes) {
  file <- if (table == "series") "series" else "summary"
  headline <- headline_outcomes(x, file)
  not_zero <- intersect(headline, x[[file]]$outcome[which(x[[file]]$mean != 0)])
  outcome_rows(x, table, outcomes, if (length(not_zero) > 0) not_zero else headline)
}

runs_caption <- function(data) {
  if (any(data$n > 1, na.rm = TRUE)) "The mean, and the middle 95% of runs"
}

# A legend of more than 20 colours cannot be read.
colours_for <- function(levels, labels) {
  if (length(levels) %in% 2:20) {
    return(ggplot2::labs(colour = toString(labels), fill = toString(labels)))
  }
  list(ggplot2::scale_colour_manual(values = rep("#0072b2", length(levels)), guide = "none",
                                    aesthetics = c("colour", "fill")),
       ggplot2::labs(subtitle = if (length(levels) > 1) paste("One for each", toString(labels))))
}

# The mean along the column `along`, with a line for each combination of `labels`.
draw_bands <- function(data, along, labels) {
  data <- data[!is.na(data$mean), ]
  data$line <- combined(data, labels)
  canvas(data, ggplot2::aes(.data[[along]], .data$mean, group = .data$line)) +
    ggplot2::geom_ribbon(ggplot2::aes(ymin = .data$q025, ymax = .data$q975, fill = .data$line),
                         alpha = 0.15) +
    ggplot2::geom_line(ggplot2::aes(colour = .data$line)) +
    ggplot2::scale_y_continuous(limits = with_zero) +
    by_outcome("free_y") +
    ggplot2::labs(y = NULL, caption = runs_caption(data)) +
    colours_for(levels(data$line), labels)
}

draw_series <- function(x, outcomes) {
  data <- headline_rows(x, "series", outcomes)
  # A simulated rate is of the interval before its row, and so belongs where that interval starts.
  rates <- x$outcomes$outcome[x$outcomes$scale == "per_person_year" & fact(x, "model") == "network"]
  curve <- combined(data, c(label_columns(x), "outcome"))
  before <- stats::ave(data$year, curve, FUN = function(years) c(NA, years[-length(years)]))
  data$year <- ifelse(data$outcome %in% rates, before, data$year)
  draw_bands(data[!is.na(data$year), ], "year", label_columns(x))
}

draw_summary <- function(x, outcomes) {
  data <- headline_rows(x, "summary", outcomes)
  labels <- label_columns(x)
  if (all(c("varied", "value") %in% labels) && has_amounts(data)) return(draw_one_way(data, labels))
  distinct <- vapply(data[labels], function(column) {
    if (is.numeric(column) && !anyNA(column)) length(unique(column)) else 0
  }, 0)
  if (any(distinct > 1)) {
    along <- labels[which.max(distinct)]
    return(draw_bands(data, along, setdiff(labels, along)))
  }
  draw_ranges(data, labels, "mean", "q025", "q975") +
    ggplot2::scale_x_continuous(limits = with_zero) +
    by_outcome("free_x") +
    ggplot2::labs(x = NULL, caption = runs_caption(data))
}

# The number in a value such as "800 days"; NA for a word.
amount_of <- function(values) {
  if (is.numeric(values)) values else suppressWarnings(as.numeric(sub(" .*", "", values)))
}

# Whether each key of a one-way analysis takes numbers in one unit, which can go along an axis.
has_amounts <- function(data) {
  data <- data[!is.na(data$value), ]
  units <- unique(data.frame(key = data$varied, unit = sub("^[^ ]*", "", data$value)))
  !anyNA(amount_of(data$value)) && !anyDuplicated(units$key)
}

draw_one_way <- function(data, labels) {
  data$value <- amount_of(data$value)
  stacked <- ggplot2::as_labeller(function(name) gsub("[._]", "\n", name))
  draw_bands(data[!is.na(data$value), ], "value", setdiff(labels, c("varied", "value"))) +
    ggplot2::facet_grid(outcome ~ varied, scales = "free", labeller = stacked) +
    ggplot2::scale_x_continuous(n.breaks = 3) +
    ggplot2::theme(strip.text.x = ggplot2::element_text(angle = 90))
}

draw_replicates <- function(x, outcomes) {
  outcomes <- levels(headline_rows(x, "summary", outcomes)$outcome)
  runs <- x$replicates
  header <- if (is.null(attr(runs, "header"))) names(runs) else attr(runs, "header")
  data <- do.call(rbind, lapply(outcomes, function(outcome) {
    data.frame(outcome = factor(outcome, outcomes), value = runs[[max(which(header == outcome))]],
               scenario = combined(runs, label_columns(x)))
  }))
  canvas(data, ggplot2::aes(.data$value, .data$scenario)) +
    ggplot2::geom_boxplot(na.rm = TRUE) +
    ggplot2::scale_y_discrete(limits = rev) +
    by_outcome("free_x") +
    ggplot2::labs(x = NULL, y = toString(label_columns(x)))
}

draw_differences <- function(x, outcomes) {
  draw_ranges(headline_rows(x, "differences", outcomes), label_columns(x), "difference") +
    null_line(0) +
    by_outcome("free_x")
}

draw_sensitivity <- function(x, outcomes) {
  data <- headline_rows(x, "sensitivity", outcomes)
  data$scenario <- combined(data, label_columns(x))
  draw_ranges(data, "input", "prcc", position = ggplot2::position_dodge(0.7)) +
    ggplot2::aes(colour = .data$scenario) +
    null_line(0) +
    by_outcome("fixed") +
    colours_for(levels(data$scenario), label_columns(x))
}

# A panel for each measure, and in it a row for each scenario.
draw_measures <- function(data, labels, scales) {
  data$measure <- combined(data, "measure")
  draw_ranges(data, labels, "estimate") +
    null_line(0) +
    ggplot2::facet_wrap("measure", scales = scales)
}

draw_impact <- function(x, outcomes) draw_measures(x$impact, label_columns(x), "free_x")

draw_effects <- function(x, outcomes) {
  draw_measures(x$effects[endsWith(x$effects$measure, "_effect"), ], label_columns(x), "fixed")
}

target_marks <- function(mapping) {
  ggplot2::geom_point(mapping, colour = "firebrick", shape = 4, size = 3, na.rm = TRUE)
}

# Each axis spans at least a tenth either side of its middle, so that a close match looks close.
draw_network <- function(x, outcomes) {
  span <- function(limits) range(limits, mean(limits) * c(0.9, 1.1))
  draw_ranges(with_interval(x$network, "mean", "sd", 1), label_columns(x), "mean") +
    target_marks(ggplot2::aes(x = .data$target)) +
    ggplot2::scale_x_continuous(limits = span) +
    ggplot2::facet_wrap(c("layer", "statistic"), scales = "free_x",
                        labeller = function(parts) ggplot2::label_value(parts, FALSE)) +
    ggplot2::labs(x = NULL, caption = "The mean and one standard deviation; a cross is the target")
}

draw_fit <- function(x, outcomes) {
  data <- with_interval(outcome_rows(x, "fit", outcomes), "value", "sd")
  over_time <- !anyNA(data$year) && length(unique(data$year)) > 1
  if (!over_time) data$year <- combined(data, "year")
  canvas(data, ggplot2::aes(.data$year, .data$fitted)) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$low, ymax = .data$high),
                            colour = "firebrick") +
    target_marks(ggplot2::aes(y = .data$value)) +
    ggplot2::geom_point() +
    (if (over_time) ggplot2::geom_line()) +
    ggplot2::scale_y_continuous(limits = with_zero) +
    by_outcome("free") +
    ggplot2::labs(x = if (any(data$year != "")) "year", y = NULL,
                  caption = "Dots are the best fit; crosses are the targets, with 95% intervals")
}

draw_posterior <- function(x, outcomes) {
  inputs <- x$calibration
  inputs$panel <- combined(inputs, c("input", "unit"))
  draws <- data.frame(panel = rep(inputs$panel, each = nrow(x$posterior)),
                      value = unlist(lapply(x$posterior[inputs$input], amount_of)))
  canvas(draws, ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(bins = 30, fill = "#0072b2", alpha = 0.6) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$best), inputs) +
    ggplot2::facet_wrap("panel", scales = "free") +
    ggplot2::labs(x = NULL, y = "draws", caption = "The line is the best fit")
}
