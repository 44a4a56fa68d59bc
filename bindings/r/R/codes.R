# Value labels, and what the user says that codes mean.

# The attribute `labels` outlives arithmetic, so that 1 - x would keep the labels of x. The seal
# shows whether the numbers are still those that were labelled.
seal_of <- function(column) {
  c(length(column), sum(as.double(column) * seq_along(column), na.rm = TRUE))
}

sealed_labels <- function(column) {
  if (!is.null(attr(column, "labels", exact = TRUE))) attr(column, "seal") <- seal_of(column)
  column
}

has_labels <- function(column) {
  seal <- attr(column, "seal", exact = TRUE)
  is.numeric(attr(column, "labels", exact = TRUE)) &&
    (is.null(seal) || isTRUE(all.equal(seal, seal_of(column), tolerance = 1e-13)))
}

# A Stata or SPSS column as haven reads it, with the labels and missing codes that its file has.
labelled_codes <- function(column) {
  codes <- as.double(unclass(column))
  range <- attr(column, "na_range")
  codes[codes %in% attr(column, "na_values")] <- NA
  if (!is.null(range)) codes[which(codes >= range[1] & codes <= range[2])] <- NA
  labels <- attr(column, "labels")
  structure(codes, labels = stats::setNames(as.double(labels), names(labels)))
}

# Each as the program's --codes takes it: "hiv: 1=positive, 2=negative".
plain_codes <- function(codes) {
  if (length(codes) == 0) return(NULL)
  if (!all(vapply(codes, is_text, NA))) {
    fail('codes should be text for each column, such as c(hiv = "1=positive, 2=negative")')
  }
  columns <- if (is.null(names(codes))) character(length(codes)) else names(codes)
  paste0(ifelse(nzchar(columns), paste0(columns, ": "), ""), unlist(codes, use.names = FALSE))
}
