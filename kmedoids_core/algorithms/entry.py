"""What the registry knows about an algorithm."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from kmedoids_core.distances.memory import available_bytes, table_bytes, table_fits
from kmedoids_core.distances.space import Space
from kmedoids_core.names import unknown_name
from kmedoids_core.problem import Problem

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Algorithm:
    """`function(problem, budget, rng, **parameters)` returns k row numbers.

    Its parameters are the arguments after those three. Their defaults give their types.
    """

    name: str
    description: str
    role: str
    function: Callable[..., Any]
    builtin: bool = True
    paper_name: str | None = None
    matrix_free: bool = False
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

    def check_fits(self, space: Space, max_memory: int | None = None) -> None:
        """Refuse at once a problem whose matrix this algorithm needs and cannot have."""
        can_do_without = self.matrix_free and space.geometry is not None
        if can_do_without or table_fits(space, max_memory):
            return
        allowed = min(available_bytes(), max_memory or available_bytes())
        on_points = " on the points themselves" if space.geometry is None else ""
        raise ValueError(
            f"{self.name} needs {_size(table_bytes(space))} of memory for the distance matrix of {space.n} "
            f"rows, and may use {_size(allowed)}. Use hybrid or fasterpam{on_points}: they need no matrix"
        )


def _size(count: int) -> str:
    return f"{count / 2**30:.1f} GiB" if count >= 2**30 else f"{count / 2**20:.3g} MiB"
