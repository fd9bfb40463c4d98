"""Data that is ready to cluster."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gmed.data.devices import Device
from gmed.data.pairs import PairCosts
from gmed.data.remarks import quoted
from gmed.data.table import Floats, Places
from gmed.errors import InputError
from kmedoids_core import Problem
from kmedoids_core.costs import CellError, cost_source


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    path: Path | None
    values: Floats  # A row for each client. With `pairs`, it has no columns.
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
    parts: list[Device] | None = None  # One for each row of a tester's file.
    changes: list[str] = field(default_factory=list)  # See `Remarks`.
    sites: Floats | None = None  # In the columns, the codes and the scale of `values`.
    site_names: list[str] | None = None
    site_path: Path | None = None
    site_places: Places = field(default_factory=Places)
    pairs: PairCosts | None = None

    @property
    def separate_sites(self) -> bool:
        return self.sites is not None or self.metric == "costs"

    @property
    def n_sites(self) -> int:
        if self.sites is not None:
            return len(self.sites)
        if self.pairs:
            return self.pairs.shape[1]
        return self.values.shape[self.separate_sites]

    @property
    def X(self) -> Any:
        """The values, or a sparse matrix whose stored entries are the allowed pairs, zeros included."""
        if not self.pairs:
            return self.values
        from scipy.sparse import csr_array

        return csr_array((self.pairs.costs, (self.pairs.clients, self.pairs.sites)), shape=self.pairs.shape)

    def problem(self, k: int = 1, fixed: Sequence[int] = (), init: Sequence[int] | None = None) -> Problem:
        """The checked costs and weights. A fault is reported in terms of the file."""
        try:
            costs = cost_source(self.X, self.metric, self.categorical, sites=self.sites)
            return Problem(costs, k, fixed=fixed, init=init, weights=self.weights)
        except CellError as error:
            raise InputError(self._in_terms_of_the_file(error)) from None
        except ValueError as error:
            raise InputError(f"{self.path or self.name}: {error}") from None

    def _in_terms_of_the_file(self, error: CellError) -> str:
        source, place = self.path or self.name, self.places.row(error.row)
        if error.in_sites:
            source, place = self.site_path or source, self.site_places.row(error.row)
        elif self.row_names and (self.pairs or (self.metric == "costs" and error.column is None)):
            place = f"client {quoted(self.row_names[error.row])} in {place}"
        if error.column is None:
            return f"{source}: {place} {error.cause}"
        names = self.column_names or self.site_names or self.row_names
        name = names[error.column] if names else str(error.column)
        label = name if name == str(error.column) else quoted(name)
        return f"{source}: {place}, column {label}: {error.cause}"
