import os

# Or its waiting threads would take the cores from those of OpenBLAS.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")

import faiss
import numpy as np


def run(points, options):
    squares, indices = faiss.knn(points, points, options["neighbors"] + 1)
    return {"distances": np.sqrt(squares[:, 1:]), "indices": indices[:, 1:]}
