"""The volume algorithm (Barahona and Anbil) on the Lagrangian relaxation of "each point has one medoid".

A point's multiplier is its weight times a radius, so that the bound reads the same blocks as a swap does.
"""

from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.parameters import VOLUME
from kmedoids_core.bounds.round_off import sum_error
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.update import (
    BLOCK_WORK,
    POINT_WORK,
    prefetch_block_list,
    spread_savings,
)

PROGRESS = np.dtype(
    [
        ("value", "f8"),  # The best bound so far.
        ("target", "f8"),  # The best objective that the search has found.
        ("step_factor", "f8"),
        ("blend", "f8"),  # The most weight that a new subgradient gets in the direction.
        ("checkpoint", "f8"),  # The value at the last review of `blend`.
        ("fixed", "i8"),
        ("work", "i8"),
        ("steps", "i8"),
        ("failures", "i8"),
        ("scanned", "i8"),
    ]
)
_FEW_PICKS = 64  # Up to this many, reading their rows beats walking each point's blocks.
# Compiled code reads plain constants only.
_PATIENCE, _DECAY, _GROWTH = VOLUME.patience, VOLUME.decay, VOLUME.growth
_REVIEW, _REVIEW_GAIN, _LEAST_BLEND = VOLUME.review_interval, VOLUME.review_gain, VOLUME.least_blend


class Dual(NamedTuple):
    progress: Any  # One record.
    centre: Floats  # [point]: the radii of the best bound so far
    radius: Floats  # [point]: the radii on trial
    scale: Floats  # [point]: the size of its steps, since costs can span many orders of magnitude
    shortage: Floats  # [point]: 1 - the picks within its radius, which is a subgradient
    direction: Floats  # [point]: the running average of `shortage`
    gain: Floats  # [candidate]: what the points in whose radius it lies would save
    share: Floats  # [candidate]: how often it was picked, an estimate of the linear programme's solution
    picks: Integers  # The fixed medoids, then a heap of the candidates with the most gain.
    picked: Integers  # [block of candidates]: a bit for each pick


@kernel(inline=True)
def _sum_gains(table: CostTable, dual: Dual, work_limit: int) -> bool:
    progress, last = dual.progress[0], len(table.weights) - 1
    if progress.scanned == 0:
        for candidate in range(len(dual.gain)):
            dual.gain[candidate] = 0.0
    point, work = progress.scanned, progress.work
    while point <= last and work < work_limit:
        prefetch_block_list(table, min(point + 4, last))
        radius, weight = dual.radius[point], table.weights[point]
        read = spread_savings(table, point, min(point + 2, last), np.float32(0), radius, weight, dual.gain)
        work += POINT_WORK + BLOCK_WORK * read
        point += 1
    progress.scanned, progress.work = (0 if point > last else point), work
    return point > last


@kernel(inline=True)
def _sift_down(heap: Integers, gain: Floats, place: int) -> None:
    moving = heap[place]
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap):
            child += 1 if gain[heap[child + 1]] < gain[heap[child]] else 0
        if gain[heap[child]] >= gain[moving]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = moving


