"""What `--check` tests: no objective below a proven optimum, and the paper's best minimum reached."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from gmed.report.layout.headings import subject
from gmed.report.model import OPTIMUM, Experiment, ResultTable
from gmed.report.verdicts import MISPRINTED_TABLES, best_row, paper_best
from gmed.text import counted, printable

PASSED, FAILED, EXEMPT = "passed", "FAILED", "exempt"


class Check(NamedTuple):
    status: str
    subject: str
    finding: str

    def __str__(self) -> str:
        indent = " " * len(f"{self.status}  ")
        finding = textwrap.fill(printable(self.finding), 80, initial_indent=indent, subsequent_indent=indent)
        return f"{self.status}  {printable(self.subject)}\n{finding}"


def run_checks(experiments: list[Experiment]) -> list[Check]:
    return [
        Check(status, subject(table), finding)
        for experiment in experiments
        for table in experiment.tables
        for status, finding in (*_against_optimum(table), *_against_paper(table))
    ]


def _against_optimum(table: ResultTable) -> Iterator[tuple[str, str]]:
    optimum = table.known
    if optimum is None or optimum.kind != OPTIMUM:
        return
    lowest = min(table.runs, key=lambda run: run.objective)
    claim = f"below the proven optimum, {optimum.printed}"
    if optimum.compare(lowest.objective) < 0:
        yield FAILED, f"run {lowest.run} of {lowest.algorithm} has {lowest.objective:.10g}, {claim}"
    else:
        yield PASSED, f"none of {counted(len(table.runs), 'run')} is {claim}"


def _against_paper(table: ResultTable) -> Iterator[tuple[str, str]]:
    row = best_row(table, from_paper=True)
    if paper := table.paper:
        best = paper_best(paper)
        goal = f"the best minimum of the paper's Table {paper.number}, {best.printed}"
        if paper.number in MISPRINTED_TABLES:
            yield EXEMPT, f"{goal}, may be a misprint"
        elif row is None:
            yield FAILED, f"none of the paper's algorithms was run, so none reaches {goal}"
        elif best.reached(row):
            yield PASSED, f"{row.label} reaches {goal}, with {row.summary.min:.10g}"
        else:
            yield (
                FAILED,
                f"none of the paper's algorithms reaches {goal}; the nearest is {row.summary.min:.10g}",
            )
