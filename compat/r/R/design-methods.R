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
      "%s%s: %s (%s is better); metric: %s", if (job$criterion$name == "excess") "Minimised " else "",
      job$criterion$label, format(x$opt.crit, digits = digits),
      if (job$criterion$maximised) "higher" else "lower", job$request$label
    ),
    far_line(job, digits)
  )
}

far_line <- function(job, digits, most = 5) {
  if (is.null(job$far)) return(NULL)
  first <- utils::head(job$far, most)
  named <- sprintf(
    "%s %.0f (%g away)", if (is.null(job$target_cells)) "row" else "cell", first$target, signif(first$least, digits)
  )
  more <- if (nrow(job$far) > most) sprintf(" and %d more", nrow(job$far) - most)
  paste0("Targets far from every allowed site: ", toString(named), more)
}

print.coverdesign <- function(x, digits = 4, ...) {
  writeLines(headline(x, digits))
  rows <- as.data.frame(x)
  print(utils::head(rows, 10), row.names = FALSE, ...)
  if (nrow(rows) > 10) cat("... and", nrow(rows) - 10, "more in $design\n")
  invisible(x)
}

as.data.frame.coverdesign <- function(x, row.names = NULL, optional = FALSE, ...) {
  job <- job_of(x)
  chosen <- job$chosen
  rows <- c(job$new, job$fixed)
  own <- data.frame(best.id = x$best.id, fixed = seq_along(rows) > length(job$new))
  if (length(job$phases)) own$phase <- c(phase_of(job), integer(length(job$fixed)))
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
