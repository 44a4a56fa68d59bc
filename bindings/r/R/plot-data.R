# Plots of surveys and scans. Each takes the results and the outcomes asked for.

data_drawers <- function() {
  list(places = draw_map, curve = draw_survival, targets = draw_targets, means = draw_means,
       coefficients = draw_ratios, dilution = draw_dilution)
}

draw_means <- function(x, outcomes) draw_ranges(x$means, "group", "mean")

# The intercept is a rate, not a ratio, so it is drawn only where there is no other term.
draw_ratios <- function(x, outcomes) {
  data <- x$coefficients
  if (nrow(data) == 1) return(draw_ranges(data, "term", "ratio"))
  draw_ranges(data[data$term != "(Intercept)", ], "term", "ratio") +
    null_line(1) +
    ggplot2::scale_x_log10()
}

draw_dilution <- function(x, outcomes) {
  draw_ranges(outcome_rows(x, "dilution", outcomes), "statistic", "estimate") +
    null_line(0) +
    by_outcome("fixed")
}

# Estimates of one quantity, such as concurrency in men and in women, share a panel.
draw_targets <- function(x, outcomes) {
  data <- with_interval(x$targets, "estimate", "se")
  data <- data[!startsWith(data$statistic, "age_share") & !is.na(data$estimate), ]
  quantity <- sub("_(male|female|spread|from_.*)$", "", data$statistic)
  data$quantity <- factor(quantity, unique(quantity))
  draw_ranges(data, "statistic", "estimate") +
    ggplot2::scale_x_continuous(limits = with_zero) +
    ggplot2::facet_wrap("quantity", scales = "free", ncol = 2) +
    ggplot2::labs(x = NULL, y = NULL)
}

draw_survival <- function(x, outcomes) {
  step <- function(column, ...) {
    ggplot2::geom_step(ggplot2::aes(y = .data[[column]]), na.rm = TRUE, ...)
  }
  canvas(x$curve, ggplot2::aes(.data$time)) +
    step("survival") +
    step("low", linetype = "dotted") +
    step("high", linetype = "dotted") +
    ggplot2::expand_limits(x = 0, y = c(0, 1)) +
    ggplot2::labs(y = "share still going on", caption = "Dotted lines are the 95% interval")
}

draw_map <- function(x, outcomes) {
  places <- x$places
  on_plane <- all(is.na(places$lat))
  axes <- if (on_plane) c("x", "y") else c("lon", "lat")
  canvas(places, ggplot2::aes(.data[[axes[1]]], .data[[axes[2]]])) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$area, size = .data$prevalence), alpha = 0.7,
                        na.rm = TRUE) +
    ggplot2::scale_size(range = c(1, 5)) +
    ggplot2::scale_colour_manual(values = c(high = "#d55e00", low = "#0072b2",
                                            elsewhere = "grey65")) +
    if (on_plane) ggplot2::coord_equal() else ggplot2::coord_quickmap()
}
