from hdbscan import HDBSCAN


def run(points, options):
    size = options["minClusterSize"]
    # It does not count the point itself, and by default its spanning tree is approximate.
    others = options.get("minPoints", size) - 1
    model = HDBSCAN(min_cluster_size=size, min_samples=others, approx_min_span_tree=False, core_dist_n_jobs=-1)
    return {"labels": model.fit_predict(points)}
