\name{metrics}
\alias{metrics}
\alias{metric_minkowski}
\alias{metric_mixed}
\title{How distances are taken}
\description{The values of \code{metric} in \code{\link{select_design}}.}
\usage{
metric_minkowski(p)
metric_mixed(beta = 1)
}
\arguments{
\item{p}{The order, from 1 (Manhattan) to \code{Inf} (Chebyshev).}
\item{beta}{What one differing category adds to the squared Euclidean distance of the numbers.
  Factors, ordered or not, text and logical columns are categories, and so is a labelled column
  whose every value has a label. A column that \code{\link{quotas}} names is left out of the
  distance, with a warning, unless \code{columns} says which to use.}
}
\details{
These go by name: \code{"euclidean"}, \code{"manhattan"}, \code{"chebyshev"}, \code{"hamming"},
\code{"cosine"}, \code{"jaccard"}, \code{"mahalanobis"}, and \code{"great_circle"}, which is in km and
takes longitude then latitude unless words such as \code{lat} and \code{lon} in the columns' names say
otherwise.

With \code{"precomputed"} the candidates are a square matrix of distances, or one of clients (rows)
by sites (columns); \code{Inf} means no route. A \code{dist} object needs no \code{metric}.

A function takes two matrices and returns the matrix of distances between their rows. It runs on one
thread; \code{\link{rdist}} and \code{\link{rdist.earth}} (miles) run in the engine.
}
\value{A metric.}
\examples{
select_design(iris, 3, metric = metric_mixed(), scale = "range", seed = 1)
select_design(eurodist, 3, "minimax", seed = 1)
}
