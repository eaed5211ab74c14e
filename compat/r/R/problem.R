# The arguments that the calls share, read into the engine's request.

# `named` holds the arguments that name points. A result among them lends its columns.
# `distance` is any radius, or that of a thinning.
read_problem <- function(candidates, metric, scale, weights, targets, columns, named,
                         eligible = NULL, constraints = NULL, distance = NULL) {
  is_scaled <- !is.null(scale) && !identical(scale, "unscaled")
  constraints <- as_constraints(constraints)
  if (inherits(candidates, "coverdesign")) candidates <- candidates$design
  if (inherits(candidates, "dist") && !is.null(metric) && !identical(metric, "precomputed")) {
    fail("candidates is a dist object, which holds the distances already; leave metric out")
  }
  if (inherits(candidates, "dist") || identical(metric, "precomputed")) {
    if (!is.null(columns)) fail("columns cannot apply to precomputed distances; leave it out")
    problem <- c(read_distances("candidates", candidates), list(metric = as_metric("precomputed")))
    if (!is.null(targets)) {
      if (!is.null(problem$targets)) fail("candidates is a table of clients by sites; leave targets out")
      problem$targets <- target_distances(targets, problem$table$labels, problem$unit)
    }
    problem$has_clients <- is.null(targets) && !is.null(problem$targets)
    covered <- problem$table
  } else {
    table <- read_table("candidates", candidates)
    roles <- c(Filter(is_name, c(named["fixed"], list(weights, eligible))), constraint_columns(constraints))
    if (is.null(columns)) columns <- lent_columns(named, table)
    problem <- read_space("candidates", table, columns, metric, unlist(roles), is_scaled)
    if (isTRUE(table$has_heights) && is.null(columns)) {
      message("Leaving out the points' Z: distances are taken on the map. To use it, give sf::st_coordinates().")
    }
    problem$is_picked <- !is.null(columns) || length(roles) > 0
    if (!is.null(table$cells)) problem$raster <- candidates
    if (is.null(columns)) warn_of_dropped_groups(constraints, problem)
    if (is.null(scale)) {
      scale <- default_scale(problem, is.null(columns))
      warn_of_dropped_scale(named[names(named) != "start"], scale, problem)
    }
    is_scaled <- !is.null(scale) && !identical(scale, "unscaled")
    if (is.null(metric)) warn_if_no_plane(problem, constraints, if (!is_scaled) distance)
    covered <- if (is.null(targets)) table else other_table("targets", targets, problem)
    if (!is.null(targets)) {
      problem$targets <- coordinates_like("targets", covered, problem$layout)
    }
  }
  if (is.null(metric)) warn_of_dropped_metric(named, problem$metric$label)
  problem$target_cells <- covered$cells
  problem$target_areas <- covered$areas
  problem$is_scaled <- is_scaled
  problem$request <- c(problem$metric, list(
    values = problem$values,
    columns = column_names(problem$values),
    targets = problem$targets,
    cells = if (!is.null(problem$table$cells)) as.double(problem$table$cells),
    target_cells = if (!is.null(targets) && length(problem$target_cells)) as.double(problem$target_cells),
    scale = if (is.character(scale)) as_text("scale", scale),
    divisors = if (!is.character(scale)) as_divisors(scale, problem$layout),
    weights = if (!is.null(weights)) {
      row_numbers("weights", weights, covered, if (is.null(targets)) "candidates" else "targets")
    },
    eligible = if (!is.null(eligible)) row_flags("eligible", eligible, problem$table)
  ))
  problem$constraints <- constraints
  problem$candidates <- candidates
  problem
}

as_divisors <- function(scale, layout) {
  names <- layout$names
  load_classes("scale", scale)
  if (is.logical(scale)) {
    fail("scale must be \"range\", \"unit.sd\" or a divisor for each column, not ", shown(scale))
  }
  if (length(names) == length(scale) && setequal(names, names(scale))) scale <- scale[names]
  as_vector("scale", each_in_unit("scale", scale, coordinate_units(layout), "the coordinates"))
}

target_distances <- function(targets, labels, unit) {
  values <- as_points("targets", matrix_in_unit("targets", targets, unit))
  is_labelled <- length(labels) == ncol(values) && setequal(labels, colnames(values))
  if (is_labelled && !anyDuplicated(labels)) values[, labels, drop = FALSE] else values
}

lent_columns <- function(named, table) {
  for (result in Filter(function(given) inherits(given, "coverdesign"), named)) {
    layout <- job_of(result)$picked
    if (is.null(layout)) next
    if (is.null(layout$positions)) {
      if (!is.null(table$place)) return("geometry")
    } else if (length(layout$names)) {
      if (all(layout$names %in% colnames(table$frame))) return(layout$names)
    } else if (layout$width == ncol(table$frame)) {
      return(layout$positions)
    }
  }
}

# A raster's layers seldom share a unit.
default_scale <- function(problem, is_guess) {
  if (is.null(problem$raster)) return(NULL)
  layers <- problem$layout$names
  if (is.null(layers)) {
    if (is_guess) message("Spreading the points over the map: no layer is left that varies.")
    return(NULL)
  }
  if (isTRUE(problem$metric$metric %in% c("great_circle", "jaccard"))) return(NULL)
  message(
    "Spreading the points over the layers ", listed(layers), ", each scaled to unit variance. ",
    "For the map, give columns = \"geometry\"; for the layers as they are, scale = \"unscaled\"."
  )
  "unit.sd"
}

# Points among the cells of a raster take its layers' values.
other_table <- function(argument, data, problem) {
  with_layers(argument, read_table(argument, data), problem)
}

with_layers <- function(argument, table, problem) {
  if (is.null(problem$raster) || !terra::hasValues(problem$raster)) return(table)
  lacking <- setdiff(colnames(problem$table$frame), colnames(table$frame))
  has_layers <- length(problem$layout$names) && !any(problem$layout$names %in% lacking)
  if (is.null(table$crs) && (!has_layers || length(place_columns(colnames(table$frame))))) {
    table$place <- find_place(argument, table, problem$layout)
    if (!is.null(table$place)) table$crs <- problem$table$crs
  }
  if (is.null(table$place) || length(lacking) == 0) return(table)
  layers <- with_factors(raster_at(problem$raster, table), problem$raster)[lacking]
  for (row in which(rowSums(is.na(layers[intersect(lacking, problem$layout$names)])) > 0)) {
    fail("row ", row, " of ", argument, " lies where the raster has no value")
  }
  table$frame <- cbind(as.data.frame(table$frame), layers)
  table
}
