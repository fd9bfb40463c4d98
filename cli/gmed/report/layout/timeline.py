"""How each table's marker changes with the time allowed, for the HTML page."""

import math
from collections.abc import Sequence

from gmed.report import claim
from gmed.report.document import Cell, Column, Grid, Section
from gmed.report.layout import headings
from gmed.report.layout.cells import plain
from gmed.report.markers import Comparison, marked_pair
from gmed.report.model import Lack, ResultTable
from gmed.report.rewind import TraceOf, table_at
from gmed.report.wording import objective_style, p_value

_DECADES = 4  # Before the longest run's end.

History = dict[float, Comparison | None]  # By seconds. None while it is too early to compare.


def timeline_section(
    tables: Sequence[ResultTable], trace_of: TraceOf, alpha: float, until: float | None
) -> Section | None:
    """None if no table has both a marker and traces."""
    ends = {
        table: min(end, until or end)
        for table in tables
        if _pair(table, alpha) and (end := _end(table, trace_of))
    }
    if not ends:
        return None
    moments = _moments(list(ends.values()))
    histories = {
        table: {moment: _pair_at(table, moment, trace_of, alpha) for moment in moments if moment <= end}
        for table, end in ends.items()
    }
    histories = {table: history for table, history in histories.items() if any(history.values())}
    if not histories:
        return None
    first = min(moment for history in histories.values() for moment, pair in history.items() if pair)
    names = [_name(table, list(histories)) for table in histories]
    columns = [Column("Table", plain(names), numeric=False)]
    columns += [
        Column(f"{moment:g} s", [_cell(history, moment) for history in histories.values()], numeric=False)
        for moment in moments
        if moment >= first
    ]
    return Section(
        "The verdict over time",
        "Each table's marker, had its runs been stopped after so many seconds.",
        [Grid(columns)],
        [
            "In the paper's tables the best PAM-VNS at that time meets its best rival. In the others, the "
            "best new algorithm meets the best known one. Blue is better, orange worse, and a paler shade is "
            "one test of two. A dash means that some of the pair's runs had no solution yet.",
        ],
        ["The tests are repeated on the same runs without correction, so a lone marker may be chance."],
        folded=[
            (f"{name}: means and p-values", _details(history))
            for name, history in zip(names, histories.values(), strict=True)
        ],
    )


def _pair(table: ResultTable, alpha: float) -> Comparison | None:
    return (table.reproduces and claim.claim_pair(table, alpha)) or marked_pair(table, alpha)


def _pair_at(table: ResultTable, moment: float, trace_of: TraceOf, alpha: float) -> Comparison | None:
    then = table_at(table, moment, trace_of)
    pair = _pair(then, alpha) if then.rows else None
    untraced = any(each.lack is Lack.TRACE and not then.row(each.label) for each in then.unanswered)
    return None if untraced or claim.is_too_early(then, pair) else pair


def _end(table: ResultTable, trace_of: TraceOf) -> float | None:
    if not any(map(trace_of, table.runs)):
        return None
    longest = max(run.seconds or 0 for run in table.runs)
    return table.latest.budget or (_rounds(longest, 10 * longest)[0] if longest else None)


def _rounds(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [
        value for power in powers for step in (1, 2, 5) if low <= (value := float(f"{step}e{power}")) <= high
    ]


def _moments(ends: list[float]) -> list[float]:
    return sorted({*_rounds(max(ends) / 10**_DECADES, max(ends)), *ends})


def _name(table: ResultTable, among: list[ResultTable]) -> str:
    """As short as tells the table from the others."""
    run = table.latest
    namesakes = [each for each in among if each.latest.experiment == run.experiment]
    name = run.experiment
    if len({each.problem for each in namesakes}) > 1:
        several = sum(each.dataset == table.dataset for each in namesakes) > 1
        name += f": {table.problem if several else table.dataset}"
    if len({each.latest.setting_id for each in namesakes}) > 1:
        name += f", {headings.setting(table)}"
    return name + " (stand-in)" * bool(run.stand_in and "(stand-in)" not in name)


def _cell(history: History, moment: float) -> Cell:
    if moment not in history:
        return Cell()
    pair = history[moment]
    return Cell(marker=pair.marker) if pair else Cell("-")


def _details(history: History) -> Grid:
    moments, pairs = zip(*((moment, pair) for moment, pair in history.items() if pair), strict=True)
    style = objective_style([[pair.new.summary.mean, pair.known.summary.mean] for pair in pairs])
    columns = [Column("Seconds", plain([f"{moment:g}" for moment in moments]), numeric=False)]
    for group, rows in (("New", [pair.new for pair in pairs]), ("Known", [pair.known for pair in pairs])):
        columns.append(Column("Algorithm", plain([row.label for row in rows]), group, numeric=False))
        columns.append(Column("Mean", plain([style(row.summary.mean) for row in rows]), group))
    rank_p = [p_value(pair.rank_test.p if pair.rank_test else None) for pair in pairs]
    return Grid(
        [
            *columns,
            Column("t-test p", plain([p_value(pair.t_test.p) for pair in pairs])),
            Column("Wilcoxon p", plain(rank_p)),
            Column("Marker", [Cell(marker=pair.marker) for pair in pairs], numeric=False),
        ]
    )
