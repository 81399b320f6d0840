from sklearn.cluster import HDBSCAN


def run(points, options):
    size = options["minClusterSize"]
    model = HDBSCAN(min_cluster_size=size, min_samples=options.get("minPoints", size), n_jobs=-1)
    return {"labels": model.fit_predict(points)}
