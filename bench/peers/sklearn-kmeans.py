import numpy as np
from sklearn.cluster import KMeans


def run(points, options):
    if "centers" in options:
        k, start = len(options["centers"]), np.array(options["centers"], dtype=points.dtype)
    else:
        k, start = options["k"], options["seeding"]
    model = KMeans(k, init=start, n_init=1, max_iter=options["maxIterations"], tol=0, random_state=0)
    return {"inertia": model.fit(points).inertia_}
