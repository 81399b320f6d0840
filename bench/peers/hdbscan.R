loadNamespace("dbscan")

run <- function(points, options) {
  list(labels = dbscan::hdbscan(points, minPts = options$minClusterSize)$cluster - 1)
}
