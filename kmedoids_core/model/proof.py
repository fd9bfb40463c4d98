"""Why no solution can cost less than some value. docs/certificates.md has the reasoning."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers

OPTIMAL_GAP = 2e-7  # A smaller gap counts as none: the search's float32 costs cannot resolve it.
_ROUND_OFF = 1e-12  # Of an objective's own sum, relative to it.


class UnsoundBoundError(RuntimeError):
    """A lower bound lies above a solution. It is a fault in gmed, never in the caller's input."""


class SiteBranch(NamedTuple):
    """The site is open in the first child, and closed in the second."""

    site: int

    def as_keys(self) -> dict[str, Any]:
        return {"site": self.site}


class BallBranch(NamedTuple):
    """Some site that costs the client less than `radius` is open in the first child; in the second, none."""

    client: int
    radius: float

    def as_keys(self) -> dict[str, Any]:
        return {"ball": self._asdict()}


class Part(NamedTuple):
    """Sites and clients that are bounded apart from the rest."""

    sites: Integers
    clients: Integers
    changes: list[bytes]  # From the caps to sets of multipliers, of which each bounds every count of sites.
    counts: list[int]  # The counts that have a tree of their own.


class Split(NamedTuple):
    """The children are the trees of each part's counts, in order."""

    price: float
    parts: list[Part]

    def as_keys(self) -> dict[str, Any]:
        parts = [
            part._asdict() | {"sites": part.sites.tolist(), "clients": part.clients.tolist()}
            for part in self.parts
        ]
        return {"split": {"price": self.price, "parts": parts}}


@dataclass(eq=False, slots=True)
class Node:
    """Multipliers, the sites that they fix, and how the solutions that remain are divided."""

    change: bytes  # From the parent's multipliers, in whole units, as `pack` writes them.
    opened: Integers
    closed: Integers
    branch: SiteBranch | BallBranch | Split | None = None  # None with one child only refines the bound.
    children: tuple["Node", ...] = ()
    stage: int = 0  # The last `Stage` in which it was still a leaf.


class Stage(NamedTuple):
    """A tree as it stood at some time, so that a smaller proof can be cut from a large one."""

    value: float
    root: Node
    number: int  # Nodes with this `stage` or a later one are leaves.
    unit: float  # Of multipliers.

    def nodes(self) -> Iterator[dict[str, Any]]:
        """Each node before its children's subtrees, with the keys that it has in a certificate."""
        waiting = [self.root]
        while waiting:
            node = waiting.pop()
            keys: dict[str, Any] = {"change": node.change}
            if node.stage >= self.number or not (node.children or node.branch):
                yield keys  # A leaf needs no fixings.
                continue
            keys |= {
                key: sites.tolist()
                for key, sites in (("open", node.opened), ("close", node.closed))
                if len(sites)
            }
            yield keys | (node.branch.as_keys() if node.branch else {"refine": True})
            waiting += reversed(node.children)


@dataclass(frozen=True, eq=False)
class Proof:
    """No solution costs less than `value`.

    With one node, the multipliers prove it, one for each client. Otherwise they prove `root_value`, and the
    last of `stages` proves `value`, unless the tree outgrew the memory for its record.
    """

    value: float
    multipliers: Floats = field(repr=False)
    nodes: int = 1
    root_value: float | None = None
    stages: tuple[Stage, ...] = field(default=(), repr=False)

    def check_against(self, objective: float) -> None:
        if not self.value <= objective * (1 + _ROUND_OFF):
            raise UnsoundBoundError(
                f"the lower bound {self.value!r} is above the objective {objective!r} of a solution. "
                "This is a fault in gmed: please report it, with the data"
            )


def pack(change: Floats) -> bytes:
    """Whole numbers with their signs moved to the lowest bit, their lowest bytes first, and compressed."""
    whole = change.astype("<i8")
    folded = (whole << 1) ^ (whole >> 63)
    return zlib.compress(folded.view(np.uint8).reshape(-1, 8).T.tobytes(), 1)
