from scipy.spatial import cKDTree


def run(points, options):
    tree = cKDTree(points, balanced_tree=False)
    # A point is its own first neighbour.
    distances, _ = tree.query(points, k=options["neighbors"] + 1, workers=-1)
    return {"distances": distances[:, 1:]}
