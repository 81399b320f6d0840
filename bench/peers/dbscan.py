import numpy as np
from sklearn.cluster import DBSCAN


def run(points, options):
    model = DBSCAN(eps=options["radius"], min_samples=options["minPoints"], n_jobs=-1).fit(points)
    core = np.zeros(len(points), np.uint8)
    core[model.core_sample_indices_] = 1
    return {"labels": model.labels_, "core": core}
