from sklearn.metrics import silhouette_score


def run(points, labels, options):
    return {"value": silhouette_score(points, labels)}
