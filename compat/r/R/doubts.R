# Warnings for a table that is measured as a plane only because no metric was named.

# `distance` is any radius, or that of a thinning, on the table's own values.
warn_if_no_plane <- function(problem, constraints, distance) {
  is_map <- is.null(problem$layout$positions) && !is.null(problem$layout$crs)
  if (is_map || problem$metric$metric != "euclidean" || length(problem$values) == 0) return(invisible())
  apart <- lapply(constraints, function(one) if (is.null(one$given) && is.null(one$metric)) one$distance)
  distances <- unlist(Filter(Negate(has_unit), c(apart, list(distance))))
  request <- list(
    table = problem$values, columns = column_names(problem$values),
    zone = zone_column(problem$table$frame), distance = if (length(distances)) max(distances)
  )
  for (text in .Call(C_plane_doubts, request)) warning(text, call. = FALSE)
}

# A column, coordinate or not, that seems to name several zones of a projection.
zone_column <- function(frame) {
  for (k in named_columns(colnames(frame))$zones) {
    if (NROW(unique(frame[, k])) > 1) return(enc2utf8(colnames(frame)[k]))
  }
}
