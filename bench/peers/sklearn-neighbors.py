from sklearn.neighbors import NearestNeighbors


def run(points, options):
    search = NearestNeighbors(n_neighbors=options["neighbors"] + 1, algorithm="brute", n_jobs=-1)
    distances, indices = search.fit(points).kneighbors(points)
    return {"distances": distances[:, 1:], "indices": indices[:, 1:]}
