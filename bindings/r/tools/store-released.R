# Stores the arguments and the returned names that tests/testthat/test-released.R looks for.
# With release 0.1.0 of the package installed, run from this package's folder:
#   Rscript tools/store-released.R

library(epitie)
library(testthat)
stopifnot(packageVersion("epitie") == "0.1.0")
invisible(source_test_helpers("tests/testthat", env = globalenv()))

namespace <- asNamespace("epitie")
names <- sort(c(getNamespaceExports(namespace), getNamespaceInfo(namespace, "S3methods")[, 3]))
signature <- function(name) {
  sprintf("%s = %s", name, deparse1(args(namespace[[name]]), collapse = "", width.cutoff = 500))
}
writeLines(vapply(names, signature, ""), "tests/testthat/released-0.1.0-arguments.txt")
writeLines(shapes(released_results()), "tests/testthat/released-0.1.0-results.txt")
