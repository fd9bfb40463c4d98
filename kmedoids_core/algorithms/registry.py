"""Algorithms by name."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from kmedoids_core._support.names import unknown_name
from kmedoids_core.algorithms import classic, exact, fasterpam, hybrid, paper
from kmedoids_core.algorithms.entry import Algorithm

_Function = TypeVar("_Function", bound=Callable[..., Any])

_BUILT_IN = [*paper.ALGORITHMS, classic.ALGORITHM, fasterpam.ALGORITHM, hybrid.ALGORITHM, exact.ALGORITHM]
_algorithms = {algorithm.name: algorithm for algorithm in _BUILT_IN}


def all_algorithms() -> list[Algorithm]:
    return list(_algorithms.values())


def get_algorithm(name: str) -> Algorithm:
    """Ignores case and punctuation, so that the paper's `GAGH+LS` and `GA FIX` are found."""
    for algorithm in _algorithms.values():
        if _letters(name) == _letters(algorithm.name):
            return algorithm
    raise ValueError(unknown_name("algorithm", name, _algorithms))


def register(
    name: str, description: str = "", role: str = "new", separate_sites: bool = False
) -> Callable[[_Function], _Function]:
    """Decorates `function(problem, budget, rng, **parameters)`, which returns k row numbers."""
    if not isinstance(name, str) or not _letters(name):
        raise ValueError('register needs a name with a letter or digit in it, as in @register("my-search")')
    if role not in ("new", "known"):
        raise ValueError(f"the role must be 'new' or 'known', not {role!r}")

    def add(function: _Function) -> _Function:
        for taken in all_algorithms():
            if _letters(taken.name) == _letters(name):
                if taken.builtin:
                    raise ValueError(f"{name!r} is the name of a built-in algorithm")
                del _algorithms[taken.name]  # A notebook cell that is run again replaces its algorithm.
        summary = description or (function.__doc__ or "").strip().partition("\n")[0]
        _algorithms[name.lower()] = Algorithm(
            name.lower(), summary, role, function, builtin=False, separate_sites=separate_sites
        )
        return function

    return add


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())
