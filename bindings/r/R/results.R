#' Results
#'
#' Every analysis gives a list of tidy data frames, named as the program's CSV files are. Shares are
#' fractions, and rates are per person-year. The attributes `facts`, `files` and `warnings` hold
#' the rest. Results can be kept with [saveRDS()], with any data frames of their scenario.
#'
#' @param object,x Results.
#' @param ... For `print()`, passed to the method for data frames. Otherwise unused.
#' @return `summary()` gives the main table as a data frame: the headline outcomes of a run, the
#'   effects of a trial, the network of a diagnosis, the inputs of a calibration, the clusters of a
#'   scan, or a survey's estimates. The others give `x` invisibly.
#' @seealso [plot.epitie_results()]
#' @examples
#' results <- run_scenario("couples")
#' names(results)
#' summary(results)
#' write_results(results, tempfile())
#' @name results
#' @export
summary.epitie_results <- function(object, ...) {
  name <- main_table(object)
  table <- object[[name]]
  if (name != "summary") return(table)
  table <- table[table$outcome %in% headline_outcomes(object, "summary"), , drop = FALSE]
  rownames(table) <- NULL
  table
}

#' @rdname results
#' @export
print.epitie_results <- function(x, ...) {
  cat("<epitie ", attr(x, "kind"), "> ", title_of(x), "\n", sep = "")
  table <- summary(x)
  if (main_table(x) == "summary") {
    table[c("sd", "q25", "median", "q75", if (all(table$n <= 1)) c("q025", "q975", "n"))] <- NULL
  }
  # A column may mix shares with days, which R would otherwise print with exponents.
  before <- options(scipen = max(getOption("scipen"), 4))
  on.exit(options(before))
  shown <- utils::head(table, 20)
  do.call(print, utils::modifyList(list(x = shown, digits = 4, row.names = FALSE), list(...)))
  if (nrow(table) > nrow(shown)) cat("... and", nrow(table) - nrow(shown), "more rows\n")
  about <- if (nzchar(fact(x, "about"))) paste("Simulated:", fact(x, "about"))
  read <- sprintf("Read %s", strsplit(fact(x, "columns"), "\n", fixed = TRUE)[[1]])
  notes <- c(about, read, fact(x, "verdict"), paste("Tables:", toString(names(x))))
  writeLines(strwrap(notes[nzchar(notes)], exdent = 2))
  invisible(x)
}

#' @rdname results
#' @param folder Where to write the CSV files, with any scenario and maps.
#' @param overwrite Whether to replace other results in that folder.
#' @export
write_results <- function(x, folder, overwrite = FALSE) {
  if (!inherits(x, "epitie_results")) fail("x should be results, such as run_scenario() gives")
  if (!is_text(folder)) fail("folder should be one path")
  plain <- attributes(x)[c("kind", "title", "facts", "warnings")]
  plain$files <- with_frames(attr(x, "files"), attr(x, "frames"))
  plain$tables <- lapply(x, function(table) {
    header <- attr(table, "header")
    plain_columns(if (length(header) == ncol(table)) stats::setNames(table, header) else table)
  })
  engine("write", list(folder = path.expand(folder), overwrite = overwrite), results = plain)
  invisible(x)
}

# A scenario that had data frames names temporary files, so copies must go beside it.
with_frames <- function(files, frames) {
  for (path in names(frames)) {
    if (!any(grepl(path, files, fixed = TRUE))) next
    files <- lapply(files, gsub, pattern = path, replacement = basename(path), fixed = TRUE)
    files[[basename(path)]] <- csv_text(frames[[path]])
  }
  files
}

as_results <- function(plain) {
  results <- structure(lapply(plain$tables, data_frame), kind = plain$kind, title = plain$title,
                       facts = plain$facts, files = plain$files, warnings = plain$warnings,
                       class = "epitie_results")
  caution(unique(plain$warnings), results)
  results
}

fact <- function(results, name) paste(attr(results, "facts")[[name]], collapse = "")

title_of <- function(results) {
  if (nzchar(attr(results, "title"))) attr(results, "title") else fact(results, "model")
}

main_table <- function(results) {
  switch(attr(results, "kind"),
    run = if ("effects" %in% names(results)) "effects" else "summary",
    diagnose = "network",
    calibrate = "calibration",
    scan = "clusters",
    "survey dilution" = "dilution",
    sub(",.*", "", fact(results, "print"))
  )
}

headline_outcomes <- function(results, file) {
  outcomes <- results$outcomes[results$outcomes$file == file, ]
  leading <- outcomes$outcome[outcomes$headline == 1]
  if (length(leading) > 0) leading else utils::head(outcomes$outcome, 4)
}

# The columns that tell a study's scenarios apart.
label_columns <- function(results) strsplit(fact(results, "labels"), "\n", fixed = TRUE)[[1]]
