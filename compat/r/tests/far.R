# Targets that no allowed site comes near, against the definition of the excess.
source("helpers/expect.R")
sites <- uniform(300)
targets <- rbind(sites, c(2, 0.5))
D <- rdist(targets, sites)
nearest <- function(ids) apply(D[, ids, drop = FALSE], 1, min)
choose <- function(...) select_design(sites, 12, ..., effort = 0.1, seed = 1)

expect_warning(choose(targets = targets), "^1 target is far from every allowed site: row 301 .*beyond the least")
out <- suppressWarnings(choose(targets = targets))
expect_equal(max(nearest(out$best.id)), min(D[301, ]))
expect_equal(summary(out)$far, data.frame(target = 301L, least = min(D[301, ])))
total <- suppressWarnings(choose("total_distance", targets = targets))
stopifnot(mean(nearest(out$best.id)) < 1.2 * mean(nearest(total$best.id)), out$opt.crit < min(D[301, ]))
for (text in list(capture.output(out), capture.output(summary(out)))) {
  stopifnot(grepl("^Minimised .* beyond each target's least", text[2]), grepl("site: row 301 ", text[3]))
}
# Backups and importance speak of the same excess.
spare <- backups(out)
stopifnot(spare$criterion >= out$opt.crit * (1 - 1e-9), min(spare$criterion) < 1.1 * out$opt.crit)
stopifnot(importance(out)$criterion >= out$opt.crit, min(importance(out)$criterion) < min(D[301, ]))

# A named criterion keeps its formula.
expect_warning(choose("coverage", targets = targets), "row 301 .*name no criterion")
named <- suppressWarnings(choose("coverage", targets = targets))
expect_equal(named$opt.crit, sum(rowSums(D[, named$best.id]^-20)^-1)^(1 / 20))
stopifnot(!any(grepl("beyond", capture.output(named))))
expect_warning(choose(eligible = sites[, 1] > 0.6), "targets are far .* more")

# Where every target is an allowed site, the default is "coverage".
expect_silent(plain <- choose())
stopifnot(identical(plain[1:3], choose("coverage")[1:3]), is.null(summary(plain)$far))

# A raster's far targets go by their cells.
if (has_package("terra")) {
  land <- terra::rast(nrows = 10, ncols = 40, xmin = 0, xmax = 4000, ymin = 0, ymax = 1000, crs = "EPSG:32633")
  terra::values(land) <- ifelse(terra::colFromCell(land, 1:400) <= 10 | 1:400 == 240, 1, NA)
  shore <- terra::xyFromCell(land, which(terra::colFromCell(land, 1:400) <= 10))
  on_cells <- function() {
    select_design(land, 8, columns = "geometry", eligible = 1:400 != 240, seed = 1)
  }
  points <- terra::vect(shore, crs = "EPSG:32633")
  from_shore <- function() select_design(points, 8, targets = land, seed = 1)
  for (call in list(on_cells, from_shore)) {
    expect_warning(call(), "site: cell 240 ")
    stopifnot(summary(suppressWarnings(call()))$far$target == 240)
  }
}
