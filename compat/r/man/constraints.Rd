\name{constraints}
\alias{constraints}
\alias{separation}
\alias{quotas}
\alias{budget}
\title{Rules that a design keeps}
\description{
Every criterion and method keeps them. If no design can, or none is found, the call stops and says why.
}
\usage{
separation(distance, on = NULL, metric = NULL)
quotas(groups, counts)
budget(costs, total)
}
\arguments{
\item{distance}{No new point is closer than this to another point. Two fixed points may be.
  It may have a \link[=coverdesign-classes]{unit}.}
\item{on}{Where it is measured: columns of the candidates, or a table or \code{dist} with a row for
  each. By default on the map if there is one, and otherwise on the design's own coordinates,
  unscaled.}
\item{metric}{One of the \code{\link{metrics}}. By default great-circle km for geometry in longitude
  and latitude, the design's own metric for its own coordinates, and otherwise Euclidean.}
\item{groups, costs}{A value for each candidate, or the name of that column.}
\item{counts}{A count, or \code{c(least, most)}, for every group; a named vector or list of those,
  which leaves other groups free; or \code{"proportional"} to the groups' rows. Fixed points count.}
\item{total}{The most that the new points may cost together. It may have a unit if the costs do.}
}
\value{A constraint.}
\examples{
rules <- list(quotas("Species", list(setosa = 1, virginica = c(2, Inf))), separation(0.5))
select_design(iris, 6, constraints = rules, seed = 1)
}
