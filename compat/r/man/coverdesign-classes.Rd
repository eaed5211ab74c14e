\name{coverdesign-classes}
\alias{coverdesign-classes}
\title{How units, dates and other classes are read}
\description{Each class is read as its values, or refused with an error that names it.}
\section{Units}{
A radius, a distance, a separation or a kriging range may be a quantity of \pkg{units}. It is converted
to the unit of the coordinate system, to km on the globe, or to the unit that the columns or the
precomputed distances share. It is refused where no unit is known, as for plain columns, scaled
coordinates or a metric that is a function. A plain number is taken to be in that unit already.

Targets, fixed points and divisors are converted to the candidates' units, and a budget's total to that
of its costs. Unless they are scaled, columns of one dimension are converted to the unit of the first.
\code{\link{cover.design}} takes each column as it is, as \pkg{fields} does. The unit of weights is dropped.
}
\section{Other classes}{
\describe{
\item{\code{integer64}}{Its value. One that no double holds exactly is refused as a number, but may
  name a group.}
\item{\code{Date}, \code{POSIXct}, \code{difftime}}{They may name groups, and are refused as numbers.
  Convert them with \code{as.numeric}, in one unit for every table.}
\item{Factors, also a raster's}{Categories for \code{\link{metric_mixed}} and \code{\link{quotas}},
  and never numbers.}
\item{\code{haven_labelled}}{Its codes, with user missing values as \code{NA}. For \code{metric_mixed}
  it is categories if every value has a label. A quota may name a group by its code or its label.}
\item{Matrix and list columns}{A matrix is several coordinates. A list is refused.}
\item{Points with Z or M}{Their x and y. A message says when a Z that varies is left out, and
  geocentric coordinates are refused.}
}
}
\examples{
if (requireNamespace("units", quietly = TRUE)) {
  posts <- data.frame(along = units::set_units(seq(0, 5000, 250), "m"))
  thin_points(posts, units::set_units(2, "km"), seed = 1)
}
}
