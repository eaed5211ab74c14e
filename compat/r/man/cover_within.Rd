\name{cover_within}
\alias{cover_within}
\alias{thin_points}
\title{Designs whose size follows from a distance}
\description{
\code{cover_within} chooses the fewest candidates that leave no target farther than a radius.
\code{thin_points} keeps the most rows of which no two are closer than a distance. Each count is the
best found, not a proven one.
}
\usage{
cover_within(candidates, radius, times = 1, share = 1, metric = NULL, scale = NULL,
             weights = NULL, targets = NULL, fixed = NULL, columns = NULL,
             eligible = NULL, constraints = NULL, method = "best", nruns = 1,
             effort = 1, time_limit = NULL, seed = NULL, workers = NULL,
             progress = NULL)

thin_points(candidates, distance, metric = NULL, scale = NULL, weights = NULL,
            fixed = NULL, columns = NULL, eligible = NULL, constraints = NULL,
            method = "best", nruns = 1, effort = 1, time_limit = NULL, seed = NULL,
            workers = NULL, progress = NULL)
}
\arguments{
\item{radius, distance}{In the units of the metric, after any scaling. A target exactly this far
  away is reached, and two rows exactly this far apart may both stay. For a raster it is measured
  on the map, unless \code{columns} names layers. A quantity of \pkg{units} is converted; see
  \link{coverdesign-classes}.}
\item{times}{How many points, the fixed ones among them, must reach a target.}
\item{share}{The share of the targets' weight that must be reached.}
\item{weights}{What each target counts toward the share; or for thinning, what each row is worth.
  They do not stretch the distance.}
\item{method}{\code{"best"} or \code{"greedy"}.}
\item{candidates, metric, scale, targets, fixed, columns, eligible, constraints}{As in
  \code{\link{select_design}}.}
\item{nruns, effort, time_limit, seed, workers, progress}{As in \code{\link{select_design}}.}
}
\value{
A \code{\link{coverdesign-result}}, whose \code{opt.crit} is the weight that is reached or kept.
}
\examples{
cover_within(1:15, 2)$best.id
thin_points(quakes[c("long", "lat")], 500, metric = "great_circle", seed = 1)
}
