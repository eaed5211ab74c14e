# The wording of errors.

fail <- function(...) stop(..., call. = FALSE)

shown <- function(value) {
  if (inherits(value, c("Date", "POSIXt", "difftime")) && length(value) == 1) return(sprintf("%s (%s)", format(value), class(value)[1]))
  if (is.factor(value)) return(paste("an object of class", class(value)[1]))
  if (is.object(value) && !is.atomic(value)) return(paste("an object of class", class(value)[1]))
  text <- deparse(value, width.cutoff = 40L, nlines = 1L)
  sprintf("%s (%s)", text, class(value)[1])
}
