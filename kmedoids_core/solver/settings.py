"""How a problem is to be searched."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.algorithms.hybrid import check_bound_share
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import check_whole
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE


@dataclass(frozen=True)
class Settings:
    """The arguments of `solve` that do not describe the problem. Making one checks them."""

    algorithm: Algorithm
    budget: float | None = None
    iterations: int | None = None
    seed: int | None = 0
    bound: float = DEFAULT_BOUND_SHARE
    gap: float | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)  # The algorithm's own.

    def __post_init__(self) -> None:
        Budget(self.budget, self.iterations)
        check_bound_share({"bound": self.bound})
        if self.seed is not None:
            check_whole("seed", self.seed, least=0)
        arguments = self.arguments
        if self.gap is None:
            return
        if isinstance(self.gap, bool) or not isinstance(self.gap, numbers.Real) or not 0 <= self.gap < 1:
            raise ValueError(f"gap must be a share of the objective from 0 to below 1, not {self.gap!r}")
        if not (arguments["bound"] if self.algorithm.gives_bound else self.bound):
            raise ValueError("gap needs a lower bound, which is turned off")

    @property
    def is_open_ended(self) -> bool:
        """Whether the algorithm's own count of work ends the search."""
        has_a_goal = self.gap or self.algorithm.ends_with_proof
        return self.budget is None and self.iterations is None and not has_a_goal

    @property
    def allows_approximate_table(self) -> bool:
        """Its error keeps a bound about 0.01% from a proof, so it only serves a call for a quick answer."""
        is_quick = self.is_open_ended or (self.budget is None and not self.bound)
        return is_quick and self.algorithm.matrix_free and not self.algorithm.ends_with_proof

    @property
    def arguments(self) -> dict[str, Any]:
        """What the algorithm's function is called with."""
        shared = {"bound": float(self.bound)} if self.algorithm.gives_bound else {}
        return self.algorithm.check_parameters(shared | dict(self.parameters))
