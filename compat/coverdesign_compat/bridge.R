# The R half of coverdesign_compat: a list of the functions that Python calls.

# Errors come back as values, so that R prints nothing and Python can raise them.
guarded <- function(fun, ...) {
  tryCatch(
    list(value = suppressWarnings(fun(...))),
    error = function(e) list(error = conditionMessage(e))
  )
}

# Python may share this R with other code, whose random stream must not move.
keeping_random_state <- function(code) {
  if (!exists(".Random.seed", globalenv())) stats::runif(1)
  state <- get(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", state, globalenv()))
  code
}

evaluate <- function(code) {
  value <- keeping_random_state(eval(parse(text = code), new.env(parent = globalenv())))
  as_doubles(if (is.data.frame(value)) as.matrix(value) else value)
}

as_doubles <- function(x) structure(as.double(x), dim = dim(x))

cover_design <- function(arguments, seed, sample_kind, skip) {
  keeping_random_state({
    set.seed(seed, kind = "Mersenne-Twister", sample.kind = sample_kind)
    stats::runif(skip)
    # fields prints a line when runs tie.
    utils::capture.output({
      began <- Sys.time()
      out <- do.call(fields::cover.design, arguments)
      seconds <- difftime(Sys.time(), began, units = "secs")
    })
  })
  parts <- c(Filter(Negate(is.function), unclass(out)), out$transform, seconds = as.double(seconds))
  parts$scale.type <- match(parts$x.scale.type, c("unscaled", "range", "unit.sd", "user"))
  lapply(Filter(function(part) is.numeric(part) || is.logical(part), parts), as_doubles)
}

# fields hands a distance function plain vectors when the candidates have one column.
on_matrices <- function(distance, columns) {
  function(a, b) distance(matrix(a, ncol = columns), matrix(b, ncol = columns))
}

# Folds the gaps in column order, as the Rust metrics do, so that the last bits agree.
fold_gaps <- function(fold) {
  function(a, b) {
    gaps <- lapply(seq_len(ncol(a)), function(k) abs(outer(a[, k], b[, k], "-")))
    Reduce(fold, gaps, matrix(0, nrow(a), nrow(b)))
  }
}

# `texts` are the variogram's name and the trend; `numbers` its range and kappa, and the nugget.
kriging_variance <- function(design, points, texts, numbers) {
  if (!requireNamespace("gstat", quietly = TRUE)) {
    stop("R's gstat package is not installed. On Debian or Ubuntu: apt-get install r-cran-gstat")
  }
  data <- data.frame(design, z = 0)
  columns <- names(data)[seq_len(ncol(design))]
  model <- gstat::vgm(1, texts[1], numbers[1], kappa = numbers[2])
  if (numbers[3] > 0) model <- gstat::vgm(numbers[3], "Err", 0, add.to = model)
  gstat::krige(
    stats::reformulate(if (texts[2] == "linear") columns else "1", "z"),
    stats::reformulate(columns), data, stats::setNames(data.frame(points), columns),
    model = model, beta = if (texts[2] == "zero") 0, debug.level = 0
  )$var1.var
}

list(
  guarded = guarded,
  kriging_variance = kriging_variance,
  evaluate = evaluate,
  cover_design = cover_design,
  has_fields = function() suppressMessages(requireNamespace("fields", quietly = TRUE)),
  versions = function() c(format(getRversion()), format(utils::packageVersion("fields"))),
  manhattan = function(columns) on_matrices(fold_gaps(`+`), columns),
  chebyshev = function(columns) on_matrices(fold_gaps(pmax), columns),
  hamming = function(columns) on_matrices(fold_gaps(function(n, gap) n + (gap != 0)), columns),
  minkowski = function(columns, p) {
    powers <- fold_gaps(function(total, gap) total + gap^p)
    on_matrices(function(a, b) powers(a, b)^(1 / p), columns)
  },
  earth = function(miles, radius = NULL) {
    function(a, b) fields::rdist.earth(a, b, miles = miles, R = radius)
  },
  lookup = function(distances) function(a, b) distances[a, b, drop = FALSE],
  callback = function(columns, python) {
    on_matrices(function(a, b) {
      distances <- python(a, b)
      if (is.null(distances)) stop("the Python DIST function failed")
      distances
    }, columns)
  }
)
