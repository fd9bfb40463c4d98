"""One problem in the paper's layout: a row for each algorithm."""

from collections.abc import Callable

from gmed.report import wording
from gmed.report.document import Cell, Column, Grid, Section
from gmed.report.layout import cautions, findings, headings
from gmed.report.layout.cells import lowest_marked, plain
from gmed.report.markers import marked_pair
from gmed.report.model import ResultRow, ResultTable, Target
from gmed.report.verdicts import paper_marker

_FIGURES = {"min": "Min", "mean": "Mean", "median": "Median", "std": "Std"}


def full_section(table: ResultTable, alpha: float) -> Section:
    pair, rows = marked_pair(table, alpha), table.rows
    style = wording.objective_style(
        [[getattr(row.summary, figure) for row in rows] for figure in ("min", "mean", "median")]
    )
    labels = [Cell(row.label, marker=pair.marker if pair and pair.new is row else "") for row in rows]
    printed = _paper_columns(table)
    columns = [
        Column("Algorithm", labels, numeric=False),
        *_our_columns(rows, style, bool(printed)),
        *_gap_columns(table),
        *printed,
    ]
    return Section(
        headings.title(table.latest),
        headings.subtitle(table),
        [Grid(columns, algorithms=[row.label for row in rows])],
        [
            *findings.on_marker(table, pair),
            *findings.on_paper(table, pair, alpha, style),
            *findings.on_targets(table, style),
        ],
        [*cautions.on_pair(pair), *cautions.on_runs([table])],
        plotted=[table],
    )


def _our_columns(rows: list[ResultRow], style: Callable[[float], str], beside_paper: bool) -> list[Column]:
    group = "These runs" if beside_paper else "Objective"
    columns = [
        Column(title, lowest_marked([getattr(row.summary, figure) for row in rows], style), group)
        for figure, title in _FIGURES.items()
    ]
    group = group if beside_paper else ""
    times = [row.median_seconds for row in rows]
    if any(time is not None for time in times):
        columns.append(Column("Seconds", plain([wording.seconds(time) for time in times]), group))
    if len({len(row.runs) for row in rows}) > 1:
        columns.append(Column("Runs", plain([str(len(row.runs)) for row in rows]), group))
    return [column._replace(short_group="") for column in columns]


def _paper_columns(table: ResultTable) -> list[Column]:
    if not (table.reproduces and table.printed_beside):
        return []
    group = f"Paper's Table {table.reproduces.number} (30 runs of 60 s)"
    rows = [table.printed_beside.get(row) for row in table.rows]
    columns = []
    for figure, title in _FIGURES.items():
        values = [getattr(row, figure) if row else None for row in rows]
        decimals = _printed_decimals([value for value in values if value is not None])
        columns.append(Column(title, lowest_marked(values, f"{{:.{decimals}f}}".format), group))
    markers = [Cell(marker=paper_marker(row) if row else "") for row in rows]
    if any(cell.marker for cell in markers):
        columns.append(Column("", markers, group, numeric=False))
    return [column._replace(short_group="Paper") for column in columns]


def _printed_decimals(values: list[float]) -> int:
    """Enough to keep every digit that the paper gives."""
    return next((count for count in (1, 2, 3) if all(round(value, count) == value for value in values)), 4)


def _gap_columns(table: ResultTable) -> list[Column]:
    """A bound that meets the known value would only repeat its gaps."""
    columns, known, bound = [], table.known, table.bound
    if known:
        group = f"Gap to {known.kind}"
        reached = [f"{known.reached(row)}/{len(row.runs)}" for row in table.rows]
        columns += [_gaps(known, table, "mean", group), Column("Reached", plain(reached), group)]
    if (
        bound
        and bound.value > 0
        and not (known and 0 in (known.compare(bound.value), bound.compare(known.value)))
    ):
        figures = ["mean"] if known else ["min", "mean"]
        columns += [_gaps(bound, table, figure, "Gap to bound") for figure in figures]
    return columns


def _gaps(target: Target, table: ResultTable, figure: str, group: str) -> Column:
    gaps = [wording.percent(target.gap(getattr(row.summary, figure))) for row in table.rows]
    return Column(f"{_FIGURES[figure]} %", plain(gaps), group)
