# Makes the EpiModel fits that the tests convert, so that the tests do not need EpiModel.
# Run it in the package's folder. Each fit is cut down to the fields that from_netest() reads.
library(EpiModel)
set.seed(1)
size <- 300
nw <- network_initialize(size)
nw <- set_vertex_attribute(nw, "sex", rep(c("F", "M"), length.out = size))
nw <- set_vertex_attribute(nw, "risk", rep(c(0, 0, 1), length.out = size))
nw <- set_vertex_attribute(nw, "region", rep(c("east", "north", "west"), each = size / 3))
nw <- set_vertex_attribute(nw, "age", sample(18:45, size, replace = TRUE))

fit <- function(formation, targets, dissolution = ~offset(edges), duration = 50, people = nw, ...) {
  whole <- netest(people, formation, targets, dissolution_coefs(dissolution, duration),
                  verbose = FALSE, ...)
  kept <- c("formation", "target.stats", "target.stats.names", "coef.form", "coef.diss",
            "coef.form.crude", "nested.edapprox", "constraints", "newnetwork")
  whole[setdiff(names(whole), kept)] <- NULL
  attr(whole$newnetwork, "ergm") <- NULL
  whole
}

fits <- list(
  couples = fit(
    ~edges + concurrent(by = "sex") + nodefactor("risk") + absdiff("age") + nodematch("region"),
    c(120, 10, 25, 100, 600, 80),
    constraints = ~bd(maxout = 3) + blocks("sex", levels2 = diag(TRUE, 2))
  ),
  degrees = fit(
    ~edges + degree(1) + degrange(from = 4) + nodematch("region", diff = TRUE) + nodecov("age"),
    c(120, 130, 0, 20, 25, 30, 7200)
  ),
  mixing = fit(
    ~edges + nodemix("risk") + degree(0, by = "sex") + offset(nodematch("region")),
    c(120, 40, 30, 70, 60), coef.form = -Inf
  ),
  gap = fit(
    ~edges + absdiffby("age", "male", 5) + nodematch("male"), c(120, 480, 0),
    people = set_vertex_attribute(nw, "male", rep(0:1, size / 2)), nested.edapprox = FALSE
  ),
  foreign = fit(
    ~edges + nodematch("risk") + nodematch("region", levels = 1) + absdiff("age", pow = 2) +
      kstar(2),
    c(120, 80, 20, 9000, 80), dissolution = ~offset(edges) + offset(nodematch("risk")),
    duration = c(40, 60)
  )
)
attr(fits, "made_by") <- paste("EpiModel", packageVersion("EpiModel"))
saveRDS(fits, "tests/testthat/netest-fits.rds", compress = "xz")
