"""The sentences under a table that say what its figures must not be taken for."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gmed.report.markers import Comparison
from gmed.report.model import OPTIMUM, Lack, ResultTable, Unanswered
from gmed.report.stats.equality import compare
from gmed.report.stats.significance import fewest_differences
from gmed.report.wording import listed, ranges, seconds
from gmed.text import counted

_LACKS = {
    Lack.SOLUTION: "Left out, with no solution by {at:g} s",
    Lack.TRACE: "Left out, with no trace",
    Lack.TRACE_BUT_ENDED: "Counted as they had ended by {at:g} s, though with no trace",
}


def _time_may_decide(pair: Comparison) -> bool:
    """Unequal times change no conclusion if the algorithm that stopped first did at least as well."""
    if not pair.times_differ:
        return False
    quick, slow = sorted((pair.new, pair.known), key=lambda row: row.median_seconds or 0)
    return compare(quick.summary.mean, slow.summary.mean) > 0 or (
        not any(pair.directions) and bool(quick.summary.std)
    )


def on_pair(pair: Comparison | None) -> Iterator[str]:
    if pair and _time_may_decide(pair):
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
    if count := sum(map(_time_may_decide, pairs)):
        yield f"The marked pair's median times differ by more than a factor of two on {count} {among}."
    if count := sum(pair.too_few_differences for pair in pairs):
        yield f"{_rank_test_limit(pairs[0].alpha)}, which is the case on {count} {among}."


def _rank_test_limit(alpha: float) -> str:
    return (
        f"With fewer than {fewest_differences(alpha)} non-zero differences "
        f"the Wilcoxon signed-rank test cannot reach {alpha:g}"
    )


def on_runs(tables: Sequence[ResultTable]) -> Iterator[str]:
    runs = [run for table in tables for run in table.runs]
    for what, counts in (
        ("different versions of gmed", Counter(run.gmed_version for run in runs if run.gmed_version)),
        ("different processors", Counter(run.processor for run in runs if run.processor)),
    ):
        if len(counts) > 1:
            shares = (f"{name} ({counted(count, 'run')})" for name, count in counts.most_common())
            yield f"These runs come from {what}: {listed(shares)}."
    yield from on_time(tables)
    for table in tables:
        yield from _on_impossible_values(table)


def on_time(tables: Sequence[ResultTable]) -> Iterator[str]:
    """What the runs cannot say about the time asked for."""
    at, budget = tables[0].at, tables[0].latest.budget
    if at is not None and budget is not None and budget < at:
        yield f"These runs were allowed only {budget:g} s, so they do not answer for {at:g} s."
    for table in tables:
        for lack, words in _LACKS.items():
            if found := [_runs_of(each) for each in table.unanswered if each.lack is lack]:
                where = f" on {table.problem}" if len(tables) > 1 else ""
                yield f"{words.format(at=at)}{where}: {'; '.join(found)}."


def _runs_of(each: Unanswered) -> str:
    if len(each.runs) == each.stored > 1:
        return f"all {each.stored} runs of {each.label}"
    return f"run{'s' * (len(each.runs) > 1)} {ranges(each.runs)} of {each.label}"


def _on_impossible_values(table: ResultTable) -> Iterator[str]:
    optimum = table.known if table.known and table.known.kind == OPTIMUM else None
    for floor in filter(None, (optimum, table.bound)):
        if labels := [row.label for row in table.rows if floor.compare(row.summary.min) < 0]:
            yield f"Impossible: runs of {listed(labels)} lie below the {floor.kind} of {table.problem}."
            return
