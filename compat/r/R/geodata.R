# The objects of sf and terra as tables. Whoever holds one has its package.

sf_table <- function(argument, data) {
  shapes <- sf::st_geometry(data)
  if (!inherits(shapes, "sfc_POINT")) {
    kinds <- as.character(sf::st_geometry_type(shapes))
    for (row in which(kinds != "POINT")) not_points(argument, paste("a", kinds[row], "in row", row))
    if (length(shapes) == 0) fail(argument, " is empty")
    shapes <- sf::st_cast(shapes, "POINT")
  }
  place <- sf::st_coordinates(shapes)
  has_heights <- "Z" %in% colnames(place) && length(unique(place[, "Z"])) > 1
  place <- place[, 1:2, drop = FALSE]
  if (grepl("^GEODCRS.*CS\\[Cartesian,3", sf::st_crs(shapes)$wkt)) {
    fail(argument, " has geocentric X, Y and Z, which are no map; convert it with sf::st_transform()")
  }
  frame <- as.data.frame(if (inherits(data, "sf")) sf::st_drop_geometry(data) else matrix(0, nrow(place), 0))
  table <- geo_table(frame, place, sf::st_crs(shapes)$wkt, sf::st_is_longlat(shapes))
  c(table, list(place_names = attr(data, "sf_column"), has_heights = has_heights))
}

vector_table <- function(argument, data) {
  if (terra::geomtype(data) != "points") not_points(argument, terra::geomtype(data))
  place <- terra::crds(data)
  if (nrow(place) != nrow(data)) not_points(argument, "rows of several points")
  frame <- if (ncol(data)) terra::values(data) else data.frame(row.names = seq_len(nrow(data)))
  geo_table(frame, place, terra::crs(data), terra::is.lonlat(data, warn = FALSE))
}

not_points <- function(argument, what) {
  fail(argument, " has ", what, ", but must be points; cast it to points, or use centroids or a grid")
}

# The cells that have a value in every layer.
raster_table <- function(argument, data) {
  cells <- seq_len(terra::ncell(data))
  frame <- data.frame(row.names = cells)
  if (terra::hasValues(data)) {
    frame <- with_factors(terra::values(data, dataframe = TRUE), data)
    cells <- which(stats::complete.cases(frame))
    if (length(cells) == 0) fail("no cell of ", argument, " has a value in every layer")
    frame <- frame[cells, , drop = FALSE]
    rownames(frame) <- NULL
  }
  place <- terra::xyFromCell(data, cells)
  table <- geo_table(frame, place, terra::crs(data), terra::is.lonlat(data, warn = FALSE))
  c(table, list(
    cells = cells, cell_count = as.double(terra::ncell(data)),
    place_names = setdiff(c("x", "y"), names(frame)),
    areas = if (table$is_longlat && all(abs(table$place[, 2]) <= 90)) cell_areas(table$place[, 2], terra::yres(data))
  ))
}

# terra gives classes as numbers if their labels are numbers.
with_factors <- function(frame, raster) {
  for (k in which(terra::is.factor(raster))) {
    if (!is.factor(frame[[k]])) frame[[k]] <- factor(replace(frame[[k]], is.na(frame[[k]]), NA))
  }
  frame
}

geo_table <- function(frame, place, crs, is_longlat) {
  table <- list(frame = frame, place = unname(place), is_longlat = isTRUE(is_longlat))
  if (length(crs) && !is.na(crs) && nzchar(crs)) table$crs <- crs
  if (table$is_longlat && grepl("ANGLEUNIT[\"grad\"", crs, fixed = TRUE)) {
    table$place <- place_in(table, "EPSG:4326")
    table$crs <- "EPSG:4326"
  }
  table
}

# A table's places in another system, if both are known.
place_in <- function(table, crs) {
  if (is.null(crs) || is.null(table$crs) || identical(crs, table$crs)) return(table$place)
  if (isNamespaceLoaded("terra") || !requireNamespace("sf", quietly = TRUE)) {
    return(unname(terra::project(table$place, table$crs, crs)))
  }
  from <- sf::st_crs(table$crs)
  to <- sf::st_crs(crs)
  if (from == to) return(table$place)
  sf::sf_project(from, to, table$place, keep = TRUE, authority_compliant = FALSE)
}

# The layers of a raster at a table's places.
raster_at <- function(raster, table) {
  crs <- terra::crs(raster)
  terra::extract(raster, place_in(table, if (nzchar(crs)) crs))
}

raster_values <- function(argument, raster, table, of) {
  if (is.null(table$place)) fail(argument, " is a raster, so ", of, " must be sf points or a raster too")
  if (terra::nlyr(raster) != 1) fail(argument, " must have one layer, not ", terra::nlyr(raster))
  values <- raster_at(raster, table)
  # Classes of 0 and 1 make a mask, but no class is a quantity.
  if (argument %in% c("weights", "budget()")) values <- with_factors(values, raster)
  values[[1]]
}

# terra's objects point into memory, which neither a file nor a fork's result can hold.
packed_cells <- function(raster, table) {
  frame <- cbind(data.frame(cell = table$cells), table$frame)
  points <- terra::vect(terra::xyFromCell(raster, table$cells), crs = terra::crs(raster))
  if (nrow(frame)) terra::values(points) <- frame
  terra::wrap(points)
}

unpacked <- function(value) if (inherits(value, "PackedSpatVector")) terra::vect(value) else value