@kernel(inline=True)
def _pick(table: CostTable, dual: Dual) -> None:
    """Update the picks, most of which stay from one step to the next."""
    heap, gain, picked = dual.picks[dual.progress[0].fixed :], dual.gain, dual.picked
    if not len(heap):
        return
    for place in range(len(heap) // 2, -1, -1):
        _sift_down(heap, gain, place)
    least = gain[heap[0]]
    for candidate in range(len(table.rows)):
        if gain[candidate] > least and not picked[candidate // BLOCK] >> (candidate % BLOCK) & 1:
            picked[heap[0] // BLOCK] ^= 1 << (heap[0] % BLOCK)
            picked[candidate // BLOCK] ^= 1 << (candidate % BLOCK)
            heap[0] = candidate
            _sift_down(heap, gain, np.int64(0))
            least = gain[heap[0]]


@kernel(inline=True)
def _count_shortage(table: CostTable, dual: Dual) -> None:
    shortage, radius = dual.shortage, dual.radius
    for point in range(len(shortage)):
        shortage[point] = 1.0
    if len(dual.picks) <= _FEW_PICKS:
        for pick in dual.picks:
            costs = table.by_candidate[pick]
            for point in range(len(shortage)):
                shortage[point] -= np.float32(costs[point] < radius[point])
        return
    for point in range(len(shortage)):
        floors, blocks, costs = table.point_floors[point], table.point_blocks[point], table.by_point[point]
        within = 0
        for place in range(len(blocks)):
            if floors[place] >= radius[point]:
                break
            bits = np.int64(dual.picked[blocks[place]])
            while bits:
                within += costs[np.uint64(blocks[place] * BLOCK + lanes.first(bits))] < radius[point]
                bits &= bits - 1
        shortage[point] -= within


@kernel(nested=True, fastmath=True)
def _blend_in(weights: Floats, dual: Dual) -> float:
    """Mix the new subgradient into the direction, to shorten it most. Returns their inner product."""
    progress, new, old = dual.progress[0], dual.shortage, dual.direction
    new_new = new_old = old_old = 0.0
    for point in range(len(new)):
        size = weights[point] * dual.scale[point]
        new_new += size * new[point] * new[point]
        new_old += size * new[point] * old[point]
        old_old += size * old[point] * old[point]
    apart = new_new - 2 * new_old + old_old
    blend = min((old_old - new_old) / apart, progress.blend) if apart > 0 else progress.blend
    blend = max(blend, progress.blend / 10, 1 / (1 + progress.steps))
    for point in range(len(new)):
        old[point] += blend * (new[point] - old[point])
    for candidate in range(len(dual.share)):
        dual.share[candidate] *= 1 - blend
    for pick in dual.picks:
        dual.share[pick] += blend
    return new_old


@kernel(nested=True, fastmath=True)
def _next_trial(weights: Floats, dual: Dual) -> None:
    progress, length = dual.progress[0], 0.0
    for point in range(len(weights)):
        length += weights[point] * dual.scale[point] * dual.direction[point] ** 2
    # Aiming a little past the target lands inside the set of optimal radii, instead of creeping up to it.
    distance = max(progress.target - progress.value, 0.0) + 1e-5 * progress.target
    step = progress.step_factor * distance / length if length > 0 else 0.0
    step = min(step, 1e3)
    for point in range(len(weights)):
        change = min(max(step * dual.direction[point], -0.5), 1.0) * dual.scale[point]
        dual.radius[point] = max(dual.centre[point] + change, 0.0)


@kernel
def ascend(table: CostTable, dual: Dual, enough: float, work_limit: int) -> None:
    """Take steps until the bound is `enough` or the work runs out."""
    progress, weights = dual.progress[0], table.weights
    while progress.value < enough and _sum_gains(table, dual, work_limit):
        _pick(table, dual)
        _count_shortage(table, dual)
        value = 0.0
        for point in range(len(weights)):
            value += weights[point] * dual.radius[point]
        # The round-off of the sums grows with their terms, which can dwarf the bound itself.
        value *= 1 - sum_error(len(weights))
        for pick in dual.picks:
            value -= dual.gain[pick] * (1 + sum_error(len(weights)))
        agreement = _blend_in(weights, dual)
        if value > progress.value:
            progress.value, progress.failures = value, 0
            for point in range(len(weights)):
                dual.centre[point] = dual.radius[point]
            if agreement >= 0:
                progress.step_factor = min(progress.step_factor * _GROWTH, 2.0)
        else:
            progress.failures += 1
            if progress.failures >= _PATIENCE:
                progress.step_factor, progress.failures = progress.step_factor * _DECAY, 0
        progress.steps += 1
        if progress.steps % _REVIEW == 0:
            if progress.value - progress.checkpoint < _REVIEW_GAIN * (progress.target - progress.value):
                progress.blend = max(progress.blend / 2, _LEAST_BLEND)
            progress.checkpoint = progress.value
        _next_trial(weights, dual)
        progress.work += 20 * len(weights) + 20 * len(dual.picks)
