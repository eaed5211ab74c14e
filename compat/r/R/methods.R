# Where fields is loaded its methods serve our results too, so that a script's output stays as it
# was. Ours are registered only in its absence; loading it later replaces them.
.onLoad <- function(libname, pkgname) {
  # fields' plot fails on one column, so ours stays in front of it.
  register_plot <- function(...) registerS3method("plot", "spatialDesign", plot.spatialDesign)
  register_plot()
  setHook(packageEvent("fields", "onLoad"), register_plot)
  if (isNamespaceLoaded("fields")) return(invisible())
  for (generic in c("print", "summary", "[")) {
    registerS3method(generic, "spatialDesign", get(paste0(generic, ".spatialDesign")))
  }
  registerS3method("print", "summarySpatialDesign", print.summarySpatialDesign)
}

# SPLUS called the design best.design. As a component it would make the result differ from fields'.
`$.spatialDesign` <- function(x, name) {
  is_alias <- name == "best.design" && !name %in% names(x)
  .subset2(x, if (is_alias) "design" else name, exact = FALSE)
}

`[.spatialDesign` <- function(x, ...) x$design[...]

print.spatialDesign <- function(x, ...) {
  print(x$design, ...)
  invisible(x)
}

summary.spatialDesign <- function(object, digits = 4, ...) {
  structure(unclass(object), digits = digits, class = "summarySpatialDesign")
}

print.summarySpatialDesign <- function(x, digits = attr(x, "digits"), ...) {
  rounded <- function(values) format(values, digits = digits)
  cat(deparse(x$call, nlines = 5), sep = "\n")
  cat("\nA design of", length(x$best.id), "points, of which", length(x$fixed), "fixed\n")
  cat("Coverage criterion: ", rounded(x$opt.crit), "\n", sep = "")
  if (length(x$other.crit) > 1) cat("Each run's:", rounded(x$other.crit), fill = TRUE)
  cat("\nSwaps of the best run:\n")
  print(as.data.frame(x$history), digits = digits, row.names = FALSE)
  invisible(x)
}

plot.spatialDesign <- function(x, ...) {
  if (isNamespaceLoaded("fields") && NCOL(x$design) > 1) return(fields::plot.spatialDesign(x, ...))
  has_grid <- !is.null(x[["grid"]])
  points <- as_points("x", if (has_grid) x$grid else x$design)
  chosen <- if (has_grid) x$best.id else seq_len(nrow(points))
  is_fixed <- seq_along(chosen) > length(chosen) - length(x$fixed)
  panel <- function(across, up, ...) {
    graphics::points(across, up, pch = 20, cex = 0.4, col = "grey60")
    graphics::points(across[chosen], up[chosen], pch = ifelse(is_fixed, 15, 19), col = 2 - is_fixed)
  }
  if (is.null(colnames(points))) colnames(points) <- paste0("x", seq_len(ncol(points)))
  if (ncol(points) > 2) {
    graphics::pairs(points, panel = panel, ...)
  } else {
    if (ncol(points) == 1) points <- cbind(points, " " = 0)
    graphics::plot(points, type = "n", ...)
    panel(points[, 1], points[, 2])
  }
  invisible(x)
}
