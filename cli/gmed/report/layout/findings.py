"""The sentences under a table that say what its figures show."""

from collections.abc import Callable, Iterator

from gmed.data.published import PaperTable
from gmed.report import claim, verdicts
from gmed.report.claim import Holds
from gmed.report.layout.headings import budget
from gmed.report.markers import Comparison
from gmed.report.model import OPTIMUM, ResultTable
from gmed.report.wording import p_value, percent

_SAME_FIGURES = "The paper prints the same figures in Tables 2 and 3, so one of the two is a misprint."
_PAPER_FAULTS = {
    **dict.fromkeys(verdicts.MISPRINTED_TABLES, _SAME_FIGURES),
    4: "Several medians in the paper's Table 4 cannot go with the means and deviations beside them.",
    6: "The paper's own means and deviations give p = 0.035 for its marked pair, too high for its marker.",
    7: "The paper's own means and deviations give p < 0.00001 for its marked pair, against its marker.",
}
_HOLDS = {
    Holds.YES: "holds",
    Holds.IN_ONE_TEST: "holds by one test of two",
    Holds.NO: "does not hold",
    Holds.NO_WORSE: "does not hold, as PAM-VNS does worse",
    Holds.TOO_EARLY: "cannot be judged while runs have no solution",
    Holds.UNTESTED: "is not tested, which takes two runs each of a PAM-VNS and a rival",
}


def on_targets(table: ResultTable, style: Callable[[float], str]) -> Iterator[str]:
    sentences = []
    if known := table.known:
        kind = "Proven optimum" if known.kind == OPTIMUM else "Best known"
        sentences.append(f"{kind}: {known.printed} [{known.source}].")
        if known.kind != OPTIMUM and known.compare(table.best) < 0:
            sentences.append(f"The best run improves on it, with {table.best:.10g}.")
    if bound := table.bound:
        gap = bound.gap(table.best)
        ending = ""
        if gap == 0:
            ending = ", which proves the best run optimal"
        elif gap is not None and gap > 0:
            ending = f"; the best run has a gap of {percent(gap)}%"
        sentences.append(f"Lower bound: {style(bound.value)}{ending}.")
    if sentences:
        yield " ".join(sentences)


def on_marker(table: ResultTable, pair: Comparison | None) -> Iterator[str]:
    if pair:
        yield _tests(pair)
    elif len({row.latest.role for row in table.rows}) > 1:
        yield "No marker: the tests need at least two runs of each algorithm."


def _tests(pair: Comparison) -> str:
    rank_test = f"p = {p_value(pair.rank_test.p)}" if pair.rank_test else "not made (no shared run number)"
    return (
        f"{pair.marker} {pair.new.label} (new) against {pair.known.label} (known): "
        f"t-test p = {p_value(pair.t_test.p)}, Wilcoxon {rank_test}."
    )


def on_paper(
    table: ResultTable, marked: Comparison | None, alpha: float, style: Callable[[float], str]
) -> Iterator[str]:
    paper = table.paper
    if paper and table.reproduces:
        pair = claim.claim_pair(table, alpha)
        if pair and not (marked and (marked.new, marked.known) == (pair.new, pair.known)):
            yield f"For the paper's claim: {_tests(pair)}"
        yield _on_claim(table, paper, pair)
    if paper:
        yield _on_best_value(table, paper, style)
    if paper and table.reproduces and paper.number in _PAPER_FAULTS:
        yield _PAPER_FAULTS[paper.number]


def _on_best_value(table: ResultTable, paper: PaperTable, style: Callable[[float], str]) -> str:
    clauses = []
    for from_paper, whose in ((True, "the paper's algorithms"), (False, "the other algorithms")):
        if row := verdicts.best_row(table, from_paper=from_paper):
            standing = verdicts.standing(row, paper)
            clauses.append(f"{standing} by {whose} ({row.label}: {style(row.summary.min)})")
    return f"The paper's best value, {verdicts.paper_best(paper).printed}, is {', and '.join(clauses)}."


def _on_claim(table: ResultTable, paper: PaperTable, pair: Comparison | None) -> str:
    verdict = f"Verdict, {budget(table)}: the claim that PAM-VNS wins {_HOLDS[claim.holds(table, pair)]}."
    marked = verdicts.marked_row(paper)
    if pair is None or (match := verdicts.arrows_match(pair, marked)) is None:
        return verdict
    return (
        f"{verdict} The paper's arrows ({verdicts.paper_marker(marked)} on {marked.algorithm}) "
        f"{'match' if match else 'differ from'} ours."
    )
