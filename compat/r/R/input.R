# Turning arguments into doubles. Only types are checked here; the engine checks the values.

as_number <- function(argument, value) {
  if (inherits(value, "units")) fail(argument, " has a unit; give a plain number")
  value <- unwrapped(argument, value)
  if (length(value) != 1 || !(is.numeric(value) || is.logical(value))) {
    fail(argument, " must be one number, not ", shown(value))
  }
  as.double(value)
}

as_count <- function(argument, value, least) {
  count <- as_number(argument, value)
  if (!isTRUE(count >= least && count <= 2^53 && count == round(count))) {
    fail(argument, " must be a whole number", if (least >= 0) paste(" of at least", least), ", not ", count)
  }
  count
}

as_flag <- function(argument, value) {
  value <- as_number(argument, value)
  if (is.na(value)) fail(argument, " must be TRUE or FALSE, not NA")
  value != 0
}

as_text <- function(argument, value) {
  if (length(value) != 1 || !is.character(value)) {
    fail(argument, " must be one string, not ", shown(value))
  }
  enc2utf8(value)
}

as_workers <- function(workers) {
  if (is.null(workers)) return(NULL)
  count <- as_number("workers", workers)
  if (!isTRUE(count >= 1 && count == round(count))) {
    fail("workers must be NULL or a whole number of at least 1, not ", count)
  }
  count
}

check_numeric <- function(argument, label, column, advice = "drop that column or convert it") {
  if (is.numeric(column) || is.logical(column) || length(column) == 0) return(invisible())
  if (is_time(column) || is.list(column)) {
    kind <- c(setdiff(oldClass(column), "AsIs"), "list")[1]
    remedy <- if (is_time(column)) "convert it with as.numeric(), in one unit for every table" else "unpack it"
    fail(argument, " has the class ", kind, " in column ", label, ", which is not a number; leave it out, or ", remedy)
  }
  cells <- as.character(column)
  # One bad cell turns a whole column into text; name that cell if there is one.
  row <- c(which(!is.na(cells) & is.na(suppressWarnings(as.numeric(cells)))), 1L)[1]
  fail(
    argument, " has \"", cells[row], "\" (", class(column)[1], ") in row ", row, ", column ", label,
    ", which is not a number; ", advice
  )
}

# A matrix of doubles with one point a row. A plain vector is one column. `...` is advice on a frame's text.
as_points <- function(argument, value, ...) {
  if (inherits(value, "spatialDesign")) value <- value$design
  if (inherits(value, "coverdesign")) value <- as.matrix(value)
  value <- unwrapped(argument, value)
  if (is.data.frame(value)) {
    if (any(vapply(value, is_wrapped, NA))) value <- as.data.frame(value)
    for (k in seq_along(value)) {
      if (is_wrapped(value[[k]])) {
        value[[k]] <- unwrapped(sprintf("column '%s' of %s", names(value)[k], argument), value[[k]])
      }
      check_numeric(argument, sprintf("'%s'", names(value)[k]), value[[k]], ...)
    }
  } else if (is.null(value) || !(is.atomic(value) || isS4(value)) || length(dim(value)) > 2) {
    fail(argument, " must be a matrix, a data frame or a vector, not ", shown(value))
  } else if (is.null(dim(value)) || is_time(value)) {
    check_numeric(argument, 1, value)
  }
  points <- as.matrix(value)
  if (!is.numeric(points) && !is.logical(points)) {
    # as.matrix() leaves text in every column: look first where a cell is no number at all.
    texts <- colSums(!is.na(points) & is.na(suppressWarnings(as.numeric(points))))
    for (k in order(-texts)) check_numeric(argument, k, points[, k])
  }
  # Assigning the mode would copy a matrix that has it already.
  if (!is.double(points)) storage.mode(points) <- "double"
  points
}

column_names <- function(points) if (length(colnames(points))) enc2utf8(colnames(points))

check_no_mask <- function(argument, numbers, counts) {
  if (length(numbers) > 1 && length(numbers) %in% counts && all(numbers %in% c(0, 1))) {
    fail(
      argument, " has a 0 or 1 for each candidate, but numbers name rows; ",
      "for a mask give TRUE and FALSE, as in ", argument, " = mask == 1"
    )
  }
}

# Row numbers as a vector, or coordinates as a matrix with the candidates' columns.
as_rows <- function(argument, value, candidates) {
  if (length(value) == 0) return(if (!is.null(value)) double())
  if (is.logical(value) && is.null(dim(value))) {
    if (length(value) != nrow(candidates) || anyNA(value)) {
      fail(
        argument, " is a logical vector of length ", length(value),
        "; it must say TRUE or FALSE for each of the ", nrow(candidates), " candidates"
      )
    }
    return(as.double(which(value)))
  }
  points <- as_points(argument, value)
  if (is.atomic(value) && length(dim(value)) < 2) {
    check_no_mask(argument, points, nrow(candidates))
    return(as.vector(points))
  }
  wanted <- colnames(candidates)
  same_names <- length(wanted) == ncol(points) && setequal(wanted, colnames(points))
  if (same_names && !anyDuplicated(wanted)) points[, wanted, drop = FALSE] else points
}

as_vector <- function(argument, value) {
  if (!is.null(value)) as.vector(as_points(argument, value))
}
