"""Runs, sorted into the rows and tables that they may be compared in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from statistics import median
from typing import NamedTuple

from gmed.data.published import KnownValue, PaperRow, PaperTable
from gmed.report import names
from gmed.report.stats.equality import compare, compare_to_printed
from gmed.report.stats.summary import Summary, summarise
from gmed.report.wording import site_list
from gmed.runs.record import Run

# The kinds of target.
OPTIMUM, BEST_KNOWN, BEST_RUN, BOUND = "optimum", "best known", "best run", "lower bound"
# A bound is lowered a little against round-off. The solvers call a gap this small a proof.
_PROOF_GAP = 2e-7


@dataclass(frozen=True, eq=False)
class ResultRow:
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

    @property
    def restarts(self) -> bool:
        return (self.latest.parameters or {}).get("restart") is True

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
    printed: str | None = None  # A quoted value is no more exact than its digits.
    source: str = ""

    def compare(self, objective: float) -> int:
        if self.kind == BOUND and 0 <= objective - self.value <= _PROOF_GAP * objective:
            return 0
        if self.printed is None:
            return compare(objective, self.value)
        return compare_to_printed(objective, self.printed)

    def gap(self, objective: float) -> float | None:
        """The excess as a share of the objective, as `gmed solve` states it. None for zero below a target."""
        if self.compare(objective) == 0:
            return 0.0
        return 1 - self.value / objective if objective > 0 else None

    def mean_gap(self, row: ResultRow) -> float | None:
        return self.gap(row.summary.mean)

    def reached(self, row: ResultRow) -> int:
        return sum(self.compare(objective) <= 0 for objective in row.objectives)


class Lack(Enum):
    """What a run lacks at the time asked for."""

    SOLUTION = auto()
    TRACE = auto()
    TRACE_BUT_ENDED = auto()  # It still counts, with its final objective.


class Unanswered(NamedTuple):
    label: str
    lack: Lack
    runs: list[int]
    stored: int  # How many runs the algorithm has in all.


@dataclass(frozen=True, eq=False)
class ResultTable:
    """One experiment's runs on one problem under one setting."""

    rows: list[ResultRow]
    dataset: str  # As shown: it tells apart changed data of one name, and says so of a stand-in.
    known: Target | None
    bound: Target | None
    paper: PaperTable | None  # The paper's figures for this very problem, so never for a stand-in.
    reproduces: PaperTable | None  # The table whose comparison these runs repeat, on a stand-in too.
    at: float | None = None  # The seconds that the runs were rewound to.
    unanswered: list[Unanswered] = field(default_factory=list)

    @cached_property
    def runs(self) -> list[Run]:
        return [run for row in self.rows for run in row.runs]

    @cached_property
    def latest(self) -> Run:
        return max(self.runs, key=lambda run: run.finished or "")

    @property
    def problem(self) -> str:
        return f"{self.dataset}, k = {self.k_and_fixed}, {self.latest.metric}"

    @property
    def k_and_fixed(self) -> str:
        fixed = self.latest.fixed
        return f"{self.latest.k}, fixed {site_list(sorted(fixed))}" if fixed else str(self.latest.k)

    @cached_property
    def best(self) -> float:
        return min(row.summary.min for row in self.rows)

    @property
    def target(self) -> Target:
        return self.known or Target(self.best, BEST_RUN)

    def runs_left_out(self, label: str | None = None) -> int:
        """Of one algorithm, or of all."""
        lacking = (each for each in self.unanswered if each.lack is not Lack.TRACE_BUT_ENDED)
        return sum(len(each.runs) for each in lacking if label in (None, each.label))

    @cached_property
    def paper_algorithms(self) -> dict[str, ResultRow]:
        """One row for each of the paper's algorithms: under its own name, and at equal time, if possible."""

        def fitness(row: ResultRow) -> tuple[bool, bool, bool]:
            return names.canonical(row.latest.algorithm) == row.name, row.restarts, not row.latest.parameters

        return {row.name: row for row in sorted(self.rows, key=fitness) if names.is_from_paper(row.name)}

    @cached_property
    def printed_beside(self) -> dict[ResultRow, PaperRow]:
        ours, printed = self.paper_algorithms, self.paper.rows if self.paper else []
        return {ours[row.algorithm]: row for row in printed if row.algorithm in ours}

    def row(self, label: str) -> ResultRow | None:
        return next((row for row in self.rows if row.label == label), None)


@dataclass(frozen=True, eq=False)
class Experiment:
    """The tables of one experiment under one setting."""

    tables: list[ResultTable]

    @cached_property
    def runs(self) -> list[Run]:
        return [run for table in self.tables for run in table.runs]

    @cached_property
    def latest(self) -> Run:
        return max(self.runs, key=lambda run: run.finished or "")


def known_target(known: KnownValue) -> Target:
    return Target(known.value, OPTIMUM if known.optimal else BEST_KNOWN, known.text, known.source)


def labels_of(tables: Iterable[ResultTable]) -> list[str]:
    """Every label once, in the order of first appearance."""
    return list(dict.fromkeys(row.label for table in tables for row in table.rows))


def target_name(tables: Iterable[ResultTable]) -> str:
    kinds = {table.target.kind for table in tables}
    return kinds.pop() if len(kinds) == 1 else "target"
