# Time the R package against fields::cover.design, for the same result, on two threads.
#
#     R CMD INSTALL compat/r && Rscript benchmarks/r_speed.R
#
# Takes about ten minutes, nearly all of it in fields. Row names as arguments choose rows.
# Exits 1 if a result differs or a speed-up is under its floor.

invisible(suppressMessages(loadNamespace("fields")))

uniform <- function(rows, columns) {
  set.seed(1)
  matrix(runif(rows * columns), rows)
}
problem <- function(title, floor, ...) list(title = title, floor = floor, arguments = list(...))
problems <- list(
  small = problem("200 x 3", 100, uniform(200, 3), nd = 10),
  plane = problem("2,000 x 2", 200, uniform(2000, 2), nd = 30),
  wide = problem("2,000 x 8", 150, uniform(2000, 8), nd = 50),
  all_rows = problem("1,000 x 2, nn off", 300, uniform(1000, 2), nd = 10, nn = FALSE),
  large = problem("10,000 x 2", 400, uniform(10000, 2), nd = 100),
  ecology = problem(
    "2,500 grid cells, nruns=10, num.nn=200", NA, as.matrix(expand.grid(x = 1:50, y = 1:50)),
    nd = 125, nruns = 10, num.nn = 200
  )
)

# The result, and the median time of as many calls as fill `budget` seconds; at least one.
measure <- function(search, arguments, budget) {
  seconds <- NULL
  while (sum(seconds) <= budget) {
    set.seed(1)
    began <- Sys.time()
    result <- do.call(search, arguments)
    seconds <- c(seconds, as.double(Sys.time() - began, units = "secs"))
  }
  result$call <- result$DIST <- NULL
  list(result = result, seconds = median(seconds))
}

duration <- function(seconds) {
  if (seconds >= 1) sprintf("%.3g s", seconds) else sprintf("%.3g ms", 1000 * seconds)
}
row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
row("Candidates", "nd", "fields", "coverdesign", "Speed-up", "Floor", "Same result")
row(rep("---", 7))
chosen <- commandArgs(TRUE)
passed <- TRUE
for (case in if (length(chosen)) problems[match.arg(chosen, names(problems), TRUE)] else problems) {
  # Taking turns, both meet the same machine.
  times <- NULL
  while (sum(times[, 1]) < 8) {
    capture.output(theirs <- measure(fields::cover.design, case$arguments, 0))
    ours <- measure(coverdesign::cover.design, c(case$arguments, workers = 2), theirs$seconds / 10)
    times <- rbind(times, c(theirs$seconds, ours$seconds))
  }
  theirs$seconds <- median(times[, 1])
  ours$seconds <- median(times[, 2])
  gain <- theirs$seconds / ours$seconds
  same <- isTRUE(all.equal(theirs$result, ours$result))
  missed <- isTRUE(gain < case$floor)
  passed <- passed && same && !missed
  row(
    case$title, case$arguments$nd, duration(theirs$seconds), duration(ours$seconds),
    sprintf("%.0fx", gain), if (is.na(case$floor)) "" else paste0(case$floor, "x", if (missed) " MISSED"),
    if (same) "yes" else "NO"
  )
}
quit(status = if (passed) 0 else 1)
