EARTH_RADIUS <- c(miles = 3963.34, km = 6378.388)

# These two mask fields' functions, so they leave the work to fields wherever it is loaded.

rdist <- function(x1, x2 = NULL, compact = FALSE) {
  x2 <- plain_points("x2", columns_in_units("x2", x2, column_units(x1), "x1"))
  x1 <- plain_points("x1", x1)
  if (isNamespaceLoaded("fields")) return(fields::rdist(x1, x2, compact))
  distances <- pairwise(x1, x2, list(metric = "euclidean"))
  if (compact && is.null(x2)) stats::as.dist(distances) else distances
}

rdist.earth <- function(x1, x2 = NULL, miles = TRUE, R = NULL) {
  degrees <- function(argument, x) {
    plain_points(argument, columns_in_units(argument, x, rep(list(named_unit("degree")), 2), "the globe"))
  }
  x1 <- degrees("x1", x1)
  x2 <- degrees("x2", x2)
  if (!is.null(R)) R <- unwrapped("R", R)
  if (isNamespaceLoaded("fields")) return(fields::rdist.earth(x1, x2, miles, R))
  if (is.null(R)) R <- EARTH_RADIUS[[if (miles) "miles" else "km"]]
  pairwise(x1, x2, sphere(as_number("R", R)))
}

# fields would read the storage of these classes. Anything else reaches it untouched.
plain_points <- function(argument, x) {
  if (is_wrapped(x) || is.data.frame(x) && any(vapply(x, is_wrapped, NA))) as_points(argument, x) else x
}

sphere <- function(radius) list(metric = "great_circle", parameter = radius)

pairwise <- function(x1, x2, metric) {
  x1 <- as_points("x1", x1)
  .Call(C_pairwise, c(list(x1 = x1, x2 = if (is.null(x2)) x1 else as_points("x2", x2)), metric))
}

is_ours_or_fields <- function(DIST, name) {
  identical(DIST, get(name)) ||
    (isNamespaceLoaded("fields") && identical(DIST, getExportedValue("fields", name)))
}

# The part of the engine's request that says how distances are taken.
metric_request <- function(DIST, columns, argument = "DIST") {
  force(columns)
  if (is.character(DIST)) return(list(metric = as_text(argument, DIST)))
  if (!is.function(DIST)) {
    fail(argument, " must be a function of two matrices or the name of a metric, not ", shown(DIST))
  }
  if (is_ours_or_fields(DIST, "rdist")) return(list(metric = "euclidean"))
  if (is_ours_or_fields(DIST, "rdist.earth")) return(sphere(EARTH_RADIUS[["miles"]]))
  list(distances = function(x1, x2) {
    colnames(x1) <- colnames(x2) <- columns
    as_distances(argument, DIST(x1, x2), nrow(x1), nrow(x2))
  })
}

as_distances <- function(argument, returned, rows, columns) {
  distances <- if (is.data.frame(returned) || isS4(returned)) as.matrix(returned) else returned
  distances <- unwrapped(argument, distances)
  if (!is.numeric(distances) && !is.logical(distances)) {
    fail(argument, " must return a matrix of numbers, not ", shown(returned))
  }
  if (length(dim(distances)) != 2) {
    # R drops a matrix of one row or column to a vector; outer() of two columns has four extents.
    is_outer <- identical(dim(distances), c(rows, 1L, columns, 1L))
    if (!is_outer && (min(rows, columns) > 1 || length(distances) != rows * columns)) {
      fail(
        argument, " returned ", length(distances), " numbers that are no matrix for ", rows, " and ",
        columns, " points; it must return the ", rows, " x ", columns, " matrix of their distances"
      )
    }
    dim(distances) <- c(rows, columns)
  }
  storage.mode(distances) <- "double"
  distances
}
