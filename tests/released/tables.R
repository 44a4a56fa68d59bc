# Compares an installation's tables with a release's. Usage: Rscript tables.R COMMAND ARGUMENT...

# Standard errors by which a mean may differ. Over 1,000 means are compared.
allowed_errors <- 5
rounding <- 1e-8

read <- function(...) utils::read.csv(file.path(...), check.names = FALSE, na.strings = "")
row_keys <- function(table) do.call(paste, c(unname(table), sep = ", "))
label_columns <- function(summary) names(summary)[seq_len(match("outcome", names(summary)))]
lacking <- function(what, old, new) sprintf("%s lacks %s", what, setdiff(old, new))
is_near <- function(new, old, tolerance) {
  (is.na(new) & is.na(old)) | (abs(new - old) <= tolerance) %in% TRUE
}

# RUNS has a folder for each scenario, and in that one for each seed. Stores each outcome's mean
# over the seeds, and the standard error of one seed's mean.
store_outcomes <- function(runs, answers) {
  for (name in dir(runs)) {
    seeds <- lapply(dir(file.path(runs, name), full.names = TRUE), read, "summary.csv")
    stored <- seeds[[1]][label_columns(seeds[[1]])]
    across <- function(column) do.call(cbind, lapply(seeds, `[[`, column))
    stored$mean <- signif(rowMeans(across("mean")), 10)
    stored$se <- 0
    if (length(seeds) > 1) {
      # The spread between seeds includes what replicates share, such as a trial's burn-in.
      between <- apply(across("mean"), 1, stats::sd)
      within <- sqrt(rowMeans(across("sd")^2 / across("n")))
      stored$se <- signif(pmax(between, within) * sqrt(1 + 1 / length(seeds)), 3)
      # An outcome that runs often leave undefined may have no mean at another seed.
      stored <- stored[rowMeans(across("n")) >= 0.9 * max(across("n")), ]
    } else if (ncol(stored) > 3) {
      variants <- row_keys(stored[seq_len(ncol(stored) - 3)])
      all <- unique(variants)
      stored <- stored[variants %in% all[round(seq(1, length(all), length.out = 30))], ]
    }
    utils::write.csv(stored, file.path(answers, paste0(name, ".csv")), row.names = FALSE, na = "")
  }
}

same_outcomes <- function(runs, answers) {
  unlist(lapply(dir(runs), function(name) {
    old <- read(answers, paste0(name, ".csv"))
    new <- read(dir(file.path(runs, name), full.names = TRUE), "summary.csv")
    keys <- row_keys(old[label_columns(old)])
    new <- new[match(keys, row_keys(new[label_columns(old)])), ]
    # A rare event that the stored runs missed shows in the new runs' own error.
    error <- pmax(old$se, new$sd / sqrt(new$n), na.rm = TRUE)
    tolerance <- allowed_errors * error + rounding * pmax(abs(old$mean), 1e-3)
    wrong <- is.na(new$outcome) | !is_near(new$mean, old$mean, tolerance)
    sprintf("%s: %s is %.10g, and was %.10g within %.2g",
            name, keys, new$mean, old$mean, tolerance)[wrong]
  }))
}

# The columns that say what a row is about.
subjects <- c("outcome", "file", "layer", "statistic", "input")

same_layout <- function(old_folder, new_folder) {
  # The list names files that were not kept too, such as the report.
  files <- union(readLines(file.path(old_folder, ".epitie-results"))[-(1:2)], dir(old_folder))
  tables <- intersect(dir(old_folder, "csv$"), dir(new_folder))
  c(lacking(new_folder, files, dir(new_folder)), unlist(lapply(tables, function(file) {
    old <- read(old_folder, file)
    new <- read(new_folder, file)
    about <- Reduce(intersect, list(subjects, names(old), names(new)))
    lacking(file.path(new_folder, file), c(names(old), row_keys(old[about])),
            c(names(new), row_keys(new[about])))
  })))
}

