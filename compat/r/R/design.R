# The result of select_design(), cover_within() and thin_points().

new_result <- function(found, problem, criterion, method, call, goal = NULL, phases = NULL) {
  for (text in found$warnings) warning(text, call. = FALSE)
  table <- problem$table
  id <- function(rows) ids_of(table$cells, rows)
  nruns <- length(found$values)
  designs <- matrix(found$designs, nruns, byrow = TRUE)
  new <- designs[found$best, ]
  rows <- c(new, found$fixed)
  width <- NCOL(problem$values)
  outside <- matrix(found$outside, ncol = width, dimnames = list(NULL, colnames(problem$values)))
  request <- problem$request
  request$fixed <- found$fixed
  request$outside <- if (nrow(outside)) outside
  job <- list(
    request = request, criterion = criterion, method = method, route = found$route, goal = goal,
    constraints = vapply(problem$constraints, `[[`, "", "label"),
    new = new, fixed = found$fixed, count = nrow(table$frame), labels = table$labels,
    cells = table$cells, target_cells = problem$target_cells, shares = problem$shares,
    layout = problem$layout, picked = if (isTRUE(problem$is_picked)) problem$layout,
    chosen = table_rows(table, rows), outside = outside_tables(problem$held, outside),
    place = if (!is.null(problem$layout$positions)) table$place, unit = problem$unit, phases = phases,
    far = if (length(found$far)) data.frame(target = ids_of(problem$target_cells, found$far), least = found$floors)
  )
  result <- list(
    design = source_rows(problem, rows), best.id = id(rows), opt.crit = found$value,
    fixed = id(found$fixed), outside = if (nrow(outside)) outside,
    history = cbind(
      step = 0:length(found$swap_values), swap.out = c(0, id(found$swap_out)),
      swap.in = c(0, id(found$swap_in)), new.crit = c(found$start_values[found$best], found$swap_values)
    ),
    other.designs = matrix(id(c(designs, rep(found$fixed, each = nruns))), nruns),
    other.crit = found$values, call = call
  )
  structure(result, job = job, class = "coverdesign")
}

job_of <- function(result) attr(result, "job", exact = TRUE)

phase_of <- function(job) rep(seq_along(job$phases), diff(c(0, job$phases)))

as_result <- function(design) {
  if (!inherits(design, "coverdesign")) {
    fail("design must be a result of select_design(), cover_within() or thin_points(), not ", shown(design))
  }
  design
}

# Rows of the candidates, in the class that they came in.
source_rows <- function(problem, rows) {
  data <- problem$candidates
  if (inherits(data, "dist")) return(dist_rows(data, rows))
  if (inherits(data, "SpatRaster")) return(packed_cells(data, table_rows(problem$table, rows)))
  if (inherits(data, "SpatVector")) return(terra::wrap(data[rows, ]))
  if (isTRUE(problem$has_clients)) return(t(problem$targets[, rows, drop = FALSE]))
  if (length(dim(data)) == 2) data[rows, , drop = FALSE] else data[rows]
}

# The parts of the fixed points' tables that are no candidates.
outside_tables <- function(held, outside) {
  if (nrow(outside) == 0) return(list())
  rows <- if (is.null(held$is_outside)) {
    matching_rows(held$points, outside)
  } else {
    which(held$is_outside)
  }
  sizes <- vapply(held$tables, function(table) nrow(table$frame), 0)
  part <- function(table, before) table_rows(table, intersect(rows - before, seq_len(nrow(table$frame))))
  Filter(function(table) nrow(table$frame) > 0, Map(part, held$tables, cumsum(sizes) - sizes))
}

# A raster's rows go by the numbers of their cells.
ids_of <- function(cells, rows) if (is.null(cells)) as.integer(rows) else cells[rows]
