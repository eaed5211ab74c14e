# The components of fields' result, with its attributes and its oddities.

search_parts <- function(found, grid, fixed, start_is_double) {
  nruns <- length(found$values)
  by_number <- is.null(fixed) ||
    (is.numeric(fixed) && identical(as.double(fixed), found$fixed) && is.null(dim(fixed)))
  if (!by_number) fixed <- as.integer(found$fixed)
  designs <- matrix(found$designs, nruns, byrow = TRUE)
  free <- designs[found$best, ]
  last_start <- found$starts[(nruns - 1) * length(free) + seq_along(free)]
  if (length(fixed)) designs <- cbind(designs, matrix(found$fixed, nruns, length(fixed), byrow = TRUE))
  list(
    best.id = c(if (start_is_double) free else as.integer(free), fixed),
    fixed = fixed,
    opt.crit = found$values[found$best],
    start.design = grid[c(last_start, found$fixed), ],
    start.crit = found$start_values[nruns],
    history = cbind(
      step = 0:length(found$swap_values),
      swap.out = c(0, found$swap_out),
      swap.in = c(0, found$swap_in),
      new.crit = c(found$start_values[found$best], found$swap_values)
    ),
    other.designs = designs,
    other.crit = found$values
  )
}

# fields scales its design back, which leaves the inverse scaling behind as attributes.
design_matrix <- function(points, rows, scaling) {
  design <- points[rows, , drop = FALSE]
  attr(design, "scaled:scale") <- 1 / scaling$scale
  attr(design, "scaled:center") <- -scaling$center
  design
}

transform_list <- function(points, scaling, type) {
  parts <- attributes(points)
  if (type != "unscaled") parts[c("scaled:center", "scaled:scale")] <- scaling
  c(parts, list(x.center = scaling$center, x.scale = scaling$scale, x.scale.type = type))
}
