# A fit's terms as keys of a layer. Each term offers the statistics that it could have, under the
# names that ergm gives them; a statistic of the fit that nothing offers is not converted.

# The calls in a sum such as ~a + b(1).
terms_of <- function(formula) {
  if (inherits(formula, "formula")) return(terms_of(formula[[length(formula)]]))
  if (is.call(formula) && identical(formula[[1]], quote(`+`))) {
    return(do.call(c, lapply(as.list(formula)[-1], terms_of)))
  }
  list(if (is.call(formula)) formula else as.call(list(formula)))
}

term_name <- function(term) deparse1(term[[1]])

# An argument's value, by name or by position; NA if it cannot be worked out.
term_argument <- function(term, name, position, formula) {
  arguments <- as.list(term)[-1]
  unnamed <- if (is.null(names(arguments))) arguments else arguments[!nzchar(names(arguments))]
  given <- if (name %in% names(arguments)) arguments[[name]] else unnamed[position][[1]]
  where <- if (is.null(environment(formula))) globalenv() else environment(formula)
  value <- tryCatch(eval(given, where), error = function(error) NA)
  if (inherits(value, "formula")) deparse1(value[[2]]) else value
}

# A statistic whose total over `per` is the value at `key`. At a total of 0, `zero` is set instead.
# `also` is set in any case.
offer <- function(name, key, per, attribute = NULL, zero = NULL, also = list()) {
  offered <- list(key = key, per = per, attribute = attribute, zero = zero, also = also)
  stats::setNames(list(offered), name)
}

offers_for <- function(items, make) do.call(c, lapply(unname(items), make))

# An attribute's levels, each with epitie's name for it and for its group, and its size.
levels_of <- function(attribute, model) {
  values <- model$people[[attribute]]
  if (attribute %in% c("age", "sqrt(age)")) return()
  if (length(unique(values)) > if (is.numeric(values)) 20 else 255) return()
  is_sex <- attribute == model$sex
  lapply(sort(unique(values)), function(value) {
    label <- if (!is_sex) as.character(value) else model$sexes[match(value, values)]
    list(ergm = as.character(value), label = label, size = sum(values == value),
         group = if (is_sex) label else paste0(attribute_name(attribute), "=", label))
  })
}

category_of <- function(attribute, model) {
  if (attribute == model$sex) "sex" else attribute_name(attribute)
}

# The keys that forbid ties within a level.
no_matches <- function(attribute, model) {
  if (attribute == model$sex) return(list(pairs = "man-woman"))
  labels <- vapply(levels_of(attribute, model), `[[`, "", "label")
  others <- lapply(stats::setNames(nm = labels), function(label) as.list(setdiff(labels, label)))
  list(permitted = stats::setNames(list(others), category_of(attribute, model)))
}

# Shares of people: overall, and in each level of `by`. `short` is ergm's name with `by`.
people_offers <- function(name, key, by, model, short = name, zero = NULL) {
  if (is.null(by)) return(offer(name, c(key, "all"), nrow(model$people), zero = zero))
  offers_for(levels_of(by, model), function(level) {
    # ergm has concurrent.sexF, but deg0.sex.F.
    offers_for(paste0(short, ".", by, c("", "."), level$ergm), function(spelling) {
      offer(spelling, c(key, level$group), level$size, by)
    })
  })
}

degree_offers <- function(degrees, by, model) {
  offers_for(degrees, function(d) {
    people_offers(paste0("degree", d), c("degree", d), by, model, short = paste0("deg", d))
  })
}

range_offers <- function(from, to, by, model) {
  offers_for(Map(c, from, if (is.null(to)) Inf else to), function(ends) {
    if (is.finite(ends[2])) {
      key <- c("degree", sprintf("%d-%d", ends[1], ends[2] - 1))
      return(people_offers(sprintf("deg%dto%d", ends[1], ends[2]), key, by, model))
    }
    people_offers(sprintf("deg%d+", ends[1]), c("degree", paste0(ends[1], "+")), by, model,
                  zero = list(max_degree = ends[1] - 1))
  })
}

