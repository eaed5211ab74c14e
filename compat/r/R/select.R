select_design <- function(candidates, n, criterion = "coverage", metric = NULL, scale = NULL,
                          weights = NULL, targets = NULL, fixed = NULL, start = NULL,
                          columns = NULL, eligible = NULL, constraints = NULL, method = "best",
                          nruns = 1, effort = 1, time_limit = NULL, seed = NULL, workers = NULL,
                          progress = NULL, phases = NULL) {
  is_default <- missing(criterion)
  criterion <- as_criterion(criterion)
  n <- as_count("n", n, 1)
  phases <- as_phases(phases, n)
  named <- list(fixed = fixed, start = start)
  problem <- read_problem(
    candidates, metric, scale, weights, targets, columns, named, eligible, constraints, plain_radius(criterion)
  )
  criterion <- criterion_in(criterion, problem)
  problem <- with_fixed(with_areas(problem, criterion), fixed)
  asked <- if (is_default) new_criterion("default") else criterion
  request <- c(
    problem$request, list(criterion = asked, n = n, phases = phases, start = read_start(start, n, problem)),
    search_request(method, nruns, effort, time_limit, seed, workers)
  )
  found <- with_progress(progress, function(report) .Call(C_select, c(request, progress = report)))
  if (found$value == Inf && !criterion$maximised) {
    warning(criterion$label, " is infinite for the best design found: ", if (criterion$name == "max_pro") {
      "two of its points share a value in some column; use finer candidates, or drop that column"
    } else {
      "it may have too few points for this criterion, or points that coincide"
    }, call. = FALSE)
  }
  if (length(found$excess)) criterion <- excess_criterion(found$excess)
  new_result(found, problem, criterion, method, match.call(), phases = phases)
}

# The number of new points at the end of each phase, the last of which is `n`.
as_phases <- function(phases, n) {
  if (length(phases) == 0) return(NULL)
  sizes <- vapply(seq_along(phases), function(k) as_count("each of phases", phases[[k]], 1), 0)
  if (is.unsorted(sizes, strictly = TRUE) || max(sizes) > n) {
    fail(
      "phases must be rising totals of new points, from 1 to n = ", n, ", not ", toString(sizes),
      if (sum(sizes) <= n) "; for the number that each phase adds, give cumsum() of those"
    )
  }
  union(sizes, n)
}

cover_within <- function(candidates, radius, times = 1, share = 1, metric = NULL, scale = NULL,
                         weights = NULL, targets = NULL, fixed = NULL, columns = NULL,
                         eligible = NULL, constraints = NULL, method = "best", nruns = 1, effort = 1,
                         time_limit = NULL, seed = NULL, workers = NULL, progress = NULL) {
  goal <- list(times = as_count("times", times, 1), share = as_number("share", share))
  criterion <- reach(radius, goal$times)
  # A distance between cells is one on the ground.
  if (inherits(candidates, "SpatRaster") && is.null(columns)) columns <- "geometry"
  named <- list(fixed = fixed)
  problem <- read_problem(
    candidates, metric, scale, weights, targets, columns, named, eligible, constraints, plain_radius(criterion)
  )
  criterion <- criterion_in(criterion, problem)
  goal$radius <- criterion$numbers[["radius"]]
  if (isTRUE(goal$share < 1)) problem <- with_areas(problem, criterion)
  problem <- with_fixed(problem, fixed)
  request <- c(problem$request, goal, search_request(method, nruns, effort, time_limit, seed, workers))
  found <- with_progress(progress, function(report) .Call(C_cover_within, c(request, progress = report)))
  words <- sprintf(
    "the fewest points that reach %s%s within %s",
    if (goal$share == 1) "every target" else sprintf("%g%% of the weight", 100 * goal$share),
    if (goal$times == 1) "" else sprintf(" %g times", goal$times), amount_label(radius)
  )
  new_result(found, problem, criterion, method, match.call(), words)
}

thin_points <- function(candidates, distance, metric = NULL, scale = NULL, weights = NULL,
                        fixed = NULL, columns = NULL, eligible = NULL, constraints = NULL,
                        method = "best", nruns = 1, effort = 1, time_limit = NULL, seed = NULL,
                        workers = NULL, progress = NULL) {
  number <- bare_number("distance", distance)
  amount <- amount_label(distance)
  # A distance between cells is one on the ground.
  if (inherits(candidates, "SpatRaster") && is.null(columns)) columns <- "geometry"
  named <- list(fixed = fixed)
  problem <- read_problem(
    candidates, metric, scale, weights, NULL, columns, named, eligible, constraints, if (!has_unit(distance)) number
  )
  distance <- as_distance("distance", distance, problem)
  problem <- with_fixed(problem, fixed)
  request <- c(
    problem$request, distance = distance, search_request(method, nruns, effort, time_limit, seed, workers)
  )
  found <- with_progress(progress, function(report) .Call(C_thin, c(request, progress = report)))
  criterion <- new_criterion(
    "kept", maximised = TRUE, label = if (is.null(weights)) "rows kept" else "weight kept"
  )
  problem$request$rules <- c(list(list(distance = distance, is_scaled = TRUE)), problem$request$rules)
  words <- sprintf(
    "the %s rows with no two closer than %s", if (is.null(weights)) "most" else "heaviest", amount
  )
  new_result(found, problem, criterion, method, match.call(), words)
}

score_design <- function(candidates, ids, criterion = "coverage", metric = NULL, scale = NULL,
                         weights = NULL, targets = NULL, fixed = NULL, columns = NULL) {
  criterion <- as_criterion(criterion)
  named <- list(ids = ids, fixed = fixed)
  problem <- read_problem(candidates, metric, scale, weights, targets, columns, named)
  criterion <- criterion_in(criterion, problem)
  problem <- with_areas(problem, criterion)
  request <- c(problem$request, list(criterion = criterion))
  for (argument in names(named)) {
    given <- read_given(argument, named[[argument]], problem)
    points <- given_coordinates(argument, given, problem)
    if (argument == "fixed" && !is.null(points)) {
      known <- rbind(points[0, , drop = FALSE], request$outside, if (is.matrix(request$ids)) request$ids)
      points <- points[matching_rows(known, points) == 0, , drop = FALSE]
    }
    if (NROW(points) && isTRUE(given$outside)) request$outside <- rbind(request$outside, points)
    if (length(given$rows)) points <- as.double(given$rows) else if (isTRUE(given$outside)) points <- NULL
    if (NROW(points)) request[[argument]] <- points
  }
  .Call(C_score, request)
}

search_request <- function(method, nruns, effort, time_limit, seed, workers) {
  request <- list(
    method = as_text("method", method),
    nruns = as_count("nruns", nruns, 1),
    effort = as_number("effort", effort),
    time_limit = if (is.null(time_limit)) Inf else as_seconds("time_limit", time_limit),
    workers = as_workers(workers),
    seed = if (!is.null(seed)) as_count("seed", seed, -2^53)
  )
  .Call(C_check, request["nruns"])
  c(request, list(draws = if (is.null(seed)) stats::runif(nruns)))
}
