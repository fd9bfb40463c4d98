"""The summary that opens a report: does the paper's claim hold, and what did the other experiments show?"""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from gmed.report import claim, verdicts
from gmed.report.claim import Holds
from gmed.report.document import SUMMARY_WIDTH, Cell, Column, Grid, Section
from gmed.report.layout import headings
from gmed.report.markers import Comparison, marked_pair
from gmed.report.model import Experiment, ResultTable, labels_of, target_name
from gmed.report.stats.equality import equal
from gmed.report.stats.significance import fewest_differences
from gmed.report.wording import figure, listed, ranges, shortened
from gmed.text import counted, printable

MOST_LINES = 25
_QUESTION = "Summary: does PAM-VNS beat PAM and the genetic algorithms, as the paper claims?"
_ANSWERS = {
    Holds.YES: "yes in",
    Holds.IN_ONE_TEST: "by one test of two in",
    Holds.NO: "no in",
    Holds.NO_WORSE: "it does worse in",
    Holds.TOO_EARLY: "too early to say in",
    Holds.UNTESTED: "not tested in",
}
_NONE = "-"
_LONGEST_NAME = 20

Pairs = dict[ResultTable, Comparison | None]


def summary_section(experiments: list[Experiment], empty: list[ResultTable], alpha: float) -> Section:
    """`empty` are the tables that have nothing to show at the time asked for."""
    tables = [table for experiment in experiments for table in experiment.tables]
    pairs = {table: claim.claim_pair(table, alpha) for table in claim.main_reproductions(tables)}
    if pairs:
        title, lead, grids, notes = _QUESTION, _answer(pairs, alpha), [_grid(pairs)], [*_notes(pairs, alpha)]
    else:
        problems = counted(len({table.latest.problem_id for table in tables}), "problem")
        title, lead, grids, notes = (
            "Summary",
            f"{counted(len(experiments), 'experiment')} on {problems}.",
            [],
            [],
        )
    if empty:
        names = listed(dict.fromkeys(_name(table.latest.experiment) for table in empty), limit=3)
        notes.append(f"Nothing to count in {counted(len(empty), 'table')} of {names}; see the end.")
    rest = ([table for table in experiment.tables if table not in pairs] for experiment in experiments)
    lines = [shortened(_experiment_line(each, alpha), SUMMARY_WIDTH) for each in rest if each]
    # Text takes the most lines: a title, a blank line, and for a grid three of heading and another blank.
    left = MOST_LINES - _height([lead]) - (len(pairs) + 6 if pairs else 3)
    while _height(notes) >= left:
        notes.pop()  # The tables repeat these.
    room = left - _height(notes)
    if len(lines) > room:
        shown = room - 1
        lines = [*lines[len(lines) - shown :], f"And {len(lines) - shown} more experiments, below."]
    return Section(title, lead, grids, [*notes, *lines], is_summary=True)


def _height(texts: list[str]) -> int:
    return sum(
        len(textwrap.wrap(text, SUMMARY_WIDTH, subsequent_indent="  ", break_on_hyphens=False))
        for text in texts
    )


def _tables(tables: Iterable[ResultTable]) -> str:
    numbers = [table.reproduces.number for table in tables if table.reproduces]
    return f"Table{'s' * (len(numbers) > 1)} {ranges(numbers)}"


def _answer(pairs: Pairs, alpha: float) -> str:
    found = defaultdict(list)
    for table, pair in pairs.items():
        found[claim.holds(table, pair)].append(table)
    answer = "; ".join(f"{words} {_tables(found[key])}" for key, words in _ANSWERS.items() if found[key])
    sentences = [f"{answer[0].upper()}{answer[1:]}."] if answer else []
    over_pam = [
        table
        for table in pairs
        if table not in found[Holds.YES]
        and claim.holds(table, claim.claim_pair(table, alpha, "pam")) is Holds.YES
    ]
    sentences += [f"In {_tables(over_pam)} it beats PAM, but not every rival."] if over_pam else []
    sentences += [f"Stand-ins cannot settle {_tables(found[Holds.UNKNOWN])}."] if found[Holds.UNKNOWN] else []
    return " ".join(sentences)


