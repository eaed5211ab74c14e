# A network over its life: phases, closing, backups and the summary, against brute force.
source("helpers/expect.R")
grDevices::pdf(NULL)
points <- uniform(60)
D <- unname(as.matrix(dist(points)))
nearest <- function(ids) apply(D[, ids, drop = FALSE], 1, min)
total <- function(data, n, ...) select_design(data, n, "total_distance", ..., seed = 1)

phased <- total(points, 8, fixed = 1, phases = 2:3)
best_pair <- min(combn(2:60, 2, function(ids) sum(nearest(c(1, ids)))))
stopifnot(sum(nearest(c(1, phased$best.id[1:2]))) < 1.1 * best_pair)
stopifnot(identical(as.data.frame(phased)$phase, c(1L, 1L, 2L, rep(3L, 5), 0L)))
stopifnot(is.null(as.data.frame(total(points, 3))$phase))
expect_error(total(points, 8, phases = 2.5), "phases must be a whole number")
expect_error(total(points, 8, phases = c(2, NA)), "phases must be a whole number")
expect_error(total(points, 8, phases = "2"), "phases")
expect_error(total(points, 8, phases = c(4, 4)), "rising totals .* n = 8, not 4, 4.*cumsum")
expect_error(total(points, 8, phases = 9), "rising totals")

# Importance, with a fixed row and a fixed point that is no candidate.
out <- total(points, 5, fixed = rbind(points[7, ], c(1.1, 1.1)))
ranked <- importance(out)
to_design <- rdist(points, rbind(points[out$best.id, ], out$outside))
without <- function(closed) if (length(closed) < 7) sum(apply(to_design[, -closed, drop = FALSE], 1, min)) else NA
stopifnot(identical(ranked$site, c(out$best.id, NA)), identical(ranked$fixed, 1:7 > 5))
expect_equal(ranked$criterion, vapply(1:7, without, 0))
closed <- NULL
for (point in order(ranked$order)) {
  least <- min(sapply(setdiff(1:7, closed), function(other) without(c(closed, other))))
  closed <- c(closed, point)
  expect_equal(c(ranked$remaining[point], without(closed)), as.double(c(least, least)))
}
thinned <- importance(thin_points(c(0, 1, 5, 9), 2, weights = c(1, 4, 2, 3), seed = 1))
expect_equal(unname(as.list(thinned[order(thinned$site), 2:4])), list(c(5, 7, 6), c(3, 1, 2), c(0, 7, 4)))
stopifnot(nrow(importance(cover_within(points, 5, fixed = 1))) == 1)
expect_error(importance(points), "design must be a result")

# Each backup is the best row that is far enough away, by the distances `between`.
check_apart <- function(result, apart, between, number = apart, gap = 0) {
  spare <- backups(result, apart = apart)
  stopifnot(nrow(spare) > 0)
  for (k in seq_len(nrow(spare))) {
    rest <- setdiff(result$best.id, spare$site[k])
    is_open <- between[spare$site[k], ] >= number & apply(between[rest, ], 2, min) >= gap
    open <- setdiff(which(is_open), result$best.id)
    stopifnot(spare$backup[k] %in% open)
    expect_equal(spare$criterion[k], min(vapply(open, function(row) sum(nearest(c(rest, row))), 0)))
  }
}
elsewhere <- 100 * uniform(60, seed = 2)
check_apart(total(points, 4), 0.3, D)
check_apart(total(dist(points), 4), 0.3, D)
check_apart(total(points * 10, 4, scale = c(10, 10)), 3, 10 * D)
check_apart(total(points, 4, constraints = separation(5, on = elsewhere)), 60, rdist(elsewhere), gap = 5)
stopifnot(anyDuplicated(backups(out, 15)$backup) > 0, !anyDuplicated(backups(out, 15, distinct = TRUE)$backup))
stopifnot(nrow(backups(out, apart = 5)) == 0)
expect_error(backups(out, apart = -1), "apart must be finite and not negative")
expect_error(backups(out, distinct = NA), "distinct must be TRUE or FALSE")
expect_error(backups(total(D[1:9, ], 2, metric = "precomputed"), apart = 1), "apart needs .* between sites")
if (has_package("sf") && has_package("units")) {
  km <- units::set_units(0.06, "km")
  frame <- data.frame(a = points[, 1], b = points[, 2], x = elsewhere[, 1] + 5e5, y = elsewhere[, 2] + 5e6)
  plots <- sf::st_as_sf(frame, coords = c("x", "y"), crs = 32633)
  check_apart(total(plots, 4, columns = c("a", "b")), km, rdist(elsewhere), 60)
  check_apart(total(plots, 4, columns = c("a", "b"), constraints = separation(5)), km, rdist(elsewhere), 60, 5)
  spare <- backups(total(plots[-1, ], 4, columns = c("a", "b"), fixed = plots[1, ]), apart = km)
  stopifnot(nrow(spare) == 4, rdist(elsewhere[-1, ])[cbind(spare$site, spare$backup)] >= 60)
  plot(total(plots, 4, columns = c("a", "b"), targets = plots[1:9, ]), existing = plots[1:5, ])
  expect_error(backups(out, apart = km), "apart has a unit")
}

