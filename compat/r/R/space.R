# A table's coordinates and the metric between them.
read_space <- function(argument, table, columns, metric, roles = NULL, is_scaled = FALSE) {
  layout <- read_layout(if (argument == "candidates") "columns" else argument, table, columns, roles)
  if (is.null(metric)) metric <- if (layout$is_longlat) "great_circle" else "euclidean"
  is_projected <- is.null(layout$positions) && !layout$is_longlat && !is.null(table$crs)
  if (is_projected && identical(as_metric(metric)$metric, "great_circle")) {
    table[c("place", "crs", "is_longlat")] <- list(place_in(table, "EPSG:4326"), "EPSG:4326", TRUE)
    layout <- read_layout(argument, table, "geometry")
  }
  spec <- as_metric(metric, if (is.null(layout$positions)) axis_names(layout) else layout$names)
  if (identical(spec$metric, "great_circle") && is.null(spec$parameter) && is.null(layout$positions)) {
    spec$parameter <- other_radius(table$crs)
  }
  layout <- layout_for(spec, layout, table)
  if (!is.null(layout$levels)) {
    # A column that is a matrix becomes several.
    widths <- vapply(table$frame[layout$positions], NCOL, 0)
    spec$categorical <- as.double(cumsum(widths)[lengths(layout$levels) > 0])
  }
  if (length(layout$positions) && has_units(table$frame)) {
    layout$units <- column_units(table$frame[layout$positions])
    # A scale, or a function of the user's, takes each column as it is.
    if (!is_scaled && !is.null(spec$metric)) layout$units <- shared_units(layout$units)
  }
  list(table = table, layout = layout, metric = spec, values = own_coordinates(argument, table, layout))
}

# The mean radius in km of a CRS's body, unless that is the Earth, which has one radius for all its datums.
other_radius <- function(crs) {
  wkt <- if (is.list(crs)) crs$wkt else crs
  body <- regmatches(wkt, regexec('(?:ELLIPSOID|SPHEROID)\\["[^"]*",\\s*([0-9.e+]+),\\s*([0-9.e+]+)', wkt, perl = TRUE))
  if (length(unlist(body)) == 0) return(NULL)
  flattening <- if (as.double(body[[1]][3]) == 0) 0 else 1 / as.double(body[[1]][3])
  radius <- as.double(body[[1]][2]) * (1 - flattening / 3) / 1000
  if (radius < 6350 || radius > 6400) radius
}
