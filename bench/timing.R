# Times an epitie program through its command line, in CPU seconds on one thread. Each cost is a
# difference between two commands, so that start-up and result files cancel.

# CPU seconds, of this process and those that it starts.
cpu_of <- function(work) sum(system.time(work)[-3], na.rm = TRUE)

# The peak memory needs GNU time, and is NA without it.
time_command <- function(program, ..., out = NULL) {
  scratch <- tempfile()
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  files <- file.path(scratch, c("out", "log", "peak"))
  words <- c(program, ..., "--threads", "1", "--out", if (is.null(out)) files[1] else out)
  has_time <- file.exists("/usr/bin/time")
  if (has_time) words <- c("/usr/bin/time", "-f", "%M", "-o", files[3], words)
  seconds <- cpu_of(status <- system2(words[1], shQuote(words[-1]), FALSE, files[2]))
  if (status != 0) stop(paste(words, collapse = " "), paste0("\n", readLines(files[2])))
  c(seconds = seconds, megabytes = if (has_time) as.numeric(readLines(files[3])) / 1024 else NA)
}

# A run, with its first network: the mean cost of `count` further replicates.
time_run <- function(program, scenario, count) {
  one <- time_command(program, "run", scenario, "--replicates", 1)
  more <- time_command(program, "run", scenario, "--replicates", count + 1)
  c(seconds = (more[["seconds"]] - one[["seconds"]]) / count, more["megabytes"])
}

# One run of a week for each of the key's values.
time_sweep <- function(program, scenario, key, values) {
  time_command(program, "run", scenario, "--replicates", 1, "--set", "years=0.02",
               "--set", sprintf("sweep.%s=[%s]", key, toString(values)))
}

# For `time_fit`: one target in each set of layers that is fitted apart, at the scenario's own
# value, with %s where further decimals go.
ghana_targets <- "{ main.age_gap.spread = 4.11%s }"

# A fit. Each point of one sweep moves the targets in their 12th decimal, so the same fit is made
# anew; all points of another, over a programme's key, share one fit. Both read as many scenarios
# and draw as many first networks. `rest` is what a point costs besides, with its share of start-up.
time_fit <- function(program, scenario, targets, count) {
  nudged <- vapply(sprintf("%010d", 0:count), gsub, "", pattern = "%s", x = targets, fixed = TRUE)
  coverages <- seq(0.2, 0.8, length.out = count + 1)
  shared <- time_sweep(program, scenario, "circumcision.coverage", coverages)[["seconds"]]
  own <- time_sweep(program, scenario, "network", nudged)
  fit <- (own[["seconds"]] - shared) / count
  c(seconds = fit, own["megabytes"], rest = (shared - fit) / (count + 1))
}
