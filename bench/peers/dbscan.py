from sklearn.cluster import DBSCAN


def run(points, options):
    model = DBSCAN(eps=options["radius"], min_samples=options["minPoints"], n_jobs=-1)
    return {"labels": model.fit_predict(points)}
