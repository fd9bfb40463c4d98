"""How a table on the paper's data stands against the paper."""

from gmed.data.published import PaperRow, PaperTable
from gmed.report.markers import RANK_ARROWS, T_ARROWS, Comparison
from gmed.report.model import ResultRow, ResultTable, Target
from gmed.report.names import is_from_paper

# The paper prints the same figures for both, on different data, so one of them is a misprint.
MISPRINTED_TABLES = (2, 3)
_STANDINGS = {-1: "beaten", 0: "matched", 1: "not reached"}
_AS_RANK_ARROW = {T_ARROWS[direction]: RANK_ARROWS[direction] for direction in T_ARROWS}


def paper_best(paper: PaperTable) -> Target:
    row = min(paper.rows, key=lambda row: row.min)
    return Target(row.min, "paper's best", row.min_text)


def paper_best_mean(paper: PaperTable) -> float:
    return min(row.mean for row in paper.rows)


def marked_row(paper: PaperTable) -> PaperRow:
    return next(row for row in paper.rows if row.marker)


def paper_marker(row: PaperRow) -> str:
    """The row's marker with its second arrow, if it has one, written as the signed-rank test's."""
    marker = row.marker or ""
    return marker[:1] + _AS_RANK_ARROW.get(marker[1:], marker[1:])


def best_row(table: ResultTable, *, from_paper: bool) -> ResultRow | None:
    """The row with the lowest minimum, among the paper's algorithms or among the others."""
    rows = [row for row in table.rows if is_from_paper(row.name) == from_paper]
    best = Target(min((row.summary.min for row in rows), default=0.0), "")
    return max(rows, key=best.reached, default=None)


def standing(row: ResultRow, paper: PaperTable) -> str:
    return _STANDINGS[paper_best(paper).compare(row.summary.min)]


def arrows_match(pair: Comparison, marked: PaperRow) -> bool | None:
    """Compares the arrows that the paper prints, whichever algorithm carries them. None if ours lack one."""
    theirs = paper_marker(marked)
    return pair.marker.startswith(theirs) if len(pair.marker) >= len(theirs) else None