match_offers <- function(attribute, whole, model) {
  key <- c("same_group", category_of(attribute, model))
  name <- paste0("nodematch.", attribute)
  levels <- levels_of(attribute, model)
  by_level <- offers_for(levels, function(level) {
    offer(paste0(name, ".", level$ergm), c(key, level$group), model$ties, attribute)
  })
  if (!whole || length(levels) == 0) return(by_level)
  c(by_level, offer(name, c(key, "all"), model$ties, attribute, no_matches(attribute, model)))
}

mix_offers <- function(attribute, model) {
  levels <- levels_of(attribute, model)
  offers_for(levels, function(one) {
    offers_for(levels, function(other) {
      offer(paste("mix", attribute, one$ergm, other$ergm, sep = "."),
            c("mixing", category_of(attribute, model), one$label, other$label), model$ties,
            attribute)
    })
  })
}

# absdiffby favours ties in which the partner with a `by` of 1 is older by `lead`.
gap_offers <- function(attribute, by, lead, model) {
  if (!identical(attribute, "age") || !identical(by, model$sex) || !is.numeric(lead)) return()
  older <- model$sexes[match(1, model$people[[by]])]
  if (is.na(older)) return()
  offer(paste0("absdiffby.age.", by), c("age_gap", "spread"), model$ties, "age",
        also = list(age_gap = list(centre = if (older == "male") lead else -lead)))
}

# The roots may have been rounded.
is_root_of_age <- function(attribute, model) {
  roots <- model$people[["sqrt(age)"]]
  !is.null(roots) && all(abs(model$people[[attribute]] - roots) <= 0.01)
}

# A sum over ties of a number that people have.
number_offer <- function(name, key, per, attribute, model) {
  if (!is.numeric(model$people[[attribute]]) || attribute == model$sex) return()
  if (attribute != "age" && is_root_of_age(attribute, model)) {
    return(offer(name, c(key, "sqrt_age"), per, "age"))
  }
  if (is_named_root_of_age(attribute)) {
    caution(sprintf(paste("%s is not the square root of the attribute age, so it stays as it is",
                          "while people age. Set it to sqrt(age) if it should follow them"),
                    attribute))
  }
  offer(name, c(key, attribute_name(attribute)), per, attribute)
}

attribute_offers <- function(term, attribute, model) {
  name <- paste(term_name(term), attribute, sep = ".")
  # With only some levels, nodematch has the same name and another meaning.
  whole <- length(term) <= 3 && !any(c("levels", "keep") %in% names(term))
  switch(term_name(term),
    nodematch = match_offers(attribute, whole, model),
    nodemix = mix_offers(attribute, model),
    nodefactor = offers_for(levels_of(attribute, model), function(level) {
      offer(paste0(name, ".", level$ergm), c("mean_degree", level$group), level$size, attribute)
    }),
    absdiff = number_offer(name, "absolute_difference", model$ties, attribute, model),
    nodecov = number_offer(name, "covariate", 2 * model$ties, attribute, model)
  )
}

term_offers <- function(term, model) {
  if (term_name(term) == "offset") term <- terms_of(term[[2]])[[1]]
  argument <- function(name, position) term_argument(term, name, position, model$formation)
  known <- function(attribute) is_text(attribute) && attribute %in% names(model$people)
  by <- argument("by", match(term_name(term), c("concurrent", "degree", "degrange"), 99))
  if (!is.null(by) && !known(by)) return()
  whole <- function(x) if (is.numeric(x)) x
  switch(term_name(term),
    edges = offer("edges", c("mean_degree", "all"), nrow(model$people) / 2),
    meandeg = offer("meandeg", c("mean_degree", "all"), 1),
    isolates = people_offers("isolates", c("degree", "0"), NULL, model),
    concurrent = people_offers("concurrent", "concurrency", by, model, zero = list(max_degree = 1)),
    absdiffby = gap_offers(argument("attr", 1), argument("by", 2), argument("assym", 3), model),
    degree = degree_offers(whole(argument("d", 1)), by, model),
    degrange = if (is.numeric(argument("from", 1))) {
      range_offers(argument("from", 1), whole(argument("to", 2)), by, model)
    },
    if (known(argument("attr", 1))) attribute_offers(term, argument("attr", 1), model)
  )
}

