# Writes ranges.csv, to which the tests hold our side of `epitie reproduce --quick`. From the root:
#
#   Rscript tests/reproduce/make-ranges.R build/epitie FOLDER
#
# It takes about 8 minutes of CPU. Runs already in FOLDER are reused, so give each build a new one.
#
# An exact value is held to rounding. A random one gets a prediction interval for a new seed, from
# the same quick runs at other seeds. The intervals are Bonferroni's, so that a program with other
# random numbers and the same distributions fails on some row with a chance of about `false_alarm`,
# and on some mean of rows with the same chance. The test's own seed and `check_seeds` play no part
# in the ranges, and the script fails if they fall outside.

seeds <- 101:108
check_seeds <- 201:202
false_alarm <- 0.01
rounding <- 1e-9

arguments <- commandArgs(TRUE)
if (length(arguments) != 2) stop("usage: make-ranges.R PROGRAM FOLDER")
program <- arguments[1]
folder <- arguments[2]

read_text <- function(file) read.csv(file, colClasses = "character", check.names = FALSE)
items <- function(cell) strsplit(cell, ";")[[1]]
runs <- read_text("scenarios/data/published/runs.csv")
values <- subset(read_text("scenarios/data/published/values.csv"), table != "")

results_of <- function(words, out) {
  if (!file.exists(file.path(out, "report.html"))) {
    status <- system2(program, shQuote(c(words, "--out", out)), stdout = FALSE)
    if (status != 0) stop("this failed: epitie ", paste(words, collapse = " "))
  }
  out
}

comparison <- read.csv(file.path(
  results_of(c("reproduce", "--quick"), file.path(folder, "quick")), "comparison.csv"
))
tested <- comparison$ours[match(values$quantity, comparison$quantity)]

# Row `i` of `values` at a seed, and the standard error that the run itself gives, if any.
look_up <- function(i, seed) {
  value <- values[i, ]
  run <- runs[runs$run == value$run, ]
  if (run$scenario == "") return(c(tested[i], NA))
  settings <- sprintf("--set=%s", c(items(run$settings), items(run$quick)))
  out <- results_of(
    c("run", run$scenario, settings, "--seed", seed), file.path(folder, seed, run$run)
  )
  found <- read_text(file.path(out, paste0(value$table, ".csv")))
  for (pair in strsplit(items(value$where), "=")) found <- found[found[[pair[1]]] == pair[2], ]
  stopifnot(nrow(found) == 1)
  number <- function(column) as.numeric(found[[column]])
  error <- switch(value$column,
    mean = number("sd") / sqrt(number("n")),
    estimate = number("se"),
    prcc = (1 - number("prcc")^2) * (atanh(number("high")) - atanh(number("prcc"))) / qnorm(0.975),
    NA
  )
  as.numeric(value$scale) * c(number(value$column), error)
}
at_seeds <- function(seeds) {
  found <- lapply(seeds, function(seed) vapply(seq_len(nrow(values)), look_up, numeric(2), seed))
  list(ours = sapply(found, `[`, 1, TRUE), error = sapply(found, `[`, 2, TRUE))
}

# Scales on which values are close to normal: a function, its inverse and its derivative.
plain <- list(to = identity, from = identity, slope = function(x) 1)
scale_of <- function(table) {
  switch(table,
    summary = list(to = sqrt, from = function(y) pmax(y, 0)^2, slope = function(x) 0.5 / sqrt(x)),
    ratios = list(to = log, from = exp, slope = function(x) 1 / x),
    sensitivity = list(to = atanh, from = tanh, slope = function(x) 1 / (1 - x^2)),
    plain
  )
}

# The spread between seeds is always valid, but has so few degrees of freedom that Student's
# quantile is twice the normal one. The runs' own errors have at least 4 from each seed, but
# overstate that of a Latin hypercube and leave out that of a trial's burn-in. So they count as no
# less than the spread, and the narrower of the two intervals is taken.
interval <- function(ours, comparisons, errors = NA, scale = plain, least = 0) {
  n <- length(ours)
  reach <- function(freedom) qt(1 - false_alarm / comparisons / 2, freedom) * sqrt(1 + 1 / n)
  spread <- max(sd(scale$to(ours)), least)
  if (!isTRUE(spread > 0)) stop("a random value is undefined, or the same at every seed")
  own <- sqrt(mean((errors * scale$slope(ours))^2))
  half <- min(reach(n - 1) * spread, reach(4 * n) * max(own, spread), na.rm = TRUE)
  signif(scale$from(mean(scale$to(ours)) + c(-half, half)), 5)
}

# Many single rows are too noisy to show a modest change, which their mean does show.
mean_name <- function(run, table, where, column) {
  given <- function(key) sub(sprintf(".*%s=([^;]*).*", key), "\\1", where)
  if (run == "trial") {
    paste("the trials'", gsub("_", " ", given("measure")))
  } else if (run == "ghana" && table == "summary") {
    level <- if (given("outcome") == "prevalence") paste0(" at x", given("concurrency_scale"))
    paste0("Ghana's ", given("outcome"), level)
  } else if (table == "sensitivity") {
    "Malawi's rank correlations"
  } else if (run %in% c("malawi-cofactors", "malawi-full") && column == "mean") {
    "Malawi's prevalence with cofactors"
  } else {
    ""
  }
}
part_of <- unname(mapply(mean_name, values$run, values$table, values$where, values$column))
part_of[part_of != ""] <- paste("Mean of", part_of[part_of != ""])
means <- setdiff(part_of, "")
means_of <- function(ours) t(sapply(means, function(name) colMeans(ours[part_of == name, ])))

drawn <- at_seeds(seeds)
varies <- apply(drawn$ours, 1, function(ours) length(unique(ours)) > 1)
random <- values$run %in% values$run[varies]
row_range <- function(i) {
  if (!random[i]) return(signif(tested[i] + c(-1, 1) * rounding * abs(tested[i]), 12))
  interval(drawn$ours[i, ], sum(random), drawn$error[i, ], scale_of(values$table[i]))
}
# Rows share random numbers, so a mean that varies less than if they were independent does by luck.
mean_range <- function(name) {
  parts <- drawn$ours[part_of == name, ]
  interval(colMeans(parts), length(means), least = sqrt(sum(apply(parts, 1, var))) / nrow(parts))
}
limits <- cbind(sapply(seq_len(nrow(values)), row_range), sapply(means, mean_range))
ranges <- data.frame(
  quantity = c(values$quantity, means), low = limits[1, ], high = limits[2, ],
  part_of = c(part_of, rep("", length(means)))
)
write.csv(ranges, "tests/reproduce/ranges.csv", row.names = FALSE)

unseen <- cbind(tested, at_seeds(check_seeds)$ours)
unseen <- rbind(unseen, means_of(unseen))
outside <- rowSums(is.na(unseen) | unseen < ranges$low | unseen > ranges$high) > 0
if (any(outside)) stop("outside at an unseen seed:\n", paste0(ranges$quantity[outside], "\n"))
cat(sprintf(
  "%d exact values, %d random ones and %d means hold at %d unseen seeds\n",
  sum(!random), sum(random), length(means), ncol(unseen)
))
