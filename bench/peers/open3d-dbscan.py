import numpy as np
import open3d


def run(points, options):
    # It copies f64 in one piece, and anything else a row at a time.
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points.astype(np.float64)))
    return {"labels": np.asarray(cloud.cluster_dbscan(options["radius"], options["minPoints"]))}
