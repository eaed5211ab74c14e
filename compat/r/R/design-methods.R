`$.coverdesign` <- function(x, name) unpacked(.subset2(x, name, exact = FALSE))

`[[.coverdesign` <- function(x, ...) unpacked(.subset2(x, ...))

headline <- function(x, digits) {
  job <- job_of(x)
  count <- function(number) format(number, big.mark = ",", scientific = FALSE)
  held <- length(job$fixed) + NROW(x$outside)
  c(
    paste0(
      "A design of ", count(length(job$new)), " out of ", count(job$count), " candidates",
      if (held) paste0(", beside ", count(held), " fixed"), if (length(job$goal)) ": ", job$goal
    ),
    sprintf(
      "%s: %s (%s is better); metric: %s", job$criterion$label, format(x$opt.crit, digits = digits),
      if (job$criterion$maximised) "higher" else "lower", job$request$label
    )
  )
}

print.coverdesign <- function(x, digits = 4, ...) {
  writeLines(headline(x, digits))
  rows <- as.data.frame(x)
  print(utils::head(rows, 10), row.names = FALSE, ...)
  if (nrow(rows) > 10) cat("... and", nrow(rows) - 10, "more in $design\n")
  invisible(x)
}

summary.coverdesign <- function(object, digits = 4, ...) {
  job <- job_of(object)
  has_points <- length(object$best.id) + NROW(object$outside) > 0
  structure(
    list(
      headline = headline(object, digits), method = job$method, route = job$route,
      constraints = job$constraints, other.crit = object$other.crit,
      distances = if (has_points) summary(assignment(object)$distance)
    ),
    digits = digits, class = "summary.coverdesign"
  )
}

print.summary.coverdesign <- function(x, digits = attr(x, "digits"), ...) {
  writeLines(c(x$headline, paste("Method:", x$method), if (length(x$route)) paste("Route:", x$route)))
  if (length(x$constraints)) cat("Keeps ", toString(x$constraints), "\n", sep = "")
  if (length(x$other.crit) > 1) cat("Each run's:", format(x$other.crit, digits = digits), fill = TRUE)
  cat("\nDistance from a target to its nearest design point:\n")
  print(x$distances, digits = digits)
  invisible(x)
}

as.data.frame.coverdesign <- function(x, row.names = NULL, optional = FALSE, ...) {
  job <- job_of(x)
  chosen <- job$chosen
  rows <- c(job$new, job$fixed)
  own <- data.frame(best.id = x$best.id, fixed = seq_along(rows) > length(job$new))
  if (length(job$labels)) own$label <- job$labels[rows]
  if (!is.null(chosen$place)) own <- cbind(own, named_place(chosen$place, chosen))
  frame <- as.data.frame(chosen$frame)
  if (is.null(names(frame))) names(frame) <- sprintf("V%d", seq_along(frame))
  # The user's columns keep their names.
  names(own) <- utils::tail(make.unique(c(names(frame), names(own))), length(own))
  rownames(frame) <- NULL
  frame <- cbind(own, frame)
  rownames(frame) <- row.names
  frame
}

as.matrix.coverdesign <- function(x, ...) {
  job <- job_of(x)
  if (is.null(job$layout)) return(as.matrix(x$design))
  points <- job$request$values[c(job$new, job$fixed), , drop = FALSE]
  if (job$layout$is_swapped) points[, 2:1, drop = FALSE] else points
}

plot.coverdesign <- function(x, ...) {
  job <- job_of(x)
  draw <- function(how, data, defaults) do.call(how, c(list(data), utils::modifyList(defaults, list(...))))
  if (is.null(job$layout)) {
    distances <- assignment(x)$distance
    draw(graphics::plot, stats::ecdf(distances[is.finite(distances)]), list(
      xlab = "Distance to the nearest design point", ylab = "Share of the targets", main = ""
    ))
    return(invisible(x))
  }
  points <- job$request$values
  outside <- x$outside
  layout <- job$layout
  if (!is.null(job$place)) {
    # A design on covariates is shown where it lies.
    layout <- list(is_longlat = job$chosen$is_longlat)
    points <- named_place(job$place, layout)
    placed <- Filter(function(table) !is.null(table$place), job$outside)
    outside <- do.call(rbind, lapply(placed, place_in, job$chosen$crs))
  }
  if (is.null(colnames(points))) colnames(points) <- paste0("x", seq_len(ncol(points)))
  shown <- seq(1, nrow(points), length.out = min(nrow(points), MOST_DRAWN))
  role <- rep(1:3, c(length(shown), length(job$fixed) + NROW(outside), length(job$new)))
  points <- rbind(points[c(shown, job$fixed), , drop = FALSE], outside, points[job$new, , drop = FALSE])
  points <- points[, seq_len(min(ncol(points), MOST_PAIRED)), drop = FALSE]
  style <- list(
    pch = c(20, 15, 19)[role], cex = c(0.4, 1, 1)[role], col = c("grey60", "black", "firebrick")[role]
  )
  if (ncol(points) == 1) points <- cbind(points, " " = 0)
  if (layout$is_longlat || isTRUE(layout$on_sphere)) {
    style$asp <- 1 / max(cos(mean(range(points[, 2])) * pi / 180), 0.2)
  } else if (is.null(layout$positions)) {
    style$asp <- 1
  }
  draw(if (ncol(points) > 2) graphics::pairs else graphics::plot, points, style)
  invisible(x)
}

MOST_DRAWN <- 50000
MOST_PAIRED <- 6
