"""The arrays of the swap search: one solution, and the worklist of work that its last moves left."""

from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support.arrays import BLOCK, Flags, Floats, Integers, aligned_empty, aligned_full, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable

NONE = -1
UNKNOWN = -1.0

_TOTALS = np.dtype(
    [
        ("objective", "f8"),
        ("peak", "f8"),  # The largest objective whose round-off is still in the sums.
        ("count", "i8"),
        ("signature", "i8"),  # A hash of the set of medoids.
    ]
)
_COUNTERS = np.dtype(
    [
        ("work", "i8"),  # Roughly nanoseconds, but the same on every machine.
        ("moves", "i8"),
        ("head", "i8"),  # Of the queue.
        ("tail", "i8"),
        ("pending", "i8"),
        ("medoid", "i8"),  # The one whose cluster is being scanned, or NONE.
        ("members", "i8"),
        ("scanned", "i8"),
        ("touched", "i8"),
        ("home", "i8"),  # The signature of a solution at which a descent may stop, or 0.
        ("random", "u8"),
    ]
)


class Solution(NamedTuple):
    """A set of medoids and what a move needs to know of it. All fields are views of `memory`."""

    memory: Integers
    totals: Any  # One record.
    nearest: Integers  # [point]
    nearest_cost: Floats
    second: Integers
    second_cost: Floats
    reach: Floats  # [block of points]: at least its largest second cost
    gain: Floats  # [candidate]: what adding it would save
    loss: Floats  # [candidate]: what dropping this medoid would cost, or UNKNOWN
    size: Integers  # [candidate]: points that it serves
    slot: Integers  # [candidate]: its place in `medoids`, or NONE
    chosen: Integers  # [block of candidates]: a bit for each medoid
    medoids: Integers


class Incumbent(NamedTuple):
    """A good solution in plain arrays, from which a bound takes its first multipliers."""

    medoids: Integers
    objective: float
    nearest: Integers  # [point]
    nearest_cost: Floats
    second_cost: Floats
    best_gain: float  # The most that one more medoid would save.


class Worklist(NamedTuple):
    """Unfinished work on a solution. Solutions can share one, as long as only one is unfinished."""

    counters: Any  # One record.
    fixed: Flags  # [candidate]
    queue: Integers  # A ring of the medoids whose clusters changed.
    queued: Flags
    checked_at: Integers  # [candidate]: the count of moves when it last had no swap to offer
    pending: Integers  # Points whose cost changed since `gain` last counted them.
    credited: Floats  # [point]: the cost that `gain` counted for a pending point, else UNKNOWN
    members: Integers  # The cluster being scanned.
    refund: Floats  # [candidate]: the part of that medoid's loss that it would save
    touched: Integers  # The blocks of `refund` in use.
    is_touched: Integers


def new_solution(table: CostTable) -> Solution:
    """It means nothing until it is reset or copied into."""
    points, candidates = padded(len(table.weights)), padded(len(table.rows))
    layout: list[tuple[Any, int]] = [
        (_TOTALS, 1),
        *[(np.int32, points), (np.float32, points)] * 2,
        (np.float32, points // BLOCK),
        *[(np.float64, candidates)] * 2,
        *[(np.int32, candidates)] * 2,
        (np.uint16, candidates // BLOCK),
        (np.int32, candidates),
    ]
    sizes = [np.dtype(kind).itemsize * length for kind, length in layout]
    starts = np.cumsum([0] + [-(-size // 64) * 64 for size in sizes])
    memory = aligned_empty((int(starts[-1]),), np.uint8)
    views = [
        memory[at : at + size].view(kind) for at, size, (kind, _) in zip(starts, sizes, layout, strict=False)
    ]
    return Solution(memory.view(np.int64), *views)


def new_worklist(table: CostTable, fixed: Integers, rng: np.random.Generator) -> Worklist:
    points, candidates = len(table.weights), padded(len(table.rows))
    counters = np.zeros(1, _COUNTERS)
    counters["random"] = rng.integers(1 << 63)
    counters["medoid"] = NONE
    is_fixed = np.zeros(candidates, np.bool_)
    is_fixed[fixed] = True
    return Worklist(
        counters=counters,
        fixed=is_fixed,
        queue=np.empty(1 << candidates.bit_length(), np.int32),
        queued=np.zeros(candidates, np.bool_),
        checked_at=np.full(candidates, NONE, np.int64),
        pending=np.empty(points, np.int32),
        credited=np.full(points, UNKNOWN, np.float32),
        members=np.empty(points, np.int32),
        refund=aligned_full(candidates, 0.0, np.float64),
        touched=np.empty(candidates // BLOCK + 1, np.int32),
        is_touched=np.zeros(candidates // BLOCK, np.int32),
    )


@kernel(inline=True)
def copy_solution(source: Solution, target: Solution, worklist: Worklist) -> None:
    unused = (len(source.medoids) - source.totals[0].count) // 2
    old, new = source.memory[: len(source.memory) - unused], target.memory
    for word in range(len(old)):
        new[word] = old[word]
    worklist.counters[0].work += len(old) // 5


@kernel(inline=True)
def enqueue(worklist: Worklist, medoid: int) -> None:
    if not worklist.queued[medoid]:
        counters = worklist.counters[0]
        worklist.queued[medoid] = True
        worklist.queue[counters.tail & (len(worklist.queue) - 1)] = medoid
        counters.tail += 1


@kernel(inline=True)
def dequeue(worklist: Worklist) -> int:
    counters = worklist.counters[0]
    medoid = worklist.queue[counters.head & (len(worklist.queue) - 1)]
    counters.head += 1
    worklist.queued[medoid] = False
    return medoid


@kernel(inline=True)
def random_below(worklist: Worklist, limit: int) -> int:
    """A linear congruential draw, seeded from the run's generator, which is too slow to call from here."""
    counters = worklist.counters[0]
    counters.random = counters.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64((counters.random >> np.uint64(33)) * np.uint64(limit) >> np.uint64(31))  # type: ignore[return-value]


def lanes_of(candidates: Integers, blocks: int) -> Integers:
    """A set of candidates in the form of `Solution.chosen`."""
    flags = np.zeros(blocks * BLOCK, np.bool_)
    flags[candidates] = True
    return np.packbits(flags, bitorder="little").view("<u2").astype(np.uint16)


@kernel(inline=True)
def forget(worklist: Worklist) -> None:
    """Drop the work left on a solution that will not be used again."""
    counters = worklist.counters[0]
    while counters.head < counters.tail:
        dequeue(worklist)
    for point in worklist.pending[: counters.pending]:
        worklist.credited[point] = UNKNOWN
    counters.pending = counters.home = 0
