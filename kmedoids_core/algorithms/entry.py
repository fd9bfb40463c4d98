"""What the registry knows about an algorithm."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from kmedoids_core._support.names import unknown_name
from kmedoids_core.model.problem import Problem

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Algorithm:
    """`function(problem, budget, rng, **parameters)` returns k site numbers.

    Its parameters are the arguments after those three. Their defaults give their types.
    """

    name: str
    description: str
    role: str
    function: Callable[..., Any]
    builtin: bool = True
    paper_name: str | None = None
    caveat: str = ""  # What someone who picks it by its name should be told.
    matrix_free: bool = False  # It can do without a table.
    listed_pairs: bool = False  # It can do so only where the costs are a list of some of the pairs.
    separate_sites: bool = False  # It does not need the clients to be the sites.
    gives_bound: bool = False  # It computes a lower bound, with the share of its work that `bound` says.
    uses_threads: bool = False  # It spreads one search over `problem.threads`.
    ends_with_proof: bool = False  # Without a limit, it goes on until its answer is proven.
    check_values: Callable[[Mapping[str, Any]], None] | None = None  # Raises ValueError.
    warm_up: Callable[[Problem], None] | None = None  # For kernels that a short run may not reach.

    @property
    def parameters(self) -> dict[str, Any]:
        arguments = list(inspect.signature(self.function).parameters.values())[3:]
        return {each.name: each.default for each in arguments if each.default is not each.empty}

    def check_parameters(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """`given`, with whole numbers widened where a float is expected."""
        defaults, checked = self.parameters, {}
        for key, value in given.items():
            if key not in defaults:
                hint = "" if defaults else " (it takes none)"
                raise ValueError(unknown_name(f"parameter of {self.name}", key, defaults) + hint)
            kind = type(defaults[key])
            checked[key] = float(value) if kind is float and type(value) is int else value
            if kind in _KINDS and type(checked[key]) is not kind:
                raise ValueError(f"parameter {key!r} of {self.name} must be {_KINDS[kind]}, not {value!r}")
        if self.check_values:
            self.check_values(defaults | checked)
        return checked
