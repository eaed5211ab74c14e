# The picture of a design.

MOST_DRAWN <- 50000
MOST_PAIRED <- 6

plot.coverdesign <- function(x, ..., existing = NULL, legend = TRUE) {
  job <- job_of(x)
  draw <- function(how, data, defaults) do.call(how, c(list(data), utils::modifyList(defaults, list(...))))
  if (is.null(job$layout)) {
    distances <- assignment(x)$distance
    draw(graphics::plot, stats::ecdf(distances[is.finite(distances)]), list(
      xlab = "Distance to the nearest design point", ylab = "Share of the targets", main = ""
    ))
    return(invisible(x))
  }
  # A design on covariates is shown where it lies.
  if (!is.null(job$place)) job <- on_map(job)
  layout <- job$layout
  layers <- Filter(NROW, plot_layers(job, existing))
  marks <- marks_of(names(layers))
  points <- do.call(rbind, layers)
  if (is.null(colnames(points))) colnames(points) <- paste0("x", seq_len(ncol(points)))
  points <- points[, seq_len(min(ncol(points), MOST_PAIRED)), drop = FALSE]
  style <- lapply(marks, rep, vapply(layers, nrow, 0))
  if (ncol(points) == 1) points <- cbind(points, " " = 0)
  if (layout$is_longlat || isTRUE(layout$on_sphere)) {
    style$asp <- 1 / max(cos(mean(range(points[, 2])) * pi / 180), 0.2)
  } else if (is.null(layout$positions)) {
    style$asp <- 1
  }
  draw(if (ncol(points) > 2) graphics::pairs else graphics::plot, points, style)
  keys <- setdiff(names(layers), "ground")
  has_own_marks <- any(c("pch", "col") %in% names(list(...)))
  if (ncol(points) == 2 && length(keys) > 1 && !has_own_marks && as_flag("legend", legend)) {
    # Just above the frame, where it hides no point.
    graphics::legend(
      "bottom", legend = keys, pch = marks[keys, "pch"], col = marks[keys, "col"],
      inset = c(0, 1), xpd = NA, horiz = TRUE, bty = "n", cex = 0.8
    )
  }
  invisible(x)
}

# The job with places for its coordinates. Its targets have none.
on_map <- function(job) {
  job$layout <- c(job$layout[c("crs", "is_projected")], is_longlat = job$chosen$is_longlat)
  placed <- Filter(function(table) !is.null(table$place), job$outside)
  job$request$values <- named_place(job$place, job$layout)
  job$request$outside <- do.call(rbind, lapply(placed, place_in, job$chosen$crs))
  if (!is.null(job$request$targets)) job$request$targets <- job$request$values[0, ]
  job
}

# The points that take each mark, in the order of drawing.
plot_layers <- function(job, existing = NULL) {
  request <- job$request
  at <- function(points, rows) points[rows, , drop = FALSE]
  ground <- rbind(request$values, request$targets)
  ground <- at(ground, seq(1, nrow(ground), length.out = min(nrow(ground), MOST_DRAWN)))
  network <- if (is.null(existing)) at(request$values, implied_network(job)) else read_existing(existing, job)
  new <- at(request$values, job$new)
  held <- rbind(at(request$values, job$fixed), request$outside)
  stood <- if (nrow(network)) matching_rows(network, rbind(new, held))[seq_along(job$new)] > 0 else logical(nrow(new))
  is_closed <- if (nrow(network)) matching_rows(rbind(new, held), network) == 0
  stage <- if (length(job$phases)) paste("phase", phase_of(job)) else rep("new", nrow(new))
  c(
    list(ground = ground, closed = at(network, is_closed), kept = rbind(held, at(new, stood))),
    sapply(unique(stage), function(name) at(new, stage == name & !stood), simplify = FALSE)
  )
}

# To choose most of the candidates for the sake of other targets is to close the rest.
implied_network <- function(job) {
  if (is.null(job$request$targets) || length(job$phases)) return(NULL)
  eligible <- job$request$eligible
  rows <- setdiff(if (is.null(eligible)) seq_len(job$count) else which(eligible), job$fixed)
  if (length(job$new) < length(rows) && length(rows) < 2 * length(job$new)) rows
}

read_existing <- function(existing, job) {
  table <- list(
    frame = matrix(0, job$count, 0), labels = job$labels, cells = job$cells, cell_count = job$chosen$cell_count
  )
  problem <- list(table = table, layout = job$layout, values = job$request$values)
  given <- read_given("existing", existing, problem)
  rbind(problem$values[given$rows, , drop = FALSE], given_coordinates("existing", given, problem))
}

marks_of <- function(names) {
  # The phases differ in shape too, for print in grey.
  marks <- data.frame(
    pch = c(20, 0, 15, 19, 17, 18, 8, 3), cex = c(0.4, 1, 1, 1, 1, 1.4, 1, 1),
    col = c("grey60", "black", "black", "firebrick", "darkorange2", "purple3", "steelblue", "seagreen")
  )
  rows <- match(names, c("ground", "closed", "kept", "new"))
  rows[is.na(rows)] <- 4 + (as.integer(sub("phase ", "", names[is.na(rows)])) - 1) %% 5
  data.frame(marks[rows, ], row.names = names)
}