# The keys and attribute of a constraint, or NULL if it has no equivalent.
convert_constraint <- function(term, model) {
  argument <- function(name, position = 99) term_argument(term, name, position, model$constraints)
  # These only guide statnet's sampler.
  if (term_name(term) %in% c(".", "sparse", "strat")) return(list(keys = list()))
  most <- argument("maxout")
  if (term_name(term) == "bd" && length(term) == 2 && is.numeric(most) && length(most) == 1) {
    return(list(keys = list(max_degree = most)))
  }
  attribute <- argument("attr", 1)
  if (term_name(term) != "blocks" || length(term) != 3 || !is_text(attribute)) return()
  count <- length(levels_of(attribute, model))
  if (count > 0 && identical(unname(argument("levels2")) != 0, diag(TRUE, count))) {
    list(keys = no_matches(attribute, model), attribute = attribute)
  }
}

convert_statistic <- function(total, offered) {
  if (is.null(offered) || is.na(total)) return()
  if (total == 0 && !is.null(offered$zero)) {
    return(list(keys = offered$zero, attribute = offered$attribute))
  }
  nest <- function(name, value) stats::setNames(list(value), name)
  keys <- Reduce(nest, offered$key, total / offered$per, right = TRUE)
  list(keys = utils::modifyList(offered$also, keys), attribute = offered$attribute)
}

# Targets by ergm's names. An offset of -Inf is a target of 0, and any other is NA.
fit_totals <- function(fit) {
  is_offset <- function(names) startsWith(names, "offset(")
  names <- fit$target.stats.names[!is_offset(fit$target.stats.names)]
  targets <- fit$target.stats[!is.na(fit$target.stats)]
  if (length(names) != length(targets)) fail("the fit's target.stats do not match their names")
  coefficients <- if (is.null(fit$coef.form.crude)) fit$coef.form else fit$coef.form.crude
  names(coefficients) <- sub("Form~", "", names(coefficients), fixed = TRUE)
  offsets <- coefficients[is_offset(names(coefficients))]
  stats::setNames(c(targets, ifelse(offsets == -Inf, 0, NA)), c(names, names(offsets)))
}

# `{ all = x }` is written as x.
without_lone_all <- function(keys) {
  if (!is.list(keys)) return(keys)
  if (identical(names(keys), "all")) keys$all else lapply(keys, without_lone_all)
}

convert_layer <- function(fit, people, sexes) {
  totals <- fit_totals(fit)
  ties <- c(totals[names(totals) == "edges"], totals["meandeg"] * nrow(people) / 2)[[1]]
  if (is.na(ties)) fail("the fit needs a target for edges or meandeg")
  formation <- fit$formation
  if (isFALSE(fit$nested.edapprox) && "formation" %in% all.vars(formation)) {
    formation <- get("formation", environment(formation))
  }
  model <- list(people = people, sex = sexes$attribute, ties = ties, formation = formation,
                sexes = ifelse(sexes$male, "male", "female"), constraints = fit$constraints)
  offered <- offers_for(terms_of(formation), function(term) term_offers(term, model))
  constraints <- if (!is.null(fit$constraints)) terms_of(fit$constraints)
  parts <- c(
    Map(function(name, total) {
      convert_statistic(total, offered[[sub("^offset\\((.*)\\)$", "\\1", name)]])
    }, names(totals), totals),
    stats::setNames(lapply(constraints, convert_constraint, model),
                    sprintf("the constraint %s", vapply(constraints, deparse1, "")))
  )
  merge_parts(parts, model, terms_of(fit$coef.diss$dissolution)[-1])
}

merge_parts <- function(parts, model, other_dissolution) {
  has <- function(key) vapply(parts, function(part) key %in% names(part$keys), TRUE)
  # Between men and women, epitie's mixing says which of the two has which level; ergm's does not.
  # The age gap, for its part, exists only between them.
  parts[has(if (any(has("pairs"))) "mixing" else "age_gap")] <- list(NULL)
  keys <- lapply(Filter(length, parts), `[[`, "keys")
  keys <- Reduce(utils::modifyList, keys, list(pairs = "any"))
  limits <- unlist(lapply(parts, function(part) part$keys$max_degree))
  if (length(limits) > 0) keys$max_degree <- min(limits)
  list(keys = without_lone_all(keys),
       attributes = setdiff(unlist(lapply(parts, `[[`, "attribute")), model$sex),
       unconverted = c(names(parts)[lengths(parts) == 0],
                       sprintf("the dissolution term %s", vapply(other_dissolution, deparse1, ""))))
}
