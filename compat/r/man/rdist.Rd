\name{rdist}
\alias{rdist}
\alias{rdist.earth}
\title{Euclidean and great-circle distances}
\description{
The distances between two sets of points. They let a script pass \code{DIST = rdist.earth} without
the \pkg{fields} package. Where that package is loaded, they call its functions of the same names.
}
\usage{
rdist(x1, x2 = NULL, compact = FALSE)
rdist.earth(x1, x2 = NULL, miles = TRUE, R = NULL)
}
\arguments{
\item{x1, x2}{Points, one a row; for \code{rdist.earth}, longitude then latitude in degrees. By
  default \code{x2} is \code{x1}.}
\item{compact}{Whether to return a \code{\link{dist}} object, if there is no \code{x2}.}
\item{miles}{Miles (radius 3963.34), or else kilometres (6378.388).}
\item{R}{Another radius.}
}
\value{A matrix with a row for each point of \code{x1} and a column for each point of \code{x2}.}
\examples{
rdist(cbind(0, 0), cbind(3, 4))
rdist.earth(cbind(0, 0), cbind(1, 0), miles = FALSE)
}
