# Criteria, kriging models and metrics: small values that the engine checks when they are made.

new_value <- function(.class, label, ...) {
  structure(list(label = label, ...), class = c(paste0("coverdesign_", .class), "coverdesign_value"))
}

print.coverdesign_value <- function(x, ...) {
  cat(x$label, "\n", sep = "")
  invisible(x)
}

call_label <- function(name, parts) sprintf("%s(%s)", name, paste(parts, collapse = ", "))

new_criterion <- function(name, numbers = list(), model = NULL, maximised = FALSE, label = NULL) {
  numbers <- vapply(names(numbers), function(key) as_number(key, numbers[[key]]), 0)
  if (is.null(label)) {
    label <- call_label(paste0("crit_", name), c(model$label, sprintf("%s = %g", names(numbers), numbers)))
  }
  criterion <- new_value(
    "criterion", label, name = name, numbers = numbers, model = model, maximised = maximised
  )
  .Call(C_check, list(criterion = criterion))
  criterion
}

crit_coverage <- function(p = -20, q = 20) new_criterion("coverage", list(p = p, q = q))

# What the default gives way to when some targets are far from every allowed site.
excess_criterion <- function(numbers) {
  label <- "Coverage(p=-Inf, q=20) of the distance beyond each target's least"
  new_criterion("excess", list(radius = numbers[1], limit = numbers[2]), label = label)
}

crit_spread <- function(p = -20, q = -20) {
  new_criterion("spread", list(p = p, q = q), maximised = TRUE)
}

crit_reach <- function(radius) reach(radius, 1)

reach <- function(radius, times) {
  numbers <- list(radius = bare_number("radius", radius), times = times)
  label <- sprintf("crit_reach(%s)", amount_label(radius))
  criterion <- new_criterion("reach", numbers, maximised = TRUE, label = label)
  if (has_unit(radius)) criterion$quantity <- radius
  criterion
}

# The criterion with any radius or range in the unit of a problem's distances.
criterion_in <- function(criterion, problem) {
  if (!is.null(criterion$quantity)) {
    criterion$numbers[["radius"]] <- as_distance("radius", criterion$quantity, problem)
  }
  if (!is.null(criterion$model$quantity)) {
    criterion$model$range <- as_distance("range", criterion$model$quantity, problem)
  }
  criterion
}

plain_radius <- function(criterion) {
  if (criterion$name == "reach" && is.null(criterion$quantity)) criterion$numbers[["radius"]]
}

crit_projection <- function(gamma) new_criterion("projection", list(gamma = gamma), maximised = TRUE)

crit_mean_variance <- function(model) new_criterion("mean_variance", model = as_model(model))

crit_max_variance <- function(model) new_criterion("max_variance", model = as_model(model))

crit_empirical_variance <- function(model) {
  new_criterion("empirical_variance", model = as_model(model))
}

crit_entropy <- function(model) new_criterion("entropy", model = as_model(model), maximised = TRUE)

crit_estimation <- function(model, alpha) {
  new_criterion("estimation", list(alpha = alpha), as_model(model), maximised = TRUE)
}

as_criterion <- function(criterion) {
  if (inherits(criterion, "coverdesign_criterion")) return(criterion)
  if (!is.character(criterion)) {
    fail("criterion must be a name or a value such as crit_reach(2), not ", shown(criterion))
  }
  name <- chartr("-.", "__", as_text("criterion", criterion))
  switch(name,
    coverage = crit_coverage(),
    minimax = new_criterion("coverage", list(p = -Inf, q = Inf), label = name),
    total_distance = new_criterion("coverage", list(p = -Inf, q = 1), label = name),
    spread = crit_spread(),
    maximin = new_criterion("spread", list(p = -Inf, q = -Inf), maximised = TRUE, label = name),
    maxpro = new_criterion("max_pro", label = name),
    fail(
      "criterion=\"", criterion, "\" is unknown; choose from \"coverage\", \"minimax\", ",
      "\"total_distance\", \"spread\", \"maximin\" and \"maxpro\". The others have parameters, as in ",
      "crit_reach(radius) or crit_mean_variance(model); see ?criteria"
    )
  )
}

kriging_model <- function(correlation, range, power = NULL, nugget = 0, trend = "constant") {
  model <- new_value(
    "model", "",
    correlation = as_text("correlation", correlation),
    range = bare_number("range", range),
    power = if (!is.null(power)) as_number("power", power),
    nugget = as_number("nugget", nugget),
    trend = as_text("trend", trend)
  )
  .Call(C_check, list(model = model))
  if (has_unit(range)) model$quantity <- range
  model$label <- call_label("kriging_model", c(
    sprintf("\"%s\", %s", correlation, amount_label(range)), sprintf("power = %g", model$power),
    if (model$nugget != 0) sprintf("nugget = %g", model$nugget),
    if (trend != "constant") sprintf("trend = \"%s\"", trend)
  ))
  model
}

as_model <- function(model) {
  if (!inherits(model, "coverdesign_model")) {
    fail("model must come from kriging_model(), not ", shown(model))
  }
  model
}

new_metric <- function(name, argument, value) {
  parameter <- as_number(argument, value)
  label <- sprintf("metric_%s(%g)", name, parameter)
  metric <- new_value("metric", label, metric = name, parameter = parameter)
  .Call(C_check, metric)
  metric
}

metric_minkowski <- function(p) new_metric("minkowski", "p", p)

metric_mixed <- function(beta = 1) new_metric("mixed", "beta", beta)

# The part of the engine's request that says how distances are taken, with a label.
as_metric <- function(metric, columns = NULL) {
  if (inherits(metric, "coverdesign_metric")) return(unclass(metric))
  takes <- if (is.function(metric)) names(formals(args(metric)))
  if (is.function(metric) && (identical(metric, stats::dist) || length(takes) < 2 && !"..." %in% takes)) {
    fail("metric must take two matrices and return their rows' distances; or give dist(x) as the candidates")
  }
  request <- metric_request(metric, columns, "metric")
  .Call(C_check, request)
  label <- if (is.null(request$distances)) request$metric else "a function"
  if (label == "great_circle") {
    label <- paste0(label, if (is.null(request$parameter)) " (km)" else " (miles)")
  }
  c(request, label = label)
}
