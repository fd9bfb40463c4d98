"""Best-first branch and bound on a problem of lists, with a record of each node for the proof."""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core.bounds.sparse.problem import ListProblem
from kmedoids_core.bounds.sparse.reduction import CLOSED, FREE, OPEN, without_closed
from kmedoids_core.bounds.sparse.steps import PRIMAL_DUAL
from kmedoids_core.exact.branching import RADIUS, RULES, SCORE, SITE
from kmedoids_core.exact.node import Bounded, Effort, bound_node
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.model.proof import BallBranch, Node, SiteBranch, pack

Runner = Callable[[Sequence[Callable[[], Any]]], list[Any]]
_NODE_BYTES, _NODE_WORK = 1000, 30_000  # Python's own, for each node.


def in_turn(tasks: Sequence[Callable[[], Any]]) -> list[Any]:
    return [task() for task in tasks]


@dataclass
class Shared:
    """What the trees of one proof have in common."""

    unit: float  # Whole costs times this are true, weighted costs.
    memory: float  # Bytes for open nodes and records.
    stop: Flags = field(default_factory=lambda: np.zeros(1, np.bool_))
    stage: int = 0
    recording: bool = True


class Numbering(NamedTuple):
    """The whole problem's numbers for a tree's clients and sites."""

    clients: Integers
    sites: Integers


@dataclass(eq=False, slots=True)
class OpenNode:
    """The solutions that a node stands for, and the state of its bound."""

    bound: float  # The best on its path.
    status: Integers
    balls: tuple[tuple[int, float], ...]  # Clients that must be served within a radius.
    found: Bounded
    record: Node | None
    periods: int


