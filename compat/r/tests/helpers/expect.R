library(coverdesign)

uniform <- function(rows, columns = 2, seed = 1) {
  set.seed(seed)
  matrix(runif(rows * columns), rows)
}

# The criterion, straight from its definition.
coverage <- function(points, ids, P = -20, Q = 20) {
  distances <- as.matrix(dist(points))[-ids, ids, drop = FALSE]
  sum(rowSums(distances^P)^(Q / P))^(1 / Q)
}

expect_equal <- function(ours, expected, label = deparse(substitute(ours))) {
  verdict <- all.equal(expected, ours)
  if (!isTRUE(verdict)) stop(paste(c(label, verdict), collapse = "\n"), call. = FALSE)
}

expect_condition <- function(code, class, pattern) {
  caught <- tryCatch({
    code
    simpleCondition("nothing")
  }, condition = identity)
  if (!inherits(caught, class) || !grepl(pattern, conditionMessage(caught))) {
    stop("expected ", class, " '", pattern, "' but got: ", conditionMessage(caught))
  }
}

expect_error <- function(code, pattern) expect_condition(code, "error", pattern)
expect_warning <- function(code, pattern) expect_condition(code, "warning", pattern)
expect_silent <- function(code) expect_condition(code, "condition", "^nothing$")

# Whether a package is installed, without loading it. CI may not skip.
has_package <- function(name) {
  found <- nzchar(system.file(package = name))
  if (!found && nzchar(Sys.getenv("COVERDESIGN_REQUIRE_R"))) stop(name, " is not installed")
  found
}
