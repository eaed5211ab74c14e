\name{spatialDesign}
\alias{spatialDesign}
\alias{print.spatialDesign}
\alias{summary.spatialDesign}
\alias{plot.spatialDesign}
\alias{[.spatialDesign}
\alias{$.spatialDesign}
\title{Look at a design}
\description{
For a result \code{x} of \code{\link{cover.design}}, \code{print(x)} shows the chosen coordinates
and \code{x[i, j]} indexes them. \code{summary(x, digits = 4)} gives the criterion and the swaps.
\code{plot(x, ...)} draws the design over its candidates, as a pairs plot past two columns.
\code{x$best.design} is the SPLUS name of \code{x$design}.

Where \pkg{fields} is loaded, its own \code{print}, \code{summary}, \code{plot} and \code{[} are
used, so that the output of a script stays as it was.
}
\examples{
x <- cover.design(expand.grid(east = 1:12, north = 1:12), 6)
x[, "east"]
summary(x)
plot(x)
}
