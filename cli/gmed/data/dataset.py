"""Data that is ready to cluster."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gmed.data.formats.stdf_part import Part
from gmed.data.remarks import quoted
from gmed.data.table import Floats, Places
from gmed.errors import InputError
from kmedoids_core import Problem
from kmedoids_core.costs import CellError, cost_source


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    path: Path | None
    values: Floats
    metric: str
    digest: str
    column_names: list[str]
    k: int | None = None
    weights: Floats | None = None
    categorical: tuple[int, ...] = ()
    row_names: list[str] | None = None
    stand_in: bool = False
    catalog_name: str | None = None  # Only for the catalog's real data, unchanged.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    places: Places = field(default_factory=Places)
    parts: list[Part] | None = None  # One for each row of a tester's file.

    def problem(self, k: int = 1, fixed: Sequence[int] = (), init: Sequence[int] | None = None) -> Problem:
        """The checked costs and weights. A fault is reported in terms of the file."""
        source = self.path or self.name
        try:
            costs = cost_source(self.values, self.metric, self.categorical)
            return Problem(costs, k, fixed=fixed, init=init, weights=self.weights)
        except CellError as error:
            place = self.places.row(error.row)
            if error.column is None:
                raise InputError(f"{source}: {place} {error.cause}") from None
            name = self.column_names[error.column]
            label = name if name == str(error.column) else quoted(name)
            raise InputError(f"{source}: {place}, column {label}: {error.cause}") from None
        except ValueError as error:
            raise InputError(f"{source}: {error}") from None
