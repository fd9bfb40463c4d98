"""The moves of a matrix-free search: which groups of clusters to solve again, and how."""

from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Flags, Integers
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.centring import settle
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.regions import nearest_slots
from kmedoids_core.search.matrix_free.relocation import relocate
from kmedoids_core.search.matrix_free.subproblems import Subproblem, attempt
from kmedoids_core.search.matrix_free.tables import Room, table_side


class Improver:
    """`allowance()` says how many subproblems may still start; `on_subproblem()` hears of each end."""

    def __init__(
        self,
        state: Assignment,
        room: Room,
        rng: np.random.Generator,
        allowance: Callable[[], float] = lambda: np.inf,
        on_subproblem: Callable[[], object] = bool,
    ) -> None:
        self.state, self.room, self.rng = state, room, rng
        self.allowance, self.on_subproblem = allowance, on_subproblem
        self.pool = state.medoids[:0]  # Medoids of recent solutions, the newest last.
        self.free = np.flatnonzero(state.movable)

    def rough_out(self) -> None:
        """Cheap steps on all points, until they gain little."""
        state = self.state
        while True:
            settle(state, 10 * MATRIX_FREE.rough)
            if relocate(state, self.rng) <= MATRIX_FREE.rough * state.objective:
                return settle(state, MATRIX_FREE.rough)

    def solve_globally(self, count: int, *, evolving: bool = True, pooled: bool = False) -> None:
        """Solve all clusters again, or as many as one table holds: afresh, or from the pool of medoids."""
        entries = self._entries()
        size = max(2, table_side(self.state.space, entries) // MATRIX_FREE.candidates_per_medoid)
        effort = MATRIX_FREE.global_effort if evolving else 0.0
        pool = self.pool if pooled else None
        self._run(
            [Subproblem(self._two_regions(size), entries, effort, not pooled, pool) for _ in range(count)]
        )

    def descend(self) -> None:
        """Swap descents in local groups, until every cluster has been in one that gained little."""
        pending = self.state.movable.copy()
        while pending.any() and self.allowance() > 0 and self.state.objective > 0:
            for slots in self._run(self._local_subproblems(pending, evolving=False)):
                pending[slots] = True
        settle(self.state, MATRIX_FREE.fine)

    def sweep(self) -> None:
        """The dense hybrid in local groups, until every cluster has been in one."""
        pending = self.state.movable.copy()
        while pending.any() and self.allowance() > 0 and self.state.objective > 0:
            self._run(self._local_subproblems(pending, evolving=True))
        settle(self.state, MATRIX_FREE.fine)

    def _entries(self) -> int:
        return self.room.entries_within(self.state.workers.budget.remaining)

    def _local_subproblems(self, pending: Flags, evolving: bool) -> list[Subproblem]:
        """A batch around pending slots, which it strikes off. Threads do not change its length."""
        state, rng, entries = self.state, self.rng, self._entries() // 2
        side = table_side(state.space, entries)
        sizes, busy, subproblems = state.cluster_sizes(), ~pending, []
        for _ in range(min(max(len(self.free) // 25, 2), 16)):
            if busy.all():
                break
            near = nearest_slots(state, rng.choice(np.flatnonzero(~busy)), max(2, side // 6))
            fitting = np.searchsorted(np.cumsum(sizes[near]), side * rng.uniform(0.4, 0.7))
            group = near[
                : max(fitting, rng.integers(MATRIX_FREE.fewest_clusters, MATRIX_FREE.most_clusters + 1))
            ]
            busy[group] = True
            # The outer clusters of a group are held in place by their fixed neighbours.
            pending[group if len(group) == len(self.free) else group[: 1 + 2 * len(group) // 3]] = False
            is_sampled = sizes[group].sum() > side
            subproblems.append(
                Subproblem(
                    group, entries, MATRIX_FREE.local_effort if evolving else 0.0, evolving and is_sampled
                )
            )
            if evolving and len(self.free) > 2 * len(group) and rng.random() < 1 / 3:
                subproblems.append(subproblems[-1]._replace(group=self._two_regions(len(group))))
        return subproblems

    def _two_regions(self, size: int) -> Integers:
        """The clusters around a costly one and around one hardly missed, so that medoids can cross over."""
        if size >= len(self.free):
            return self.free
        state, drawn = self.state, self.rng.choice(self.free, (2, 4))
        costly = drawn[0, state.cluster_costs()[drawn[0]].argmax()]
        spare = drawn[1, state.removal_losses()[drawn[1]].argmin()]
        giving = nearest_slots(state, spare, size // 2)
        taking = nearest_slots(state, costly, size)
        return np.concatenate([giving, taking[~np.isin(taking, giving)]])[:size]

    def _run(self, subproblems: list[Subproblem]) -> list[Integers]:
        """Attempt them side by side, then take each answer that gains. Returns the notable moves."""
        state = self.state
        subproblems = subproblems[: int(min(len(subproblems), self.allowance()))]
        jobs = list(zip(subproblems, self.rng.spawn(len(subproblems)), strict=True))
        outcomes = state.workers.map(lambda job: attempt(state, *job), jobs, self.room.tables)
        notable = []
        for subproblem, outcome in sorted(
            zip(subproblems, outcomes, strict=True), key=lambda pair: -pair[1].gain
        ):
            old = state.medoids[subproblem.group]
            moved = old != outcome.medoids
            self._remember(np.concatenate([old[moved], outcome.medoids[moved]]))
            medoids = state.medoids.copy()
            medoids[subproblem.group] = outcome.medoids
            if outcome.gain > 0 and state.improve(medoids) and outcome.gain > MATRIX_FREE.notable_gain:
                notable.append(subproblem.group[moved])
            self.on_subproblem()
        return notable

    def _remember(self, rows: Integers) -> None:
        kept = self.pool[~np.isin(self.pool, rows)]
        self.pool = np.concatenate([kept, np.unique(rows)])[-MATRIX_FREE.pool_per_medoid * len(self.free) :]
