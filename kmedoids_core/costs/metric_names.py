"""The names of the metrics, and which kind of source serves each."""

import math

from kmedoids_core._support.names import unknown_name

GIVEN = ("precomputed", "costs")  # The data are the costs themselves.
ON_PRESENCE = ("dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule")
FROM_SCIPY = ("braycurtis", "canberra", "jensenshannon", *ON_PRESENCE)
METRICS = (
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "euclidean-floor", "minkowski:P"),
    *("cosine", "correlation", "hamming", "jaccard", "haversine", "gower", "seuclidean", "mahalanobis"),
    *GIVEN,
    *FROM_SCIPY,
)

_SYNONYMS = {
    "l2": "euclidean",
    "minkowski": "euclidean",  # scipy's default power is 2.
    "l1": "manhattan",
    "cityblock": "manhattan",
    "chebychev": "chebyshev",
    "matching": "hamming",
    "sokalmichener": "rogerstanimoto",
}
# scipy accepts these too. They would make poor hints.
_ABBREVIATIONS = {
    short: name
    for name, shorts in {
        "chebyshev": "ch cheb cheby",
        "correlation": "co",
        "cosine": "cos",
        "euclidean": "e eu euclid m mi pnorm",
        "hamming": "h ha hamm",
        "jaccard": "j ja jacc",
        "jensenshannon": "js",
        "mahalanobis": "mah mahal",
        "manhattan": "c cb cblock",
        "seuclidean": "s se",
        "sqeuclidean": "sqe sqeuclid",
    }.items()
    for short in shorts.split()
}
_NAMED_POWERS = {1.0: "manhattan", 2.0: "euclidean", math.inf: "chebyshev"}
_SMALLEST_POWER = 0.1


def canonical_metric(name: str) -> str:
    """The one spelling of a metric's name."""
    spelling = str(name).strip().lower()
    spelling = _SYNONYMS.get(spelling) or _ABBREVIATIONS.get(spelling, spelling)
    family, _, argument = spelling.partition(":")
    if family == "minkowski":
        try:
            power = float(argument)
        except ValueError:
            power = math.nan
        if not power >= _SMALLEST_POWER:
            raise ValueError(
                f"metric {name!r} needs a power of at least {_SMALLEST_POWER}, as in minkowski:3"
            )
        return _NAMED_POWERS.get(power, f"minkowski:{power:.15g}")
    if spelling not in METRICS:
        raise ValueError(unknown_name("metric", name, [*METRICS, *_SYNONYMS]))
    return spelling
