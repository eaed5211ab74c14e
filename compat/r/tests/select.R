# select_design() and its kin on plain tables, against definitions and brute force.
source("helpers/expect.R")
points <- uniform(14)
D <- as.matrix(dist(points))
trios <- combn(14, 3, simplify = FALSE)
radius <- function(ids) max(apply(D[, ids, drop = FALSE], 1, min))
best <- function(allowed = function(ids) TRUE) min(vapply(Filter(allowed, trios), radius, 0))
minimax <- function(data, ...) select_design(data, 3, "minimax", seed = 1, ...)

out <- minimax(points)
expect_equal(c(out$opt.crit, radius(out$best.id)), rep(best(), 2))
expect_equal(score_design(points, c(2, 5, 9)), coverage(points, c(2, 5, 9)))
expect_equal(score_design(points, out, "maximin"), min(dist(out$design)))

frame <- data.frame(x = points[, 1], y = points[, 2], side = rep(c("a", "b"), 7), cost = 14:1)
rules <- list(separation(0.3), quotas("side", c(a = 2)), budget("cost", 22))
is_feasible <- function(ids) {
  min(dist(points[ids, ])) >= 0.3 && sum(ids %% 2) == 2 && sum(frame$cost[ids]) <= 22 && !4 %in% ids
}
constrained <- minimax(frame, constraints = rules, eligible = (1:14)[-4])
expect_equal(constrained$opt.crit, best(is_feasible))
expect_equal(score_design(frame, constrained, "minimax"), constrained$opt.crit)
stopifnot(identical(constrained$design, frame[constrained$best.id, ]))
spare <- backups(constrained, 2)
stopifnot(nrow(spare) > 0)
for (k in seq_len(nrow(spare))) {
  ids <- c(setdiff(constrained$best.id, spare$site[k]), spare$backup[k])
  stopifnot(is_feasible(ids))
  expect_equal(spare$criterion[k], radius(ids))
}
expect_equal(assignment(out)$site, out$best.id[apply(D[, out$best.id], 1, which.min)])

# Fixed points that are no candidates count toward quotas, and pass on with a result.
old <- data.frame(side = c("a", "a"), y = c(2, frame$y[1]), x = c(2, frame$x[1]))
added <- minimax(frame[1:3], fixed = old, constraints = quotas("side", c(a = 2)))
stopifnot(added$best.id[1:3] %% 2 == 0, added$fixed == 1, added$outside == 2)
again <- select_design(frame[14:1, ], 1, fixed = added, constraints = quotas("side", c(a = 3)))
stopifnot(setequal(again$fixed, 15 - added$best.id), again$design$side[1] == "a", again$outside == 2)

# Rows come back in their class.
rownames(points) <- letters[1:14]
by_dist <- minimax(dist(points), fixed = "c")
expect_equal(as.matrix(by_dist$design), as.matrix(dist(points[by_dist$best.id, ])))
expect_equal(by_dist$opt.crit, minimax(points, fixed = 3)$opt.crit)
expect_equal(minimax(D[1:5, ], metric = "precomputed")$opt.crit, minimax(points, targets = points[1:5, ])$opt.crit)
stopifnot(identical(cover_within(1:15, 2)$design, c(3L, 8L, 13L)), thin_points(1:5, 2)$best.id == c(1, 3, 5))
if (has_package("tibble")) stopifnot(tibble::is_tibble(minimax(tibble::as_tibble(frame), columns = 1:2)$design))

grDevices::pdf(NULL)
nothing_new <- cover_within(points, 5, fixed = 1)
for (result in list(out, added, by_dist, nothing_new, minimax(uniform(30, 8)), thin_points(1:5, 2))) {
  stopifnot(identical(as.data.frame(result)$best.id, result$best.id))
  stopifnot(any(grepl("is better", capture.output(print(result), summary(result)))))
  plot(result, main = "A title")
}

# R's stream is drawn from only without a seed.
many <- uniform(400)
drawn <- function(state, ...) {
  set.seed(state)
  list(select_design(many, 9, method = "swap", ...)$history, runif(1))
}
stopifnot(identical(drawn(1), drawn(1)), !identical(drawn(1)[[1]], drawn(2)[[1]]))
stopifnot(identical(drawn(1, seed = 5)[[1]], drawn(2, seed = 5)[[1]]), drawn(1, seed = 5)[[2]] == many[1])

# Names count wherever they are given.
weights <- stats::setNames(1:14, letters[1:14])
expect_equal(score_design(dist(points), "b", weights = rev(weights)), score_design(points, 2, weights = 1:14))
stopifnot(setequal(minimax(points, eligible = c("a", "d", "k"))$best.id, c(1, 4, 11)))
expect_equal(c(minimax(frame[1:2], fixed = data.frame(Y = 1, X = 9))$outside), c(9, 1))
expect_warning(minimax(frame[1:2], fixed = data.frame(north = 1, east = 9)), "are read as 'x', 'y'")
expect_warning(minimax(D), "as a matrix of distances is.*precomputed")
expect_warning(minimax(points, fixed = minimax(points, metric = "manhattan")), "made with the metric")
expect_error(minimax(points, metric = dist), "two matrices")

expect_error(minimax(replace(points, 3, NA)), "candidates has a missing value .* row 3, column 1")
expect_error(minimax(frame), "column 'side'.*columns")
expect_error(minimax(points, fixed = 0), "fixed names row 0, .* from 1 to 14")
expect_error(minimax(points, weights = c(1, -1, 1:12)), "weights .* row 2")
expect_error(minimax(points, time_limit = -1), "time_limit")
expect_error(minimax(points, constraints = separation(2)), "separation\\(\\)")
expect_error(minimax(frame[1:3], constraints = quotas("side", c(z = 1))), "count for 'z'")
expect_error(minimax(frame, columns = c("x", "z")), "column 'z'")
expect_error(minimax(frame[1:2], targets = frame[c(1, 4)]), "targets must have .* 'x', 'y'")
expect_error(select_design(points, 2.5), "n must be a whole number")
expect_error(crit_coverage(1), "crit_coverage\\(\\) needs p < 0")
expect_error(kriging_model("spherical", 1), "correlation")
expect_warning(score_design(points, minimax(points, metric = "manhattan")), "made with the metric manhattan")
