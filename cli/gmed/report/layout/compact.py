"""Many problems in one table: a row for each problem, and a pair of columns for each algorithm."""

from collections import defaultdict
from statistics import fmean, median

from gmed.report import wording
from gmed.report.document import Cell, Column, Grid, Section
from gmed.report.layout import cautions, findings, headings
from gmed.report.layout.cells import lowest_marked, plain
from gmed.report.markers import Comparison, marked_pair
from gmed.report.model import BEST_RUN, OPTIMUM, ResultTable, labels_of, target_name

_TOTALS = ("All problems", "Median time")


def compact_section(tables: list[ResultTable], alpha: float) -> Section:
    pairs = [marked_pair(table, alpha) for table in tables]
    metrics = {table.latest.metric for table in tables}
    timed = any(run.seconds is not None for table in tables for run in table.runs)
    totals = _TOTALS if timed else _TOTALS[:1]
    keys = [
        Column("Problem", plain([*(table.dataset for table in tables), *totals]), numeric=False),
        Column("k", plain([table.k_and_fixed for table in tables])),
    ]
    if len(metrics) > 1:
        keys.append(Column("Metric", plain([table.latest.metric for table in tables]), numeric=False))
    columns = [*keys, *_target_columns(tables), *_algorithm_columns(tables, pairs)]
    height = len(tables) + len(totals)
    columns = [column._replace(cells=[*column.cells, *[Cell()] * height][:height]) for column in columns]
    metric = f", {metrics.pop()}" if len(metrics) == 1 else ""
    return Section(
        headings.title(max((table.latest for table in tables), key=lambda run: run.finished or "")),
        f"{len(tables)} problems{metric}; {headings.protocol(tables)}",
        [Grid(columns, keys=len(keys), totals=len(totals))],
        _findings(tables, pairs, alpha),
        [*cautions.on_pairs([pair for pair in pairs if pair]), *cautions.on_runs(tables)],
        plotted=tables,
    )


def _short(value: float) -> str:
    return (
        f"{value:.0f}" if value.is_integer() and value < 1e12 else wording.objective_style([[value]])(value)
    )


def _target_columns(tables: list[ResultTable]) -> list[Column]:
    targets = [table.target for table in tables]
    kinds = [target.kind for target in targets]
    values = plain([target.printed or _short(target.value) for target in targets])
    columns = [Column(target_name(tables).capitalize(), values)]
    if len(set(kinds)) > 1:
        columns.append(Column("Status", plain(kinds), numeric=False))
    if any(table.bound for table in tables):
        columns.append(
            Column("Bound", plain([_short(table.bound.value) if table.bound else "" for table in tables]))
        )
    return columns


def _algorithm_columns(tables: list[ResultTable], pairs: list[Comparison | None]) -> list[Column]:
    labels = labels_of(tables)
    gaps = [_mean_gaps(table, labels, bound=False) for table in tables]
    to_bound = [_mean_gaps(table, labels, bound=True) for table in tables]
    marked = [lowest_marked(line, wording.percent) for line in [*gaps, _means(gaps)]]
    columns = []
    for place, label in enumerate(labels):
        rows = [table.row(label) for table in tables]
        counts = [
            (table.target.reached(row), len(row.runs)) if row else (0, 0)
            for table, row in zip(tables, rows, strict=True)
        ]
        counts.append((sum(reached for reached, _ in counts), sum(runs for _, runs in counts)))
        times = [run.seconds for row in rows if row for run in row.runs if run.seconds is not None]
        time = Cell(f"{wording.seconds(median(times))} s" if times else "")
        columns.append(Column("Gap %", [*(line[place] for line in marked), time], label))
        if any(table.bound for table in tables):
            shares = [line[place] for line in [*to_bound, _means(to_bound)]]
            columns.append(Column("Bound %", plain([wording.percent(share) for share in shares]), label))
        columns.append(
            Column("Reached", plain([f"{hits}/{runs}" if runs else "" for hits, runs in counts]), label)
        )
        markers = [Cell(marker=pair.marker if pair and pair.new.label == label else "") for pair in pairs]
        if any(cell.marker for cell in markers):
            columns.append(Column("", markers, label, numeric=False))
    return columns


def _mean_gaps(table: ResultTable, labels: list[str], *, bound: bool) -> list[float | None]:
    target = table.bound if bound else table.target
    return [target.mean_gap(row) if target and (row := table.row(label)) else None for label in labels]


def _means(lines: list[list[float | None]]) -> list[float | None]:
    """Blank for an algorithm that lacks a problem which another has: the means would not be comparable."""
    measured = [line for line in lines if any(gap is not None for gap in line)] or lines
    columns = [[gap for gap in column if gap is not None] for column in zip(*measured, strict=True)]
    return [fmean(column) if len(column) == len(measured) else None for column in columns]


def _findings(tables: list[ResultTable], pairs: list[Comparison | None], alpha: float) -> list[str]:
    notes = [
        f"Gap % is the mean's gap to the {target_name(tables)}, and Reached counts the runs that reached it."
    ]
    if any(table.bound for table in tables):
        notes[0] += " Bound % is the mean's gap to the lower bound."
    if any(table.target.kind == BEST_RUN for table in tables):
        notes[0] += " The best run of any algorithm serves where no value is known."
    notes += _sources(tables)
    for table, pair in zip(tables, pairs, strict=True):
        if table.known and table.known.kind != OPTIMUM and table.known.compare(table.best) < 0:
            notes.append(
                f"{table.problem}: the best run, {table.best:.10g}, improves on the best known value."
            )
        notes += [f"{table.problem}. {note}" for note in findings.on_paper(table, pair, alpha, _short)]
    return notes


def _sources(tables: list[ResultTable]) -> list[str]:
    """Whose the known values are. The commonest source needs no list of its problems."""
    problems = defaultdict(list)
    for table in tables:
        if table.known:
            problems[table.known.source].append(f"{table.dataset} at k = {table.latest.k}")
    if not problems:
        return []
    usual, *others = sorted(problems, key=lambda source: -len(problems[source]))
    exceptions = "".join(f"; for {', '.join(problems[source])}: {source}" for source in others)
    return [f"Known values: {usual}{exceptions}."]
