import ast
import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from gmed.verify import recompute
from gmed.verify.recompute import NAMED_METRICS, Costs
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.metric_names import METRICS

NONE = np.array([], int)


def test_imports_nothing_of_the_project():
    nodes = list(ast.walk(ast.parse(Path(recompute.__file__).read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert imported == {"math", "collections.abc", "typing", "numpy"}


def test_knows_every_metric_of_the_solver():
    assert {*NAMED_METRICS, "minkowski:P"} == set(METRICS)


@pytest.mark.parametrize("metric", [*NAMED_METRICS, "minkowski:3", "minkowski:0.5"])
@pytest.mark.parametrize("scale", [1, 1e-20, 1e30])
def test_agrees_with_the_solver_on_every_cost(metric, scale):
    rng = np.random.default_rng(0)
    values, categorical = rng.normal(size=(20, 20)) * scale, []
    if metric in ("hamming", "jaccard", "gower"):
        values = rng.integers(0, 3, (20, 5)) * float(scale)
        values[:2] = 0
    if metric == "gower":
        values[rng.random(values.shape) < 0.2] = np.nan
        values[:, 4], values[2], categorical = 7, [1, np.nan, np.nan, np.nan, np.nan], [1]
        values[3, 0] = np.nan
    if metric == "haversine":
        values = rng.uniform(-90, 90, (20, 2)) * [1, 2]
    if metric == "precomputed":
        values = np.abs(values) * (1 - np.eye(20))
    rows = np.arange(20)
    expected = cost_source(values, metric, categorical).between(rows, rows)
    found = Costs(values, metric, None, categorical).between(rows, rows)
    assert np.allclose(found, expected, rtol=1e-12, atol=0)


def test_blocks_add_up_to_the_formula():
    rng = np.random.default_rng(0)
    points, weights, multipliers = rng.random((700, 3)), rng.random(700), rng.random(700) / 5
    weighted = weights[:, None] * cdist(points, points)
    rho = np.minimum(0, weighted - multipliers[:, None]).sum(axis=0)
    costs = Costs(points, "euclidean", weights, ())
    expected = multipliers.sum() + rho[:2].sum() + np.sort(rho[2:])[:3].sum()
    assert costs.bound(multipliers, 5, np.arange(2)) == pytest.approx((expected, expected), rel=1e-9)
    assert costs.objective(np.arange(200)) == pytest.approx(weighted[:, :200].min(axis=1).sum())


@given(st.integers(0, 10**6), st.sampled_from([1, 0.5, 1e-20]), st.sampled_from([0, 1e16, -1e17]))
def test_no_multipliers_prove_more_than_the_optimum(seed, unit, offset):
    rng = np.random.default_rng(seed)
    matrix, weights = rng.integers(0, 6, (7, 7)) * (1 - np.eye(7)) * unit, rng.integers(0, 3, 7).astype(float)
    k = int(rng.integers(1, 4))
    fixed = rng.permutation(7)[: rng.integers(k + 1)]
    solutions = [rows for rows in itertools.combinations(range(7), k) if set(fixed) <= set(rows)]
    best = min((weights * matrix[:, rows].min(axis=1) for rows in solutions), key=np.sum)
    multipliers = best + rng.random(7) * unit + offset
    assert Costs(matrix, "precomputed", weights, ()).bound(multipliers, k, fixed).proven <= best.sum()


def test_only_whole_costs_round_the_bound_up():
    def proven(points):
        return Costs(np.array(points), "manhattan", None, ()).bound(np.array([0.2, 0.2]), 1, NONE).proven

    assert proven([[0.0], [1.0]]) == 1
    assert proven([[0.0], [0.5]]) == pytest.approx(0.2)
