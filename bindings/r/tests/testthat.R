library(testthat)
library(epitie)

test_check("epitie")
