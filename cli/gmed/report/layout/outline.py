"""The sections of a report, in order, and its legend."""

from gmed.report.claim import main_reproductions
from gmed.report.document import ReportLayout, Section
from gmed.report.extra_stats import ranking_groups
from gmed.report.layout import cautions, headings
from gmed.report.layout.compact import compact_section
from gmed.report.layout.extra import PAIR_LEGEND, pair_sections, ranking_section
from gmed.report.layout.full import full_section
from gmed.report.layout.summary import summary_section
from gmed.report.model import Experiment, ResultTable

COMPACT_FROM = 5  # Problems in one experiment.
_PAPER = (
    "Kazakovtsev and Rozhnov, "
    "Application of Algorithms with Variable Greedy Heuristics for k-Medoids Problems"
)


def outline(
    experiments: list[Experiment], empty: list[ResultTable], alpha: float, extra_stats: bool
) -> ReportLayout:
    """`empty` are the tables that have nothing to show at the time asked for."""
    tables = [table for experiment in experiments for table in experiment.tables]
    sections = []
    if len({table.latest.problem_id for table in [*tables, *empty]}) > 1:
        sections.append(summary_section(experiments, empty, alpha))
    waiting = ranking_groups(experiments) if extra_stats else []
    shown: set[ResultTable] = set()
    for block in blocks(experiments):
        sections.append(compact_section(block, alpha) if len(block) > 1 else full_section(block[0], alpha))
        sections += pair_sections(block, alpha) if extra_stats else []
        shown.update(block)
        sections += [ranking_section(group, alpha) for group in waiting if shown.issuperset(group)]
        waiting = [group for group in waiting if not shown.issuperset(group)]
    sections += [
        Section(headings.title(table.latest), headings.subtitle(table), [], [], [*cautions.on_time([table])])
        for table in empty
    ]
    return ReportLayout(sections, _legend(sections, alpha) + [PAIR_LEGEND] * extra_stats)


def blocks(experiments: list[Experiment]) -> list[list[ResultTable]]:
    """The tables of each section: the paper's in order, then the rest, where many problems share one."""
    first = main_reproductions([table for experiment in experiments for table in experiment.tables])
    found = [[table] for table in first]
    for experiment in experiments:
        rest = [table for table in experiment.tables if table not in first]
        found += [rest] if len(rest) >= COMPACT_FROM else [[table] for table in rest]
    return found


def _legend(sections: list[Section], alpha: float) -> list[str]:
    columns = [column for section in sections for grid in section.grids for column in grid.columns]
    tables = [table for section in sections for table in section.plotted]
    titles = {column.title for column in columns}
    terms = ["Lower is better."]
    terms += ["Std is the sample standard deviation."] * ("Std" in titles)
    terms += ["Seconds is the median time that a run used."] * ("Seconds" in titles)
    if any(table.known or table.bound for table in tables) or "Gap %" in titles:
        terms.append("A gap is (objective - value) / objective.")
    terms += ["A quoted value is reached within half a unit of its last digit."] * ("Reached" in titles)
    if any(table.latest.stand_in for table in tables):
        terms.append(
            "A stand-in is generated data in the shape of a data set that is not public, "
            "so its figures cannot be compared with the paper's."
        )
    if any(table.paper or table.reproduces for table in tables):
        terms.append(f"The paper is {_PAPER}.")
    if not any(cell.marker for column in columns for cell in column.cells):
        return [" ".join(terms)]
    return [
        " ".join(terms),
        f"Markers set the new algorithm with the lowest mean against the known one with the lowest mean, "
        f"two-sided at {alpha:g}. Welch's t-test: ↑ better, ↓ worse, ↕ neither. "
        "Wilcoxon signed-rank test: ↗ better, ↘ worse, ↔ neither. "
        "As in the paper, the pair is picked after seeing the data, "
        "and its p-values are not corrected for that choice.",
    ]
