# What a design achieves: how far its targets are, what it cost, and its count in each group.

summary.coverdesign <- function(object, digits = 4, ...) {
  job <- job_of(object)
  has_points <- length(object$best.id) + NROW(object$outside) > 0
  structure(
    list(
      headline = headline(object, digits), method = job$method, route = job$route,
      constraints = job$constraints, other.crit = object$other.crit,
      distances = if (has_points) summary(assignment(object)$distance),
      stages = if (has_points) stage_table(job), weighted = !is.null(job$request$weights),
      spent = spending_table(job), groups = group_tables(job), far = job$far
    ),
    digits = digits, class = "summary.coverdesign"
  )
}

# The targets' distances before the new points, and after each phase of them.
stage_table <- function(job) {
  held <- length(job$fixed) + NROW(job$request$outside)
  sizes <- if (length(job$phases)) job$phases else length(job$new)
  names(sizes) <- if (length(job$phases)) paste("phase", seq_along(sizes)) else if (held) "after" else "design"
  if (held) sizes <- c(before = 0, sizes)
  describe <- function(size) {
    distances <- survey(job, job$new[seq_len(size)])$nearest
    c(points = held + size, distance_figures(distances, target_weights(job, length(distances))))
  }
  as.data.frame(t(vapply(sizes, describe, numeric(5))))
}

# A weight counts as so many copies of its target.
distance_figures <- function(distances, weights) {
  counted <- which(weights > 0)
  counted <- counted[order(distances[counted])]
  distances <- distances[counted]
  shares <- weights[counted] / sum(weights)
  # As quantile(type = 2), whose median is the usual one. Shares this close are equal but for rounding.
  within <- function(share) mean(distances[findInterval(share * (1 + c(-1e-12, 1e-12)), cumsum(shares)) + 1])
  c(mean = sum(shares * distances), median = within(0.5), p95 = within(0.95), largest = max(distances))
}

rules_with <- function(job, part) Filter(function(rule) !is.null(rule[[part]]), job$request$rules)

spending_table <- function(job) {
  spending <- function(rule) data.frame(spent = sum(rule$costs[job$new]), total = rule$total)
  do.call(rbind, unname(lapply(rules_with(job, "costs"), spending)))
}

group_tables <- function(job) {
  lapply(unname(rules_with(job, "groups")), function(rule) {
    count <- function(rows) tabulate(rule$groups[rows], length(rule$names))
    # The groups of fixed points that are no candidates follow the candidates'.
    fixed <- count(c(job$fixed, seq_along(rule$groups)[-seq_len(job$count)]))
    new <- count(job$new)
    data.frame(group = sub("^group '(.*)'$", "\\1", rule$names), fixed = fixed, new = new, total = fixed + new)
  })
}

print.summary.coverdesign <- function(x, digits = attr(x, "digits"), ...) {
  writeLines(c(x$headline, paste("Method:", x$method), if (length(x$route)) paste("Route:", x$route)))
  if (length(x$constraints)) cat("Keeps ", toString(x$constraints), "\n", sep = "")
  amount <- function(value) prettyNum(value, big.mark = ",", scientific = 10)
  writeLines(sprintf("Spent %s of %s", amount(x$spent$spent), amount(x$spent$total)))
  if (length(x$other.crit) > 1) cat("Each run's:", format(x$other.crit, digits = digits), fill = TRUE)
  cat("\nDistance from a target to its nearest design point", if (isTRUE(x$weighted)) ", weighted", ":\n", sep = "")
  print(if (is.null(x$stages)) x$distances else x$stages, digits = digits)
  for (table in x$groups) {
    cat("\nPoints in each group:\n")
    print(table, row.names = FALSE)
  }
  invisible(x)
}
