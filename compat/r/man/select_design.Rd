\name{select_design}
\alias{select_design}
\alias{score_design}
\title{Choose, or rate, a design by any criterion}
\description{
\code{select_design} chooses the \code{n} candidates that are best by a criterion.
\code{score_design} gives the criterion of a design that you have.
}
\usage{
select_design(candidates, n, criterion = "coverage", metric = NULL, scale = NULL,
              weights = NULL, targets = NULL, fixed = NULL, start = NULL,
              columns = NULL, eligible = NULL, constraints = NULL,
              method = "best", nruns = 1, effort = 1, time_limit = NULL,
              seed = NULL, workers = NULL, progress = NULL, phases = NULL)

score_design(candidates, ids, criterion = "coverage", metric = NULL, scale = NULL,
             weights = NULL, targets = NULL, fixed = NULL, columns = NULL)
}
\arguments{
\item{candidates}{The points to choose from, one a row: a matrix, vector, data frame or tibble; a
  \code{dist} object; points of \pkg{sf} or \pkg{terra}; or a \pkg{terra} raster.}
\item{n}{How many points to choose, besides the fixed ones.}
\item{criterion}{A name or a value from \code{\link{criteria}}. If none is named,
  \code{select_design} looks out for far targets: see below.}
\item{metric}{One of the \code{\link{metrics}}. By default Euclidean, but great-circle km for
  geometry in longitude and latitude. A warning says when that plane is doubtful: for columns that
  look like degrees, a square matrix with zeros on its diagonal, or a column of several UTM zones.
  Naming \code{"euclidean"} silences it.}
\item{scale}{\code{"range"}, \code{"unit.sd"}, \code{"unscaled"}, or what to divide each column by.}
\item{weights}{A factor on each target's distance: a value for each, or the name of that column.
  Under the spread criteria a distance is multiplied by the weights of both its ends.}
\item{targets}{The points to cover; by default the candidates. With precomputed distances, a matrix
  of their distances to the candidates.}
\item{fixed}{Points that stay in the design: row numbers or names, a logical vector
  or the name of such a column, a table of points, or an earlier result. They need not be
  candidates. A vector that is not all whole numbers is one point. A mask must be logical, not 0 and 1.}
\item{start}{The \code{n} candidates that every run starts from, given likewise, or a matrix of row
  numbers with a row for each of \code{nruns}. For \code{"greedy"}, its first few points.}
\item{ids}{The design to rate, given as \code{fixed} is. }
\item{columns}{The names or numbers of the columns that are coordinates, or \code{"geometry"}. By
  default those of a result that is given as \code{fixed}, \code{start} or \code{ids}; else the
  geometry of points; else all columns or layers that are not named for another role.}
\item{eligible}{The rows that may be chosen: a logical vector, the name of such a column, or row
  numbers or names. The others are still covered.}
\item{constraints}{One of the \code{\link{constraints}}, or a list of them.}
\item{method}{\code{"best"} is the strongest search. \code{"swap"} exchanges points until no single
  swap helps. \code{"greedy"} adds one at a time, so its first points are a design too.}
\item{nruns}{How many independent runs to make. The best is returned.}
\item{effort}{Multiplies the work of \code{"best"}.}
\item{time_limit}{The most seconds to take, or a \code{difftime}. A search that it hurries may not repeat. If even a first
  design takes clearly longer, it is returned with a warning.}
\item{seed}{A whole number, which gives the design that Python's \code{coverdesign} gives for it
  and leaves R's random stream alone. Without it one uniform number is drawn for each run, so
  \code{\link{set.seed}} applies.}
\item{workers}{The number of threads, as in \code{\link{cover.design}}. It never changes the result.
  Inside \code{parallel::mclapply}, give 1.}
\item{progress}{Whether to show a bar, or a function to call with the share of the work that is
  done. By default an interactive session shows one after a second.}
\item{phases}{Rising totals of new points. With \code{c(20, 40)}, the first 20 and the first 40 of
  \code{best.id} are good designs too, beside the fixed points. Quotas and a budget speak of the
  whole design.}
}
\details{
Other tables are matched to the candidates' columns by name, or else by position. Points in another
coordinate system are projected. Beside geodata a plain table is in its system, but for columns named
as longitude and latitude, which are taken for WGS 84. A vector whose names are the rows' is put in
their order.

An earlier result stands for all its points and lends its columns. Its criterion, metric, scale and
weights must be given again. A warning says when its metric is dropped, or the scale of a result
given as \code{fixed} or \code{ids}; naming one, if only \code{scale = "unscaled"}, silences it.

The candidates of a raster are its cells with a value in every layer, which must fit in memory. Cell
numbers take the place of row numbers. Its layers are the coordinates, each scaled to unit variance,
and a message says so; \code{columns = "geometry"} spreads the points over the map instead. Fixed
points and targets take the values of the cells that they lie in. Wherever a value for each row is
wanted, a raster of one layer will do.

If the targets are the cells of a raster in degrees, and their areas differ by more than 1\%, each
counts by its area relative to the mean, and a message says so. That holds for the coverage criteria
with a finite \code{q}, \code{crit_reach}, \code{crit_mean_variance}, and a \code{share} below 1 in
\code{\link{cover_within}}. Any \code{weights} replace the areas.
}
\section{Far targets}{
Through \code{targets}, \code{eligible} or a constraint, a target may be far from every allowed site.
It would then set the coverage criterion, and draw the points toward it. If no criterion is named,
each target then counts by its distance beyond the least that it could have. \code{opt.crit},
\code{\link{backups}} and \code{\link{importance}} are of that excess, a warning names the farthest
targets, and \code{summary(result)$far} lists them all.

A criterion that is named, \code{"coverage"} too, keeps its formula, and warns when such targets set
its value. \code{score_design} always uses the formula.
}
\value{
\code{select_design} returns a \code{\link{coverdesign-result}}, and \code{score_design} a number.
}
\seealso{\code{\link{cover_within}}, when a distance sets the size of the design.
\link{coverdesign-classes} says how units, dates and other classes are read.}
\examples{
sites <- expand.grid(x = 1:20, y = 1:20)
first <- select_design(sites, 4, "minimax", seed = 1)
first

# Add three, east of x = 5 and at least 4 from every other point.
more <- select_design(sites, 3, "minimax", fixed = first, eligible = sites$x > 5,
                      constraints = separation(4), seed = 1)
score_design(sites, more, "total_distance")

# Build three, then three more, then the last three.
as.data.frame(select_design(sites, 9, phases = c(3, 6), seed = 1))

# One target lies far to the east. It warns, and the others are still served.
island <- select_design(sites, 8, targets = rbind(sites, c(40, 10)), seed = 1)
summary(island)$far
}
