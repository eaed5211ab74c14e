# What is taken for a plane, for longitude, and for a cell's weight.
source("helpers/expect.R")
towns <- data.frame(lon = 7 + uniform(12)[, 1], lat = 46 + uniform(12)[, 2])
expect_warning(thin_points(towns, 10), "'lon' and 'lat' look like.*great_circle")
expect_warning(thin_points(unname(as.matrix(towns)), 10), "look like degrees")
expect_warning(select_design(as.matrix(dist(towns)), 2), "precomputed")
plots <- data.frame(easting = 4e5 + 1:12, northing = 5e6 + 1:12, utm_zone = c("32N", "33N"))
expect_warning(thin_points(plots, 3, columns = 1:2), "'utm_zone' names several zones")
expect_silent(thin_points(plots[plots$utm_zone == "32N", ], 3, columns = 1:2))
expect_silent(thin_points(plots, 3, columns = 1:2, metric = "euclidean"))
expect_silent(thin_points(towns, 10, metric = "euclidean"))
expect_silent(cover.design(towns, 3, nn = FALSE))

on_globe <- function(data, ids = 1:2) score_design(data, ids, metric = "great_circle")
expected <- on_globe(unname(as.matrix(towns)))
pairs <- list(c("latitud", "longitud"), c("lat", "long"), c("Latitude", "Longitude"), c("siteLat", "site_lng"))
for (names in pairs) expect_equal(on_globe(stats::setNames(towns[2:1], names)), expected)
for (names in c(pairs, list(c("y", "x"), c("Y", "X"), c("northing", "easting")))) {
  expect_equal(coverdesign:::place_columns(c("id", names)), 3:2)
}

if (has_package("terra")) {
  north <- terra::rast(nrows = 9, ncols = 4, extent = terra::ext(0, 40, 0, 90), crs = "EPSG:4326")
  centres <- terra::xyFromCell(north, 1:36)
  area <- cospi(centres[, 2] / 180) / mean(cospi(centres[, 2] / 180))
  km <- rdist.earth(centres, centres[30, , drop = FALSE], R = 6371)[, 1]
  score <- function(...) suppressMessages(score_design(north, 30, ...))
  ones <- rep(1, 36)
  expect_equal(score("total_distance") / score("total_distance", weights = ones), sum((area * km)[-30]) / sum(km[-30]))
  squares <- crit_coverage(-Inf, 2)
  expect_equal(score(squares) / score(squares, weights = ones), sqrt(sum(area * km^2) / sum(km^2)))
  expect_equal(score(crit_reach(2000)), sum(area[km <= 2000]))
  for (name in c("minimax", "maximin")) {
    expect_silent(select_design(north, 2, name, columns = "geometry", effort = 0.05))
  }
  expect_silent(thin_points(north, 2000))
  expect_condition(cover_within(north, 2000, share = 0.5), "message", "by its area")
  expect_equal(assignment(suppressMessages(select_design(north, 2, effort = 0.05)))$share, area / 36)
}
