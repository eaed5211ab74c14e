# Every kind of input as one plain list, a table:
#   frame   a matrix or a data frame, with any columns
#   place   for geodata, each row's x and y, in the system `crs`; in degrees if `is_longlat`
#   cells   for a raster, each row's cell number, and its `areas` if it is in degrees

read_table <- function(argument, data) {
  load_classes(argument, data)
  if (inherits(data, c("sf", "sfc"))) return(sf_table(argument, data))
  if (inherits(data, "SpatVector")) return(vector_table(argument, data))
  if (inherits(data, "SpatRaster")) return(raster_table(argument, data))
  if (inherits(data, c("Spatial", "Raster"))) {
    fail(argument, " is a ", class(data)[1], "; convert it with sf::st_as_sf() or terra::rast()")
  }
  if (inherits(data, "dist")) {
    fail(argument, " is a dist object, which holds no coordinates")
  }
  if (is.data.frame(data)) return(list(frame = as.data.frame(data)))
  if (has_unit(data) && length(dim(data)) <= 2) return(list(frame = unit_frame(argument, data)))
  list(frame = as_points(argument, data))
}

table_rows <- function(table, rows) {
  table$frame <- table$frame[rows, , drop = FALSE]
  if (!is.null(table$place)) table$place <- table$place[rows, , drop = FALSE]
  if (!is.null(table$cells)) table$cells <- table$cells[rows]
  table$areas <- NULL
  table
}

listed <- function(names, most = 8) {
  more <- if (length(names) > most) sprintf(" and %d more", length(names) - most)
  paste0(paste0("'", names[seq_len(min(most, length(names)))], "'", collapse = ", "), more)
}

# The positions of columns that are given by name or by number.
find_columns <- function(argument, table, columns, of = "candidates") {
  names <- colnames(table$frame)
  count <- ncol(table$frame)
  columns <- unwrapped(argument, columns)
  if (is.numeric(columns) && length(columns)) {
    if (!all(columns %in% seq_len(count))) {
      fail(argument, " must name columns from 1 to ", count, ", not ", shown(columns))
    }
    positions <- as.integer(columns)
  } else if (is.character(columns) && length(columns)) {
    for (name in setdiff(columns, names)) {
      known <- if (length(names)) paste("its columns are", listed(names)) else "it has no named columns"
      fail(argument, " names the column '", name, "', which ", of, " lacks; ", known)
    }
    for (name in intersect(columns, names[duplicated(names)])) {
      fail(argument, " names the column '", name, "', but ", of, " has several of that name")
    }
    positions <- match(columns, names)
  } else {
    fail(argument, " must be the names or the numbers of columns, not ", shown(columns))
  }
  if (anyDuplicated(positions)) fail(argument, " names a column twice")
  positions
}

is_name <- function(value) is.character(value) && length(value) == 1

row_labels <- function(table) if (is.null(table$labels)) rownames(table$frame) else table$labels

# Whether text names rows, rather than a column.
are_labels <- function(given, table) {
  is.character(given) && !(is_name(given) && given %in% colnames(table$frame)) &&
    (length(table$labels) > 0 || any(given %in% row_labels(table)))
}

labelled_rows <- function(argument, labels, table) {
  for (label in setdiff(labels, row_labels(table))) {
    fail(argument, " names '", label, "', which is no row's label")
  }
  checked_rows(argument, match(labels, row_labels(table)), table[names(table) != "cells"])
}

# A value for each row, given as such, as a raster, or by the name of a column.
row_values <- function(argument, given, table, of = "candidates") {
  load_classes(argument, given)
  if (is_name(given)) {
    column <- table$frame[, find_columns(argument, table, given, of)]
    if (is.list(column) && !is_time(column) || NCOL(column) != 1) {
      kind <- if (is.list(column)) "list" else "matrix"
      fail(argument, " names the column '", given, "', which is a ", kind, "; it must have one value for each row")
    }
    return(column)
  }
  if (inherits(given, "SpatRaster")) return(raster_values(argument, given, table, of))
  if (is.data.frame(given) && length(given) == 1) given <- given[[1]]
  if (!is.atomic(given) || NCOL(given) != 1) {
    fail(argument, " must be a column's name or a value for each row, not ", shown(given))
  }
  labels <- if (length(names(given))) row_labels(table)
  if (length(labels) && identical(sort(labels), sort(names(given))) && !anyDuplicated(labels)) {
    return(given[labels])
  }
  if (identical(as.double(length(given)), table$cell_count)) given[table$cells] else given
}

row_numbers <- function(argument, given, table, of = "candidates") {
  values <- unwrapped(argument, row_values(argument, given, table, of))
  check_numeric(argument, if (is_name(given)) sprintf("'%s'", given) else 1, values)
  as.double(values)
}

row_label <- function(table, row) {
  if (is.null(table$cells)) paste("row", row) else paste("cell", table$cells[row])
}

# TRUE or FALSE for each row, from such flags or from row numbers.
row_flags <- function(argument, given, table) {
  count <- nrow(table$frame)
  if (are_labels(given, table)) return(seq_len(count) %in% labelled_rows(argument, given, table))
  values <- row_values(argument, given, table)
  if (has_unit(values) || is_time(values)) {
    fail(argument, " has the class ", class(values)[1], "; it must say TRUE or FALSE for each row")
  }
  values <- unwrapped(argument, values)
  is_layer <- inherits(given, "SpatRaster")
  if (is_layer && !is.factor(values)) values[is.na(values)] <- FALSE
  are_flags <- length(values) == count && all(values %in% c(0, 1, NA))
  if (is.numeric(values) && !are_flags && !is_name(given) && !is_layer) {
    return(seq_len(count) %in% checked_rows(argument, unwrapped(argument, given), table))
  }
  if (length(values) != count) {
    fail(argument, " has ", length(values), " values; it must say TRUE or FALSE for each of ", count, " rows")
  }
  is_flag <- (is.logical(values) | is.numeric(values)) & values %in% c(0, 1)
  for (row in which(!is_flag)) {
    fail(
      argument, " has ", format(values[row]), " in ", row_label(table, row),
      "; it must say TRUE or FALSE for each row"
    )
  }
  as.vector(values == 1)
}

checked_rows <- function(argument, numbers, table) {
  if (is.null(table$cells)) {
    count <- nrow(table$frame)
    rows <- match(numbers, seq_len(count))
    fault <- c(" names row ", paste(", but the rows run from 1 to", count))
  } else {
    rows <- match(numbers, table$cells)
    fault <- c(" names cell ", ", which is not a cell with a value in every layer")
  }
  for (number in numbers[is.na(rows)]) fail(argument, fault[1], format(number, scientific = FALSE), fault[2])
  if (anyDuplicated(rows)) {
    fail(argument, " repeats ", row_label(table, rows[anyDuplicated(rows)]), "; name each once")
  }
  rows
}

# For each point a row of its own that equals it, or zero.
matching_rows <- function(table, points) .Call(C_matching_rows, list(table = table, points = points))
