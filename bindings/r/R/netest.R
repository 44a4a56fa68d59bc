#' Convert an EpiModel network fit to a scenario
#'
#' Takes the people, target statistics, constraints and mean duration of a fit from
#' `EpiModel::netest()`. epitie fits its own coefficients to those targets, in continuous time.
#'
#' @section What is converted:
#' | In EpiModel | In the layer `network.main` |
#' |---|---|
#' | `edges`, `meandeg`, `nodefactor` | `mean_degree`, overall and by group |
#' | `concurrent`, with or without `by` | `concurrency` |
#' | `degree`, `degrange`, `isolates` | `degree` |
#' | `nodematch` | `same_group` |
#' | `nodemix` | `mixing` |
#' | `absdiff` | `absolute_difference` |
#' | `absdiffby` of `age` by sex | `age_gap` |
#' | `nodecov` | `covariate` |
#' | `absdiff` or `nodecov` of the square root of age | the same keys, with `sqrt_age` |
#' | `bd(maxout)`; `degrange(from)` or `concurrent` held at 0 | `max_degree` |
#' | `blocks` of the diagonal; `nodematch` held at 0 | `pairs` for sex, or else `permitted` |
#' | dissolution `~offset(edges)` | `duration` |
#'
#' A term is held at 0 by its target, or by an offset of `-Inf`. Attributes must be given by name.
#' One called `age` must be in years. `status`, `age_group` and a `sex` that is not named by `men`
#' gain the ending `_code`, because epitie has its own of those names.
#'
#' The square root of age is `~sqrt(age)`, or any attribute whose values are within 0.01 of it. It
#' becomes `sqrt_age`, which follows people as they age. A fit with `sqrt.age` and no `age` takes
#' its ages from that.
#'
#' The population is closed, as in a fit with no departures. The scenario's infection is HIV with
#' its defaults; set `infection` for a plain SI or SIS model, as `vignette("epimodel", "epitie")`
#' does.
#'
#' @param fit A `netest` object.
#' @param step The time that one of the fit's steps stands for, such as `"1 week"`.
#' @param men The attribute and value that mark men, such as `c(group = 2)`. By default, `male` of 1
#'   or `sex` of `"M"` or `"male"`. If there is none, people are made men and women in turn, which
#'   has no effect on the network.
#' @param unconverted What to do about terms and constraints that have no equivalent: name them,
#'   with the reason, in an `"error"`, or in a warning and `"drop"` them.
#' @return A [scenario()].
#' @examples
#' \dontrun{
#' library(EpiModel)
#' fit <- netest(network_initialize(1000), ~edges + concurrent, target.stats = c(400, 100),
#'               coef.diss = dissolution_coefs(~offset(edges), duration = 50))
#' diagnose(from_netest(fit, step = "1 week"), years = 10, replicates = 10)
#' }
#' @export
from_netest <- function(fit, step, men = NULL, unconverted = c("error", "drop")) {
  unconverted <- match.arg(unconverted)
  if (!inherits(fit, "netest")) fail("fit should be the result of EpiModel::netest()")
  duration <- steps_as_time(fit$coef.diss$duration[[1]], step)
  people <- people_of(fit$newnetwork)
  sexes <- sexes_of(people, men)
  people <- with_root_of_age(people)
  layer <- convert_layer(fit, people, sexes)
  report_unconverted(layer$unconverted, unconverted)
  if (any(fit$coef.diss$d.rate > 0)) {
    caution(paste("the fit allows for departures (d.rate), but the scenario's population is",
                  "closed; its ties last as long. Set population.turnover to open it"))
  }
  structure(class = "epitie_scenario", list(
    model = "network", step = step,
    population = population_of(people[layer$attributes], sexes$male),
    network = list(main = c(list(duration = duration), layer$keys))
  ))
}

steps_as_time <- function(steps, step) {
  parts <- if (is_text(step)) regmatches(step, regexec("^([0-9.]+) *([a-z]+)$", step))[[1]]
  if (length(parts) != 3) fail("step should be a time with its unit, such as \"1 week\"")
  sprintf("%.15g %s", steps * as.numeric(parts[2]), sub("s?$", "s", parts[3]))
}

report_unconverted <- function(names, action) {
  if (length(names) == 0) return()
  reasons <- vapply(names, function(name) engine("explain_term", list(name = name)), "")
  message <- paste(c(paste("epitie cannot convert:", paste(names, collapse = "; ")),
                     paste(names, reasons)[nzchar(reasons)]), collapse = ".\n")
  if (action == "drop") return(caution(paste0(message, ".\nThe scenario is without them")))
  fail(paste0(message, ".\nTo go on without them, give unconverted = \"drop\""))
}

people_of <- function(nw) {
  if (!requireNamespace("network", quietly = TRUE)) fail("install the package network", "run")
  if (inherits(nw, "networkLite")) loadNamespace(class(nw)[1])
  if (!network::is.network(nw)) fail("the fit holds no network in newnetwork")
  if (network::is.directed(nw) || network::is.bipartite(nw)) {
    fail("epitie has no equivalent of a directed or bipartite network")
  }
  names <- setdiff(network::list.vertex.attributes(nw), c("na", "vertex.names", "active"))
  columns <- lapply(stats::setNames(nm = names), network::get.vertex.attribute, x = nw)
  size <- network::network.size(nw)
  list2DF(Filter(function(column) length(column) == size && !anyNA(column), columns), size)
}

is_named_root_of_age <- function(names) grepl("^sqrt[._]?age$", names, ignore.case = TRUE)

# Adds what ergm calls ~sqrt(age), and the ages themselves if the fit has only their roots.
with_root_of_age <- function(people) {
  named <- Filter(is.numeric, people[is_named_root_of_age(names(people))])
  if (is.null(people[["age"]]) && length(named) > 0) people$age <- round(named[[1]]^2, 10)
  if (is.numeric(people[["age"]])) people[["sqrt(age)"]] <- sqrt(pmax(people[["age"]], 0))
  people
}

sexes_of <- function(people, men) {
  if (is.null(men)) {
    marks <- list(male = c("1", "TRUE"), sex = c("M", "m", "male", "Male"))
    marks <- Map(function(values, name) intersect(values, people[[name]]), marks, names(marks))
    men <- utils::head(unlist(marks[lengths(marks) == 1]), 1)
    if (length(men) == 0) return(list(attribute = "", male = seq_len(nrow(people)) %% 2 == 0))
  }
  values <- if (length(men) == 1 && is_text(names(men))) people[[names(men)]]
  if (length(unique(values)) != 2 || !any(values == men[[1]])) {
    fail(paste("men should name an attribute of two values and one of those, such as c(group = 2);",
               "the attributes are:", toString(names(people))))
  }
  list(attribute = names(men), male = values == men[[1]])
}

attribute_name <- function(name) {
  ifelse(name %in% c("sex", "age_group", "status"), paste0(name, "_code"), name)
}

population_of <- function(attributes, male) {
  names(attributes) <- as.character(attribute_name(names(attributes)))
  attributes[] <- lapply(attributes, function(x) if (is.logical(x)) as.character(x) else x)
  named <- setdiff(names(attributes), "age")
  age <- attributes[["age"]]
  attributes$sex <- ifelse(male, "male", "female")
  Filter(length, list(
    turnover = "closed",
    entry_age = if (!is.null(age)) floor(min(age)),
    exit_age = if (!is.null(age)) floor(max(age)) + 1,
    people = attributes,
    attributes = lapply(stats::setNames(nm = named), function(name) list(column = name))
  ))
}
