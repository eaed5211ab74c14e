# Input on which fields fails.
source("helpers/expect.R")
points <- uniform(40)

expect_warning(cover.design(points[c(1:40, 3), ], 4), "1 duplicate row")
best_single <- which.min(sapply(1:40, coverage, points = points))
expect_equal(cover.design(points, 1)$best.id, best_single)
stopifnot(identical(dim(cover.design(points, 1)$design), 1:2))
for (nd in c(2, 38)) {
  out <- cover.design(points, nd, method = "swap")
  expect_equal(out$opt.crit, coverage(points, out$best.id))
  stopifnot(length(unique(cover.design(points, nd)$best.id)) == nd)
}
everything <- cover.design(points, 38, fixed = 1:2)
expect_equal(list(sort(everything$best.id), everything$opt.crit), list(1:40, 0))
expect_error(cover.design(points, 41), "nd=41 .* 40")
expect_error(cover.design(points, 0), "nd=0")
expect_warning(cover.design(points, 3.7), "using 3")
expect_warning(cover.design(points, 3, num.nn = 5.5), "num.nn=5.5")

for (fixed in list(points[c(4, 9), ], as.data.frame(points)[c(4, 9), ], 1:40 %in% c(4, 9))) {
  expect_equal(cover.design(points, 3, fixed = fixed)$best.id[4:5], c(4, 9))
}
frame <- data.frame(a = points[, 1], b = points[, 2])
expect_equal(cover.design(frame, 3, fixed = frame[5:6, 2:1])$fixed, 5:6)
expect_equal(cover.design(points, 3, start = points[5:7, ])$start.design, points[5:7, ])
expect_error(cover.design(points, 3, fixed = cbind(9.5, 9.5)), "9.5.*not a candidate")
expect_error(cover.design(points, 3, start = 1:3, fixed = 2), "row 2, which is fixed")
expect_error(cover.design(points, 3, start = c(1, 1, 2)), "row 1")
expect_error(cover.design(points, 3, start = c(1, 2, 41)), "row 41")
expect_error(cover.design(points, 3, fixed = c(TRUE, FALSE)), "length 2")

expect_silent(cover.design(points, 3, fixed = 1:20, num.nn = 30))
expect_silent(cover.design(points, 3, nn = FALSE, num.nn = 1000))
seeded <- function(...) {
  set.seed(2)
  cover.design(...)[["history"]]
}
expect_equal(seeded(points, 5, nn = 4), seeded(points, 5, num.nn = 4))
expect_equal(seeded(points, 5, nn = NA), seeded(points, 5, nn = FALSE))
expect_equal(dim(cover.design(points, 3, start = rbind(1:3, 4:6))$other.designs), 2:3)
expect_error(cover.design(expand.grid(1:4, 1:4), 2, start = rbind(1:2, 3:4)), "ambiguous")
expect_equal(seeded(points[, 1], 4), seeded(points[, 1, drop = FALSE], 4))

for (bad in c(NA, NaN, Inf)) expect_error(cover.design(replace(points, 47, bad), 3), "row 7, column 2")
expect_error(cover.design(cbind(frame, id = "x"), 3), "row 1, column 'id'")
expect_error(cover.design(replace(points, 47, "n/a"), 3), "n/a.*row 7, column 2")
expect_error(cover.design(list(1, 2), 1), "must be a matrix")
expect_error(cover.design(points, "3"), "nd must be one number")
expect_error(cover.design(points, 3, workers = 0), "workers")
expect_error(cover.design(points, 3, method = "fast"), "choose from")
expect_error(cover.design(points, 3, nruns = 1e13), "GB of memory")
expect_equal(
  seeded(cbind(points, 5), 4, scale.type = "range"), seeded(points, 4, scale.type = "range")
)

for (unit in c(1e16, 1e-14)) {
  out <- cover.design(points * unit, 4, P = -64)
  expect_equal(out$opt.crit / unit, coverage(points, out$best.id, P = -64))
}
out <- cover.design(points, 4, P = -Inf, Q = Inf)
expect_equal(out$opt.crit, max(apply(as.matrix(dist(points))[, out$best.id], 1, min)))
expect_warning(cover.design(points, 3, P = 5), "nruns")

# The stronger search is at least as good as twenty of fields' runs.
larger <- uniform(300)
best <- cover.design(larger, 12, method = "best")
expect_equal(best$opt.crit, coverage(larger, best$best.id))
stopifnot(best$opt.crit <= cover.design(larger, 12, nruns = 20)$opt.crit * (1 + 1e-9))
