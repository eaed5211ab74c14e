# Print a line for each export and S3 method of a source package: its name, then formal=default.
folder <- normalizePath(commandArgs(trailingOnly = TRUE))
declared <- parseNamespaceFile(basename(folder), dirname(folder))
code <- new.env()
for (file in list.files(file.path(folder, "R"), "[.]R$", full.names = TRUE)) sys.source(file, code)

describe <- function(name, definition) {
  defaults <- vapply(formals(definition), function(x) paste(deparse(x), collapse = " "), "")
  writeLines(paste(c(name, sprintf("%s=%s", names(defaults), defaults)), collapse = "\t"))
}
describe_method <- function(generic, class, method, ...) {
  if (is.character(method)) method <- code[[method]]
  describe(sprintf("S3method(%s, %s)", generic, class), method)
}

for (name in declared$exports) describe(name, code[[name]])
for (row in seq_len(nrow(declared$S3methods))) {
  entry <- declared$S3methods[row, ]
  method <- if (is.na(entry[3])) paste0(entry[1], ".", entry[2]) else entry[3]
  describe_method(entry[1], entry[2], method)
}

# Most methods are registered on loading, so listen to that.
code$registerS3method <- describe_method
if (!is.null(code$.onLoad)) invisible(code$.onLoad(dirname(folder), "coverdesign"))
