import ast
import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from gmed import verify
from gmed.verify import costs as costs_module
from gmed.verify.costs import FromList, FromMatrix, FromPoints
from gmed.verify.metrics import NAMED_METRICS, Metric
from gmed.verify.recompute import CLOSED, FREE, OPEN, Lagrangian, plain_bound
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.metric_names import METRICS

NONE = np.array([], int)
ON_ROWS = [
    *(name for name in NAMED_METRICS if name not in ("precomputed", "costs")),
    "minkowski:3",
    "minkowski:0.5",
]


def points(values, metric, weights=None, categorical=(), n=None):
    return FromPoints(Metric(np.array(values), metric, categorical), n or len(values), weights)


@pytest.mark.parametrize("name", ["metrics", "costs", "recompute", "scopes", "tree", "tree_format", "claims"])
def test_imports_nothing_of_the_solver(name):
    nodes = list(ast.walk(ast.parse(Path(verify.__file__).with_name(f"{name}.py").read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    own = {module for module in imported if module.startswith(("gmed", "kmedoids_core", "numba"))}
    assert all(
        module.startswith("gmed.verify.") or (name, module) == ("claims", "gmed.data.dataset")
        for module in own
    )


def test_knows_every_metric_of_the_solver():
    assert {*NAMED_METRICS, "minkowski:P"} == set(METRICS)


@pytest.mark.parametrize("metric", ON_ROWS)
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
    if metric in ("jensenshannon", "braycurtis", "mahalanobis"):
        values = np.abs(values[:, :5])
    if metric in ("dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule"):
        values[values < 0] = 0
    rows = np.arange(20)
    expected = cost_source(values, metric, categorical).between(rows, rows)
    found = points(values, metric, None, categorical).between(rows, rows)
    assert np.allclose(found, expected, rtol=1e-11, atol=0)


def test_blocks_add_up_to_the_formula():
    rng = np.random.default_rng(0)
    X, weights, multipliers = rng.random((700, 3)), rng.random(700), rng.random(700) / 5
    weighted = weights[:, None] * cdist(X, X)
    rho = np.minimum(0, weighted - multipliers[:, None]).sum(axis=0)
    costs = points(X, "euclidean", weights)
    expected = multipliers.sum() + rho[:2].sum() + np.sort(rho[2:])[:3].sum()
    assert plain_bound(costs, multipliers, np.arange(2)).bound(5) == pytest.approx(expected, rel=1e-9)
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
    costs = FromMatrix(matrix, False, weights)
    assert costs.rounded_up(plain_bound(costs, multipliers, fixed).bound(k)) <= best.sum()


def test_only_whole_costs_round_the_bound_up():
    def proven(values):
        costs = points(values, "euclidean")
        return costs.rounded_up(plain_bound(costs, np.array([0.2, 0.2]), NONE).bound(1))

    assert proven([[0.0], [1.0]]) == 1
    assert proven([[0.0], [0.5]]) == pytest.approx(0.2)


def all_pairs(costs, radii, sites):
    return sorted(pair for piece in costs.within(radii, sites) for pair in zip(*piece, strict=True))


@pytest.mark.parametrize("n", [300, 200])
@pytest.mark.parametrize(
    "metric",
    [
        "euclidean",
        "euclidean-floor",
        "sqeuclidean",
        "manhattan",
        "chebyshev",
        "minkowski:0.5",
        "cosine",
        "haversine",
    ],
)
def test_the_k_d_tree_leaves_out_no_pair_that_matters(metric, n, monkeypatch):
    rng = np.random.default_rng(1)
    values, weights = rng.integers(1, 60, (300, 2)) * [1.0, 3.0], rng.integers(0, 3, n) * 1.5
    scan = points(values, metric, weights, n=n)
    monkeypatch.setattr(costs_module, "_FEWEST_TREE_PAIRS", 0)
    monkeypatch.setattr(costs_module, "_GROUP", 3)
    pruned, sites = points(values, metric, weights, n=n), rng.permutation(scan.n_sites)[:80]
    # Radii just past a cost, where an error of the pruning would show.
    radii = np.nextafter(np.sort(scan.between(np.arange(n), sites))[:, 6], np.inf)
    with np.errstate(all="ignore"):
        assert all_pairs(pruned, radii, sites) == all_pairs(scan, radii, sites)
        assert pruned.objective(sites[:9]) == pytest.approx(scan.objective(sites[:9]), rel=1e-14)


def test_a_list_of_pairs_is_its_matrix():
    rng = np.random.default_rng(2)
    matrix = np.where(rng.random((30, 9)) < 0.7, rng.integers(0, 9, (30, 9)), np.inf)
    weights, allowed = rng.integers(0, 3, 30).astype(float), np.nonzero(matrix < np.inf)
    listed, dense = (
        FromList(*allowed, matrix[allowed], matrix.shape, weights),
        FromMatrix(matrix, True, weights),
    )
    radii = rng.random(30) * 12
    assert all_pairs(listed, radii, np.arange(1, 8)) == all_pairs(dense, radii, np.arange(1, 8))
    objectives = [[costs.objective(np.arange(k)) for k in (1, 9)] for costs in (listed, dense)]
    assert objectives[0] == objectives[1]
    assert objectives[0][0] == np.inf > objectives[0][1]


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_of_a_fixing_is_that_of_the_opposite_choice(seed):
    rng = np.random.default_rng(seed)
    multipliers, gains = rng.random(5), rng.integers(0, 4, 7).astype(float)
    status, k = rng.choice([FREE, FREE, OPEN, CLOSED], 7), int(rng.integers(1, 6))
    relaxed, free = Lagrangian(multipliers, gains, status), np.flatnonzero(status == FREE)
    if relaxed.bound(k) < np.inf:
        for state, bounds in ((OPEN, relaxed.if_open(k, free)), (CLOSED, relaxed.if_closed(k, free))):
            forced = [np.where(np.arange(7) == site, state, status) for site in free]
            assert bounds == pytest.approx([Lagrangian(multipliers, gains, each).bound(k) for each in forced])