# Further columns, and rows about further subjects, are allowed.
same_numbers <- function(old_folder, new_folder) {
  unlist(lapply(dir(old_folder, "csv$"), function(file) {
    old <- read(old_folder, file)
    old$help <- NULL
    new <- read(new_folder, file)
    if (!all(names(old) %in% names(new))) return(lacking(file, names(old), names(new)))
    about <- intersect(subjects, names(old))
    if (length(about) > 0) new <- new[row_keys(new[about]) %in% row_keys(old[about]), ]
    if (nrow(new) != nrow(old)) return(sprintf("%s has %d rows for %d", file, nrow(new), nrow(old)))
    same <- function(old, new) {
      if (!is.numeric(old)) return(identical(old, new))
      all(is_near(new, old, 1e-12 * pmax(abs(old), 1)))
    }
    sprintf("%s differs in %s", file, names(old)[!mapply(same, old, new[names(old)])])
  }))
}

# Each sample of a run has one of the draws, and they are not all the same one.
uses_draws <- function(draws_file, folder) {
  draws <- read(draws_file)
  used <- read(folder, "replicates.csv")
  if (!all(names(draws) %in% names(used))) return(lacking(folder, names(draws), names(used)))
  used <- row_keys(signif(used[names(draws)], 10))
  c(lacking(draws_file, used, row_keys(signif(draws, 10))),
    if (length(unique(used)) < 2) "every sample has the same draw")
}

# Reads a range as `epitie params` words it, with times in years.
limits <- function(range) {
  found <- list(low = -Inf, high = Inf, above = FALSE, below = FALSE)
  if (is.na(range)) return(found)
  pattern <- "(from|at least|above|to|at most|below) (-?[0-9][0-9.e+-]*)( days| years| / year)?"
  if (!gsub(pattern, "", range) %in% c("", " ", " and ")) stop("cannot read the range ", range)
  for (phrase in regmatches(range, gregexpr(pattern, range))[[1]]) {
    part <- regmatches(phrase, regexec(pattern, phrase))[[1]]
    end <- if (part[2] %in% c("from", "at least", "above")) "low" else "high"
    found[[end]] <- as.numeric(part[3]) / if (part[4] == " days") 365 else 1
    if (part[2] %in% c("above", "below")) found[[part[2]]] <- TRUE
  }
  found
}

range_holds <- function(old, new) {
  if (old$type == "choice") {
    choices <- function(key) strsplit(key$range, ", ", fixed = TRUE)[[1]]
    return(new$type == "text" || all(choices(old) %in% choices(new)))
  }
  old <- limits(old$range)
  new <- limits(new$range)
  (new$low < old$low || (new$low == old$low && new$above <= old$above)) &&
    (new$high > old$high || (new$high == old$high && new$below <= old$below))
}

same_keys <- function(old_file, new_file) {
  old_keys <- read(old_file)
  new_keys <- read(new_file)
  unlist(lapply(split(old_keys, seq_len(nrow(old_keys))), function(old) {
    new <- new_keys[new_keys$model == old$model & new_keys$key == old$key, ]
    widened <- c(whole = "number", choice = "text")[old$type]
    problem <- if (nrow(new) != 1) {
      "is not listed"
    } else if (!new$type %in% c(old$type, widened)) {
      sprintf("has the type %s, and had %s", new$type, old$type)
    } else if (!is.na(old$unit) && !identical(new$unit, old$unit)) {
      sprintf("is in %s, and was in %s", new$unit, old$unit)
    } else if (new$varies < old$varies) {
      "no longer varies by year or group"
    } else if (!range_holds(old, new)) {
      sprintf("accepts %s, and accepted %s", new$range, old$range)
    }
    sprintf("%s: %s %s", old$model, old$key, problem)
  }))
}

arguments <- commandArgs(TRUE)
problems <- do.call(chartr("-", "_", arguments[1]), as.list(arguments[-1]))
writeLines(sprintf("FAILED: %s", problems), stderr())
quit(status = length(problems) > 0)
