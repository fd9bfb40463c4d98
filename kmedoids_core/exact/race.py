"""One tree or a split into parts: neither is always the faster, so they take turns."""

import math
from collections.abc import Callable

from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.splitting import Splitting
from kmedoids_core.exact.tree import Runner, Tree
from kmedoids_core.exact.upper_bound import UpperBound

Method = Tree | Splitting


class Race:
    def __init__(self, tree: Tree, upper: UpperBound, check: Callable[[], object]) -> None:
        self._tree, self._upper, self._check = tree, upper, check
        self._splitting: Splitting | None = None
        self._gap_at_split = math.inf
        self._best_split, self._spent = -math.inf, 0  # The highest bound of this split; work on earlier ones.
        self._debt, self._last = 0.0, (0, 0)

    @property
    def work(self) -> int:
        return self._tree.work + self._spent + (self._splitting.work if self._splitting else 0)

    @property
    def record_bytes(self) -> int:
        return self._tree.record_bytes + (self._splitting.record_bytes if self._splitting else 0)

    def next_turn(self, run: Runner) -> Method:
        """The one that is due, with its cutoff up to date."""
        tree, upper, unit = self._tree, self._upper, self._tree.shared.unit
        methods: list[Method] = [tree, self._splitting] if self._splitting else [tree]
        for method in methods:
            method.cutoff, method.tolerance = min(method.cutoff, upper.cutoff / unit), upper.tolerance / unit
        if self._splitting and self._splitting.hopeless:
            self._spent, self._splitting = self._spent + self._splitting.work, None
        # A much better solution fixes more sites, and so gives smaller parts.
        gap = tree.cutoff - tree.root.bound
        is_long = tree.nodes >= EXACT.nodes_before_split or tree.work >= EXACT.work_before_split
        is_ripe = is_long and tree.has_branched and not tree.finished
        if is_ripe and gap < self._gap_at_split * (0.5 if self._splitting else 0.9):
            self._gap_at_split = gap
            self._split(run)
        splitting = self._splitting
        if splitting is None:
            return tree
        self._best_split = max(self._best_split, splitting.bound)
        share = EXACT.leader_share if self._best_split >= tree.bound else 1 - EXACT.leader_share
        self._debt += share * (tree.work - self._last[0]) - (1 - share) * (splitting.work - self._last[1])
        self._last = tree.work, splitting.work
        return splitting if self._debt > 0 and not tree.finished else tree

    def _split(self, run: Runner) -> None:
        tree, upper = self._tree, self._upper
        self._spent += self._splitting.work if self._splitting else 0
        self._splitting, (root,) = None, run([tree.refined_root])
        if root and root.bound < tree.cutoff:
            whole = upper.whole and upper.problem.is_whole
            splitting = Splitting(tree, root, upper.medoids, whole, self._check)
            self._splitting = None if splitting.hopeless else splitting
        # It starts with as much work in hand as the tree has had.
        self._best_split, self._debt, self._last = -math.inf, float(tree.work), (tree.work, 0)
