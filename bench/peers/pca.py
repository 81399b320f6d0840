from sklearn.decomposition import PCA


def run(points, options):
    # Its default at this size is approximate.
    pca = PCA(options["dims"], svd_solver="full")
    return {"data": pca.fit_transform(points), "explainedVariance": pca.explained_variance_}
