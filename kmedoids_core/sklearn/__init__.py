"""k-medoids as a scikit-learn estimator."""

try:
    from sklearn.utils.validation import validate_data  # noqa: F401
except ImportError as error:
    raise ImportError("KMedoids needs scikit-learn 1.6 or later: install gmed's `sklearn` extra") from error

from kmedoids_core.sklearn.estimator import KMedoids

__all__ = ["KMedoids"]
