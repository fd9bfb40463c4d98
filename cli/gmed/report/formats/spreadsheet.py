"""The report as CSV, with all digits: a row for each algorithm of each table, or for each pair."""

import csv
import io
from collections.abc import Iterator, Mapping
from statistics import fmean

from gmed.output import spreadsheet_text
from gmed.report.extra_stats import every_pair, rank, ranking_groups
from gmed.report.layout.outline import blocks
from gmed.report.markers import Comparison, marked_pair, marker_of
from gmed.report.model import Experiment, ResultRow, ResultTable, Target
from gmed.text import printable

_TABLE = ("experiment", "dataset", "k", "metric")
_SETTING = ("budget", "iteration_limit", "spec_seed", "stand_in", "data_digest")
_ROW_COLUMNS = (
    *(*_TABLE, "algorithm", "runs", "min", "mean", "median", "std", "t_p", "wilcoxon_p", "marker", "against"),
    *("role", "median_seconds", "known_value", "known_status", "gap_percent", "reached"),
    *("lower_bound", "bound_gap_percent", "paper_min", "paper_mean", "paper_median", "paper_std"),
    *(*_SETTING, "problem", "config_id", "gmed_versions", "processors"),
    *("known_source", "gap", "bound_gap", "at", "runs_left_out", "target_gap"),
)
_PAIR_COLUMNS = (
    *(*_TABLE, "algorithm", "against", "t_p_holm", "wilcoxon_p_holm", "marker", "effect_size"),
    *("mean_rank", "against_mean_rank", "friedman_p", *_SETTING, "problem", "at", "target_gap"),
)


def render(experiments: list[Experiment], alpha: float, extra_stats: bool) -> str:
    tables = [table for block in blocks(experiments) for table in block]
    if extra_stats:
        records = list(_pair_records(experiments, tables, alpha))
    else:
        pairs = [(table, marked_pair(table, alpha)) for table in tables]
        records = [_row_record(table, row, pair) for table, pair in pairs for row in table.rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, _PAIR_COLUMNS if extra_stats else _ROW_COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in record.items()} for record in records)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return spreadsheet_text(printable(value)) if isinstance(value, str) else value


def _table_record(table: ResultTable) -> dict[str, object]:
    record = {column: getattr(table.latest, column) for column in (*_TABLE, *_SETTING)}
    return record | {"problem": table.problem, "at": table.at, "target_gap": table.latest.target_gap}


def _excess_percent(target: Target, row: ResultRow) -> float | None:
    """In percent of the target, unlike a gap. Programs rely on the two columns that hold it."""
    excess = [0.0 if target.compare(value) == 0 else value - target.value for value in row.objectives]
    if not any(excess):
        return 0.0
    return 100 * fmean(excess) / target.value if target.value > 0 else None


def _row_record(table: ResultTable, row: ResultRow, pair: Comparison | None) -> Mapping[str, object]:
    record = _table_record(table) | row.summary._asdict()
    record.update(
        algorithm=row.label,
        runs=len(row.runs),
        role=row.latest.role,
        median_seconds=row.median_seconds,
        config_id=row.latest.config_id,
        gmed_versions="; ".join(sorted({run.gmed_version for run in row.runs if run.gmed_version})),
        processors="; ".join(sorted({run.processor for run in row.runs if run.processor})),
    )
    if table.at is not None:
        record["runs_left_out"] = table.runs_left_out(row.label)
    if pair and pair.new is row:
        wilcoxon_p = pair.rank_test.p if pair.rank_test else None
        record.update(t_p=pair.t_test.p, wilcoxon_p=wilcoxon_p, marker=pair.marker, against=pair.known.label)
    if known := table.known:
        record.update(known_value=known.value, known_status=known.kind, known_source=known.source)
        record.update(
            gap=known.mean_gap(row), gap_percent=_excess_percent(known, row), reached=known.reached(row)
        )
    if bound := table.bound:
        record.update(
            lower_bound=bound.value,
            bound_gap=bound.mean_gap(row),
            bound_gap_percent=_excess_percent(bound, row),
        )
    if printed := table.printed_beside.get(row):
        record.update({f"paper_{figure}": getattr(printed, figure) for figure in row.summary._fields})
    return record


def _pair_records(
    experiments: list[Experiment], tables: list[ResultTable], alpha: float
) -> Iterator[Mapping[str, object]]:
    rankings = filter(None, map(rank, ranking_groups(experiments)))
    ranking_of = {table: ranking for ranking in rankings for table in ranking.tables}
    for table in tables:
        ranking = ranking_of.get(table)
        ranks = dict(zip(ranking.labels, ranking.test.mean_ranks, strict=True)) if ranking else {}
        for pair in every_pair(table):
            yield _table_record(table) | {
                "algorithm": pair.first.label,
                "against": pair.second.label,
                "t_p_holm": pair.t_test.p if pair.t_test else None,
                "wilcoxon_p_holm": pair.rank_test.p if pair.rank_test else None,
                "marker": marker_of(pair.t_test, pair.rank_test, alpha),
                "effect_size": pair.effect,
                "mean_rank": ranks.get(pair.first.label),
                "against_mean_rank": ranks.get(pair.second.label),
                "friedman_p": ranking.test.p if ranking else None,
            }
