"""The tables on which a whole call is measured.

The UCI files are looked up in `tables/` under the folder that GMED_DATA names.
"""

import os
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Case(NamedTuple):
    table: str
    k: int
    release: float  # The mean objective of gmed 0.1.0's default call, with seeds 0 to 2 (letter: 0 and 1).
    metric: str = "euclidean"

    def __str__(self) -> str:
        return f"{self.table}, {self.k}"


TUNED_ON = [
    Case("optdigits", 10, 106597.774),
    Case("spambase", 20, 22301.5933),
    Case("pendigits", 10, 493133.268),
    Case("pendigits", 100, 274770.786),
    Case("letter", 26, 112321.257),
    Case("stand-in 6000x384", 50, 2675.90499, "cosine"),
    Case("stand-in 3000x256", 10, 3152.4655),
]
# No default may be chosen on these.
HELD_OUT = [
    Case("segment", 7, 4798.65126),
    Case("abalone", 3, 883.099195),
    Case("winequality", 30, 9645.59729),
    Case("page-blocks", 5, 6880.29414),
    Case("page-blocks", 200, 1812.56686),
    Case("stand-in 8000x512", 25, 3995.0547, "cosine"),
]

# The file, how numpy reads its features, and whether they are standardised.
_FILES: dict[str, tuple[str, dict[str, Any], bool]] = {
    "optdigits": ("optdigits.tra", {"usecols": range(64)}, False),
    "spambase": ("spambase.data", {"usecols": range(57)}, True),
    "pendigits": ("pendigits.tra", {"usecols": range(16)}, False),
    "letter": ("letter-recognition.data", {"usecols": range(1, 17)}, False),
    "segment": ("segment.arff", {"usecols": range(19), "comments": ["%", "@"]}, True),
    "abalone": ("abalone.data", {"usecols": range(1, 8)}, False),
    "winequality": ("winequality-white.csv", {"usecols": range(11), "delimiter": ";", "skiprows": 1}, True),
    "page-blocks": ("page-blocks.data", {"usecols": range(10), "delimiter": None}, True),
}


@cache
def points_of(table: str) -> NDArray[np.float64]:
    if table.startswith("stand-in"):
        return _embedding(*map(int, table.split()[1].split("x")))
    file, options, standardised = _FILES[table]
    path = Path(os.environ.get("GMED_DATA", "."), "tables", file)
    if not path.exists():
        raise SystemExit(f"{path} is missing. It is from the UCI Machine Learning Repository; set GMED_DATA")
    options = {"delimiter": ",", **options}
    points = np.loadtxt(path, **options)
    if standardised:
        points = (points - points.mean(axis=0)) / np.where(np.ptp(points, axis=0), points.std(axis=0), 1)
    return points


def _embedding(rows: int, columns: int) -> NDArray[np.float64]:
    """A stand-in for text embeddings: unit vectors in uneven, overlapping topics, with a falling spectrum."""
    rng, topics = np.random.default_rng([rows, columns]), 80
    members = rng.choice(topics, rows, p=rng.dirichlet(np.ones(topics)))
    vectors = rng.normal(size=(topics, columns))[members] + 1.2 * rng.normal(size=(rows, columns))
    vectors = vectors / np.sqrt(np.arange(1, columns + 1)) + 0.05
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
