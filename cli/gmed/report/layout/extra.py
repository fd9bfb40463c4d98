"""Sections for the statistics given on request."""

import math

from gmed.report.document import Cell, Column, Grid, Section
from gmed.report.extra_stats import Pair, every_pair, rank
from gmed.report.layout import headings
from gmed.report.layout.cells import lowest_marked, plain
from gmed.report.markers import marker_of
from gmed.report.model import ResultTable, labels_of
from gmed.report.stats.significance import fewest_differences
from gmed.report.wording import listed, p_value
from gmed.text import counted

_ENOUGH_PROBLEMS = 10

PAIR_LEGEND = (
    "Every pair: the arrows and p-values are those of the first algorithm against the second, with Holm's "
    "correction over the pairs of one problem. Effect size A (Vargha and Delaney) is the chance that a run "
    "of the first is better than a run of the second, a tie counting half."
)


def pair_sections(tables: list[ResultTable], alpha: float) -> list[Section]:
    """One grid for one table, or for all the tables that a compact one stands for."""
    lines = [(table, pair) for table in tables for pair in every_pair(table)]
    if not lines:
        return []
    pairs = [pair for _, pair in lines]
    keys = [Column("Problem", plain([table.problem for table, _ in lines]), numeric=False)] * (
        len(tables) > 1
    )
    keys += [
        Column("First", plain([pair.first.label for pair in pairs]), numeric=False),
        Column("Second", plain([pair.second.label for pair in pairs]), numeric=False),
    ]
    subtitle = (
        headings.subtitle(tables[0])
        if len(tables) == 1
        else f"{len(tables)} problems; {headings.protocol(tables)}"
    )
    family = max(math.comb(len(table.rows), 2) for table in tables)
    needed = fewest_differences(alpha / family)
    cautions = []
    if all(pair.rank_test is None or pair.rank_test.used < needed for pair in pairs):
        cautions.append(
            f"Corrected over {counted(family, 'pair')}, the Wilcoxon signed-rank test needs {needed} "
            f"non-zero differences to reach {alpha:g}. No pair has as many."
        )
    grid = Grid([*keys, *_pair_columns(pairs, alpha)], keys=len(keys))
    return [Section(f"{headings.title(tables[0].latest)}: every pair", subtitle, [grid], cautions=cautions)]


def _pair_columns(pairs: list[Pair], alpha: float) -> list[Column]:
    group = "With Holm's correction"
    return [
        Column("t-test p", plain([p_value(pair.t_test.p) if pair.t_test else "" for pair in pairs]), group),
        Column(
            "Wilcoxon p",
            plain([p_value(pair.rank_test.p) if pair.rank_test else "" for pair in pairs]),
            group,
        ),
        Column(
            "", [Cell(marker=marker_of(pair.t_test, pair.rank_test, alpha)) for pair in pairs], group, False
        ),
        Column("Effect size A", plain([f"{pair.effect:.2f}" for pair in pairs])),
    ]


def ranking_section(tables: list[ResultTable], alpha: float) -> Section:
    experiments = list(dict.fromkeys(table.latest.experiment for table in tables))
    title = f"Mean ranks across {listed(experiments, limit=8)}"
    subtitle = f"{len(tables)} problems; {headings.protocol(tables)}"
    ranking = rank(tables)
    if ranking is None:
        return Section(title, subtitle, [], ["No ranks: fewer than two algorithms ran on every problem."])
    test = ranking.test
    ranks, labels = zip(*sorted(zip(test.mean_ranks, ranking.labels, strict=True)), strict=True)
    columns = [
        Column("Algorithm", plain(labels), numeric=False),
        Column("Mean rank", lowest_marked(ranks, "{:.2f}".format)),
    ]
    finding = (
        f"Rank 1 is the lowest mean objective. Friedman test: chi-square({len(labels) - 1}) = "
        f"{test.statistic:.2f}, p = {p_value(test.p)}, so the algorithms "
        f"{'differ' if test.p < alpha else 'are not shown to differ'} at {alpha:g}."
    )
    cautions = []
    if len(tables) < _ENOUGH_PROBLEMS:
        cautions.append(f"With only {len(tables)} problems the chi-square approximation is rough.")
    if left_out := [label for label in labels_of(tables) if label not in labels]:
        cautions.append(f"Left out, as they did not run on every problem: {listed(left_out)}.")
    if stand_ins := [table.dataset for table in tables if table.latest.stand_in]:
        cautions.append(f"The problems include generated data: {listed(dict.fromkeys(stand_ins))}.")
    return Section(title, subtitle, [Grid(columns, algorithms=labels)], [finding], cautions)
