# R's objects in the plain forms that src/convert.cpp reads, and back.

is_text <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

subkey <- function(key, name) if (nzchar(key)) paste(key, name, sep = ".") else name

# A TOML table: a named list, even when empty. NULL entries are left out.
plain_table <- function(x, key = "", store = stash_table) {
  x <- Filter(Negate(is.null), as.list(x))
  labels <- as.character(names(x))
  if (length(labels) < length(x) || anyNA(labels) || !all(nzchar(labels))) {
    fail(sprintf("each value %s needs a name", if (nzchar(key)) paste("in", key) else "to set"))
  }
  if (anyDuplicated(labels)) {
    fail(sprintf("%s is given twice", subkey(key, labels[anyDuplicated(labels)])))
  }
  values <- Map(function(value, name) plain_value(value, subkey(key, name), store), x, labels)
  stats::setNames(values, labels)
}

# `store` puts a data frame in a file, and gives its path.
plain_value <- function(x, key, store) {
  if (is.data.frame(x)) {
    if (key != "calibration.targets") return(store(x, key))
    x <- rows_of(x)
  }
  if (is.factor(x)) x <- as.character(x)
  if (!is.null(names(x))) return(plain_table(x, key, store))
  if (is.list(x) || (is.atomic(x) && (length(x) != 1 || inherits(x, "AsIs")))) {
    return(lapply(unclass(x), plain_value, key, store))
  }
  if (!(is.numeric(x) || is.character(x) || is.logical(x)) || is.na(x)) {
    fail(sprintf("%s is %s, but should be a number, text, TRUE or FALSE", key, format(x)[1]))
  }
  if (is.numeric(x)) as.double(x) else as.vector(x)
}

rows_of <- function(data) {
  lapply(seq_len(nrow(data)), function(row) Filter(Negate(anyNA), lapply(data, `[`, row)))
}

# Lists of two or more numbers, texts or flags become vectors, and the paths in `frames` become
# their data frames again.
simplify_value <- function(x, frames) {
  if (is_text(x) && x %in% names(frames)) return(frames[[x]])
  if (!is.list(x)) return(x)
  x <- lapply(x, simplify_value, frames)
  types <- unique(vapply(x, typeof, ""))
  uniform <- length(types) == 1 && types != "list" && all(lengths(x) == 1)
  if (is.null(names(x)) && length(x) > 1 && uniform) unlist(x) else x
}

# Columns of doubles or text. Those that are neither, such as geometries, are left out.
plain_columns <- function(data) {
  columns <- Filter(function(column) is.atomic(column) && NCOL(column) == 1, as.list(data))
  lapply(columns, function(column) {
    if (inherits(column, c("Date", "POSIXt"))) return(format(column, "%Y-%m-%d"))
    if (is.factor(column) || is.character(column)) return(as.character(column))
    if (inherits(column, "difftime")) return(as.double(column, units = "days"))
    if (has_labels(column)) return(labelled_codes(column))
    as.double(column)
  })
}

plain_data <- function(data, name) {
  if (is_text(data)) return(path.expand(data))
  if (!is.data.frame(data)) fail(sprintf("%s should be a data frame or the path of a file", name))
  columns <- plain_columns(data)
  for (column in names(columns)) {
    row <- match(TRUE, is.infinite(columns[[column]]))
    if (!is.na(row)) fail(sprintf("%s, row %d: %s is infinite", name, row, column))
  }
  columns
}

# A CSV file has no labels, and without them 1 would be read as male whatever it meant.
with_sexes_in_words <- function(columns) {
  for (i in grep("^(sex|gender|sexe|sexo|g.nero|sex.?id)$", names(columns), ignore.case = TRUE)) {
    codes <- columns[[i]]
    labels <- attr(codes, "labels", exact = TRUE)
    if (is.null(labels)) next
    words <- names(labels)[match(codes, labels)]
    columns[[i]] <- ifelse(is.na(words), as.character(as.vector(codes)), words)
  }
  columns
}

# With every digit, which write.csv() does not keep.
csv_text <- function(data) {
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", enc2utf8(text), fixed = TRUE), "\"")
  cells <- lapply(with_sexes_in_words(plain_columns(data)), function(column) {
    text <- if (is.character(column)) quoted(column) else sprintf("%.17g", column)
    replace(text, is.na(column), "")
  })
  rows <- if (nrow(data) > 0) do.call(paste, c(unname(cells), sep = ","))
  paste0(c(paste(quoted(names(cells)), collapse = ","), rows), "\n", collapse = "")
}

# Scenarios name files, so a data frame in one is written out, under a name from its contents.
stash_table <- function(data, key, folder = file.path(normalizePath(tempdir()), "epitie-tables")) {
  dir.create(folder, showWarnings = FALSE)
  draft <- tempfile(tmpdir = folder)
  writeLines(csv_text(data), draft, sep = "", useBytes = TRUE)
  file <- sprintf("%s/%s-%.12s.csv", folder, make.names(key), tools::md5sum(draft))
  file.rename(draft, file)
  file
}

# A `store` that also notes each data frame in the environment `frames`, under its path. Temporary
# files end with the session, so scenarios and results must hold the data frames themselves.
stash_into <- function(frames) {
  function(data, key) {
    file <- stash_table(data, key)
    frames[[file]] <- data
    file
  }
}

# A swept key may have the name of an outcome; the header keeps both as the files have them.
data_frame <- function(columns) {
  data <- list2DF(stats::setNames(columns, make.unique(names(columns))))
  if (anyDuplicated(names(columns))) attr(data, "header") <- names(columns)
  data
}