def _grid(pairs: Pairs) -> Grid:
    rows = []
    for table, pair in pairs.items():
        paper = table.reproduces
        assert paper
        ours = min(row.summary.mean for row in table.paper_algorithms.values())
        rows.append(
            (
                Cell(f"{paper.number} {_data_name(table)}"),
                Cell("stand-in" if table.latest.stand_in else "real"),
                Cell(f"{verdicts.paper_best_mean(paper):.10g}" if table.paper else _NONE),
                Cell(figure(ours)),
                Cell(figure(table.bound.value) if table.bound else _NONE),
                Cell(marker=verdicts.paper_marker(verdicts.marked_row(paper))),
                Cell(marker=pair.marker) if pair and not claim.is_too_early(table, pair) else Cell(_NONE),
                Cell(claim.holds(table, pair).value),
            )
        )
    number, data, printed, mean, bound, theirs, marker, outcome = map(list, zip(*rows, strict=True))
    return Grid(
        [
            Column("Table", number, numeric=False),
            Column("Data", data, numeric=False),
            Column("Paper", printed, "Best mean"),
            Column("Ours", mean, "Best mean"),
            Column("Bound", bound),
            Column("Paper", theirs, "Marker", numeric=False),
            Column("Ours", marker, "Marker", numeric=False),
            Column("Claim holds", outcome, numeric=False),
        ]
    )


def _data_name(table: ResultTable) -> str:
    return shortened(printable(table.latest.dataset), 14)


def _notes(pairs: Pairs, alpha: float) -> Iterator[str]:
    yield "Markers: best PAM-VNS against best rival; ↑↗ better, ↓↘ worse, ↕↔ neither."
    by_effort = defaultdict(list)
    for table in pairs:
        by_effort[headings.effort(table)].append(table)
    protocols = [
        f"{headings.run_counts(tables)} of {effort}" + f" in {_tables(tables)}" * (len(by_effort) > 1)
        for effort, tables in by_effort.items()
    ]
    yield f"Ours: {listed(protocols, limit=3)}. The paper: 30 runs of 60 s."
    shared = {
        table: len(pair.new.by_run_number.keys() & pair.known.by_run_number.keys())
        for table, pair in pairs.items()
        if pair
    }
    if few := [table for table, count in shared.items() if count < fewest_differences(alpha)]:
        yield f"Too few runs for the Wilcoxon test to show a difference in {_tables(few)}."
    if unequal := [table for table, pair in pairs.items() if pair and not claim.had_equal_time(pair)]:
        yield f"Time was not equal in {_tables(unequal)}: one of the pair stopped early."
    if partial := [table for table in pairs if table.runs_left_out()]:
        yield f"Some runs have no trace or no solution yet in {_tables(partial)}."


def _name(text: str) -> str:
    return shortened(printable(text), _LONGEST_NAME)


def _experiment_line(tables: list[ResultTable], alpha: float) -> str:
    stand_in = " (stand-in)" if any(table.latest.stand_in for table in tables) else ""
    run = tables[0].latest
    effort = f", {headings.effort(tables[0])}" if headings.has_limit(run) or tables[0].at else ""
    return f"{_name(run.experiment)}{stand_in}{effort}: {_outcome(tables, alpha)}."


def _outcome(tables: list[ResultTable], alpha: float) -> str:
    labels = labels_of(tables)
    if all(table.known for table in tables):
        reached = sum(table.target.reached(row) for table in tables for row in table.rows)
        runs = sum(len(table.runs) for table in tables)
        tally = f"the {target_name(tables)} in {reached} of {counted(runs, 'run')}"
        if len(labels) == 1:
            return f"{_name(labels[0])} reaches {tally}"
        if reached == runs and all(table.target.compare(table.best) == 0 for table in tables):
            return f"{len(labels)} algorithms reach {tally}"
    pairs = [pair for table in tables if (pair := marked_pair(table, alpha))]
    if len(tables) == 1:
        best = min(tables[0].rows, key=lambda row: row.summary.mean)
        lowest = f"best mean {figure(best.summary.mean)}"
        if pair := next(iter(pairs), None):
            return f"{lowest}; {_name(pair.new.label)} {pair.marker} against {_name(pair.known.label)}"
        ties = sum(equal(row.summary.mean, best.summary.mean) for row in tables[0].rows)
        return f"{lowest}, by {_name(best.label) if ties == 1 else f'{ties} algorithms'}"
    if len(labels) == 1:
        return f"{_name(labels[0])} alone, on {len(tables)} problems"
    wins = Counter(
        row.label
        for table in tables
        for row in table.rows
        if equal(row.summary.mean, min(each.summary.mean for each in table.rows))
    )
    label, count = wins.most_common(1)[0]
    of_all = f"{count} of {len(tables)} problems"
    if len(leaders := [each for each in wins if wins[each] == count]) > 1:
        return f"{len(leaders)} algorithms each have the best mean on {of_all}"
    markers = Counter(pair.marker for pair in pairs if pair.new.label == label)
    tests = ", ".join(f"{marker} on {count}" for marker, count in markers.most_common())
    return f"{_name(label)} has the best mean on {of_all}{f'; {tests}' * bool(tests)}"
