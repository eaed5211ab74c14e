# Rules that a design keeps, and their reading against the candidates.

separation <- function(distance, on = NULL, metric = NULL) {
  distance <- as_amount("distance", distance)
  if (!is.null(metric)) as_metric(metric)
  label <- sprintf("separation(%s)", amount_label(distance))
  new_value("constraint", label, kind = "separation", distance = distance, given = on, metric = metric)
}

quotas <- function(groups, counts) {
  if (has_unit(counts)) fail("counts has a unit; give plain numbers")
  counts <- unwrapped("counts", counts)
  limits <- if (is.character(counts)) {
    if (!identical(counts, "proportional")) {
      fail("counts=", deparse(counts), " is unknown; the only name is \"proportional\"")
    }
  } else if (is.null(names(counts))) {
    list(as_limits("counts", counts))
  } else {
    if (!all(nzchar(names(counts))) || anyDuplicated(names(counts))) {
      fail("counts must name each of its groups once")
    }
    mapply(as_limits, sprintf("the count of '%s'", names(counts)), as.list(counts), SIMPLIFY = FALSE)
  }
  new_value("constraint", "quotas()", kind = "quotas", given = groups, limits = limits, named = names(counts))
}

budget <- function(costs, total) {
  total <- as_amount("total", total)
  new_value("constraint", sprintf("budget(%s)", amount_label(total)), kind = "budget", given = costs, total = total)
}

as_amount <- function(argument, value) {
  amount <- bare_number(argument, value)
  if (!isTRUE(amount >= 0 && amount < Inf)) fail(argument, " must be finite and not negative, not ", amount)
  if (has_unit(value)) value else amount
}

as_limits <- function(argument, limits) {
  if (!has_unit(limits)) limits <- unwrapped(argument, limits)
  if (!is.numeric(limits) || !length(limits) %in% 1:2) {
    fail(
      argument, " must be a count or c(least, most), not ", shown(limits),
      "; for a count for each group, name them"
    )
  }
  if (length(limits) == 1) return(rep(as_count(argument, limits, 0), 2))
  low <- if (is.na(limits[1])) 0 else as_count(paste("the low end of", argument), limits[1], 0)
  is_open <- is.na(limits[2]) || limits[2] == Inf
  c(low, if (is_open) Inf else as_count(paste("the high end of", argument), limits[2], low))
}

as_constraints <- function(constraints) {
  is_one <- function(value) inherits(value, "coverdesign_constraint")
  if (is_one(constraints) || !(is.list(constraints) || is.null(constraints))) constraints <- list(constraints)
  constraints <- Filter(Negate(is.null), constraints)
  for (one in Filter(Negate(is_one), constraints)) {
    fail("constraints must be a list() of separation(), quotas() or budget(), but holds ", shown(one))
  }
  constraints
}

# The columns that constraints name.
constraint_columns <- function(constraints) {
  named <- function(one) {
    if (is_name(one$given) || one$kind == "separation" && is.character(one$given)) one$given
  }
  unlist(lapply(constraints, named))
}

# A reading has the engine's `request`, a function of the values of all points; the candidates'
# `values`; and those of the fixed points in the tables `held`, if they tell.
read_constraint <- function(constraint, problem, held) {
  switch(constraint$kind,
    separation = read_separation(constraint, problem, held),
    quotas = read_quotas(constraint, problem$table, held),
    budget = {
      costs <- row_numbers("budget()", constraint$given, problem$table)
      unit <- if (has_unit(constraint$total)) unit_of(row_values("budget()", constraint$given, problem$table))
      total <- as_number("total", in_unit("total", constraint$total, unit, "the costs"))
      list(request = function(values) list(costs = costs, total = total))
    }
  )
}

