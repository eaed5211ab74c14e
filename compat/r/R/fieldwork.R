# The tables that go into the field with a design: its assignment, backups and importance.

assignment <- function(design) {
  job <- job_of(as_result(design))
  found <- survey(job, job$new)
  point <- ifelse(is.finite(found$nearest), as.integer(found$owners), NA_integer_)
  weights <- target_weights(job, length(point))
  data.frame(
    target = ids_of(job$target_cells, seq_along(point)),
    site = design$best.id[point], point = point, distance = found$nearest, share = weights / sum(weights)
  )
}

# Each target's nearest among the rows `new` and the fixed points.
survey <- function(job, new) {
  request <- job$request
  request$fixed <- c(new, job$fixed)
  request$rules <- request$eligible <- NULL
  .Call(C_survey, request)
}

target_weights <- function(job, count) {
  if (!is.null(job$shares)) return(job$shares)
  weights <- job$request$weights
  if (is.null(weights)) rep(1, count) else weights / max(weights)
}

backups <- function(design, k = 1, apart = NULL, distinct = FALSE) {
  job <- job_of(as_result(design))
  request <- c(
    job$request, job[c("criterion", "new")],
    count = as_count("k", k, 1), distinct = as.double(as_flag("distinct", distinct))
  )
  if (!is.null(apart)) {
    request$rules <- c(request$rules, list(apart_rule(as_amount("apart", apart), job)))
    request$last_is_apart <- 1
  }
  found <- .Call(C_backups, request)
  data.frame(
    site = ids_of(job$cells, job$new[found$position]),
    rank = seq_along(found$position) - match(found$position, found$position) + 1L,
    backup = ids_of(job$cells, found$row), criterion = found$value
  )
}

# The design's own separation, or else the one that separation() would give it, at another distance.
apart_rule <- function(apart, job) {
  # A thinning's distance is scaled, and so no separation().
  rule <- Find(function(rule) !is.null(rule[["distance"]]) && is.null(rule$is_scaled), job$request$rules)
  own <- bare_space(job$request, job$layout, job$unit)
  if (is.null(rule)) rule <- plain_separation(job, own)
  rule$distance <- as_distance("apart", apart, if (is.null(rule$places)) own else rule$space, FALSE)
  rule
}

plain_separation <- function(job, space) {
  values <- job$request$values
  if (is.null(job$layout) && is.matrix(values) && nrow(values) != ncol(values)) {
    fail("apart needs the distances between sites, which a table of clients by sites lacks; leave it out")
  }
  table <- job$chosen
  table$frame <- matrix(0, job$count, 0)
  if (!is.null(table$place)) table$place <- if (is.null(job$place)) values else job$place
  reading <- read_separation(separation(0), c(space, list(table = table)), list())
  # The engine wants a place for each fixed point, though no backup is measured against it.
  reading$request(reading$values[c(seq_len(job$count), rep(1, NROW(job$request$outside))), , drop = FALSE])
}

importance <- function(design) {
  job <- job_of(as_result(design))
  site <- c(design$best.id, rep(NA, NROW(design$outside)))
  found <- if (job$criterion$name == "kept") {
    lightest_first(job)
  } else {
    .Call(C_importance, c(job$request, job[c("criterion", "new")]))
  }
  step <- order(found$point)
  known <- function(values) replace(values, is.nan(values), NA)
  data.frame(
    site = site, criterion = known(found$alone[step]), order = step, remaining = known(found$after[step]),
    fixed = seq_along(site) > length(job$new)
  )
}

# The closing order of a thinning, in which a point is worth its own weight and no more.
lightest_first <- function(job) {
  rows <- c(job$new, job$fixed)
  weights <- job$request$weights
  worth <- c(if (is.null(weights)) rep(1, length(rows)) else weights[rows], rep(0, NROW(job$request$outside)))
  point <- order(worth)
  list(point = point, alone = sum(worth) - worth[point], after = c(rev(cumsum(rev(worth[point])))[-1], 0))
}
