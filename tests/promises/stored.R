# One of each result that users keep with saveRDS, and what they do with it afterwards.
#
#   Rscript stored.R LIBRARY store FOLDER
#   Rscript stored.R LIBRARY use FILE
arguments <- commandArgs(trailingOnly = TRUE)
library(coverdesign, lib.loc = arguments[1])
options(warn = 2)

store <- function(folder) {
  set.seed(1)
  points <- matrix(runif(28), 14, dimnames = list(NULL, c("x", "y")))
  sites <- data.frame(points, soil = c("clay", "sand"), cost = 0:13 %% 5)
  rules <- list(separation(0.3), quotas("soil", c(1, 2)), budget("cost", 7))
  results <- list(
    select = select_design(points, 3, seed = 1),
    constrained = select_design(
      sites, 3, "total_distance",
      columns = c("x", "y"), eligible = 1:12, constraints = rules, seed = 1
    ),
    cover_within = cover_within(points, 0.4, seed = 1),
    thin_points = thin_points(points, 0.3, weights = 1:14, fixed = 3, seed = 1),
    cover.design = cover.design(points, 3)
  )
  for (name in names(results)) saveRDS(results[[name]], file.path(folder, paste0(name, ".rds")))
}

# A line for each column of numbers. The layout of what is printed may change, so it is left out.
use <- function(file) {
  result <- readRDS(file)
  stopifnot(length(capture.output(print(result))) > 0)
  stopifnot(length(capture.output(print(summary(result)))) > 0)
  found <- list(best.id = result$best.id, opt.crit = result$opt.crit)
  if (inherits(result, "coverdesign")) {
    found <- c(found, assignment = assignment(result), backups = backups(result, 2))
  }
  for (name in names(found)) cat(name, sprintf("%.17g", as.double(found[[name]])), "\n")
}

switch(arguments[2], store = store, use = use)(arguments[3])
