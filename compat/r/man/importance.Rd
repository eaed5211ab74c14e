\name{importance}
\alias{importance}
\title{How much each point is missed, and the order in which to close them}
\description{
The point that is missed least closes first, and the others are then rated again.
}
\usage{
importance(design)
}
\arguments{
\item{design}{A \code{\link{coverdesign-result}}.}
}
\details{
Fixed points are ranked too, and closing heeds no quota. In a result of \code{\link{thin_points}} a
point is worth its own weight, so the lightest close first.

Other packages have a function of this name. Beside them, write \code{coverdesign::importance}.
}
\value{
A data frame with a row for each point, as in \code{best.id} and then \code{outside}. A criterion is
\code{NA} where too few points are left for it.
\item{site}{Its row among the candidates, or \code{NA} if it is no candidate.}
\item{criterion}{That of the design without this point alone.}
\item{order}{1 for the first to close.}
\item{remaining}{The criterion once this point and all before it in that order are closed.}
\item{fixed}{Whether it was fixed.}
}
\examples{
# Rank a whole network of 12 stations by how they serve a grid.
cells <- expand.grid(x = 1:20, y = 1:20)
stations <- cells[c(5, 18, 47, 48, 130, 175, 222, 240, 301, 333, 334, 399), ]
ranked <- importance(select_design(stations, 12, "total_distance", targets = cells, seed = 1))
ranked[order(ranked$order), ]
}
