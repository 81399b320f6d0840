from pykdtree.kdtree import KDTree


def run(points, options):
    distances, _ = KDTree(points, leafsize=32).query(points, k=options["neighbors"] + 1)
    return {"distances": distances[:, 1:]}
