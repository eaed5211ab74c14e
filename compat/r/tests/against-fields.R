# The whole result, and the next random number, against live fields.
source("helpers/expect.R")
if (!has_package("fields") || !has_package("tibble")) quit()
invisible(suppressMessages(loadNamespace("fields")))

compared <- 0
expect_same <- function(label, seed, ..., sampler = "Rejection") {
  list(...) # Making an argument may set the seed, so they are made first.
  outcome <- function(search) {
    suppressWarnings(set.seed(seed, sample.kind = sampler))
    capture.output(result <- suppressWarnings(search(...)))
    result$call <- result$DIST <- "aside"
    list(result = result, type = typeof(result$best.id), next_number = runif(1))
  }
  ours <- outcome(cover.design)
  expect_equal(ours, outcome(fields::cover.design), paste(label, seed, sampler))
  compared <<- compared + 1
  invisible(ours$result)
}

theirs <- formals(fields::cover.design)
stopifnot(identical(as.list(formals(cover.design)), c(theirs, list(method = "fields", workers = NULL))))

# The inputs of the examples on fields' help page.
manhattan <- function(a, b) abs(outer(a[, 1], b[, 1], "-")) + abs(outer(a[, 2], b[, 2], "-"))
square <- fields::make.surface.grid(list(seq(0, 5, length.out = 20), seq(0, 5, length.out = 20)))
globe <- fields::make.surface.grid(
  list(seq(-180, 180, length.out = 20), seq(-85, 85, length.out = 20))
)
data(ozone2, package = "fields")
unlikeness <- 1 - cor(ozone2$y, use = "pairwise")
for (sampler in c("Rejection", "Rounding")) {
  example <- function(...) expect_same("help page", 123, ..., sampler = sampler)
  example(uniform(200, 3, 123), 10)
  first <- example(square, 15)
  second <- example(square, 10, fixed = first$best.id)
  example(square, 15, DIST = manhattan, start = second$best.id)
  example(globe, 15, DIST = fields::rdist.earth)
  example(cbind(1:153), 25, DIST = function(a, b) unlikeness[a, b])
}

forms <- list(
  matrix = identity,
  named = function(x) `dimnames<-`(x, list(paste0("site", seq_len(nrow(x))), letters[1:ncol(x)])),
  frame = as.data.frame,
  subset = function(x) as.data.frame(x)[-(2:4), ],
  tibble = function(x) tibble::as_tibble(as.data.frame(x)),
  integer = function(x) array(as.integer(x * 1e4), dim(x)),
  scaled = scale
)
options <- list(
  plain = list(),
  runs = list(nruns = 3, num.nn = 12),
  all_rows = list(nn = FALSE, P = -5, Q = 1),
  fixed = list(fixed = c(7, 2), num.nn = 20, nruns = 2),
  start = list(start = c(5, 9, 11, 30), fixed = 1:2, num.nn = 15),
  range = list(scale.type = "range", num.nn = 10, max.loop = 1),
  unit_sd = list(scale.type = "unit.sd", return.grid = FALSE, P = -3.5, Q = 7),
  user = list(scale.type = "user", R.center = c(1, 2), R.scale = c(a = 3, b = 0.5)),
  rdist = list(DIST = fields::rdist, return.transform = FALSE),
  own = list(DIST = manhattan, num.nn = 8)
)
seed <- 0
for (form in names(forms)) {
  for (option in names(options)) {
    seed <- seed + 1
    candidates <- forms[[form]](uniform(40 + seed, 2, seed))
    sampler <- c("Rejection", "Rounding")[1 + (seed + seed %/% 10) %% 2]
    arguments <- list(paste(form, option), seed, candidates, 3 + seed %% 5, sampler = sampler)
    do.call(expect_same, c(arguments, options[[option]]))
  }
}

expect_same("one column", 1, uniform(60, 1), 4)
expect_same("outer", 1, uniform(60, 1), 4, DIST = function(a, b) abs(outer(c(a), c(b), "-")))
expect_same("ozone2", 2, ozone2$lon.lat, 8, DIST = rdist.earth, nruns = 2)
settled <- cover.design(uniform(50), 5, method = "swap")$best.id
expect_same("no swap", 3, uniform(50), 5, start = settled)
stopifnot(compared >= 80)

# Duplicates give fields' design for the distinct rows.
points <- uniform(120)
set.seed(4)
expected <- fields::cover.design(points, 5)$design
set.seed(4)
expect_equal(suppressWarnings(cover.design(points[c(1, 1:120, 7), ], 5))$design, expected)
