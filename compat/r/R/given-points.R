# Arguments that name points: `fixed`, `start` and `ids`.

# The candidates' `rows`, and `tables` of points that are given by their coordinates. Those that a
# result had beside its rows are known to be `outside` the candidates.
read_given <- function(argument, given, problem) {
  table <- problem$table
  if (inherits(given, "coverdesign")) return(result_points(argument, given, problem))
  if (inherits(given, "spatialDesign")) {
    given <- if (is.null(problem$layout)) given$best.id else given$design
  }
  if (!isS4(given) && NROW(given) == 0) return(list())
  if (!has_unit(given)) given <- unwrapped(argument, given)
  is_plain <- is.atomic(given) && length(dim(given)) < 2
  if (is_plain && are_labels(given, table)) return(list(rows = labelled_rows(argument, given, table)))
  if (is_name(given) || is_plain && is.logical(given)) {
    return(list(rows = which(row_flags(argument, given, table))))
  }
  if (is_plain) {
    numbers <- as_vector(argument, given)
    width <- if (is.null(problem$layout)) 0 else ncol(problem$values)
    is_point <- (has_unit(given) || any(numbers %% 1 != 0, na.rm = TRUE)) && width %in% c(1, length(numbers))
    if (!is_point) {
      if (has_unit(given)) fail(argument, " has a unit, but is neither one point nor row numbers")
      check_no_mask(argument, numbers, c(nrow(table$frame), table$cell_count))
      return(list(rows = checked_rows(argument, numbers, table)))
    }
    points <- matrix(numbers, ncol = width, dimnames = list(NULL, if (width > 1) names(given)))
    given <- if (has_unit(given)) structure(points, units = attr(given, "units"), class = "units") else points
  }
  if (is.null(problem$layout)) {
    fail("with precomputed distances ", argument, " must be row numbers or labels, not coordinates")
  }
  list(tables = list(other_table(argument, given, problem)))
}

result_points <- function(argument, result, problem) {
  job <- job_of(result)
  table <- problem$table
  rows <- c(job$new, job$fixed)
  if (is.null(problem$layout) || is.null(job$layout)) {
    if (length(job$outside)) {
      fail(argument, " has points that are no candidates, which precomputed distances cannot place")
    }
    if (length(job$labels) && length(table$labels)) return(read_given(argument, job$labels[rows], problem))
    if (job$count != nrow(table$frame)) {
      fail(
        argument, " was chosen among ", job$count, " candidates, not these ", nrow(table$frame), "; give row numbers"
      )
    }
    return(list(rows = rows))
  }
  tables <- lapply(c(list(job$chosen), job$outside), with_layers, argument = argument, problem = problem)
  points <- coordinates_like(argument, tables[[1]], problem$layout)
  is_same <- all(rows <= nrow(problem$values)) && all(points == problem$values[rows, , drop = FALSE])
  if (isTRUE(is_same)) list(rows = rows, tables = tables[-1], outside = TRUE) else list(tables = tables)
}

given_coordinates <- function(argument, given, problem) {
  do.call(rbind, lapply(given$tables, coordinates_like, argument = argument, layout = problem$layout))
}

# The problem with its fixed points, and with its constraints, which must know of those.
with_fixed <- function(problem, fixed) {
  given <- read_given("fixed", fixed, problem)
  points <- given_coordinates("fixed", given, problem)
  readings <- lapply(problem$constraints, read_constraint, problem, given$tables)
  telling <- Filter(function(reading) !is.null(reading$held), readings)
  rows <- given$rows
  is_outside <- if (isTRUE(given$outside)) rep(TRUE, NROW(points))
  if (length(telling) && is.null(is_outside)) {
    joined <- function(first, part) do.call(cbind, c(list(first), lapply(telling, `[[`, part)))
    rows <- matching_rows(joined(problem$values, "values"), joined(points, "held"))
    is_outside <- rows == 0
    rows <- rows[!is_outside]
  }
  problem$request$rules <- lapply(readings, function(reading) {
    if (is.null(reading$held)) return(reading$request(reading$values))
    reading$request(rbind(reading$values, reading$held[is_outside, , drop = FALSE]))
  })
  problem$request$fixed <- if (length(rows)) as.double(rows) else if (is.null(is_outside)) points
  if (any(is_outside)) problem$request$outside <- points[is_outside, , drop = FALSE]
  problem$held <- list(tables = given$tables, points = points, is_outside = is_outside)
  problem
}

read_start <- function(start, n, problem) {
  if (!has_unit(start)) start <- unwrapped("start", start)
  is_runs <- is.matrix(start) && !has_unit(start) && is.numeric(start) && ncol(start) == n &&
    isTRUE(all(start %% 1 == 0))
  if (is_runs && is.null(colnames(start))) {
    # The engine tells several runs' rows from whole coordinates.
    if (!is.null(problem$table$cells)) {
      for (run in seq_len(nrow(start))) start[run, ] <- checked_rows("start", start[run, ], problem$table)
    }
    return(as_points("start", start))
  }
  given <- read_given("start", start, problem)
  if (inherits(start, "coverdesign") && length(given$rows)) {
    given$rows <- given$rows[seq_along(job_of(start)$new)]
  }
  if (length(given$rows)) as.double(given$rows) else given_coordinates("start", given, problem)
}
