# Classes whose storage is not their value: bit64's integer64, haven's labelled, units, and times.

CLASS_PACKAGES <- c(integer64 = "bit64", haven_labelled = "haven", units = "units")

is_wrapped <- function(value) inherits(value, names(CLASS_PACKAGES))

is_time <- function(value) inherits(value, c("Date", "POSIXt", "difftime"))

# readRDS() loads no package, and without its methods even `[` turns an integer64 into noise.
load_classes <- function(argument, value) {
  if (is.data.frame(value)) for (column in value) load_classes(argument, column)
  for (class in intersect(oldClass(value), names(CLASS_PACKAGES))) {
    if (!requireNamespace(CLASS_PACKAGES[[class]], quietly = TRUE)) {
      fail(argument, " holds the class ", class, "; install the package ", CLASS_PACKAGES[[class]], " to read it")
    }
  }
}

# The values themselves, with their shape and names. Any unit is dropped.
unwrapped <- function(argument, value) {
  if (!is_wrapped(value)) return(value)
  load_classes(argument, value)
  cells <- as.vector(unclass(value))
  if (inherits(value, "integer64")) {
    whole <- structure(cells, class = "integer64")
    cells <- suppressWarnings(as.double(whole))
    large <- which(abs(cells) >= 2^53)
    for (k in large[!(bit64::as.integer64(cells[large]) == whole[large]) %in% TRUE]) {
      fail(
        argument, " has the integer64 ", as.character(whole[k]),
        ", which no double holds exactly; subtract an offset, or leave it out if it is an id"
      )
    }
  } else if (inherits(value, "haven_labelled")) {
    # SPSS declares codes, such as -99, that stand for a missing value.
    cells[is.na(value)] <- NA
  }
  attributes(cells) <- attributes(value)[intersect(c("names", "dim", "dimnames"), names(attributes(value)))]
  cells
}

# Text that tells categories apart. As doubles, long ids would merge.
category_text <- function(argument, value) {
  load_classes(argument, value)
  as.character(if (inherits(value, "integer64")) value else unwrapped(argument, value))
}

value_labels <- function(value) if (inherits(value, "haven_labelled")) attr(value, "labels", exact = TRUE)

# Whether metric_mixed() takes a column for categories. Times and lists are left to be refused.
is_category <- function(column) {
  if (is_time(column) || is.list(column) || NCOL(column) != 1) return(FALSE)
  codes <- value_labels(column)
  !is.numeric(column) || length(codes) > 0 && all(unwrapped("candidates", column) %in% c(codes, NA))
}
