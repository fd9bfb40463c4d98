"""The report as one HTML file with no script, and nothing to fetch."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from gmed import __version__
from gmed.report.document import Grid, ReportLayout, Section
from gmed.report.markers import RANK_ARROWS, T_ARROWS
from gmed.report.plots.convergence import convergence_svg
from gmed.report.plots.palette import Look, assign_looks
from gmed.report.plots.spread import spread_svg
from gmed.runs.record import Run, Trace
from gmed.text import printable

_MOST_COLUMNS = 11


class _Plot(NamedTuple):
    title: str
    caption: str
    svg: Markup | None


def render(document: ReportLayout, timeline: Section | None, trace_of: Callable[[Run], Trace]) -> str:
    sections = [replace(section, grids=_page_wide(section.grids)) for section in document.sections]
    opening = int(sections[0].is_summary)  # The sections above the list of contents.
    if timeline:
        sections.insert(opening if len(sections) > 1 else 1, timeline)
        opening += len(sections) > 2
    document = replace(document, sections=sections)
    looks = assign_looks([table for section in document.sections for table in section.plotted])
    environment = Environment(
        loader=PackageLoader("gmed.report.formats", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    plots = [
        list(_plots(section, str(place), looks, trace_of)) for place, section in enumerate(document.sections)
    ]
    page = environment.get_template("page.html")
    return page.render(
        document=document, opening=opening, plots=plots, looks=looks, tone=_tone, version=__version__
    )


def _page_wide(grids: list[Grid]) -> list[Grid]:
    """The paper's figures go under ours, where side by side they would not fit a wide window."""
    return [
        panel
        for grid in grids
        for panel in grid.panels(lambda each: not each.algorithms or len(each.columns) <= _MOST_COLUMNS)
    ]


def _tone(marker: str) -> str:
    """The class that shades a marker's cell: fully if both tests agree."""
    better, worse = (sum(arrows[side] in marker for arrows in (T_ARROWS, RANK_ARROWS)) for side in (-1, 1))
    return {2: "better", 1: "better faint", -1: "worse faint", -2: "worse"}.get(better - worse, "neither")


def _plots(
    section: Section, name: str, looks: Mapping[str, Look], trace_of: Callable[[Run], Trace]
) -> Iterator[_Plot]:
    if not section.plotted:
        return
    pooled = " The runs on all problems are pooled." if len(section.plotted) > 1 else ""
    # Matplotlib has escaped the labels.
    if svg := spread_svg(section.plotted, looks, f"spread {name}"):
        yield _Plot(
            "Spread",
            f"Each run, with median and quartiles.{pooled}",
            Markup(svg),
        )
    if svg := convergence_svg(section.plotted, trace_of, looks, f"convergence {name}"):
        yield _Plot("Convergence", f"Median gap, with quartiles.{pooled}", Markup(svg))
    else:
        yield _Plot("Convergence", "No traces are stored with these runs.", None)
