# Times a build beside release 0.1.0, in turns, in CPU time on one thread. It is not part of CI.
#
#   Rscript bench/release.R [PROGRAM] [RELEASE] [--rounds=5] [--only=PATTERN]
#
# RELEASE is the program of 0.1.0; without it, that is built in build-0.1.0/. PATTERN picks cases by
# name. timing.R says how each cost is parted from the others.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "timing.R"))

arguments <- commandArgs(trailingOnly = TRUE)
option <- function(name, fallback) {
  given <- arguments[startsWith(arguments, paste0("--", name, "="))]
  if (length(given) > 0) sub("^[^=]*=", "", given[1]) else fallback
}
rounds <- as.integer(option("rounds", 5))
paths <- grep("^--(rounds|only)=", arguments, value = TRUE, invert = TRUE)
stopifnot("give at most two programs, --rounds=N and --only=PATTERN" =
            length(paths) <= 2 && !any(startsWith(paths, "-")) && isTRUE(rounds >= 1))
programs <- c(
  release = if (length(paths) == 2) paths[2] else system2(file.path(here, "build-release"),
                                                          stdout = TRUE),
  present = if (length(paths) >= 1) paths[1] else "build/epitie"
)
stopifnot("RELEASE should be the program of 0.1.0" = length(programs) == 2 &&
            identical(system2(programs[["release"]], "--version", stdout = TRUE), "epitie 0.1.0"))

scenario <- function(name) file.path(here, "scenarios", paste0(name, ".toml"))

# One fit of 0.1.0 is long enough to time. Memory is compared at that one fit on both sides.
fit_case <- function(file, targets, present_count, release_rounds = rounds) {
  list(release = function() time_fit(programs[["release"]], file, targets, 1),
       present = function() {
         peak <- time_fit(programs[["present"]], file, targets, 1)[["megabytes"]]
         replace(time_fit(programs[["present"]], file, targets, present_count), "megabytes", peak)
       },
       release_rounds = release_rounds)
}

run_case <- function(release_file, present_file, count) {
  list(release = function() time_run(programs[["release"]], release_file, count),
       present = function() time_run(programs[["present"]], present_file, count),
       release_rounds = rounds)
}

realistic_targets <- paste("{ main.age_gap.spread = 3.50%s, casual.age_gap.spread = 4.00%s,",
                           "paid.partner_rate = '100.00%s / year' }")
men_targets <- "{ main.same_group.race = 0.75%s, once.same_group.race = 0.60%s }"

cases <- list(
  "Fitting ghana" = fit_case("ghana", ghana_targets, 40),
  "Fitting realistic" = fit_case(scenario("realistic-ties"), realistic_targets, 20),
  "Fitting men" = fit_case(scenario("men"), men_targets, 10, release_rounds = 1),
  "A run of realistic" = run_case(scenario("realistic-ties"), scenario("realistic-contacts"), 10),
  "A century of ghana" = run_case("ghana", "ghana", 50)
)

# A matrix for each side, with a row for each round. The sides take turns to go first.
measure <- function(case) {
  found <- list()
  for (round in seq_len(rounds)) {
    sides <- if (round %% 2 == 1) c("release", "present") else c("present", "release")
    for (side in setdiff(sides, if (round > case$release_rounds) "release")) {
      found[[side]] <- rbind(found[[side]], case[[side]]())
    }
  }
  found
}

figure <- function(x) format(signif(x, 3), big.mark = ",", scientific = FALSE, trim = TRUE)
as_time <- function(seconds) {
  if (seconds < 1) paste(figure(1000 * seconds), "ms") else paste(figure(seconds), "s")
}

print_row <- function(...) cat(sprintf("%-20s %9s %9s  %-24s %9s %9s  %s\n", ...))

report <- function(name, found) {
  middle <- lapply(found, function(side) apply(side, 2, stats::median))
  ratios <- found$release[, "seconds"] / found$present[, "seconds"]
  ratio <- if (all(is.finite(ratios) & ratios > 0)) {
    sprintf("%s (%s to %s)", figure(stats::median(ratios)), figure(min(ratios)),
            figure(max(ratios)))
  } else {
    "lost in the noise"
  }
  peak <- function(side) sprintf("%.1f MB", max(side[, "megabytes"]))
  rest <- middle$present["rest"]
  print_row(name, as_time(middle$release[["seconds"]]), as_time(middle$present[["seconds"]]), ratio,
            peak(found$release), peak(found$present), if (is.na(rest)) "" else as_time(rest))
}

cat("Medians of", rounds, "rounds. `Rest` is all else that a new point of a sweep now costs.\n")
print_row("Case", "0.1.0", "Now", "Ratio (range)", "Peak then", "Peak now", "Rest")
for (name in grep(option("only", ""), names(cases), value = TRUE)) {
  report(name, measure(cases[[name]]))
}
