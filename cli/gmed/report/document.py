"""A report as headings, grids and notes. All text in it is plain: each format escapes it in its own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from gmed.report.model import ResultTable

SUMMARY_WIDTH = 80  # Columns of text, within which the summary keeps to its number of lines.


class Cell(NamedTuple):
    text: str = ""
    best: bool = False
    marker: str = ""  # Significance arrows, shown after the text.


class Column(NamedTuple):
    title: str
    cells: list[Cell]
    group: str = ""  # A heading shared with the neighbouring columns.
    numeric: bool = True
    short_group: str | None = None  # For a format that must repeat the group in every title.


@dataclass(frozen=True)
class Grid:
    columns: list[Column]
    keys: int = 1  # How many columns on the left name the rows.
    totals: int = 0  # How many rows at the bottom sum up the others.
    algorithms: Sequence[str] = ()  # Where rows are algorithms: the label of each.

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def groups(self) -> list[tuple[str, list[Column]]]:
        return [(group, list(run)) for group, run in groupby(self.columns, key=lambda column: column.group)]

    def panels(self, fits: Callable[["Grid"], bool]) -> list["Grid"]:
        """Splits a wide grid between its column groups, repeating the columns that name the rows."""
        keys, rest = self.columns[: self.keys], replace(self, columns=self.columns[self.keys :])
        # A marker belongs to the first figures, and would mislead beside the paper's.
        unmarked = [key._replace(cells=[cell._replace(marker="") for cell in key.cells]) for key in keys]
        parts: list[list[Column]] = []
        for _, columns in rest.groups:
            whole = fits(replace(self, columns=keys + columns))
            for piece in [columns] if whole else [[column] for column in columns]:
                if parts and fits(replace(self, columns=parts[-1] + piece)):
                    parts[-1] += piece
                else:
                    parts.append((unmarked if parts else keys) + piece)
        return [replace(self, columns=part) for part in parts]


@dataclass(frozen=True)
class Section:
    title: str
    subtitle: str
    grids: list[Grid]
    findings: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    plotted: Sequence[ResultTable] = ()  # The tables whose runs the section's plots show.
    folded: Sequence[tuple[str, Grid]] = ()  # Titled grids that a page opens on request.
    is_summary: bool = False


@dataclass(frozen=True)
class ReportLayout:
    sections: list[Section]
    legend: list[str]
