"""Holding each claim of a certificate against the data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmed.data.dataset import Dataset
from gmed.verify.certificate import Certificate
from gmed.verify.costs import FromList, FromMatrix, FromPoints, WeightedCosts
from gmed.verify.metrics import Metric
from gmed.verify.recompute import plain_bound
from gmed.verify.tree import TreeCheck
from gmed.verify.tree_format import StoredTree

# These belong to the formats: tightening one would fail certificates that are already issued.
TOLERANCE = 1e-9
OPTIMAL_GAP = 2e-7
BOUND_SHORTFALL = 1e-5  # The solver works in float32, and so claims a little less than the formula.
# Where a cost is a difference of rounded coordinates: its round-off, whatever its size.
_COST_ROUND_OFF = {
    "cosine": 1e-15,
    "correlation": 1e-15,
    "gower": 1e-15,
    "haversine": 1e-10,
    "jensenshannon": 2e-8,
}
_HAVERSINE_TOLERANCE = 2e-8  # The arcsine loses half its digits at the antipodes.


class Finding(NamedTuple):
    claim: str
    holds: bool
    detail: str


def check_claims(certificate: Certificate, dataset: Dataset) -> Iterator[Finding]:
    """The findings in order. They end early where a failure leaves nothing to recompute."""
    for check in (_data, _medoids):
        finding = check(certificate, dataset)
        yield finding
        if not finding.holds:
            return
    dataset.problem()  # Only to refuse data on which the metric is undefined; no cost is taken from it.
    with np.errstate(all="ignore"):  # An overflow gives inf or NaN, and then no comparison holds.
        costs = weighted_costs(dataset, certificate.metric)
        objective = costs.objective(np.array(certificate.medoids))
        slack = tolerance(certificate.metric) * objective if objective < math.inf else 0.0
        slack += _COST_ROUND_OFF.get(certificate.metric, 0.0) * float(costs.weights.sum())
        yield Finding(
            "objective",
            abs(certificate.objective - objective) <= slack,
            f"claimed {certificate.objective:.12g}, recomputed {objective:.12g}",
        )
        if certificate.tree:
            coverage = _coverage(certificate.tree)
            yield coverage
            if not coverage.holds:
                return
        needed = max(certificate.lower_bound or 0.0, certificate.optimal * objective * (1 - OPTIMAL_GAP))
        check_bound = _tree_bound if certificate.tree else _plain_bound
        finding, proven = check_bound(certificate, costs, objective, needed, slack)
    yield finding
    gap = max(0.0, 1 - proven / objective) if objective > slack else 0.0
    if certificate.optimal:
        holds = objective - proven <= OPTIMAL_GAP * objective + slack
        verdict = "proven" if holds else "claimed, but not proven"
        yield Finding("optimal", holds, f"{verdict}: the gap is {100 * gap:.3g}%")
    elif certificate.multipliers is not None or certificate.tree:
        yield Finding("optimal", True, f"not claimed; the gap is {100 * gap:.3g}%")


def weighted_costs(dataset: Dataset, metric: str) -> WeightedCosts:
    if dataset.pairs:
        pairs = dataset.pairs
        return FromList(pairs.clients, pairs.sites, pairs.costs, pairs.shape, dataset.weights)
    if metric in ("precomputed", "costs"):
        return FromMatrix(dataset.values, metric == "costs", dataset.weights)
    rows = dataset.values if dataset.sites is None else np.vstack([dataset.values, dataset.sites])
    return FromPoints(Metric(rows, metric, dataset.categorical), len(dataset.values), dataset.weights)


def tolerance(metric: str) -> float:
    return _HAVERSINE_TOLERANCE if metric == "haversine" else TOLERANCE


def _data(certificate: Certificate, dataset: Dataset) -> Finding:
    n, cause = len(dataset.values), "other values, or other settings for reading them"
    if certificate.format_version == 1 and dataset.changes:
        cause = (
            f"the file is now read differently, if an earlier gmed wrote this. {' '.join(dataset.changes)}"
        )
    if n != certificate.n:
        return Finding("data", False, f"{n} rows, but the certificate is for {certificate.n}: {cause}")
    if dataset.digest != certificate.data_digest:
        return Finding("data", False, f"digest {dataset.digest}, not {certificate.data_digest}: {cause}")
    sites = f" and {dataset.n_sites} sites" if dataset.separate_sites else ""
    return Finding("data", True, f"{n} rows{sites}, digest {dataset.digest}")


def _medoids(certificate: Certificate, dataset: Dataset) -> Finding:
    medoids, fixed, n = certificate.medoids, certificate.fixed, dataset.n_sites
    kind = "site" if dataset.separate_sites else "row"
    faults = [f"{kind} {row} is not in 0..{n - 1}" for row in medoids if not 0 <= row < n]
    if len(set(medoids)) < len(medoids) or len(set(fixed)) < len(fixed):
        faults.append(f"a {kind} is listed twice")
    if len(medoids) != certificate.k or not medoids:
        faults.append(f"{len(medoids)} are listed, and k = {certificate.k}")
    faults += [f"the fixed medoid {row} is left out" for row in sorted(set(fixed) - set(medoids))]
    return Finding("medoids", not faults, faults[0] if faults else f"{len(medoids)} distinct {kind}s")


def _coverage(tree: StoredTree) -> Finding:
    depth, lacking = tree.shape()
    if lacking:
        fault = (
            f"lacks {lacking} of its branches" if lacking > 0 else f"ends {-lacking} nodes before its list"
        )
        return Finding("tree", False, f"it {fault}")
    return Finding("tree", True, f"{len(tree.nodes)} nodes on {depth} levels cover every solution")


def _plain_bound(
    certificate: Certificate, costs: WeightedCosts, objective: float, needed: float, slack: float
) -> tuple[Finding, float]:
    """The finding, and the bound that is proven whatever was claimed."""
    claimed = certificate.lower_bound
    if certificate.multipliers is None:
        detail = (
            "none claimed" if claimed is None else f"claimed {claimed:.12g}, with no multipliers to prove it"
        )
        return Finding("lower bound", claimed is None, detail), 0.0
    relaxed = plain_bound(costs, np.array(certificate.multipliers), np.array(certificate.fixed, np.intp))
    proven = _rounded(costs, relaxed.bound(certificate.k), needed - slack)
    if claimed is None:
        return Finding("lower bound", True, f"none claimed, recomputed {proven:.12g}"), proven
    # A lower claim would be true, but it is not the one that these multipliers were issued with.
    holds = relaxed.formula(certificate.k) - BOUND_SHORTFALL * objective - slack <= claimed <= proven + slack
    return Finding("lower bound", holds, f"claimed {claimed:.12g}, recomputed {proven:.12g}"), proven


def _tree_bound(
    certificate: Certificate, costs: WeightedCosts, objective: float, needed: float, slack: float
) -> tuple[Finding, float]:
    assert certificate.tree
    claimed, fixed = certificate.lower_bound or 0.0, np.array(certificate.fixed, np.intp)
    least = claimed - slack - (1 if claimed % 1 == 0 else 0)  # No rounding could save a lower bound.
    weakest = TreeCheck(certificate.tree, needed, least).weakest(costs, certificate.k, fixed)
    proven = _rounded(costs, weakest.bound, needed - slack)
    if claimed > proven + slack:
        return Finding(
            "lower bound", False, f"claimed {claimed:.12g}, but {proven:.12g} at {weakest.place}"
        ), proven
    return Finding("lower bound", True, f"claimed {claimed:.12g}, recomputed {proven:.12g}"), proven


def _rounded(costs: WeightedCosts, bound: float, needed: float) -> float:
    """Rounded up only where that is needed, since it may take a look at every pair."""
    if not 0 < bound < math.inf:
        return 0.0  # No cost is negative.
    return costs.rounded_up(bound) if needed - 1 < bound < needed else bound
