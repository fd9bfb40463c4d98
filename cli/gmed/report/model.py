"""Runs, sorted into the rows and tables that they may be compared in."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median
from typing import NamedTuple

from gmed.data.published import KnownValue, PaperRow, PaperTable
from gmed.report import names
from gmed.report.stats.equality import compare, compare_to_printed
from gmed.report.stats.summary import Summary, summarise
from gmed.runs.record import Run

# The kinds of target.
OPTIMUM, BEST_KNOWN, BEST_RUN, BOUND = "optimum", "best known", "best run", "lower bound"
# A bound is lowered a little against round-off. The solvers call a gap this small a proof.
_PROOF_GAP = 2e-7


@dataclass(frozen=True, eq=False)
class Row:
    """The runs of one configuration of an algorithm on one problem."""

    label: str  # Unique in its table.
    runs: list[Run]

    @cached_property
    def latest(self) -> Run:
        """Speaks for the row where the spec has changed since its first run, as a role may."""
        return max(self.runs, key=lambda run: run.finished or "")

    @property
    def name(self) -> str:
        return names.canonical(self.latest.name or self.latest.algorithm)

    @cached_property
    def objectives(self) -> list[float]:
        return [run.objective for run in self.runs]

    @property
    def by_run_number(self) -> dict[int, float]:
        return {run.run: run.objective for run in self.runs}

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.objectives)

    @property
    def median_seconds(self) -> float | None:
        times = [run.seconds for run in self.runs if run.seconds is not None]
        return median(times) if times else None


class Target(NamedTuple):
    """A value that gaps are measured from."""

    value: float
    kind: str
    printed: str | None = None  # A published value is no more exact than its digits.

    def compare(self, objective: float) -> int:
        if self.kind == BOUND and 0 <= objective - self.value <= _PROOF_GAP * objective:
            return 0
        if self.printed is None:
            return compare(objective, self.value)
        return compare_to_printed(objective, self.printed)

    def gap(self, objective: float) -> float | None:
        """The excess as a share of the target. None if the target is zero and was missed."""
        if self.compare(objective) == 0:
            return 0.0
        return objective / self.value - 1 if self.value > 0 else None

    def mean_gap(self, row: Row) -> float | None:
        gaps = [gap for gap in map(self.gap, row.objectives) if gap is not None]
        return fmean(gaps) if len(gaps) == len(row.runs) else None

    def reached(self, row: Row) -> int:
        return sum(self.compare(objective) <= 0 for objective in row.objectives)


@dataclass(frozen=True, eq=False)
class Table:
    """One experiment's runs on one problem under one setting."""

    rows: list[Row]
    dataset: str  # As shown: it tells apart changed data of one name, and says so of a stand-in.
    known: Target | None
    bound: Target | None
    paper: PaperTable | None

    @cached_property
    def runs(self) -> list[Run]:
        return [run for row in self.rows for run in row.runs]

    @cached_property
    def latest(self) -> Run:
        return max(self.runs, key=lambda run: run.finished or "")

    @property
    def problem(self) -> str:
        return f"{self.dataset}, k = {self.latest.k}, {self.latest.metric}"

    @cached_property
    def best(self) -> float:
        return min(row.summary.min for row in self.rows)

    @property
    def target(self) -> Target:
        return self.known or Target(self.best, BEST_RUN)

    @property
    def printed_rows(self) -> list[PaperRow]:
        return self.paper.rows if self.paper else []

    @cached_property
    def printed_beside(self) -> dict[Row, PaperRow]:
        """Each row of the paper goes with one of ours: of that algorithm, with its defaults if possible."""
        return {
            min(rows, key=lambda row: bool(row.latest.parameters)): printed
            for printed in self.printed_rows
            if (rows := [row for row in self.rows if row.name == printed.algorithm])
        }

    def row(self, label: str) -> Row | None:
        return next((row for row in self.rows if row.label == label), None)


@dataclass(frozen=True, eq=False)
class Experiment:
    """The tables of one experiment under one setting."""

    tables: list[Table]

    @cached_property
    def runs(self) -> list[Run]:
        return [run for table in self.tables for run in table.runs]

    @cached_property
    def latest(self) -> Run:
        return max(self.runs, key=lambda run: run.finished or "")


def published_target(known: KnownValue) -> Target:
    return Target(known.value, OPTIMUM if known.optimal else BEST_KNOWN, known.text)


def labels_of(tables: Iterable[Table]) -> list[str]:
    """Every label once, in the order of first appearance."""
    return list(dict.fromkeys(row.label for table in tables for row in table.rows))


def target_name(tables: Iterable[Table]) -> str:
    kinds = {table.target.kind for table in tables}
    return kinds.pop() if len(kinds) == 1 else "target"
