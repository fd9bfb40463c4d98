"""The tree of a certificate: a flat list of nodes, each followed by its children's subtrees."""

import base64
import zlib
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

MOST_NODES, MOST_LEVELS = 300_000, 1000

Count = Annotated[int, Field(ge=0, lt=2**62)]
_Numbers = Annotated[list[Count], Field(fail_fast=True)]


class Strict(BaseModel):
    # An unknown key could be a setting or a claim that nothing would check.
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, frozen=True)


class MalformedTreeError(ValueError):
    """A fault that shows only once the tree is held against the size of its problem."""


class StoredBall(Strict):
    client: Count
    radius: float


class StoredPart(Strict):
    sites: _Numbers
    clients: _Numbers
    changes: Annotated[list[str], Field(min_length=1, fail_fast=True)]
    counts: _Numbers


class StoredSplit(Strict):
    price: float
    parts: Annotated[list[StoredPart], Field(fail_fast=True)]


class StoredNode(Strict):
    change: str
    open: _Numbers = Field(default_factory=list)
    close: _Numbers = Field(default_factory=list)
    refine: Literal[True] | None = None
    site: Count | None = None
    ball: StoredBall | None = None
    split: StoredSplit | None = None

    @model_validator(mode="after")
    def _divides_one_way(self) -> Self:
        if [self.refine, self.site, self.ball, self.split].count(None) < 3:
            raise ValueError("a node has at most one of refine, site, ball and split")
        return self

    @property
    def children(self) -> int:
        if self.split:
            return sum(len(part.counts) for part in self.split.parts)
        return 1 if self.refine else 0 if self.site is None and self.ball is None else 2


class StoredTree(Strict):
    unit: Annotated[float, Field(gt=0)]
    nodes: Annotated[list[StoredNode], Field(min_length=1, max_length=MOST_NODES, fail_fast=True)]

    @model_validator(mode="after")
    def _is_shallow(self) -> Self:
        if self.shape()[0] > MOST_LEVELS:
            raise ValueError(f"it is over {MOST_LEVELS} levels deep")
        return self

    def shape(self) -> tuple[int, int]:
        """Its depth, and how many nodes it lacks; a negative number if nodes follow its last leaf."""
        waiting, depth = [1], 0  # For each level, the subtrees that are still to come.
        for number, node in enumerate(self.nodes):
            if not waiting:
                return depth, number - len(self.nodes)
            waiting[-1] -= 1
            depth = max(depth, len(waiting))
            waiting.append(node.children)
            while waiting and not waiting[-1]:
                waiting.pop()
        return depth, sum(waiting)


def unpack(change: str, length: int) -> np.ndarray:
    """`length` whole numbers. No more than that is ever decompressed."""
    reader = zlib.decompressobj()
    try:
        planes = reader.decompress(base64.b64decode(change, validate=True), 8 * length + 1)
    except (ValueError, zlib.error):
        raise MalformedTreeError("its change is not base64 of zlib data") from None
    if len(planes) != 8 * length or not reader.eof or reader.unused_data:
        raise MalformedTreeError(f"its change does not hold {length} numbers")
    folded = np.frombuffer(planes, np.uint8).reshape(8, length).T.copy().view("<u8")[:, 0]
    return (folded >> 1).astype(np.int64) ^ -(folded & 1).astype(np.int64)