# Whole weights count as repeated targets do.
frame <- data.frame(x = points[, 1], y = points[, 2], people = 0:59 %% 4, side = c("east", "it's"), cost = 1:60)
old <- rbind(frame[3, ], data.frame(x = 0, y = 0, people = 0, side = "it's", cost = 0))
rules <- list(quotas("side", c(1, 5)), budget("cost", 200))
funded <- total(frame, 5, weights = "people", fixed = old, constraints = rules, phases = 2)
report <- summary(funded)
stopifnot(identical(rownames(report$stages), c("before", "phase 1", "phase 2")))
for (k in 1:3) {
  new <- funded$best.id[seq_len(c(0, 2, 5)[k])]
  far <- rep(pmin(nearest(c(3, new)), sqrt(rowSums(points^2))), frame$people)
  expected <- c(length(new) + 2, mean(far), quantile(far, c(0.5, 0.95, 1), type = 2, names = FALSE))
  expect_equal(unname(unlist(report$stages[k, ])), expected)
}
expect_equal(report$spent, data.frame(spent = sum(new), total = 200))
added <- c(sum(new %% 2 == 1), sum(new %% 2 == 0))
expect_equal(report$groups, list(data.frame(group = c("east", "it's"), fixed = 1, new = added, total = added + 1)))
for (words in c("weighted", paste("Spent", sum(new), "of 200"), "phase 2", "east")) {
  stopifnot(any(grepl(words, capture.output(report))))
}
stopifnot(identical(rownames(summary(out)$stages), c("before", "after")), nrow(summary(total(points, 2))$stages) == 1)

# The marks of the plot.
layers <- function(result, ...) coverdesign:::plot_layers(attr(result, "job"), ...)
cut_down <- total(points[1:10, ], 6, targets = points, fixed = 1)
expect_equal(unname(layers(cut_down)$closed), points[setdiff(1:10, cut_down$best.id), ])
counts <- function(...) vapply(layers(...)[-1], nrow, 0)
expect_equal(counts(cut_down), c(closed = 3, kept = 7, new = 0))
expect_equal(counts(cut_down, integer(0)), c(closed = 0, kept = 1, new = 6))
expect_equal(counts(phased), c(closed = 0, kept = 1, "phase 1" = 2, "phase 2" = 1, "phase 3" = 5))
stood <- c(out$best.id[1], setdiff(1:60, out$best.id)[1:3])
for (existing in list(stood, 1:60 %in% stood, points[stood, ])) {
  expect_equal(counts(out, existing), c(closed = 3, kept = 3, new = 4))
}
for (result in list(cut_down, funded, total(1:5, 3, targets = 0:20 / 4))) {
  plot(result)
  plot(result, legend = FALSE, col = "red")
}

# What a call would drop in silence.
scaled <- total(frame, 3, columns = c("x", "cost"), scale = "range")
expect_warning(total(frame, 2, fixed = scaled), "fixed was made with scale = \"range\"")
expect_warning(score_design(frame, scaled), "ids was made with scale")
expect_warning(score_design(points, total(points, 2, scale = 1:2)), "scale = c\\(1, 2\\)")
expect_silent(total(frame, 2, fixed = scaled, scale = "unscaled"))
expect_silent(score_design(frame, scaled, scale = "range"))
expect_silent(score_design(frame, scaled, columns = c("x", "y")))
expect_silent(score_design(points, out))
mixed <- function(...) total(frame[c(1, 2, 4)], 2, metric = metric_mixed(), constraints = quotas("side", 1), ...)
expect_warning(mixed(), "quotas\\(\\) takes the column 'side' out")
expect_silent(mixed(columns = 1:3))
expect_silent(mixed(columns = 1:2))
