"""The sentences under a table that say what its figures must not be taken for."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gmed.report.markers import Comparison
from gmed.report.model import OPTIMUM, Table
from gmed.report.stats.significance import fewest_differences
from gmed.report.wording import listed, seconds
from gmed.text import counted


def on_pair(pair: Comparison | None) -> Iterator[str]:
    if pair and pair.times_differ:
        yield (
            "The marked pair's median times differ by more than a factor of two: "
            f"{seconds(pair.new.median_seconds)} s for {pair.new.label}, "
            f"{seconds(pair.known.median_seconds)} s for {pair.known.label}."
        )
    if pair and pair.rank_test and pair.too_few_differences:
        yield f"{_rank_test_limit(pair.alpha)}; the marked pair has {pair.rank_test.used}."


def on_pairs(pairs: Sequence[Comparison]) -> Iterator[str]:
    """The same cautions for many problems at once."""
    among = f"of {counted(len(pairs), 'problem')}"
    if count := sum(pair.times_differ for pair in pairs):
        yield f"The marked pair's median times differ by more than a factor of two on {count} {among}."
    if count := sum(pair.too_few_differences for pair in pairs):
        yield f"{_rank_test_limit(pairs[0].alpha)}, which is the case on {count} {among}."


def _rank_test_limit(alpha: float) -> str:
    return (
        f"With fewer than {fewest_differences(alpha)} non-zero differences "
        f"the Wilcoxon signed-rank test cannot reach {alpha:g}"
    )


def on_runs(tables: Sequence[Table]) -> Iterator[str]:
    runs = [run for table in tables for run in table.runs]
    if any(run.stand_in for run in runs):
        yield (
            "A stand-in is generated data in the shape of a data set that is not public. "
            "Its figures cannot be compared with published ones."
        )
    for what, counts in (
        ("different versions of gmed", Counter(run.gmed_version for run in runs if run.gmed_version)),
        ("different processors", Counter(run.processor for run in runs if run.processor)),
    ):
        if len(counts) > 1:
            shares = (f"{name} ({counted(count, 'run')})" for name, count in counts.most_common())
            yield f"These runs come from {what}: {listed(shares)}."
    if any(row.label != row.latest.algorithm for table in tables for row in table.rows):
        yield "One label was run in several configurations. They are kept apart, and named in brackets."
    for table in tables:
        yield from _on_impossible_values(table)


def _on_impossible_values(table: Table) -> Iterator[str]:
    optimum = table.known if table.known and table.known.kind == OPTIMUM else None
    for floor in filter(None, (optimum, table.bound)):
        if labels := [row.label for row in table.rows if floor.compare(row.summary.min) < 0]:
            yield f"Impossible: runs of {listed(labels)} lie below the {floor.kind} of {table.problem}."
            return
