"""The statistics given on request: every pair of a table, and ranks across problems."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from gmed.report.model import Experiment, ResultRow, ResultTable, labels_of
from gmed.report.stats.multiple import Friedman, chance_of_lower, friedman, holm
from gmed.report.stats.significance import Significance, signed_rank, welch


class Pair(NamedTuple):
    first: ResultRow
    second: ResultRow
    t_test: Significance | None  # Both with Holm's correction.
    rank_test: Significance | None
    effect: float  # The chance that a run of the first is better than a run of the second.


class Ranking(NamedTuple):
    tables: list[ResultTable]
    labels: list[str]  # The algorithms that ran on every one of the problems.
    test: Friedman


def every_pair(table: ResultTable) -> list[Pair]:
    """Each test's p-values over the pairs of one table are one family."""
    rows = list(combinations(table.rows, 2))
    t_tests = [welch(a.objectives, b.objectives) for a, b in rows]
    rank_tests = [
        signed_rank(a.by_run_number, b.by_run_number) if t_test else None
        for (a, b), t_test in zip(rows, t_tests, strict=True)
    ]
    return [
        Pair(a, b, t_test, rank_test, chance_of_lower(a.objectives, b.objectives))
        for (a, b), t_test, rank_test in zip(rows, _corrected(t_tests), _corrected(rank_tests), strict=True)
    ]


def _corrected(tests: list[Significance | None]) -> list[Significance | None]:
    adjusted = holm([test.p if test else None for test in tests])
    return [
        test._replace(p=p) if test and p is not None else None
        for test, p in zip(tests, adjusted, strict=True)
    ]


def rank(tables: list[ResultTable]) -> Ranking | None:
    """Ranks by mean objective. None without two problems and two algorithms common to all of them."""
    labels = [label for label in labels_of(tables) if all(table.row(label) for table in tables)]
    if len(tables) < 2 or len(labels) < 2:
        return None
    means = [{row.label: row.summary.mean for row in table.rows} for table in tables]
    return Ranking(tables, labels, friedman([[mean[label] for label in labels] for mean in means]))


def ranking_groups(experiments: list[Experiment]) -> list[list[ResultTable]]:
    """The problems of each experiment; and, as with the paper's tables, lone problems of one setting."""
    groups = [experiment.tables for experiment in experiments if len(experiment.tables) > 1]
    lone: defaultdict[str, dict[str, ResultTable]] = defaultdict(dict)
    for experiment in experiments:
        if len(experiment.tables) == 1 and len(experiment.tables[0].rows) > 1:
            # A problem that was run twice is not two pieces of evidence.
            lone[experiment.latest.setting_id].setdefault(experiment.latest.problem_id, experiment.tables[0])
    return groups + [list(tables.values()) for tables in lone.values() if len(tables) > 1]
