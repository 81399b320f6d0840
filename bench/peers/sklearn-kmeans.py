import numpy as np
from sklearn.cluster import KMeans


def run(points, options):
    start = np.array(options["centers"], dtype=np.float32)
    model = KMeans(len(start), init=start, n_init=1, max_iter=options["maxIterations"], tol=0, algorithm="lloyd")
    return {"inertia": model.fit(points).inertia_}
