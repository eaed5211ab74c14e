# sf points and terra rasters.
source("helpers/expect.R")
lon_lat <- sweep(uniform(60) * 2, 2, c(8, 59), "+")
minimax <- function(data, ...) select_design(data, 4, "minimax", seed = 1, ...)
grDevices::pdf(NULL)

if (has_package("sf")) {
  frame <- data.frame(lon = lon_lat[, 1], lat = lon_lat[, 2], height = (1:60 * 7) %% 60)
  sites <- sf::st_as_sf(frame, coords = 1:2, crs = 4326)
  out <- minimax(sites)
  stopifnot(identical(out$design, sites[out$best.id, ]), inherits(minimax(sites$geometry)$design, "sfc"))
  km <- unclass(sf::st_distance(sites)) / 1000
  stopifnot(abs(out$opt.crit / max(apply(km[, out$best.id], 1, min)) - 1) < 0.005)
  expect_equal(minimax(frame[2:1], metric = "great_circle")$best.id, out$best.id)
  expect_equal(score_design(sf::st_transform(sites, 4807), out$best.id, "minimax"), out$opt.crit)
  projected <- sf::st_transform(sites[1:3, ], 32632)
  expect_equal(score_design(sites, projected), score_design(sites, 1:3))
  planar <- sf::st_transform(sites, 32632)
  expect_condition(score_design(planar, frame[1:3, ]), "message", "WGS 84")
  expect_equal(suppressMessages(score_design(planar, frame[1:3, ])), score_design(planar, 1:3))
  expect_error(score_design(planar, lon_lat[1:3, ]), "looks like longitude and latitude")
  north_first <- stats::setNames(data.frame(sf::st_coordinates(projected))[2:1], c("northing", "easting"))
  expect_equal(score_design(planar, north_first), score_design(planar, 1:3))
  expect_equal(score_design(planar, 1:3, metric = "great_circle"), score_design(sites, 1:3))
  expect_equal(score_design(frame[1:2], projected, metric = "great_circle"), score_design(sites, 1:3))

  apart <- minimax(sites, columns = "height", constraints = separation(60), fixed = projected[1, ])
  stopifnot(min(as.dist(km[c(1, apart$best.id[1:4]), c(1, apart$best.id[1:4])])) > 59.7)
  plot(apart)
  expect_error(minimax(sf::st_buffer(projected, 1)), "POLYGON in row 1")
}

if (has_package("terra")) {
  land <- terra::rast(nrows = 12, ncols = 10, nlyrs = 2, extent = terra::ext(5e5, 501000, 6e6, 6001200), crs = "EPSG:32632")
  layers <- uniform(120) %*% diag(c(1, 1000))
  layers[1:15, 1] <- NA
  terra::values(land) <- layers
  names(land) <- c("wet", "high")
  expect_condition(minimax(land), "message", "'wet', 'high', each scaled")
  out <- suppressMessages(minimax(land))
  expect_equal(out$best.id, 15 + minimax(layers[-(1:15), ], scale = "unit.sd")$best.id)
  file <- tempfile()
  saveRDS(out, file)
  expect_equal(terra::cellFromXY(land, terra::crds(readRDS(file)$design)), out$best.id)
  expect_equal(assignment(out)$target, 16:120)

  old <- terra::project(terra::vect(terra::xyFromCell(land, 50) + 9, crs = "EPSG:32632"), "EPSG:4326")
  expect_equal(score_design(land, old, scale = "range"), score_design(land, 50, scale = "range"))
  bare <- unname(terra::xyFromCell(land, 50))
  expect_equal(score_design(land, bare, scale = "range"), score_design(land, 50, scale = "range"))
  more <- minimax(land, scale = "range", fixed = old, eligible = land$wet > 0.2, constraints = separation(300))
  stopifnot(min(dist(terra::xyFromCell(land, c(50, more$best.id[1:4])))) >= 285, layers[more$best.id[1:4], 1] > 0.2)
  stopifnot(layers[backups(more)$backup, 1] > 0.2)
  plot(more)
  starts <- rbind(21:24, 31:34)
  restarted <- minimax(land, columns = "geometry", start = starts, nruns = 2, fixed = old)
  stopifnot(restarted$history[1, "new.crit"] %in% apply(starts, 1, function(ids) {
    score_design(land, ids, "minimax", fixed = old, columns = "geometry")
  }))
  expect_error(minimax(land, scale = "range", fixed = terra::xyFromCell(land, 2)), "no value")
  stopifnot(min(dist(terra::crds(thin_points(land, 250)$design))) >= 250)
  stopifnot(inherits(minimax(terra::vect(lon_lat, crs = "EPSG:4326"))$design, "SpatVector"))
  expect_error(minimax(land, scale = "range", fixed = 3), "fixed names cell 3")
  expect_error(minimax(land, scale = "range", weights = replace(rep(1, 120), 20, -1)), "cell 20")
}
