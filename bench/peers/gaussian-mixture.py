import warnings

from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

warnings.simplefilter("ignore", ConvergenceWarning)


def run(points, options):
    mixture = GaussianMixture(
        options["k"], max_iter=options["maxIterations"], tol=options["tolerance"], random_state=0
    )
    labels = mixture.fit_predict(points)
    return {"labels": labels, "logLikelihood": [mixture.lower_bound_]}
