# A raster's cells in degrees shrink toward the poles, so a sum over them weighs each by its area.

# Cells whose areas differ by less than this factor, as over a farm, count alike.
NEARLY_EQUAL <- 1.01

# On a sphere, from the latitudes of the cells' centres. A row that is centred on a pole ends there.
cell_areas <- function(latitudes, height) {
  edge <- function(side) sinpi(pmax(-90, pmin(90, latitudes + side * height / 2)) / 180)
  edge(1) - edge(-1)
}

# The power of its area that is a target's weight, or zero if the criterion does not sum over targets.
area_power <- function(criterion) {
  switch(criterion$name,
    # The weight multiplies a distance, which is then raised to q.
    coverage = 1 / criterion$numbers[["q"]],
    reach = ,
    mean_variance = 1,
    0
  )
}

# Weights that are given, such as people in a cell, hold the area already.
with_areas <- function(problem, criterion) {
  areas <- problem$target_areas
  power <- area_power(criterion)
  if (is.null(areas) || power <= 0 || !is.null(problem$request$weights)) return(problem)
  if (max(areas) <= NEARLY_EQUAL * min(areas)) return(problem)
  message("Weighing each cell by its area, as the raster is in degrees. Give weights to replace that.")
  problem$request$weights <- (areas / mean(areas))^power
  problem$shares <- areas
  problem
}
