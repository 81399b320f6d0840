import os

# Or its waiting threads would take the cores from those of OpenBLAS.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")

import faiss
import numpy as np


def run(points, options):
    count, dims = points.shape
    start = np.array(options["centers"], dtype=np.float32)
    # By default it trains on a sample.
    model = faiss.Kmeans(dims, len(start), niter=options["maxIterations"], max_points_per_centroid=count)
    model.train(points, init_centroids=start)
    squares, _ = model.assign(points)
    return {"inertia": squares.sum(dtype=np.float64)}
