"""The outcome that the manual states is that of the committed runs."""

from pathlib import Path

from gmed.report import claim
from gmed.report.grouping import group_runs
from gmed.report.rewind import table_at
from gmed.report.wording import figure, percent
from gmed.runs.reading import read_results

ROOT = Path(__file__).parents[2]
SECONDS = (0.1, 1, 5, 60)
ALPHA = 0.01


def outcome_row(table):
    pair = claim.claim_pair(table, ALPHA)
    best = min(row.summary.mean for row in table.paper_algorithms.values())
    cells = [
        f"{table.reproduces.number}{', stand-in' if table.latest.stand_in else ''}",
        f"{table.at:g} s",
        *(f"`{row.label}` {figure(row.summary.mean)}" for row in (pair.new, pair.known)),
        *(f"{test.p:.2g}" for test in (pair.t_test, pair.rank_test)),
        claim.holds(table, pair).value,
        f"{percent(table.bound.gap(best))}%",
    ]
    return f"| {' | '.join(cells)} |"


def outcome_rows():
    results = read_results([ROOT / "results" / "reference"])
    tables = claim.main_reproductions([table for each in group_runs(results) for table in each.tables])
    return [
        outcome_row(table_at(table, seconds, results.trace))
        for table in tables
        for seconds in SECONDS
        if seconds <= table.latest.budget
    ]


def test_the_manual_gives_the_outcome_of_the_committed_runs():
    page = (ROOT / "docs" / "reproducing.md").read_text(encoding="utf-8")
    section = page.split("## Outcome\n")[1].split("\n## ")[0]
    stated = [line for line in section.splitlines() if line.startswith("|")][2:]
    rows = outcome_rows()
    assert stated == rows, "\n".join(["The runs give:", *rows])
