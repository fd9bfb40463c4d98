"""Holding each claim of a certificate against the data."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmed.data.loading import Dataset
from gmed.verify.certificate import Certificate
from gmed.verify.recompute import Costs

# These belong to format 1: tightening one would fail certificates that are already issued.
TOLERANCE = 1e-9
OPTIMAL_GAP = 2e-7
BOUND_SHORTFALL = 1e-5  # The solver works in float32, and so claims a little less than the formula.
# Where a cost is a difference of rounded coordinates: its round-off, whatever its size.
_COST_ROUND_OFF = {"cosine": 1e-15, "correlation": 1e-15, "gower": 1e-15, "haversine": 1e-10}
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
    costs = Costs(dataset.values, certificate.metric, dataset.weights, dataset.categorical)
    with np.errstate(all="ignore"):  # An overflow gives inf or NaN, and then no comparison holds.
        objective = costs.objective(np.array(certificate.medoids))
        slack = tolerance(certificate.metric) * objective if objective < math.inf else 0.0
        slack += _COST_ROUND_OFF.get(certificate.metric, 0.0) * float(costs.weights.sum())
        yield Finding(
            "objective",
            abs(certificate.objective - objective) <= slack,
            f"claimed {certificate.objective:.12g}, recomputed {objective:.12g}",
        )
        finding, proven = _bound(certificate, costs, objective, slack)
    yield finding
    gap = max(0.0, 1 - proven / objective) if objective > slack else 0.0
    if certificate.optimal:
        holds = objective - proven <= OPTIMAL_GAP * objective + slack
        verdict = "proven" if holds else "claimed, but not proven"
        yield Finding("optimal", holds, f"{verdict}: the gap is {100 * gap:.3g}%")
    elif certificate.multipliers is not None:
        yield Finding("optimal", True, f"not claimed; the gap is {100 * gap:.3g}%")


def tolerance(metric: str) -> float:
    return _HAVERSINE_TOLERANCE if metric == "haversine" else TOLERANCE


def _data(certificate: Certificate, dataset: Dataset) -> Finding:
    n = len(dataset.values)
    if n != certificate.n:
        return Finding("data", False, f"{n} rows, but the certificate is for {certificate.n}")
    if dataset.digest != certificate.data_digest:
        cause = "other values, or other settings for reading them"
        return Finding("data", False, f"digest {dataset.digest}, not {certificate.data_digest}: {cause}")
    return Finding("data", True, f"{n} rows, digest {dataset.digest}")


def _medoids(certificate: Certificate, dataset: Dataset) -> Finding:
    medoids, fixed, n = certificate.medoids, certificate.fixed, len(dataset.values)
    faults = [f"row {row} is not in 0..{n - 1}" for row in medoids if not 0 <= row < n]
    if len(set(medoids)) < len(medoids) or len(set(fixed)) < len(fixed):
        faults.append("a row is listed twice")
    if len(medoids) != certificate.k or not medoids:
        faults.append(f"{len(medoids)} are listed, and k = {certificate.k}")
    faults += [f"the fixed medoid {row} is left out" for row in sorted(set(fixed) - set(medoids))]
    return Finding("medoids", not faults, faults[0] if faults else f"{len(medoids)} distinct rows")


def _bound(certificate: Certificate, costs: Costs, objective: float, slack: float) -> tuple[Finding, float]:
    """The finding, and the bound that is proven whatever was claimed."""
    claimed = certificate.lower_bound
    if certificate.multipliers is None:
        detail = (
            "none claimed" if claimed is None else f"claimed {claimed:.12g}, with no multipliers to prove it"
        )
        return Finding("lower bound", claimed is None, detail), 0.0
    bound = costs.bound(
        np.array(certificate.multipliers), certificate.k, np.array(certificate.fixed, np.intp)
    )
    proven = bound.proven if 0 < bound.proven < math.inf else 0.0  # No cost is negative.
    if claimed is None:
        return Finding("lower bound", True, f"none claimed, recomputed {proven:.12g}"), proven
    # A lower claim would be true, but it is not the one that these multipliers were issued with.
    holds = bound.formula - BOUND_SHORTFALL * objective - slack <= claimed <= proven + slack
    return Finding("lower bound", holds, f"claimed {claimed:.12g}, recomputed {proven:.12g}"), proven
