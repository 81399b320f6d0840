from scipy.spatial import cKDTree


def run(points, options):
    # scipy counts a point as its own first neighbour.
    distances, _ = cKDTree(points).query(points, k=options["neighbors"] + 1, workers=-1)
    return {"distances": distances[:, 1:]}
