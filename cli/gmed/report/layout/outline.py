"""The sections of a report, in order, and its legend."""

from gmed.report.document import Document, Section
from gmed.report.extra_stats import ranking_groups
from gmed.report.layout.compact import compact_section
from gmed.report.layout.extra import PAIR_LEGEND, pair_sections, ranking_section
from gmed.report.layout.full import full_section
from gmed.report.model import Experiment

COMPACT_FROM = 5  # Problems in one experiment.
_PAPER = (
    "Kazakovtsev and Rozhnov, "
    "Application of Algorithms with Variable Greedy Heuristics for k-Medoids Problems"
)


def outline(experiments: list[Experiment], alpha: float, extra_stats: bool) -> Document:
    groups = ranking_groups(experiments) if extra_stats else []
    sections = []
    for experiment in experiments:
        compact = len(experiment.tables) >= COMPACT_FROM
        for tables in [experiment.tables] if compact else [[table] for table in experiment.tables]:
            sections.append(compact_section(experiment, alpha) if compact else full_section(tables[0], alpha))
            if extra_stats:
                sections += pair_sections(tables, alpha)
        sections += [ranking_section(group, alpha) for group in groups if group[-1] in experiment.tables]
    return Document(sections, _legend(sections, alpha) + [PAIR_LEGEND] * extra_stats)


def _legend(sections: list[Section], alpha: float) -> list[str]:
    columns = [column for section in sections for grid in section.grids for column in grid.columns]
    titles = {column.title for column in columns}
    terms = ["Lower is better."]
    terms += ["Std is the sample standard deviation."] * ("Std" in titles)
    terms += ["Seconds is the median time that a run used."] * ("Seconds" in titles)
    terms += ["A gap is the excess over a value, in percent of that value."] * any(
        "%" in title for title in titles
    )
    terms += ["A published value is reached within half a unit of its last digit."] * ("Reached" in titles)
    if any(table.paper for section in sections for table in section.plotted):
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
