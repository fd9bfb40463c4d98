"""A caller's own metric reaches the command line as its saved matrix, never as code."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import kmedoids_core


def rooted(first, second):
    return np.sqrt(np.abs(first - second)).sum()


def test_a_functions_certificate_is_checked_against_its_saved_matrix(gmed, lots):
    matrix = cdist(lots, lots, rooted)
    np.save("own.npy", matrix)
    np.save("other.npy", 2 * matrix)
    gmed("solve own.npy --metric precomputed -k 3 --certificate own.json")
    certificate = json.loads(Path("own.json").read_text())
    assert certificate["objective"] == pytest.approx(kmedoids_core.solve(lots, 3, metric=rooted).objective)
    gmed("verify own.json own.npy")
    gmed("verify own.json other.npy", code=1)

    Path("code.json").write_text(json.dumps(certificate | {"metric": "math:dist"}))
    assert "math:dist" in gmed("verify code.json own.npy", code=2).output
    assert "unknown metric" in gmed("solve lots.csv -k 3 --metric math:dist", code=2).output
