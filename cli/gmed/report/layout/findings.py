"""The sentences under a table that say what its figures show."""

from collections.abc import Callable, Iterator

from gmed.data.published import PaperTable
from gmed.report import verdicts
from gmed.report.layout.headings import budget
from gmed.report.markers import Comparison
from gmed.report.model import OPTIMUM, Table
from gmed.report.names import is_from_paper
from gmed.report.wording import listed, p_value, percent

_SAME_FIGURES = "The paper prints the same figures in Tables 2 and 3, so one of the two is a misprint."
_PAPER_FAULTS = {
    **dict.fromkeys(verdicts.MISPRINTED_TABLES, _SAME_FIGURES),
    4: "Several medians in the paper's Table 4 cannot go with the means and deviations beside them.",
    6: "The paper's own means and deviations give p = 0.035 for its marked pair, too high for its marker.",
    7: "The paper's own means and deviations give p < 0.00001 for its marked pair, against its marker.",
}


def on_targets(table: Table, style: Callable[[float], str]) -> Iterator[str]:
    sentences = []
    if known := table.known:
        sentences.append(f"{'Proven optimum' if known.kind == OPTIMUM else 'Best known'}: {known.printed}.")
        if known.kind != OPTIMUM and known.compare(table.best) < 0:
            sentences.append(f"The best run improves on it, with {table.best:.10g}.")
    if bound := table.bound:
        gap = bound.gap(table.best)
        ending = ""
        if gap == 0:
            ending = ", which proves the best run optimal"
        elif gap is not None and gap > 0:
            ending = f"; the best run is {percent(gap)}% above it"
        sentences.append(f"Lower bound: {style(bound.value)}{ending}.")
    if sentences:
        yield " ".join(sentences)


def on_marker(table: Table, pair: Comparison | None) -> Iterator[str]:
    if pair:
        rank_test = (
            f"p = {p_value(pair.rank_test.p)}" if pair.rank_test else "not made (no shared run number)"
        )
        yield (
            f"{pair.marker} {pair.new.label} (new) against {pair.known.label} (known): "
            f"t-test p = {p_value(pair.t_test.p)}, Wilcoxon {rank_test}."
        )
    elif len({row.latest.role for row in table.rows}) > 1:
        yield "No marker: the tests need at least two runs of each algorithm."


def on_paper(table: Table, pair: Comparison | None, style: Callable[[float], str]) -> Iterator[str]:
    if paper := table.paper:
        yield _on_best_value(table, paper, style)
        yield _on_arrows(table, paper, pair)
        if changed := [row.label for row in table.printed_beside if row.latest.parameters]:
            yield f"The paper's figures beside {listed(changed)} are for the default parameters."
        if paper.number in _PAPER_FAULTS:
            yield _PAPER_FAULTS[paper.number]


def _on_best_value(table: Table, paper: PaperTable, style: Callable[[float], str]) -> str:
    clauses = []
    for from_paper, whose in ((True, "the paper's algorithms"), (False, "the other algorithms")):
        if row := verdicts.best_row(table, from_paper=from_paper):
            standing = verdicts.standing(row, paper)
            clauses.append(f"{standing} by {whose} ({row.label}: {style(row.summary.min)})")
    return (
        f"Verdict: the paper's best value, {verdicts.paper_best(paper).printed}, is {', and '.join(clauses)}."
    )


def _on_arrows(table: Table, paper: PaperTable, pair: Comparison | None) -> str:
    marked = next(row for row in paper.rows if row.marker)
    theirs = f"{verdicts.paper_marker(marked)} on {marked.algorithm}"
    match = verdicts.arrows_match(pair, marked) if pair else None
    if pair is None or match is None:
        return f"Verdict: the paper's arrows ({theirs}) cannot be compared, for want of a full marker here."
    verdict = (
        f"Verdict: the paper's arrows ({theirs}) {'match' if match else 'differ from'} ours "
        f"({pair.marker} on {pair.new.label}), {budget(table.latest)}."
    )
    if not (is_from_paper(pair.new.name) and is_from_paper(pair.known.name)):
        verdict += " Our pair includes an algorithm that the paper did not test."
    return verdict
