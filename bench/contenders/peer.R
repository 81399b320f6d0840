# Runs an R peer for bench/runner.ts.

reply <- function(...) {
  cat(..., "\n")
  flush(stdout())
}

tryCatch(
  {
    request <- jsonlite::fromJSON(commandArgs(trailingOnly = TRUE)[1])
    peer <- new.env()
    sys.source(request$script, peer)
  },
  packageNotFoundError = function(error) {
    reply("@missing", conditionMessage(error))
    quit()
  }
)

read_words <- function(file, type) readBin(file, type, n = file.size(file) / 4, size = 4)
inputs <- list(matrix(read_words(request$pointsFile, "double"), ncol = request$dims, byrow = TRUE))
if (!is.null(request$labelsFile)) inputs[[2]] <- read_words(request$labelsFile, "integer")

commands <- file("stdin", "r")
while (length(command <- readLines(commands, n = 1)) > 0) {
  start <- Sys.time()
  if (command == "run") {
    result <- NULL
    result <- do.call(peer$run, c(inputs, list(request$options)))
  } else {
    for (field in intersect(names(result), request$fields)) {
      writeBin(as.double(t(result[[field]])), file.path(request$folder, field))
    }
  }
  reply("@done", as.double(Sys.time() - start, units = "secs"))
}
