# Warnings for what a call leaves out of its distances, though the user may count on it.

warn_of_dropped_metric <- function(named, used) {
  for (argument in names(named)) {
    made <- if (inherits(named[[argument]], "coverdesign")) job_of(named[[argument]])$request$label
    if (length(made) && !made %in% c(used, "euclidean")) {
      warning(
        argument, " was made with the metric ", made, ", but this call uses ", used,
        "; give metric to say which", call. = FALSE
      )
    }
  }
}

# `used` is the scale that this call takes by default.
warn_of_dropped_scale <- function(named, used, problem) {
  for (argument in names(Filter(function(given) inherits(given, "coverdesign"), named))) {
    made <- job_of(named[[argument]])$request
    # On other columns its scale would mean nothing.
    is_alike <- NCOL(made$values) == ncol(problem$values) &&
      setequal(colnames(made$values), colnames(problem$values))
    scale <- if (is.null(made$divisors)) setdiff(made$scale, c("unscaled", used)) else made$divisors
    if (is_alike && length(scale)) {
      warning(
        argument, " was made with scale = ", deparse1(if (is.numeric(scale)) signif(scale, 6) else scale),
        ", but lends only its columns, and this call ",
        if (is.null(used)) "leaves them unscaled" else sprintf("uses \"%s\"", used),
        "; give scale to say which, or scale = \"unscaled\"", call. = FALSE
      )
    }
  }
}

warn_of_dropped_groups <- function(constraints, problem) {
  if (!identical(problem$metric$metric, "mixed") || is.null(problem$layout$positions)) return(invisible())
  groups <- constraint_columns(Filter(function(one) one$kind == "quotas", constraints))
  for (name in setdiff(intersect(groups, colnames(problem$table$frame)), problem$layout$names)) {
    warning(
      "quotas() takes the column '", name, "' out of the distance of metric_mixed(); ",
      "give columns, with it or without, to say which", call. = FALSE
    )
  }
}