read_quotas <- function(quotas, table, held) {
  column <- row_values("quotas()", quotas$given, table)
  cells <- category_text("quotas()", column)
  # A count may name a labelled group by its label or by its code.
  codes <- value_labels(column)
  for (k in which(quotas$named %in% setdiff(names(codes), cells))) {
    quotas$named[k] <- as.character(codes[[quotas$named[k]]])
  }
  tells <- function(one) {
    if (is_name(quotas$given)) quotas$given %in% colnames(one$frame) else
      inherits(quotas$given, "SpatRaster") && !is.null(one$place)
  }
  theirs <- if (length(held) && all(vapply(held, tells, NA))) {
    unlist(lapply(held, function(one) category_text("fixed", row_values("quotas()", quotas$given, one, "fixed"))))
  }
  missing_in <- function(where) {
    fail("the group for quotas() is missing in ", where, "; give it one, such as 'other'")
  }
  for (row in which(is.na(cells))) missing_in(row_label(table, row))
  for (row in which(is.na(theirs))) missing_in(paste("row", row, "of fixed"))
  groups <- unique(c(cells, theirs))
  limits <- quotas$limits
  if (!is.null(quotas$named)) {
    # table() of a factor counts its unused levels too.
    unknown <- setdiff(quotas$named[vapply(limits, function(pair) any(pair != 0), NA)], groups)
    for (group in unknown) {
      fail(
        "quotas() has a count for '", group, "', but no row is in that group; the groups are ", listed(groups)
      )
    }
    limits <- c(limits, list(c(0, Inf)))[match(groups, quotas$named, nomatch = length(limits) + 1)]
  }
  end <- function(k) if (length(limits)) rep_len(vapply(limits, `[`, 0, k), length(groups))
  codes <- function(cells) if (length(cells)) cbind(as.double(match(cells, groups)))
  names <- enc2utf8(sprintf("group '%s'", groups))
  list(
    request = function(values) list(groups = as.double(values), names = names, lows = end(1), highs = end(2)),
    values = codes(cells), held = codes(theirs)
  )
}

read_separation <- function(separation, problem, held) {
  on <- separation$given
  table <- problem$table
  rule_in <- function(space) list(distance = as_distance("separation()", separation$distance, space, FALSE))
  has_place <- !is.null(table$place)
  is_own <- is.null(on) && is.null(separation$metric) &&
    !(has_place && (!is.null(problem$layout$positions) || table$is_longlat))
  if (is_own) return(list(request = function(values) rule_in(problem)))

  is_columns <- is.character(on) || is.numeric(on) && is.null(dim(on)) && !inherits(on, "dist") &&
    length(on) != nrow(table$frame)
  if (is.null(on) && is.null(problem$layout)) {
    fail("separation() has a metric, but the candidates have no coordinates; give `on`")
  }
  if (inherits(on, "dist") || identical(separation$metric, "precomputed")) {
    space <- read_distances("separation()", on)
    if (!is.null(space$targets)) fail("the distances for separation() must be a square matrix")
    space$metric <- list(metric = "precomputed")
  } else if (is.null(on) || is_columns) {
    columns <- if (is_columns) on else if (has_place) "geometry" else problem$layout$positions
    space <- read_space("separation()", table, columns, separation$metric)
  } else {
    space <- read_space("separation()", read_table("separation()", on), NULL, separation$metric)
  }
  if (nrow(space$table$frame) != nrow(table$frame)) {
    fail(
      "separation() is measured on ", nrow(space$table$frame), " rows, but candidates has ",
      nrow(table$frame), "; give one for each row"
    )
  }
  # A result keeps the space, to convert the unit of a later distance on these places.
  request <- c(rule_in(space), list(space = bare_space(space$metric, space$layout, space$unit)))
  theirs <- if (is.null(on) || is_columns) {
    lapply(held, function(one) {
      # Columns without our names are the design's own coordinates, which may be others than these.
      is_clear <- identical(space$layout$positions, problem$layout$positions) ||
        if (is.null(space$layout$positions)) !is.null(one$place) else
          ncol(one$frame) == ncol(table$frame) || any(space$layout$names %in% colnames(one$frame))
      if (is_clear) find_coordinates("fixed", one, space$layout)
    })
  }
  list(
    request = function(places) {
      # The engine can call back only the design's own function.
      if (is.null(space$metric$distances)) {
        c(request, space$metric, list(places = places, columns = column_names(places)))
      } else {
        c(request, list(metric = "precomputed", places = space$metric$distances(places, places)))
      }
    },
    values = space$values, held = if (!any(vapply(theirs, is.null, NA))) do.call(rbind, as.list(theirs))
  )
}
