"""`hybrid` and `fasterpam` on neighbour lists. Each pauses after every stretch of work."""

import math
from collections.abc import Iterator

import numpy as np

from kmedoids_core.search.matrix_free.lists.children import DIVE, Child, Core
from kmedoids_core.search.matrix_free.lists.descent import Descent
from kmedoids_core.search.matrix_free.lists.parameters import LISTS
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.progress import Progress


def fasterpam(progress: Progress) -> Iterator[None]:
    """An iteration is a descent from a random start."""
    budget = progress.budget
    budget.patience = MATRIX_FREE.stalled_starts + 1  # The start that gained counts too.
    while not budget.exhausted():
        descent, sweeps = Descent(progress), 2
        _bound_if_time_is_short(progress, descent)
        while descent.descend(sweeps):
            progress.bounding.keep_in_step(descent.medoids, descent.nearest)
            sweeps *= 2
        progress.bounding.keep_in_step(descent.medoids, descent.nearest)
        budget.tick()
        yield


def hybrid(progress: Progress) -> Iterator[None]:
    """An iteration is a child."""
    budget, bounding, descent = progress.budget, progress.bounding, Descent(progress)
    budget.patience = math.inf
    for sweeps in LISTS.opening_sweeps:
        _bound_if_time_is_short(progress, descent)
        descent.descend(sweeps)
    yield
    breeder, history = _Breeder(progress), [progress.objective]
    while not (budget.exhausted() or bounding.has_taken(LISTS.guiding_steps)):
        bounding.guide(descent.medoids, descent.nearest, LISTS.guiding_time * budget.remaining)
        breeder.breed(breeder.core(descent), [DIVE])
        if _has_stalled(progress, history):
            return
        yield
    if budget.exhausted():
        return
    core, rounds = breeder.core(descent), bounding.rounds
    while not budget.exhausted():
        breeder.breed(core, breeder.draw_kinds())
        if _has_stalled(progress, history):
            return
        bounding.keep_in_step(descent.medoids, descent.nearest)
        yield
        if (offered := progress.take_offer()) is not None:
            core.absorb(core.child_from(offered))
            descent.move_to(offered)
        is_stale = progress.objective < core.best.objective * (1 - 1e-9) or bounding.rounds > rounds
        if (is_stale or len(history) % LISTS.core_batches == 0) and not budget.exhausted():
            del core
            core, rounds = breeder.core(descent), bounding.rounds


def _bound_if_time_is_short(progress: Progress, descent: Descent) -> None:
    """The bound has its share now, if the next descent might leave it no time."""
    if not progress.bounding.rounds and progress.budget.remaining < LISTS.next_step * progress.budget.elapsed:
        progress.bounding.keep_in_step(descent.medoids, descent.nearest, is_last=True)


def _has_stalled(progress: Progress, history: list[float]) -> bool:
    """Add a round to `history`. The default stop comes when the last few gained little, or the next must."""
    history.append(progress.objective)
    least, tracker = MATRIX_FREE.least_round_gain * progress.objective, progress.budget.tracker
    rounds = LISTS.unserved_rounds if progress.objective > tracker.ceiling else MATRIX_FREE.stalled_rounds
    recent, bound = history[-1 - rounds :], progress.bounding.bound
    is_slow = len(recent) > rounds and recent[0] - recent[-1] <= least
    if tracker.target_gap:  # Go on for as long as the relaxation still steers the search towards it.
        return progress.may_stall and is_slow and progress.bounding.has_taken(LISTS.guiding_steps)
    is_close = bound is not None and bound.proof is not None and recent[-1] - bound.proof.value <= least
    return progress.may_stall and (is_slow or is_close)


class _Breeder:
    """Makes most children of the kinds that have lately gained most for their work."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.batches = progress, 0
        self.gains, self.works = np.zeros((2, 1 + len(LISTS.temperatures)))
        self.stretch = np.ones(progress.problem.n)

    def core(self, descent: Descent) -> Core:
        descent.move_to(self.progress.medoids)
        return Core(descent, self.stretch)

    def draw_kinds(self) -> list[int]:
        self.batches += 1
        kinds = np.arange(len(self.gains))
        if self.batches == 1:
            return kinds.tolist()
        even = np.where(kinds == DIVE, len(LISTS.temperatures), 1.0)
        rates = self.gains[kinds] / self.works[kinds]
        odds = LISTS.exploration * even / even.sum()
        odds += (1 - LISTS.exploration) * rates / rates.sum() if rates.any() else 0.0
        return self.progress.rng.choice(kinds, LISTS.batch, p=odds / odds.sum()).tolist()

    def breed(self, core: Core, kinds: list[int]) -> None:
        progress, parent = self.progress, core.best
        budget, workers = progress.budget, progress.workers
        kinds = kinds[: int(min(len(kinds), (budget.iteration_limit or math.inf) - budget.iterations))]
        sweeps = min(LISTS.first_sweeps + 10 * self.batches, LISTS.most_sweeps)
        jobs = list(zip(kinds, progress.rng.spawn(len(kinds)), strict=True))
        for first in range(0, len(jobs), workers.threads):
            some = jobs[first : first + workers.threads]
            children = workers.map(lambda job: core.child(parent, job[0], sweeps, job[1]), some)
            for (kind, _), child in zip(some, children, strict=True):
                gain = core.absorb(child)
                self.gains[kind] = LISTS.memory * self.gains[kind] + (gain if self.batches else 0.0)
                self.works[kind] = LISTS.memory * self.works[kind] + child.work
                self.stretch[child.outrun] = np.minimum(1.1 * self.stretch[child.outrun], 2.0)
                budget.tick()


def warm_up(progress: Progress) -> None:
    """Compile or load every kernel, on a small problem that the relaxation does not solve at once."""
    descent = Descent(progress)
    descent.descend(1)
    progress.bounding.guide(descent.medoids, descent.nearest)
    core = Core(descent, np.ones(progress.problem.n))
    search, fewer = core.search, np.flatnonzero(core.best.chosen)[1:]
    for kind in (DIVE, DIVE + 1):
        core.absorb(core.child(core.best, kind, 1, progress.rng))
    for medoids in (np.arange(len(core.table.sites)), fewer):
        search.reset(medoids)
        search.mend_count()
    search.reset(fewer)
    core.absorb(Child(search.served(), 0, fewer))
