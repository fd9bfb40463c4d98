"""Weighted samples whose expected cost is that of all the points."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers


def draw_by_mass(mass: Floats, offsets: Floats) -> tuple[Integers, Floats]:
    """One draw from each equal share of the running mass, at `offsets` (0 to 1) into the share.

    Returns the distinct places drawn, and the mass that each stands for. Some mass must be positive.
    """
    running = np.cumsum(mass)
    share = running[-1] / len(offsets)
    hit = running.searchsorted((np.arange(len(offsets)) + offsets) * share, side="right")
    places, hits = np.unique(np.minimum(hit, running.searchsorted(running[-1])), return_counts=True)
    return places, hits * share


def thin(
    weights: Floats, costs: Floats | None, count: int, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """At most `count` places with weights that stand for all; every place with weight, if they are that few.

    Given the points' present `costs`, half the draws go by cost, so that small far clusters are not missed.
    """
    if np.count_nonzero(weights) <= count:
        places: Integers = np.flatnonzero(weights)
        return places, weights[places]
    mass = weights / weights.sum()
    if costs is not None and (total := (mass * costs).sum()) > 0:
        mass = mass + mass * costs / total
    places, drawn = draw_by_mass(mass, rng.random(count))
    return places, weights[places] / mass[places] * drawn
