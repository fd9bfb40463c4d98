"""The report for a terminal. Bold is an extra: a star marks the best values where styles are stripped."""

import shutil
import textwrap
from collections.abc import Callable
from dataclasses import replace

import click
from rich.cells import cell_len

from gmed.report.document import SUMMARY_WIDTH, Cell, Column, Grid, ReportLayout, Section
from gmed.report.wording import shortened
from gmed.text import encodable, printable

_USUAL_WIDTH = 100
_WIDTH_RANGE = (60, 120)
_LONGEST_LABEL = 48
_ARROWS, _SIGNS = "↑↓↕↗↘↔", "+-=+-="


def render(document: ReportLayout, encoding: str) -> str:
    narrowest, widest = _WIDTH_RANGE
    width = min(max(shutil.get_terminal_size((_USUAL_WIDTH, 0)).columns, narrowest), widest)
    # Before anything is measured, as a stand-in for a character may be wider than the character.
    spell = _speller(encoding)
    blocks = [
        _section(_respelled(section, spell), max(width, SUMMARY_WIDTH) if section.is_summary else width)
        for section in document.sections
    ]
    legend = [f"* marks the best value. {document.legend[0]}", *document.legend[1:]]
    blocks.append("\n".join(_wrapped(spell(note), width) for note in legend))
    return spell("\n\n\n".join(blocks) + "\n")


def _speller(encoding: str) -> Callable[[str], str]:
    """If the encoding lacks one arrow, all get stand-ins."""
    signs = (
        str.maketrans("", "") if encodable(_ARROWS, encoding) == _ARROWS else str.maketrans(_ARROWS, _SIGNS)
    )
    if encodable("…", encoding) != "…":
        signs |= str.maketrans("…", "~")
    return lambda text: encodable(text.translate(signs), encoding)


def _respelled(section: Section, spell: Callable[[str], str]) -> Section:
    def column(old: Column) -> Column:
        cells = [cell._replace(text=spell(cell.text), marker=spell(cell.marker)) for cell in old.cells]
        return old._replace(cells=cells, group=spell(old.group))

    return replace(
        section,
        title=spell(section.title),
        subtitle=spell(section.subtitle),
        grids=[replace(grid, columns=list(map(column, grid.columns))) for grid in section.grids],
        findings=list(map(spell, section.findings)),
        cautions=list(map(spell, section.cautions)),
    )


def _section(section: Section, width: int) -> str:
    title = click.style(_wrapped(section.title, width), bold=True)
    blocks = [f"{title}\n{_wrapped(section.subtitle, width)}"]
    for grid in section.grids:
        panels = grid.panels(lambda panel: section.is_summary or cell_len(_rule(panel)) < width)
        blocks += ["\n".join(_lines(panel)) for panel in panels]
    notes = [_wrapped(note, width, "  ") for note in section.findings]
    notes += [_wrapped(f"Note: {note}", width, "  ") for note in section.cautions]
    return "\n\n".join(filter(None, [*blocks, "\n".join(notes)]))


def _wrapped(text: str, width: int, indent: str = "") -> str:
    return textwrap.fill(printable(text), width, subsequent_indent=indent, break_on_hyphens=False)


def _label(text: str) -> str:
    return shortened(printable(text), _LONGEST_LABEL)


def _content(cell: Cell) -> str:
    return " ".join(filter(None, (_label(cell.text), cell.marker)))


def _widths(group: str, columns: list[Column]) -> list[int]:
    """Of each column, not counting the place for a star. They grow to carry a long group heading."""
    widths = [
        max(cell_len(column.title), *(cell_len(_content(cell)) for cell in column.cells))
        for column in columns
    ]
    missing = max(0, cell_len(_label(group)) - _span(widths))
    return [width + (missing + place) // len(widths) for place, width in enumerate(widths)]


def _span(widths: list[int]) -> int:
    return sum(widths) + 2 * (len(widths) - 1)


def _rule(grid: Grid) -> str:
    return "  ".join("-" * _span(_widths(group, columns)) for group, columns in grid.groups)


def _lines(grid: Grid) -> list[str]:
    widths = [width for group, columns in grid.groups for width in _widths(group, columns)]

    def line(cells: list[Cell] | tuple[Cell, ...]) -> str:
        parts = zip(cells, grid.columns, widths, strict=True)
        return "".join(_padded(cell, column.numeric, width) for cell, column, width in parts).rstrip()

    groups = "".join(
        _padded(Cell(group), False, _span(_widths(group, columns))) for group, columns in grid.groups
    ).rstrip()
    lines = [*filter(None, [groups]), line([Cell(column.title) for column in grid.columns]), _rule(grid)]
    lines += map(line, grid.rows)
    if grid.totals:
        lines.insert(-grid.totals, _rule(grid))
    return lines


def _padded(cell: Cell, numeric: bool, width: int) -> str:
    content = _content(cell)
    padding = " " * (width - cell_len(content))
    if cell.best:
        return f"{padding}{click.style(content + '*', bold=True)} "
    return f"{padding}{content}  " if numeric else f"{content}{padding}  "
