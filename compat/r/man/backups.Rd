\name{backups}
\alias{backups}
\title{Rows that could stand in for a design's points}
\description{For each new point, the rows that could best replace it and keep the constraints.}
\usage{
backups(design, k = 1, apart = NULL, distinct = FALSE)
}
\arguments{
\item{design}{A \code{\link{coverdesign-result}}.}
\item{k}{How many backups for each new point.}
\item{apart}{The least distance from a backup to the point that it replaces. It is measured as the
  design's first \code{\link{separation}} is, or without one as \code{separation(apart)} would be,
  and may have a \link[=coverdesign-classes]{unit}.}
\item{distinct}{Whether a row may be the backup of one point only.}
}
\value{
A data frame that gives, for each new \code{site} and by \code{rank}, its \code{backup} and the
\code{criterion} after that one exchange. A site has fewer, or none, if the rules leave no more. For
\code{\link{cover_within}} a backup may reach less than the goal, as its criterion then shows.
}
\examples{
plots <- select_design(expand.grid(x = 1:20, y = 1:20), 4, seed = 1)
backups(plots)

# Not the next cell of the same field, and no cell twice.
backups(plots, 2, apart = 3, distinct = TRUE)
}
