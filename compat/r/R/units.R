# Quantities of the units package. A unit is a quantity too: what the plain number 1 stands for.

has_unit <- function(value) inherits(value, "units")

unit_of <- function(value) {
  if (has_unit(value)) structure(1, units = attr(value, "units"), class = "units")
}

named_unit <- function(name, size = 1) units::set_units(size, name, mode = "standard")

unit_name <- function(value) as.character(units(value))

are_convertible <- function(value, unit) {
  !inherits(try(units::set_units(unit_of(value), units(unit), mode = "standard"), silent = TRUE), "try-error")
}

# Plain numbers in `unit`, which is that `of` something. A value without a unit is in it already.
in_unit <- function(argument, value, unit, of) {
  if (!has_unit(value)) return(value)
  load_classes(argument, value)
  if (is.null(unit)) {
    fail(argument, " has a unit, ", unit_name(value), ", but none is known for ", of, "; give plain numbers")
  }
  if (!are_convertible(value, unit)) {
    fail(argument, " is in ", unit_name(value), ", which cannot be converted to ", unit_name(unit), ", the unit of ", of)
  }
  if (!identical(units(value), units(unit))) units(value) <- units(unit)
  unwrapped(argument, value) / as.vector(unclass(unit))
}

has_units <- function(data) has_unit(data) || is.data.frame(data) && any(vapply(data, has_unit, NA))

# A list with each column's unit or NULL, or NULL if none has one.
column_units <- function(data) {
  if (!has_units(data)) return(NULL)
  if (is.data.frame(data)) unname(lapply(data, unit_of)) else rep(list(unit_of(data)), NCOL(data))
}

# A matrix with a unit as a data frame, whose columns each keep it.
unit_frame <- function(argument, data) {
  load_classes(argument, data)
  values <- as.matrix(unwrapped(argument, data))
  frame <- as.data.frame(values)
  frame[] <- lapply(frame, structure, units = attr(data, "units"), class = "units")
  stats::setNames(frame, colnames(values))
}

columns_in_units <- function(argument, data, units, of) {
  if (!has_units(data)) return(data)
  data <- if (is.data.frame(data)) as.data.frame(data) else unit_frame(argument, data)
  for (k in seq_along(data)) {
    label <- if (length(names(data))) sprintf("'%s'", names(data)[k]) else k
    data[[k]] <- in_unit(paste("column", label, "of", argument), data[[k]], units[k][[1]], of)
  }
  data
}

# One number for each column, or one for all, in those columns' units.
each_in_unit <- function(argument, value, units, of) {
  if (!has_unit(value)) return(value)
  count <- if (length(value) == 1) max(1, length(units)) else length(value)
  each <- function(k) in_unit(argument, value[min(k, length(value))], units[k][[1]], of)
  stats::setNames(vapply(seq_len(count), each, 0), if (count == length(value)) names(value))
}

# Metres beside kilometres become the first of them, or else a distance would add the two.
shared_units <- function(units) {
  known <- Filter(Negate(is.null), units)
  lapply(units, function(unit) if (!is.null(unit)) Find(function(first) are_convertible(unit, first), known))
}

# The unit of a layout's geometry: degrees, or that of the first axis in its WKT.
map_unit <- function(layout) {
  if (layout$is_longlat) return(named_unit("degree"))
  pattern <- "(?s)CS\\[Cartesian.*?LENGTHUNIT\\[\"[^\"]*\", *([0-9.eE+-]+)"
  found <- unlist(regmatches(layout$crs, regexec(pattern, as.character(layout$crs), perl = TRUE)))
  if (length(found)) named_unit("m", as.double(found[2]))
}

coordinate_units <- function(layout) {
  if (is.null(layout)) return(NULL)
  if (isTRUE(layout$on_sphere)) return(rep(list(named_unit("degree")), 2))
  if (is.null(layout$positions)) rep(list(map_unit(layout)), 2) else layout$units
}

# The unit of the distances in a space, which has a `metric` and a `layout`, or a matrix's `unit`.
distance_unit <- function(space) {
  metric <- space$metric
  if (is.null(space$layout) || is.null(metric$metric)) return(space$unit)
  is_km <- is.null(metric$parameter) || identical(metric$label, "great_circle (km)")
  if (metric$metric == "great_circle") return(named_unit(if (is_km) "km" else "mi"))
  units <- unique(coordinate_units(space$layout))
  is_length <- metric$metric %in% c("euclidean", "manhattan", "chebyshev", "minkowski")
  if (is_length && length(units) == 1) units[[1]]
}

# As much of a space as tells that unit.
bare_space <- function(metric, layout, unit) {
  list(metric = metric[intersect(c("metric", "parameter", "label"), names(metric))], layout = layout, unit = unit)
}

# A distance as a plain number in a space.
as_distance <- function(argument, value, space, is_scaled = isTRUE(space$is_scaled)) {
  of <- if (is_scaled) "scaled coordinates" else "these distances"
  as_number(argument, in_unit(argument, value, if (!is_scaled) distance_unit(space), of))
}

# The number in a quantity, to be checked before the unit that it must take is known.
bare_number <- function(argument, value) as_number(argument, unwrapped(argument, value))

amount_label <- function(value) {
  paste(c(sprintf("%g", unwrapped("value", value)), if (has_unit(value)) unit_name(value)), collapse = " ")
}

as_seconds <- function(argument, value) {
  if (inherits(value, "difftime")) value <- as.double(value, units = "secs")
  as_number(argument, in_unit(argument, value, named_unit("s"), "time"))
}

# Points in the units of the `reference`, whose columns they match by name or else by position.
in_units_of <- function(argument, points, reference, of) {
  if (!has_units(points)) return(points)
  units <- column_units(reference)
  found <- match(colnames(points), colnames(reference))
  columns_in_units(argument, points, if (length(found) && !anyNA(found)) units[found] else units, of)
}
