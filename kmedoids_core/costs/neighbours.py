"""Each client's cheap sites in a list, with a promise about those that are left out."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.source import CostSource


class NeighbourLists(NamedTuple):
    """The pairs of client i are at `starts[i]:starts[i + 1]`, cheapest first. Costs are exact, unweighted."""

    starts: Integers
    sites: Integers
    costs: Floats
    reach: Floats  # [client]: no pair that is left out costs less


def lists_within(source: CostSource, radii: Floats, sites: Integers | None = None) -> NeighbourLists:
    """Every pair that costs less than its client's radius; of `sites` alone, if they are given."""
    sites = np.arange(source.n_sites) if sites is None else sites
    counts, found, prices = np.zeros(source.n + 1, np.int64), [], []
    for clients, block in source.blocks(sites):
        rows, columns = np.nonzero(block < radii[clients, None])
        costs = block[rows, columns]
        order = np.lexsort((costs, rows))
        counts[clients + 1] = np.bincount(rows, minlength=len(clients))
        found.append(sites[columns[order]].astype(np.int32))
        prices.append(costs[order])
    return NeighbourLists(np.cumsum(counts), np.concatenate(found), np.concatenate(prices), radii.copy())
