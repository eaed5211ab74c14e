# The methods with fields absent, loaded after us and loaded before us; and the SPLUS calls.
source("helpers/expect.R")
pdf(NULL)

check_methods <- function() {
  for (columns in 1:3) {
    points <- uniform(60, columns)
    out <- coverdesign::cover.design(points, 4, fixed = 1:2, nruns = 2)
    stopifnot(
      identical(out[, 1], points[out$best.id, 1]),
      identical(out$best.design, out$design),
      any(grepl(substr(format(out[1, 1], digits = 7), 1, 5), capture.output(out), fixed = TRUE)),
      any(grepl("swap.out", capture.output(summary(out))))
    )
    plot(out)
    single <- coverdesign::cover.design(points, 1)
    capture.output(single, summary(single), plot(single))
  }
}

if (identical(commandArgs(TRUE), "fields-first")) {
  unloadNamespace("coverdesign")
  library(fields)
  library(coverdesign)
  check_methods()
  stopifnot(identical(getS3method("print", "spatialDesign"), fields::print.spatialDesign))
  quit()
}

check_methods()
plot(cover.design(uniform(30), 3, return.grid = FALSE))
expect_equal(rdist(cbind(0, 0), cbind(3, 4)), cbind(5))
expect_equal(rdist.earth(cbind(0, 0), cbind(90, 0), R = 2), matrix(pi))

# The three calls of Royle and Nychka's section 7.1, on data of the paper's shape.
chicago.locs <- cbind(runif(21, -88.4, -87.1), runif(21, 41.4, 42.4))
chicago.region <- rbind(chicago.locs, as.matrix(expand.grid(
  seq(-88.4, -87.1, length.out = 30), seq(41.4, 42.4, length.out = 24)
)))
chi.best5 <- cover.design(R=chicago.locs,nd=5,nruns=10,DIST=rdist.earth)
region.best5 <- cover.design(R=chicago.region,nd=5,nruns=10,DIST=rdist.earth)
best25.chi <- cover.design(R = chicago.region, nd = 4, nruns = 10, DIST = rdist.earth, fixed = 1:21)
plot(chicago.region, pch = ".")
points(best25.chi$best.design, pch = "o")
stopifnot(
  identical(chi.best5$best.design[, 1], chicago.locs[chi.best5$best.id, 1]),
  nrow(region.best5$best.design) == 5,
  best25.chi$best.design[5:25, ] == chicago.locs,
  !isNamespaceLoaded("fields")
)

if (has_package("fields")) {
  library(fields)
  check_methods()
  rscript <- file.path(R.home("bin"), "Rscript")
  stopifnot(system2(rscript, c("methods.R", "fields-first"), env = "R_TESTS=") == 0)
}
