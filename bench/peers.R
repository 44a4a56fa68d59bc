# Times epitie beside the peers that are installed, and prints the ratios. It is not part of CI.
#
#   Rscript bench/peers.R [PROGRAM] [STEPS] [PEER]
#
# STEPS is how many weeks EpiModel simulates. PEER is EpiModel or smerc, to run just that one.
# docs/performance.md says how the work compared differs.

arguments <- commandArgs(trailingOnly = TRUE)
program <- if (length(arguments) >= 1) arguments[1] else "build/epitie"
steps <- if (length(arguments) >= 2) as.integer(arguments[2]) else 200L
steps_in_century <- 5214

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "timing.R"))

report <- function(task, peer, theirs, ours) {
  cat(sprintf("%-10s %s %.3g s, epitie %.3g s, ratio %.0f\n", task, peer, theirs, ours,
              theirs / ours))
}

ghana_people <- function() {
  male <- rep(0:1, c(5490, 4510))
  people <- EpiModel::network_initialize(length(male))
  people <- EpiModel::set_vertex_attribute(people, "male", male)
  # With men's ages lowered by the centre, absdiff is the age-gap term.
  shifted <- stats::runif(length(male), 18, 55) - 5.38 * male
  EpiModel::set_vertex_attribute(people, "shifted_age", shifted)
}

compare_network <- function() {
  suppressPackageStartupMessages(library(EpiModel))
  fit_time <- cpu_of(fit <- suppressMessages(EpiModel::netest(
    ghana_people(),
    formation = ~ edges + concurrent(by = "male") + absdiff("shifted_age") +
      offset(nodematch("male")),
    coef.form = -Inf, target.stats = c(4544, 153.72, 802.78, 18675.84),
    coef.diss = EpiModel::dissolution_coefs(~ offset(edges), duration = 990 / 7),
    constraints = ~ bd(maxout = 3), verbose = FALSE
  )))
  simulate <- function(count) {
    control <- EpiModel::control.net("SI", nsteps = count, tergmLite = TRUE,
                                     resimulate.network = TRUE, verbose = FALSE)
    cpu_of(EpiModel::netsim(fit, EpiModel::param.net(inf.prob = 0.001, act.rate = 2.5),
                            EpiModel::init.net(i.num = 100), control))
  }
  # The first call compiles R code, and the difference leaves set-up out.
  simulate(3)
  per_step <- (simulate(steps + 3) - simulate(3)) / steps

  fit_times <- replicate(5, time_fit(program, "ghana", ghana_targets, 40)[["seconds"]])
  century <- time_run(program, "ghana", count = 100)[["seconds"]]
  peer <- paste("EpiModel", utils::packageVersion("EpiModel"))
  report("fit", peer, fit_time, stats::median(fit_times))
  report("century", peer, per_step * steps_in_century, century)
}

# Prevalence is 10%, but 16% within 100 km of one point.
scan_places <- function(count) {
  places <- data.frame(id = seq_len(count), x = stats::runif(count, 0, 1000),
                       y = stats::runif(count, 0, 1000), n = sample(15:25, count, replace = TRUE))
  raised <- (places$x - 300)^2 + (places$y - 600)^2 < 100^2
  places$pos <- stats::rbinom(count, places$n, ifelse(raised, 0.16, 0.1))
  places
}

# Both scan the same circles (up to half of all people) for high rates, by the Bernoulli model.
# smerc draws its replicates' cases with replacement, so its p-values are larger.
compare_scan <- function() {
  places <- scan_places(1000)
  file <- tempfile(fileext = ".csv")
  utils::write.csv(places, file, row.names = FALSE)
  pbapply::pboptions(type = "none")
  theirs <- cpu_of(found <- suppressMessages(smerc::scan.test(
    places[c("x", "y")], places$pos, places$n,
    nsim = 999, alpha = 0.05, ubpop = 0.5, type = "binomial", min.cases = 2
  )))
  out <- tempfile()
  ours <- stats::median(replicate(5, time_command(
    program, "scan", file, "--rates", "high", "--max-share", "0.5", "--replicates", "999", out = out
  )[["seconds"]]))

  top <- found$clusters[[1]]
  cluster <- utils::read.csv(file.path(out, "clusters.csv"))[1, ]
  members <- utils::read.csv(file.path(out, "members.csv"))
  stopifnot(
    "the top clusters have other members" = setequal(members$id[members$cluster == 1], top$locids),
    "the top clusters have other ratios" = abs(cluster$llr - top$test_statistic) < 1e-6
  )
  report("scan", paste("smerc", utils::packageVersion("smerc")), theirs, ours)
  cat(sprintf("%-10s same top cluster: %d places, log-likelihood ratio %.6f, p %g and %g\n", "",
              cluster$locations, cluster$llr, top$pvalue, cluster$p))
}

comparisons <- list(EpiModel = compare_network, smerc = compare_scan)
peers <- names(comparisons)
if (length(arguments) >= 3) peers <- match.arg(arguments[3], peers)
for (peer in peers) {
  if (requireNamespace(peer, quietly = TRUE)) {
    set.seed(1)
    comparisons[[peer]]()
  } else {
    cat(peer, "is not installed, so it is left out.\n")
  }
}
