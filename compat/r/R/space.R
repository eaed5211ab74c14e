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
