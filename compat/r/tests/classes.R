# Every common class is read as its values, or refused by name.
source("helpers/expect.R")
plain <- data.frame(x = (1:30 * 7) %% 31, y = (1:30 * 11) %% 37, w = 1:30 %% 4 + 1)
xy <- plain[1:2]
ids <- function(data, n = 3, ..., seed = 1) select_design(data, n, "total_distance", ..., effort = 0.05, seed = seed)[2:3]
replay <- function(...) {
  set.seed(1)
  cover.design(..., nn = FALSE)[c("best.id", "opt.crit")]
}

# `as` gives a class to numbers, in every argument in turn.
reads_as_numbers <- function(as) {
  each <- function(frame) replace(frame, TRUE, lapply(frame, as))
  expect_equal(ids(each(plain), as(3), weights = "w", seed = as(4)), ids(plain, weights = "w", seed = 4))
  expect_equal(ids(as(plain$x), weights = as(plain$w)), ids(plain$x, weights = plain$w))
  expect_equal(ids(xy, targets = each(xy + 1), fixed = each(xy[1:2, ] + 1)), ids(xy, targets = xy + 1, fixed = xy[1:2, ] + 1))
  expect_equal(ids(xy, fixed = as(1:2), start = as(5:7), scale = as(1:2)), ids(xy, fixed = 1:2, start = 5:7, scale = 1:2))
  expect_equal(ids(xy, eligible = as(5:20)), ids(xy, eligible = 5:20))
  expect_equal(ids(xy, eligible = as(1:30 %% 2)), ids(xy, eligible = 1:30 %% 2 == 1))
  rules <- function(as) list(budget(as(plain$w), as(6)), quotas(as(plain$w), as(0:1)), separation(as(9)))
  expect_equal(ids(xy, constraints = rules(as)), ids(xy, constraints = rules(identity)))
  expect_equal(ids(each(xy), metric = metric_mixed()), ids(xy))
  expect_equal(thin_points(xy, as(9), seed = 1)[2:3], thin_points(xy, 9, seed = 1)[2:3])
  expect_equal(cover_within(xy, as(12), as(2), seed = 1)[2:3], cover_within(xy, 12, 2, seed = 1)[2:3])
  expect_equal(replay(each(xy), as(3), fixed = as(c(1, 2))), replay(xy, 3, fixed = c(1, 2)))
  expect_equal(c(rdist(each(xy))), c(as.matrix(dist(xy))))
}

if (has_package("bit64")) {
  # As readRDS() gives it, before its package is loaded.
  stored <- xy
  stored$x <- structure(xy$x * 2^-1074, class = "integer64")
  expect_equal(ids(stored), ids(xy))
  reads_as_numbers(bit64::as.integer64)
  long <- bit64::as.integer64("1152921504606846976") + 1:30 %% 3
  expect_equal(ids(xy, constraints = quotas(long, 1)), ids(xy, constraints = quotas(1:30 %% 3, 1)))
  expect_error(ids(cbind(xy, id = long)), "'id' of candidates has the integer64 1152921504606846977")
}

if (has_package("haven")) {
  reads_as_numbers(function(x) haven::labelled(as.double(x), c(none = -1)))
  unasked <- haven::labelled_spss(replace(plain$w, 4, 99), c(unasked = 99), na_values = 99)
  expect_error(ids(replace(plain, "w", list(unasked))), "row 4")
  expect_error(ids(xy, weights = unasked), "row 4")
  expect_error(ids(xy, constraints = quotas(unasked, c(0, 2))), "missing in row 4")
  soil <- haven::labelled(plain$w, c(clay = 1, loam = 2, sand = 3, peat = 4))
  stopifnot(plain$w[ids(xy, constraints = quotas(soil, c(sand = 3)))$best.id] == 3)
  mixed <- function(column) ids(replace(plain, "w", list(column)), metric = metric_mixed(50))
  expect_equal(mixed(soil), mixed(letters[plain$w]))
}

for (convert in c(if (has_package("data.table")) data.table::as.data.table, if (has_package("tibble")) tibble::as_tibble)) {
  expect_equal(ids(convert(plain), weights = "w", fixed = convert(xy[1, ])), ids(plain, weights = "w", fixed = 1))
  out <- select_design(convert(xy), 3, seed = 1)
  stopifnot(identical(class(out$design), class(convert(xy))), out$design$x == xy$x[out$best.id])
  expect_equal(replay(convert(xy), 3), replay(xy, 3))
}

refused <- list(
  Date = as.Date("2020-01-01") + 1:30, POSIXct = as.POSIXct("2020-01-01", "UTC") + 1:30,
  difftime = as.difftime(1:30, units = "hours"), factor = factor(1:30), ordered = ordered(1:30), list = as.list(1:30)
)
for (class in names(refused)) {
  column <- refused[[class]]
  frame <- replace(xy, "y", list(column))
  expect_error(ids(frame), class)
  expect_error(ids(xy, targets = frame), class)
  expect_error(ids(xy, fixed = frame[1:2, ]), class)
  expect_error(ids(frame, weights = "y"), class)
  expect_error(ids(frame, constraints = budget("y", 9)), class)
  expect_error(ids(xy, column[3]), class)
  expect_error(thin_points(xy, column[3]), class)
  expect_error(cover.design(frame, 3), class)
  if (!is.factor(column)) expect_error(ids(frame, metric = metric_mixed()), class)
}
expect_equal(ids(xy, time_limit = as.difftime(1, units = "hours")), ids(xy))

nested <- data.frame(at = I(as.matrix(xy)), soil = letters[plain$w])
expect_equal(ids(nested, metric = metric_mixed(50)), ids(cbind(xy, nested["soil"]), metric = metric_mixed(50)))
expect_error(ids(nested, columns = "at", weights = "at"), "which is a matrix")
expect_error(ids(xy, fixed = as.double(1:30 < 3)), "fixed = mask == 1")
expect_error(cover.design(xy, 3, fixed = as.double(1:30 < 3)), "fixed = mask == 1")

if (has_package("sf")) {
  for (dim in c("XYZ", "XYM")) {
    expect_equal(suppressMessages(ids(sf::st_as_sf(plain, coords = 1:3, dim = dim))), ids(xy))
  }
  expect_condition(ids(sf::st_as_sf(plain, coords = 1:3)), "message", "Leaving out the points' Z")
  expect_error(ids(sf::st_as_sf(plain, coords = 1:3, crs = 4978)), "geocentric")
}

if (has_package("terra")) {
  frame <- data.frame(high = plain$x, cover = factor(c(11, 12, 41, 90)[plain$w]))
  land <- terra::rast(nrows = 5, ncols = 6, nlyrs = 2, crs = "EPSG:32632", vals = c(frame$high, c(11, 12, 41, 90)[plain$w]))
  names(land) <- names(frame)
  land <- c(land$high, terra::as.factor(land$cover))
  expect_error(select_design(land[[2]], 2), "factor.*metric_mixed")
  expect_error(ids(land$high, scale = "range", weights = land[[2]]), "factor")
  mixed <- function(data, ...) ids(data, metric = metric_mixed(), scale = "range", ...)
  expect_equal(mixed(land, fixed = terra::xyFromCell(land, 7)), mixed(frame, fixed = 7))
}

if (has_package("fields") && has_package("bit64")) {
  loadNamespace("fields")
  expect_equal(rdist(stored), fields::rdist(xy))
}