class Tree:
    """Proves that no solution costs less than `cutoff`, which falls to `tolerance` below any it finds."""

    def __init__(
        self,
        problem: ListProblem,
        numbering: Numbering,
        shared: Shared,
        status: Integers,
        multipliers: Floats,
        shares: Floats,
        floor: float,
        top: Node,
    ) -> None:
        """`multipliers` prove `floor`, and are those of `top`, below which the tree is recorded."""
        self.problem, self.numbering, self.shared, self.top = problem, numbering, shared, top
        self.cutoff, self.tolerance = math.inf, 0.0
        self.objective = math.inf
        self.solution: Integers = np.empty(0, np.int64)
        self.nodes = self.work = self.record_bytes = self._nodes_at_gain = 0
        shares, no_branches = shares.astype(np.float32), np.zeros((len(RULES), 3))
        start = Bounded(
            floor, math.inf, multipliers, shares, no_branches, shares, math.inf, PRIMAL_DUAL.first_balance, 0
        )
        self.root = OpenNode(floor, status, (), start, top, EXACT.periods // 2)
        self.has_branched = False
        self._best_first: list[tuple[float, int, OpenNode]] = [(floor, 0, self.root)]
        self._depth_first: list[OpenNode] = []  # Used while memory is short.
        self._branchings, self._merits = 0, np.zeros(len(RULES))

    @property
    def bound(self) -> float:
        bounds = [node.bound for node in self._depth_first] + [bound for bound, *_ in self._best_first[:1]]
        return min([self.cutoff, *bounds])

    @property
    def finished(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def bytes(self) -> int:
        each = _NODE_BYTES + 8 * len(self.problem.caps) + 5 * len(self.problem.bonuses)
        return self.record_bytes + each * (len(self._best_first) + len(self._depth_first))

    def most_promising(self) -> Integers:
        """The k sites with the largest shares in the node with the lowest bound."""
        node = self._best_first[0][2] if self._best_first else self.root
        shares = np.where(node.status == FREE, node.found.shares, np.where(node.status == OPEN, 2, -1))
        return self.numbering.sites[np.argsort(-shares, kind="stable")[: self.problem.k]]

    def records_to_root(self) -> list[Node | None]:
        records: list[Node | None] = [self.top]
        while (last := records[-1]) and last is not self.root.record:
            records.append(last.children[0] if last.children else None)
        return records

    def refined_root(self) -> OpenNode | None:
        """The root with more steps, and with the fixings that today's cutoff allows. It is not adopted."""
        return self._child(self.root, None, 0, self.cutoff)

    def advance(self, run: Runner = in_turn) -> None:
        """Expand a batch of nodes. `run` may call its tasks side by side."""
        parents = self._next_parents()
        choices = [self._choices(parent) for parent in parents]
        tasks = [
            partial(self._child, parent, branch, side, self.cutoff)
            for parent, branches in zip(parents, choices, strict=True)
            for branch in dict.fromkeys(branches.values())
            for side in range(2 if branch else 1)
        ]
        children = run(tasks)
        for child in filter(None, children):
            self._note(child)
        for parent, branches in zip(parents, choices, strict=True):
            tried = {
                branch: [children.pop(0) for _ in range(2 if branch else 1)]
                for branch in dict.fromkeys(branches.values())
            }
            if not all(map(all, tried.values())):  # The time is up.
                self._depth_first.append(parent)
                continue
            merits = {branch: self._merit(parent, pair) for branch, pair in tried.items()}
            if len(branches) > 1:
                worst = min(merits.values())
                self._merits += [merits[branches[rule]] if rule in branches else worst for rule in RULES]
            branch = max(merits, key=merits.__getitem__)
            self._adopt(parent, branch, tried[branch])

    def _next_parents(self) -> list[OpenNode]:
        parents: list[OpenNode] = []
        wanted = min(EXACT.batch, 1 + len(self._best_first) // 4)
        while len(parents) < wanted and (self._depth_first or self._best_first):
            node = self._depth_first.pop() if self._depth_first else heapq.heappop(self._best_first)[2]
            if node.periods >= EXACT.most_periods and not self._has_choice(node):
                self.cutoff = min(self.cutoff, node.bound)  # Round-off has outgrown the tolerance.
            if node.bound < self.cutoff:
                parents.append(node)
        return parents

    def _has_choice(self, node: OpenNode) -> bool:
        return bool(
            np.count_nonzero(node.status == OPEN) < self.problem.k < np.count_nonzero(node.status != CLOSED)
        )

    def _choices(self, node: OpenNode) -> dict[int, SiteBranch | BallBranch | None]:
        """The branch of each rule that is to be tried, in the tree's own numbers. None refines the bound."""
        found = node.found
        rules = [
            rule
            for rule in RULES
            if found.branches[rule, SCORE] > 0 and math.isfinite(found.branches[rule, RADIUS])
        ]
        is_rough = not self.has_branched and found.room > EXACT.root_precision * (self.cutoff - found.value)
        if not self._has_choice(node) or ((is_rough or not rules) and node.periods < EXACT.most_periods):
            return {SITE: None}
        if not self.has_branched:
            self.has_branched, self.root = True, node
            self.problem = without_closed(self.problem, node.status)
        self._branchings += 1
        if self._branchings > EXACT.first_probes and self._branchings % EXACT.probe_interval:
            rules = sorted(rules, key=lambda rule: -self._merits[rule])[:1]
        return {
            rule: SiteBranch(int(subject)) if rule == SITE else BallBranch(int(subject), radius)
            for rule in rules or [SITE]
            for _, subject, radius in [found.branches[rule].tolist()]
        }

    def _child(
        self, parent: OpenNode, branch: SiteBranch | BallBranch | None, side: int, cutoff: float
    ) -> OpenNode | None:
        if self.shared.stop[0]:
            return None
        problem, old, status, balls = self.problem, parent.found, parent.status.copy(), parent.balls
        is_gaining = self.nodes < 4 * self._nodes_at_gain + EXACT.polished_nodes
        polish = EXACT.polish if is_gaining or (side == 0 and self.nodes % 8 < 2) else 0.0
        effort = Effort(EXACT.periods, EXACT.node_precision, EXACT.balance, polish)
        if isinstance(branch, SiteBranch):
            status[branch.site] = CLOSED if side else OPEN
        elif branch and side:
            pairs = slice(*problem.starts[branch.client : branch.client + 2])
            status[problem.sites[pairs][problem.costs[pairs] < branch.radius]] = CLOSED
        elif branch:
            balls = (*balls, branch)
        else:
            periods = min(2 * parent.periods, EXACT.most_periods)
            effort = Effort(periods, EXACT.root_precision / 2, old.balance, polish)
        radii, before = np.full(len(problem.caps), np.inf), status.copy()
        for client, radius in balls:
            radii[client] = radius
        start = old.multipliers, old.shares, old.value
        found = bound_node(problem, status, radii, *start, cutoff, effort, self.shared.stop)
        record = None
        if parent.record and self.shared.recording:
            fixed = np.flatnonzero(status != before)
            is_open, sites = status[fixed] == OPEN, self.numbering.sites[fixed]
            record = Node(pack(found.multipliers - old.multipliers), sites[is_open], sites[~is_open])
        return OpenNode(max(found.value, parent.bound), status, balls, found, record, effort.periods)

    def _note(self, child: OpenNode) -> None:
        found = child.found
        self.work += found.work + _NODE_WORK
        if found.objective < self.objective:
            self.objective, self.solution = found.objective, self.numbering.sites[found.solution > 0]
            if found.objective - self.tolerance < self.cutoff:
                self.cutoff, self._nodes_at_gain = found.objective - self.tolerance, self.nodes
        child.found = found._replace(solution=np.empty(0))  # An open node need not keep its own.

    def _merit(self, parent: OpenNode, children: list[OpenNode]) -> float:
        """The logarithm of the product of the shares of the gap that the children close."""
        gap = max(self.cutoff - parent.found.value, 1.0)
        return sum(
            math.log(min(max((child.found.value - parent.found.value) / gap, 0.01), 1)) for child in children
        )

    def _adopt(
        self, parent: OpenNode, branch: SiteBranch | BallBranch | None, children: list[OpenNode]
    ) -> None:
        records = tuple(child.record for child in children if child.record)
        if parent.record and records:
            parent.record.branch, parent.record.children = self._in_true_terms(branch), records
            parent.record.stage = self.shared.stage
            self.record_bytes += sum(
                _NODE_BYTES // 2 + len(each.change) + each.closed.nbytes for each in records
            )
        if not self.has_branched:
            self.root = children[0]
        is_crowded = self.bytes > self.shared.memory
        for child in sorted(children, key=lambda child: -child.bound):
            self.nodes += 1
            if child.bound < self.cutoff and is_crowded:
                self._depth_first.append(child)
            elif child.bound < self.cutoff:
                heapq.heappush(self._best_first, (child.bound, -self.nodes, child))

    def _in_true_terms(self, branch: SiteBranch | BallBranch | None) -> SiteBranch | BallBranch | None:
        if isinstance(branch, BallBranch):
            return BallBranch(int(self.numbering.clients[branch.client]), branch.radius * self.shared.unit)
        return branch and SiteBranch(int(self.numbering.sites[branch.site]))
