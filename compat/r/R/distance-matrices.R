# Candidates that are given by their distances: a dist object, a square matrix, or clients by sites.

# The `values` and any `targets` for the engine, and a table with a row for each site.
read_distances <- function(argument, data) {
  if (inherits(data, "dist")) {
    size <- attr(data, "Size")
    if (length(data) != size * (size - 1) / 2) fail(argument, " is a dist object of the wrong length")
    if (!is.double(data)) storage.mode(data) <- "double"
    return(list(values = data, table = sites_table(size, attr(data, "Labels"))))
  }
  if (inherits(data, c("sf", "sfc", "SpatVector", "SpatRaster"))) {
    fail(argument, " must be a matrix of distances for metric=\"precomputed\", not ", class(data)[1])
  }
  load_classes(argument, data)
  unit <- unit_of(if (is.data.frame(data)) Find(has_unit, data) else data)
  values <- as_points(argument, matrix_in_unit(argument, data, unit))
  rows <- rownames(values)
  columns <- colnames(values)
  is_square <- nrow(values) == ncol(values)
  are_clients <- !is_square || length(rows) && length(columns) && !any(rows %in% columns) &&
    any(diag(values) > 1e-5 * max(0, values[is.finite(values)]), na.rm = TRUE)
  if (are_clients) {
    # The engine takes only the number of the sites from the candidates.
    numbers <- matrix(seq_len(ncol(values)) - 1, ncol(values), 1 + (ncol(values) == 1))
    return(list(values = numbers, targets = values, table = sites_table(ncol(values), columns), unit = unit))
  }
  if (length(rows) && !identical(rows, columns) && setequal(rows, columns) && !anyDuplicated(rows)) {
    values <- values[, rows]
  }
  size <- nrow(values)
  if (size > 2 && isTRUE(any(values[1, -1] != 0, values[-size, size] != 0) !=
    any(values[-1, 1] != 0, values[size, -size] != 0))) {
    warning(
      argument, " is zero on one side of its diagonal, which makes those points coincide; ",
      "if it is half a matrix, give D + t(D)", call. = FALSE
    )
  }
  list(values = values, table = sites_table(size, if (length(rows)) rows else columns), unit = unit)
}

matrix_in_unit <- function(argument, data, unit) {
  of <- "the candidates' distances"
  if (!is.data.frame(data)) return(in_unit(argument, data, unit, of))
  columns_in_units(argument, data, rep(list(unit), ncol(data)), of)
}

sites_table <- function(count, labels) list(frame = matrix(0, count, 0), labels = labels)

dist_rows <- function(distances, rows) {
  size <- attr(distances, "Size")
  count <- length(rows)
  others <- rev(seq_len(count)) - 1
  from <- rep(rows, others)
  to <- rows[sequence(others, seq_len(count) + 1)]
  low <- as.double(pmin(from, to))
  structure(
    .subset(distances, size * (low - 1) - low * (low - 1) / 2 + abs(from - to)),
    Size = count, Labels = attr(distances, "Labels")[rows], Diag = FALSE, Upper = FALSE,
    method = attr(distances, "method"), class = "dist"
  )
}
