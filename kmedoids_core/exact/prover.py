"""The course of an exact run: search, fix sites, then grow a tree beside the search until the bounds meet."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.bounds.sparse.reduction import CLOSED
from kmedoids_core.costs.table import table_bytes
from kmedoids_core.exact import root
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.pool import node_runner
from kmedoids_core.exact.race import Method, Race
from kmedoids_core.exact.tree import Numbering, Runner, Shared, Tree
from kmedoids_core.exact.upper_bound import Heuristic, UpperBound
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import OPTIMAL_GAP, Node, Proof, Stage, pack
from kmedoids_core.search.matrix_free.workers import OutOfTimeError

_PAIR_BYTES = 12
_LEAST_MEMORY = 1 << 20
_STAGE_RATIO = 1.1  # Between the sizes of the stages that are kept.
_COARSEST = 2  # Once the objective has fallen by this factor, the unit no longer resolves it.


def prove_optimal(problem: Problem, budget: Budget, heuristic: Heuristic) -> Integers:
    """The best medoids. Unless the budget ends first, the tracker holds a proof that none are better."""
    prover = Prover(problem, budget, UpperBound(problem, budget, heuristic))
    budget.patience = math.inf
    with suppress(OutOfTimeError):
        prover.run()
    return prover.upper.medoids


class Prover:
    def __init__(self, problem: Problem, budget: Budget, upper: UpperBound) -> None:
        self.problem, self.budget, self.tracker, self.upper = problem, budget, budget.tracker, upper
        taken = 0 if problem.matrix_free else table_bytes(problem.costs)
        allowed = math.inf if problem.max_memory is None else problem.max_memory - taken
        self.memory = max(min(available_bytes() / 2, allowed), _LEAST_MEMORY)
        self.plain = Proof(0.0, np.zeros(problem.n))  # The best bound without a tree.
        self.stages: dict[int, Stage] = {}
        self.least_reach: Floats = np.zeros(problem.n)  # In true units. It grows where lists were too short.

    def run(self) -> None:
        """Nearly always one tree does it. Another is needed where its unit or its lists were too coarse."""
        while tree := self._open():
            with node_runner(self.budget, self.problem.threads, tree.shared.stop) as run:
                self._grow(tree, run)

    def _open(self) -> Tree | None:
        """Search, each time as long as so far, until the bound has closed enough sites for lists."""
        problem, upper = self.problem, self.upper
        while True:
            work = max(upper.heuristic.work, EXACT.opening_work_a_client * problem.n)
            upper.search(work if not self.stages else 1, EXACT.opening_bound_share)
            if self.tracker.proof and not self.tracker.proof.stages:
                self.plain = self.tracker.proof
            self._report()
            if self.budget.exhausted():
                return None
            unit = root.unit_for(upper.cutoff + upper.tolerance, problem.n, upper.whole)
            start = np.minimum(self.plain.multipliers, 2 * upper.objective) / unit
            start = np.floor(np.minimum(start, root.highest_cost(problem, unit)))
            pricing = root.price(problem, start, upper.cutoff / unit, unit, self._check)
            if pricing.pairs * EXACT.root_steps > 4 * max(upper.heuristic.work, 2 * work):
                continue
            # The lists, and a reduced copy on each thread, may take half of the memory.
            most_pairs = min(
                EXACT.most_pairs * max(1, problem.k / 1000),
                self.memory / 2 / _PAIR_BYTES / (2 + problem.threads),
            )
            least = self.least_reach / unit
            reach = root.longest_reach(problem, pricing, upper.cutoff / unit, unit, least, most_pairs)
            if reach is not None:
                return self._plant(pricing, reach, unit)
            self._tell(
                "too many pairs are in question for a tree to fit the memory, so the search goes on alone"
            )
            if self.budget.open_ended and upper.heuristic.work > 16 * max(
                upper.work_at_last_gain, 64 * EXACT.opening_work_a_client * problem.n
            ):
                self.budget.finish("stalled")
            upper.search(work, EXACT.opening_bound_share)

    def _plant(self, pricing: root.Pricing, reach: Floats, unit: float) -> Tree:
        listed, sites = root.list_problem(self.problem, pricing, reach, unit, self._check)
        top = Node(pack(pricing.multipliers), sites[:0], np.flatnonzero(pricing.status == CLOSED))
        numbering, shared = Numbering(np.arange(self.problem.n), sites), Shared(unit, self.memory / 2)
        shares = np.isin(sites, self.upper.medoids).astype(np.float64)
        start = pricing.status[sites], pricing.multipliers, shares, pricing.value
        return Tree(listed, numbering, shared, *start, top)

    def _grow(self, tree: Tree, run: Runner) -> None:
        upper, shared, unit = self.upper, tree.shared, tree.shared.unit
        first_cutoff, searched = upper.cutoff, upper.heuristic.work
        race = Race(tree, upper, self._check)
        while True:
            method = race.next_turn(run)
            nodes, objective = method.nodes, method.objective
            if not method.finished:
                method.advance(partial(self._beside_the_search, run, race, method, searched))
            if method.objective < objective and upper.consider(method.solution):
                upper.heuristic.offer(method.solution)
            self.budget.tick(max(method.nodes - nodes, 0))
            method.cutoff = min(method.cutoff, upper.cutoff / unit)
            shared.stage += 1
            if tree.finished and not tree.has_branched:
                self._try_without_a_tree(tree)
            self._report(method)
            shared.recording &= race.record_bytes < min(EXACT.most_record_bytes, self.memory / 4)
            if self.budget.exhausted() or upper.cutoff < first_cutoff / _COARSEST:
                return
            if method.finished:  # Its best solution is better on its lists than in truth.
                costs = self.problem.weights * self.problem.assign(method.solution)[1]
                self.least_reach = np.maximum(self.least_reach, np.minimum(costs, upper.objective) + unit)
                return

    def _beside_the_search(
        self, run: Runner, race: Race, method: Method, searched: int, tasks: Sequence[Callable[[], Any]]
    ) -> list[Any]:
        """Add a stretch of the search to the tasks, if its share of the work since `searched` is due."""
        upper = self.upper
        is_idle = upper.heuristic.work > 3 * upper.work_at_last_gain + searched
        share = EXACT.idle_search_share if is_idle else EXACT.search_share
        due = share / (1 - share) * race.work - (upper.heuristic.work - searched)
        if due < EXACT.opening_work_a_client * self.problem.n / 4:
            return run(tasks)
        upper.heuristic.offer(method.most_promising())
        return run([partial(upper.search, due, 0.0), *tasks])[1:]

    def _try_without_a_tree(self, tree: Tree) -> None:
        """The root's last multipliers may hold against the sites that were fixed on the way, too."""
        unit, multipliers = tree.shared.unit, tree.root.found.multipliers
        value = root.price(self.problem, multipliers, math.inf, unit, bool).value * unit
        if value >= self.upper.cutoff > 0:
            self.plain = Proof(self._rounded(value), multipliers * unit)

    def _report(self, method: Method | None = None) -> None:
        upper, plain = self.upper, self.plain
        proof = max(plain, self.tracker.proof or plain, key=lambda proof: proof.value)
        if method and method.bound > 0 and plain.value < upper.cutoff:
            value = self._rounded(min(method.bound, method.cutoff) * method.shared.unit)
            if value > proof.value:
                self._note_stage(value, method)
                stages = tuple(self.stages.values())
                proof = replace(
                    plain, value=value, nodes=method.nodes + 1, root_value=plain.value, stages=stages
                )
        proof.check_against(upper.objective)
        self.tracker.record_proof(proof)
        self.tracker.show_progress(self.budget.elapsed)
        if proof.value >= upper.objective * (1 - OPTIMAL_GAP):
            self.budget.finish("optimal")
        elif proof.value >= upper.objective * (1 - self.tracker.target_gap) and self.tracker.trace:
            self.budget.finish("gap")

    def _note_stage(self, value: float, method: Method) -> None:
        """Keep the last stage, and the best one of each smaller size."""
        shared, size = method.shared, int(math.log(method.record_bytes + 1, _STAGE_RATIO))
        if shared.recording:
            self.stages = {smaller: stage for smaller, stage in self.stages.items() if smaller < size}
            self.stages[size] = Stage(value, method.top, shared.stage, shared.unit)

    def _rounded(self, value: float) -> float:
        return float(math.ceil(value)) if self.upper.whole else value

    def _check(self) -> None:
        self.tracker.show_progress(self.budget.elapsed)
        if self.budget.out_of_time():
            raise OutOfTimeError

    def _tell(self, note: str) -> None:
        if note not in self.tracker.notes:
            self.tracker.notes.append(note)
