"""A proof by parts. At large k the gap lies in many distant regions, whose cases one tree would multiply."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.sparse.problem import dual_value, primal_value, sum_gains
from kmedoids_core.bounds.sparse.reduction import OPEN, reduce
from kmedoids_core.exact.counts import best_price, cheapest_counts, near_ties
from kmedoids_core.exact.node import round_off
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.part import PartBounds
from kmedoids_core.exact.partition import Partition
from kmedoids_core.exact.tree import Numbering, OpenNode, Runner, Tree, in_turn
from kmedoids_core.model.proof import Node, Split, pack

_PART_WORK, _NEW_PART_WORK, _PAIR_WORK = 5000, 100_000, 40  # Python's own in each round, and in each merge.


class Splitting:
    """Does the job of `tree` from its root, unless the parts grow together: then it is `hopeless`.

    Each round takes the cheapest counts of sites by the parts' bounds. It raises those bounds, or merges
    parts if their solutions show that the bounds cannot reach the cutoff.
    """

    def __init__(
        self, tree: Tree, root: OpenNode, incumbent: Integers, whole: bool, check: Callable[[], object]
    ) -> None:
        """`root` refines the root of `tree`. `incumbent` is a good solution, and `check` may raise."""
        check()
        self.shared, self.cutoff, self.tolerance = tree.shared, tree.cutoff, tree.tolerance
        self.objective, self.solution = math.inf, incumbent
        self.bound, self.work = root.bound, root.found.work
        self._root, self._one = root, 1 / tree.shared.unit if whole else None
        self._above = [*tree.records_to_root(), root.record]
        found, step = root.found, self._one or 1.0
        ceilings = np.ceil((found.multipliers + 1.01 * (tree.cutoff - found.value) + 2) / step) * step
        ceilings = np.maximum(np.minimum(ceilings, tree.problem.caps // step * step), found.multipliers)
        left = self._left = reduce(tree.problem, root.status, np.full(len(ceilings), np.inf), ceilings)
        self._sites, self._opened = (tree.numbering.sites[each] for each in (left.sites, root.status == OPEN))
        self._multipliers = np.minimum(found.multipliers, left.caps)[left.clients]
        self._shares = found.shares[left.sites].astype(np.float64)
        self._parts: dict[int, PartBounds] = {}
        self._latest, self._check = incumbent, check
        self.hopeless = not (len(left.clients) and 0 < left.problem.k < len(left.sites))
        if self.hopeless:
            return
        gains = np.empty(len(left.sites))
        sum_gains(left.problem, self._multipliers, gains)
        self._price = sum(dual_value(left.problem, self._multipliers, gains, gains.copy())[1:]) / 2
        self._is_incumbent = np.isin(self._sites, incumbent)
        self._partition = Partition(left.problem, self._multipliers, self._shares, check)
        self._take_parts()

    @property
    def finished(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def nodes(self) -> int:
        return len(self._above) + sum(tree.nodes + 1 for tree in self._trees())

    @property
    def record_bytes(self) -> int:
        return 16 * len(self._left.caps) + sum(tree.record_bytes for tree in self._trees())

    @property
    def top(self) -> Node:
        """The proof as it stands. The nodes above the split are copies, since the tree branches there."""
        caps, nothing = self._left.caps.copy(), self._sites[:0]
        caps[self._left.clients] = self._partition.caps
        split = Split(self._price * self.shared.unit, [part.record() for part in self._parts.values()])
        trees = tuple(tree.top for tree in self._trees())
        top = Node(pack(caps - self._root.found.multipliers), nothing, nothing, split, trees)
        for node in reversed(self._above):
            assert node, "a proof is only taken while nodes are recorded"
            top = replace(node, branch=None, children=(top,), stage=0)
        return top

    def most_promising(self) -> Integers:
        return self._latest

    def advance(self, run: Runner = in_turn) -> None:
        chosen = list(zip(self._parts.values(), self._counts.tolist(), strict=True))
        unsolved = [(part, count) for part, count in chosen if not part.is_solved(count)]
        relaxed = self._left.problem.constant + sum(part.case(count).objective for part, count in chosen)
        self.work += _PART_WORK * len(chosen)
        if not unsolved or relaxed - self.bound < self.cutoff - relaxed:
            self._merge(np.concatenate([part.case(count).solution for part, count in chosen]))
        else:
            by = self.cutoff - self.bound + self.tolerance / 2
            tasks = [partial(part.raise_bound, count, by) for part, count in self._urgent(unsolved, by)]
            self.work += sum(run(tasks)) if len(tasks) > 1 else tasks[0](run)  # Then its nodes share threads.
            self.hopeless = sum(tree.bytes for tree in self._trees()) > self.shared.memory / 2
            self._choose_counts()

    def _urgent(self, unsolved: list[tuple[PartBounds, int]], by: float) -> list[tuple[PartBounds, int]]:
        """The cases to work on, at most one a part. A round over many parts is dear, so it does more."""
        gaps = [min(part.case(count).objective - part.table[count], by) for part, count in unsolved]
        wanted = 1 + len(self._parts) // EXACT.parts_a_task
        least = min(EXACT.least_urgency * max(gaps), sorted(gaps)[-min(wanted, len(gaps))])
        urgent = {part: count for (part, count), gap in zip(unsolved, gaps, strict=True) if gap >= least}
        if len(urgent) < wanted:  # Add the counts that later rounds would otherwise choose one by one.
            parts = [part for part in self._parts.values() if len(part.problem.caps) <= EXACT.quick_part]
            for place, count in near_ties([part.table for part in parts], self._price, EXACT.near_tie * by):
                if not parts[place].is_solved(count):
                    urgent.setdefault(parts[place], count)
                if len(urgent) == wanted:
                    break
        return list(urgent.items())

    def _merge(self, sites: Integers) -> None:
        is_open, before = np.isin(self._sites, sites), self.cutoff
        value = primal_value(self._left.problem, is_open.astype(np.float64))
        self._latest = np.concatenate([self._opened, sites])
        if value - self.tolerance < self.cutoff:
            self.objective, self.solution, self.cutoff = value, self._latest, value - self.tolerance
        if self.finished:
            return
        if self._partition.merge_at_losses(is_open):
            self._take_parts()
        else:
            self.hopeless = self.cutoff == before  # Round-off has outgrown the tolerance.

    def _take_parts(self) -> None:
        members, left, old = self._partition.members(), self._left, self._parts
        self.work += _PAIR_WORK * len(left.problem.costs) + _NEW_PART_WORK * len(members.keys() - old.keys())
        largest = max(len(clients) for clients, _ in members.values())
        most_parts = min(EXACT.most_parts, math.sqrt(self.shared.memory / 4))
        self.hopeless = largest > EXACT.largest_part * len(left.clients) or len(members) > most_parts
        self._parts = {}
        if self.hopeless:
            self.bound = -math.inf
            return
        for label, (clients, sites) in members.items():
            self._check()
            self._parts[label] = old.get(label) or PartBounds(
                self._partition.problem_of(clients, sites),
                Numbering(left.clients[clients], self._sites[sites]),
                self.shared,
                (self._multipliers[clients], self._shares[sites], self._is_incumbent[sites]),
                self._one,
                self.tolerance / 2 * (len(clients) + 1) / (len(left.clients) + len(members)),
            )
        self._choose_counts()

    def _choose_counts(self) -> None:
        tables, left, k = [part.table for part in self._parts.values()], self._left, self._left.problem.k
        starts, self._counts = np.cumsum([0, *map(len, tables)]), np.zeros(len(tables), np.int64)
        flat, step = np.concatenate(tables), (self.cutoff - self.bound) / 64 + self.tolerance / 8
        self._price = best_price(flat, starts, k, self._price, step / 64)
        paid = left.caps.sum() + abs(self._price) * (k + len(self._opened))
        offset = left.problem.constant - 4 * round_off(len(left.caps) + len(tables), paid, 0.0)
        while True:  # The lower the ceiling, the fewer counts are in question.
            ceiling, step = min(self.bound + step, self.cutoff), 4 * step
            least = cheapest_counts(flat, starts, k, self._price, ceiling - offset, self._counts)
            if least < ceiling - offset or ceiling == self.cutoff:
                break
        self.bound = least + offset if least < ceiling - offset else self.cutoff

    def _trees(self) -> list[Tree]:
        return [tree for part in self._parts.values() for tree in part.trees.values()]
