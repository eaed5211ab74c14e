# Which of a table's columns are coordinates, and the same coordinates of any other table.
# A layout has the columns' `positions` and `names`, or neither for the geometry, and the `levels`
# of those that are categories, and any `units`.

is_place <- function(table, columns) {
  !is.null(table$place) && is.character(columns) && (
    identical(columns, "geometry") && !"geometry" %in% colnames(table$frame) ||
      length(columns) && setequal(columns, table$place_names)
  )
}

# Unless `columns` says: the geometry, a raster's layers, or all columns but those with `roles`.
read_layout <- function(argument, table, columns, roles = NULL) {
  names <- colnames(table$frame)
  free <- setdiff(seq_len(ncol(table$frame)), which(names %in% roles))
  varies <- function(k) any(table$frame[[k]] != table$frame[[k]][1])
  by_place <- if (!is.null(columns)) {
    is_place(table, columns)
  } else {
    !is.null(table$place) && (is.null(table$cells) || is.null(Find(varies, free)))
  }
  layout <- list(
    crs = table$crs, is_longlat = by_place && table$is_longlat, width = ncol(table$frame),
    is_projected = !is.null(table$place) && !table$is_longlat && !in_degree_range(table$place)
  )
  if (by_place) return(layout)
  positions <- if (is.null(columns)) free else find_columns(argument, table, columns)
  c(layout, list(positions = positions, names = names[positions]))
}

# What a metric needs of the layout: codes for categories, and longitude first.
layout_for <- function(metric, layout, table) {
  if (identical(metric$metric, "mixed") && is.data.frame(table$frame)) {
    layout$levels <- lapply(table$frame[layout$positions], function(column) {
      if (is_category(column)) setdiff(category_text("candidates", column), NA)
    })
  }
  layout$on_sphere <- identical(metric$metric, "great_circle")
  layout$is_swapped <- layout$on_sphere && is_latitude_first(layout$names)
  layout
}

# The positions of the pairs that names call `degrees` and `map`, x first, and of any `zones`.
named_columns <- function(names) .Call(C_named_columns, list(columns = enc2utf8(as.character(names))))

is_latitude_first <- function(names) length(names) == 2 && identical(named_columns(names)$degrees, c(2, 1))

own_coordinates <- function(argument, table, layout) {
  if (is.null(layout$positions)) return(named_place(table$place, layout))
  as_coordinates(argument, table$frame, layout$positions, layout)
}

axis_names <- function(layout) if (layout$is_longlat) c("lon", "lat") else c("x", "y")

named_place <- function(place, layout) {
  colnames(place) <- axis_names(layout)
  place
}

as_coordinates <- function(argument, frame, positions, layout) {
  if (!identical(positions, seq_len(ncol(frame)))) frame <- frame[, positions, drop = FALSE]
  for (k in which(lengths(layout$levels) > 0)) {
    frame <- as.data.frame(frame)
    cells <- category_text(argument, frame[[k]])
    frame[[k]] <- match(cells, union(layout$levels[[k]], cells[!is.na(cells)])) - 1
  }
  frame <- columns_in_units(argument, frame, coordinate_units(layout), "the candidates' column")
  if (is.data.frame(frame)) rownames(frame) <- NULL
  advice <- "name the coordinates with `columns`, or for categories use metric_mixed()"
  points <- as_points(argument, frame, advice)
  if (layout$is_swapped) points[, 2:1, drop = FALSE] else points
}

# The positions of a plain table's x and y, if its names say.
place_columns <- function(names) {
  pairs <- Filter(length, named_columns(names)[c("degrees", "map")])
  exact <- match(c("x", "y"), names)
  if (length(pairs) == 1) as.integer(pairs[[1]]) else if (!anyNA(exact)) exact
}

in_degree_range <- function(place) all(abs(place[, 1]) <= 360, abs(place[, 2]) <= 90, na.rm = TRUE)

# Where the rows of `other` lie in the system of the layout's geometry, or NULL if it does not say.
find_place <- function(argument, other, layout) {
  if (!is.null(other$crs)) return(place_in(other, layout$crs))
  place <- other$place
  names <- NULL
  if (is.null(place)) {
    pair <- place_columns(colnames(other$frame))
    if (is.null(pair) && ncol(other$frame) != 2) return(NULL)
    frame <- other$frame[, if (is.null(pair)) 1:2 else pair, drop = FALSE]
    place <- as_points(argument, columns_in_units(argument, frame, rep(list(map_unit(layout)), 2), "the map"))
    names <- colnames(place)
  }
  if (!layout$is_projected || !in_degree_range(place)) return(place)
  if (!is_latitude_first(rev(names)) || is.null(layout$crs)) {
    fail(
      argument, " looks like longitude and latitude, but the candidates are projected; give both their CRS"
    )
  }
  message("Taking the longitudes and latitudes of ", argument, " for WGS 84.")
  place_in(list(place = place, crs = "EPSG:4326"), layout$crs)
}

# The coordinates of `other`, or NULL if it does not hold them.
find_coordinates <- function(argument, other, layout) {
  if (is.null(layout$positions)) {
    place <- find_place(argument, other, layout)
    return(if (!is.null(place)) named_place(place, layout))
  }
  names <- colnames(other$frame)
  wanted <- layout$names
  is_named <- length(wanted) && all(nzchar(wanted)) && !anyDuplicated(wanted)
  found <- match(wanted, names)
  if (anyNA(found) && !anyDuplicated(tolower(wanted))) found <- match(tolower(wanted), tolower(names))
  if (is_named && !anyNA(found)) return(as_coordinates(argument, other$frame, found, layout))
  if (!is.null(other$place)) return(if (layout$on_sphere && !is.null(other$crs)) place_in(other, "EPSG:4326"))
  if (is_named && !all(is.na(found))) return(NULL)
  width <- ncol(other$frame)
  if (width != length(layout$positions)) {
    return(if (width == layout$width) as_coordinates(argument, other$frame, layout$positions, layout))
  }
  if (layout$on_sphere && length(place_columns(names))) {
    layout$is_swapped <- place_columns(names)[1] == 2
  } else if (is_named && length(names) && !all(grepl("^(V|X|Var)?[0-9]*$", names))) {
    warning("the columns ", listed(names), " of ", argument, " are read as ", listed(wanted), call. = FALSE)
  }
  as_coordinates(argument, other$frame, seq_len(width), layout)
}

coordinates_like <- function(argument, other, layout) {
  points <- find_coordinates(argument, other, layout)
  if (!is.null(points)) return(points)
  wanted <- if (is.null(layout$positions)) {
    "be sf points, or have two columns, x and y"
  } else if (length(layout$names)) {
    paste("have the candidates' columns", listed(layout$names))
  } else {
    paste("have the candidates'", length(layout$positions), "columns")
  }
  names <- colnames(other$frame)
  fail(argument, " must ", wanted, ", but it has ", if (length(names)) listed(names) else ncol(other$frame))
}
