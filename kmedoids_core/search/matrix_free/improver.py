"""The moves of a matrix-free search: which groups of clusters to solve again, and how."""

from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Flags, Integers
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.centring import settle
from kmedoids_core.search.matrix_free.regions import nearest_slots
from kmedoids_core.search.matrix_free.relocation import relocate
from kmedoids_core.search.matrix_free.tables import Room, table_side
from kmedoids_core.search.matrix_free.trials import Trial, attempt

ROUGH, FINE, FINEST = 3e-3, 3e-5, 1e-6  # Gains, as shares of the objective, at which centring stops.
_NOTABLE = 1e-3  # A region that gains this share of its cost is worth another descent.
_WIDE_EFFORT, _LOCAL_EFFORT = 60.0, 20.0
_CANDIDATES_PER_MEDOID = 8
_FEWEST_CLUSTERS, _MOST_CLUSTERS = 6, 16  # Of a local group, unless clusters are small.
_POOL_PER_MEDOID = 10


class Improver:
    """`allowance()` says how many trials may still start, and `on_trial()` hears of each that ends."""

    def __init__(
        self,
        state: Assignment,
        room: Room,
        rng: np.random.Generator,
        allowance: Callable[[], float] = lambda: np.inf,
        on_trial: Callable[[], object] = bool,
    ) -> None:
        self.state, self.room, self.rng = state, room, rng
        self.allowance, self.on_trial = allowance, on_trial
        self.pool = state.medoids[:0]  # Medoids of recent solutions, the newest last.
        self.free = np.flatnonzero(state.movable)

    def rough_out(self) -> None:
        """Cheap steps on all points, until they gain little."""
        state = self.state
        while True:
            settle(state, 10 * ROUGH)
            if relocate(state, self.rng) <= ROUGH * state.objective:
                return settle(state, ROUGH)

    def solve_widely(self, count: int, *, evolving: bool = True, pooled: bool = False) -> None:
        """Solve all clusters again, or as many as one table holds: afresh, or from the pool of medoids."""
        entries = self._entries()
        size = max(2, table_side(self.state.space, entries) // _CANDIDATES_PER_MEDOID)
        effort = _WIDE_EFFORT if evolving else 0.0
        pool = self.pool if pooled else None
        self._run([Trial(self._two_sites(size), entries, effort, not pooled, pool) for _ in range(count)])

    def descend(self) -> None:
        """Swap descents in local groups, until every cluster has been in one that gained little."""
        pending = self.state.movable.copy()
        while pending.any() and self.allowance() > 0 and self.state.objective > 0:
            for slots in self._run(self._local_trials(pending, evolving=False)):
                pending[slots] = True
        settle(self.state, FINE)

    def sweep(self) -> None:
        """The dense hybrid in local groups, until every cluster has been in one."""
        pending = self.state.movable.copy()
        while pending.any() and self.allowance() > 0 and self.state.objective > 0:
            self._run(self._local_trials(pending, evolving=True))
        settle(self.state, FINE)

    def _entries(self) -> int:
        return self.room.entries_within(self.state.workers.budget.remaining)

    def _local_trials(self, pending: Flags, evolving: bool) -> list[Trial]:
        """A batch of trials around pending slots, which it strikes off. Threads do not change its length."""
        state, rng, entries = self.state, self.rng, self._entries() // 2
        side = table_side(state.space, entries)
        sizes, busy, trials = state.cluster_sizes(), ~pending, []
        for _ in range(min(max(len(self.free) // 25, 2), 16)):
            if busy.all():
                break
            near = nearest_slots(state, rng.choice(np.flatnonzero(~busy)), max(2, side // 6))
            fitting = np.searchsorted(np.cumsum(sizes[near]), side * rng.uniform(0.4, 0.7))
            group = near[: max(fitting, rng.integers(_FEWEST_CLUSTERS, _MOST_CLUSTERS + 1))]
            busy[group] = True
            # The outer clusters of a group are held in place by their fixed neighbours.
            pending[group if len(group) == len(self.free) else group[: 1 + 2 * len(group) // 3]] = False
            is_sampled = sizes[group].sum() > side
            trials.append(Trial(group, entries, _LOCAL_EFFORT if evolving else 0.0, evolving and is_sampled))
            if evolving and len(self.free) > 2 * len(group) and rng.random() < 1 / 3:
                trials.append(trials[-1]._replace(group=self._two_sites(len(group))))
        return trials

    def _two_sites(self, size: int) -> Integers:
        """The clusters around a costly one and around one hardly missed, so that medoids can cross over."""
        if size >= len(self.free):
            return self.free
        state, drawn = self.state, self.rng.choice(self.free, (2, 4))
        costly = drawn[0, state.cluster_costs()[drawn[0]].argmax()]
        spare = drawn[1, state.removal_losses()[drawn[1]].argmin()]
        giving = nearest_slots(state, spare, size // 2)
        taking = nearest_slots(state, costly, size)
        return np.concatenate([giving, taking[~np.isin(taking, giving)]])[:size]

    def _run(self, trials: list[Trial]) -> list[Integers]:
        """Attempt the trials side by side, then take each answer that gains. Returns the notable moves."""
        state = self.state
        trials = trials[: int(min(len(trials), self.allowance()))]
        jobs = list(zip(trials, self.rng.spawn(len(trials)), strict=True))
        outcomes = state.workers.map(lambda job: attempt(state, *job), jobs, self.room.tables)
        notable = []
        for trial, outcome in sorted(zip(trials, outcomes, strict=True), key=lambda pair: -pair[1].gain):
            old = state.medoids[trial.group]
            moved = old != outcome.medoids
            self._remember(np.concatenate([old[moved], outcome.medoids[moved]]))
            medoids = state.medoids.copy()
            medoids[trial.group] = outcome.medoids
            if outcome.gain > 0 and state.improve(medoids) and outcome.gain > _NOTABLE:
                notable.append(trial.group[moved])
            self.on_trial()
        return notable

    def _remember(self, rows: Integers) -> None:
        kept = self.pool[~np.isin(self.pool, rows)]
        self.pool = np.concatenate([kept, np.unique(rows)])[-_POOL_PER_MEDOID * len(self.free) :]
