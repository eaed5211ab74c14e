\name{coverdesign-result}
\alias{coverdesign-result}
\alias{assignment}
\alias{print.coverdesign}
\alias{summary.coverdesign}
\alias{plot.coverdesign}
\alias{as.data.frame.coverdesign}
\alias{as.matrix.coverdesign}
\title{A design, its summary and its picture}
\description{
The result of \code{\link{select_design}}, \code{\link{cover_within}} and \code{\link{thin_points}}.
It keeps its candidates' coordinates, and can be saved with \code{\link{saveRDS}}.
}
\usage{
assignment(design)
\method{print}{coverdesign}(x, digits = 4, ...)
\method{summary}{coverdesign}(object, digits = 4, ...)
\method{plot}{coverdesign}(x, ..., existing = NULL, legend = TRUE)
\method{as.data.frame}{coverdesign}(x, row.names = NULL, optional = FALSE, ...)
\method{as.matrix}{coverdesign}(x, ...)
}
\arguments{
\item{design, x, object}{A result.}
\item{digits}{Significant digits of the criterion.}
\item{row.names, optional}{As in \code{\link{as.data.frame}}.}
\item{...}{For \code{plot}, graphical parameters.}
\item{existing}{The network as it stood, as row numbers, a logical vector, a table of points or a
  result. Those of its sites that the design has are kept, and the others closed. By default it is the
  eligible candidates, if the design chose over half of them, without phases, to cover other
  \code{targets}; \code{integer(0)} says that there was none.}
\item{legend}{Whether to name the marks above a map that has several kinds.}
}
\details{
A result is a list of:
\describe{
\item{\code{design}}{The rows \code{best.id} with all their columns, in the class that they came
  in. A raster's cells come as \pkg{terra} points.}
\item{\code{best.id}}{The new rows, then the fixed ones.}
\item{\code{opt.crit}}{The criterion.}
\item{\code{fixed}, \code{outside}}{The fixed rows; and the coordinates of fixed points that are no
  candidates, or \code{NULL}.}
\item{\code{history}}{The swaps of the best run.}
\item{\code{other.designs}, \code{other.crit}}{The rows and the criterion of every run.}
}
\code{plot} draws new points as red dots, or each phase with its own mark; kept points, the fixed ones
among them, as black squares; and closed sites as open squares. They lie among the candidates and
targets: on the map if they have one, and otherwise in pairs of the first six columns. For precomputed
distances it draws how far the targets are from the design.
}
\value{
\code{assignment} gives a row for each \code{target}: its nearest \code{site} (\code{NA} if that is
no candidate), that \code{point}'s place among \code{best.id} and then \code{outside}, the
\code{distance}, and the target's \code{share} of the weight.

\code{summary} gives a list that has these, where they apply:
\describe{
\item{\code{stages}}{The number of \code{points}, and the \code{mean}, \code{median}, 95th percentile
  (\code{p95}) and \code{largest} distance from a target to them: before the new points, and after
  them or after each phase. A weight counts as so many copies of its target, and percentiles are
  those of \code{\link{quantile}} with \code{type = 2}.}
\item{\code{spent}}{For each budget, what the new points cost, and its \code{total}.}
\item{\code{groups}}{For each \code{\link{quotas}}, a table of the points in each group.}
\item{\code{far}}{Each \code{target} that is far from every allowed site, the farthest first, and the
  \code{least} distance that it can have.}
}

\code{as.data.frame} gives \code{best.id}, whether each is \code{fixed}, its \code{phase} if there
are phases (from 1, and 0 if fixed), any place, and the rows' own columns;
\code{as.matrix} gives the coordinates alone.
}
\seealso{\code{\link{backups}}, \code{\link{importance}}}
\examples{
out <- select_design(quakes, 5, "total_distance", columns = c("long", "lat"),
                     metric = "great_circle", seed = 1)
summary(out)
plot(out)
with(assignment(out), tapply(share, site, sum))
}
