"""What is asked of the data: how many medoids, which are fixed, and where the search starts."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from gmed.data.dataset import Dataset
from gmed.errors import InputError
from kmedoids_core import Problem
from kmedoids_core.costs import CostSource, Floats
from kmedoids_core.solver import UnservedError, unknown_name

_BY_NAME = "name:"


@dataclass(frozen=True)
class MedoidChoice:
    k: int
    fixed: tuple[int, ...] = ()
    init: tuple[int, ...] | None = None

    def problem(self, costs: CostSource, weights: Floats | None) -> Problem:
        return Problem(costs, self.k, fixed=self.fixed, init=self.init, weights=weights)

    @property
    def identity(self) -> dict[str, Any]:
        """Its part of a run's identity. What is not given is absent, so that stored runs keep theirs."""
        return {key: value for key, value in vars(self).items() if value}


def medoid_names(dataset: Dataset, costs: CostSource) -> list[str] | None:
    return dataset.row_names if costs.clients_are_sites else dataset.site_names


def find_medoids(
    texts: Iterable[str], dataset: Dataset, costs: CostSource, warn: Callable[[str], None]
) -> tuple[int, ...]:
    """A whole number counts rows or sites from 0. Other text is a name, as is what follows `name:`."""
    kind, names = "row" if costs.clients_are_sites else "site", medoid_names(dataset, costs) or []
    found = []
    for text in texts:
        name = text if text in names else text.removeprefix(_BY_NAME)
        named = [number for number, each in enumerate(names) if _normal(each) == _normal(name)]
        number = int(text) if re.fullmatch(r"[+-]?[0-9]{1,18}", text) else None
        # A name such as 007, or 1001 among 20 sites, is not meant as a number.
        if number is not None and (not named or (text == str(number) and 0 <= number < costs.n_sites)):
            if named and number not in named:
                warn(
                    f"{text} is taken as {kind} number {number}, which is named {names[number]!r}. "
                    f"For the {kind} named {text!r}, write {_BY_NAME}{text}"
                )
            found.append(number)
        elif len(named) == 1:
            found += named
        elif named:
            raise InputError(f"{kind}s {named[0]} and {named[1]} are both named {name!r}; give the number")
        else:
            hint = unknown_name(f"{kind} name", name[:60], names) if names else f"the {kind}s have no names"
            raise InputError(f"{text[:60]!r} is not a {kind} number, counting from 0; {hint[:300]}")
    return tuple(found)


def describe_unserved(error: UnservedError, names: list[str] | None) -> str:
    return error.describe([names[client] if names else f"row {client}" for client in error.clients])


def _normal(name: str) -> str:
    return name if name.isascii() else unicodedata.normalize("NFC", name)
