"""One problem in the paper's layout: a row for each algorithm."""

from collections.abc import Callable
from typing import NamedTuple

from gmed.data.published import PaperRow
from gmed.report import wording
from gmed.report.document import Cell, Column, Grid, Section
from gmed.report.layout import cautions, findings, headings
from gmed.report.layout.cells import lowest_marked, plain
from gmed.report.markers import Comparison, marked_pair
from gmed.report.model import Row, Table, Target
from gmed.report.verdicts import paper_marker

_FIGURES = {"min": "Min", "mean": "Mean", "median": "Median", "std": "Std"}


class _Line(NamedTuple):
    label: str
    ours: Row | None
    printed: PaperRow | None


def full_section(table: Table, alpha: float) -> Section:
    pair = marked_pair(table, alpha)
    lines = _lines(table)
    style = wording.objective_style(
        [[getattr(row.summary, figure) for row in table.rows] for figure in ("min", "mean", "median")]
    )
    labels = [line.label if line.ours else "" for line in lines]
    figures = [_label_column(lines, pair), *_our_columns(lines, style, bool(table.paper))]
    gaps = _gap_columns(table, lines)
    if not table.paper:
        grids = [Grid([*figures, *gaps], algorithms=labels)]
    else:
        grids = [Grid([*figures, *_paper_columns(lines, table.paper.number)], algorithms=labels)]
        if gaps:
            grids.append(Grid([_label_column(lines, None), *gaps], algorithms=labels))
    return Section(
        headings.title(table.latest),
        headings.subtitle(table),
        grids,
        [
            *findings.on_targets(table, style),
            *findings.on_marker(table, pair),
            *findings.on_paper(table, pair, style),
        ],
        [*cautions.on_pair(pair), *cautions.on_runs([table])],
        plotted=[table],
    )


def _lines(table: Table) -> list[_Line]:
    """The paper's rows that were not run are kept, so that its table stays whole."""
    beside = table.printed_beside
    not_run = [row for row in table.printed_rows if row not in beside.values()]
    return [
        *(_Line(row.label, row, beside.get(row)) for row in table.rows),
        *(_Line(printed.algorithm, None, printed) for printed in not_run),
    ]


def _label_column(lines: list[_Line], pair: Comparison | None) -> Column:
    cells = [Cell(line.label, marker=pair.marker if pair and pair.new is line.ours else "") for line in lines]
    return Column("Algorithm", cells, numeric=False)


def _our_columns(lines: list[_Line], style: Callable[[float], str], beside_paper: bool) -> list[Column]:
    group = "These runs" if beside_paper else "Objective"
    rows = [line.ours for line in lines]
    columns = [
        Column(
            title,
            lowest_marked([getattr(row.summary, figure) if row else None for row in rows], style),
            group,
        )
        for figure, title in _FIGURES.items()
    ]
    columns[0].cells[:] = [
        cell if row else Cell("not run") for cell, row in zip(columns[0].cells, rows, strict=True)
    ]
    group = group if beside_paper else ""
    times = [row.median_seconds if row else None for row in rows]
    if any(time is not None for time in times):
        columns.append(Column("Seconds", plain([wording.seconds(time) for time in times]), group))
    if len({len(row.runs) for row in rows if row}) > 1:
        columns.append(Column("Runs", plain([str(len(row.runs)) if row else "" for row in rows]), group))
    return [column._replace(short_group="") for column in columns]


def _paper_columns(lines: list[_Line], number: int) -> list[Column]:
    group = f"Paper's Table {number} (30 runs of 60 s)"
    rows = [line.printed for line in lines]
    columns = []
    for figure, title in _FIGURES.items():
        values = [getattr(row, figure) if row else None for row in rows]
        decimals = _printed_decimals([value for value in values if value is not None])
        columns.append(Column(title, lowest_marked(values, f"{{:.{decimals}f}}".format), group))
    markers = [Cell(marker=paper_marker(row) if row else "") for row in rows]
    columns.append(Column("", markers, group, numeric=False))
    return [column._replace(short_group="Paper") for column in columns]


def _printed_decimals(values: list[float]) -> int:
    """Enough to keep every digit that the paper gives."""
    return next((count for count in (1, 2, 3) if all(round(value, count) == value for value in values)), 4)


def _gap_columns(table: Table, lines: list[_Line]) -> list[Column]:
    rows = [line.ours for line in lines]
    columns = []
    if known := table.known:
        group = f"Gap to {known.kind}"
        reached = [f"{known.reached(row)}/{len(row.runs)}" if row else "" for row in rows]
        columns += [_mean_gaps(known, rows, group), Column("Reached", plain(reached), group)]
    if (bound := table.bound) and bound.value > 0:
        group = "Gap to bound"
        columns.append(_gaps("Min %", bound, [row.summary.min if row else None for row in rows], group))
        columns.append(_mean_gaps(bound, rows, group))
        if table.paper:
            columns += _paper_gaps(bound, [line.printed for line in lines])
    return columns


def _paper_gaps(bound: Target, rows: list[PaperRow | None]) -> list[Column]:
    def unrounded(row: PaperRow, value: float) -> float:
        # A figure that is the bound itself, rounded for print, has no gap.
        decimals = len(row.min_text.partition(".")[2])
        return bound.value if round(bound.value, decimals) == value else value

    group = "Paper's gap to bound"
    return [
        _gaps("Min %", bound, [unrounded(row, row.min) if row else None for row in rows], group),
        _gaps("Mean %", bound, [unrounded(row, row.mean) if row else None for row in rows], group),
    ]


def _mean_gaps(target: Target, rows: list[Row | None], group: str) -> Column:
    return Column(
        "Mean %", plain([wording.percent(target.mean_gap(row)) if row else "" for row in rows]), group
    )


def _gaps(title: str, target: Target, values: list[float | None], group: str) -> Column:
    gaps = ["" if value is None else wording.percent(target.gap(value)) for value in values]
    return Column(title, plain(gaps), group)
