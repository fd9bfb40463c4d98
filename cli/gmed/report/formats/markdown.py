"""The report as GitHub-flavoured Markdown."""

import html
import re

from tabulate import tabulate

from gmed.report.document import Cell, Column, Grid, ReportLayout
from gmed.text import printable

# Inline markup, table bars, mathematics, and what would start a link or an emoji.
_MARKUP = re.compile(r"[\\`*_\[\]|~$#@]|:(?=\S)|(?<=www)\.")
_LIST_START = re.compile(r"^(\d*)([-+.)])")


def render(document: ReportLayout) -> str:
    blocks = []
    for section in document.sections:
        blocks += [f"## {_escaped(section.title)}", _paragraph(section.subtitle), *map(_table, section.grids)]
        notes = [f"- {_paragraph(note)}" for note in section.findings]
        notes += [f"- **Note:** {_escaped(note)}" for note in section.cautions]
        blocks.append("\n".join(notes))
    blocks += ["---", f"**Bold** marks the best value. {_escaped(document.legend[0])}"]
    blocks += map(_escaped, document.legend[1:])
    return "\n\n".join(filter(None, blocks)) + "\n"


def _escaped(text: str) -> str:
    return html.escape(_MARKUP.sub(r"\\\g<0>", printable(text)), quote=False)


def _paragraph(text: str) -> str:
    return _LIST_START.sub(r"\1\\\2", _escaped(text).lstrip())


def _cell(cell: Cell) -> str:
    text = f"**{_escaped(cell.text)}**" if cell.best else _escaped(cell.text)
    return f"{text} {cell.marker}".strip()


def _header(column: Column) -> str:
    """Markdown has no cells that span columns, so each title takes in the heading of its group."""
    prefix = column.group if column.short_group is None else column.short_group
    title = column.title or "Marker"
    return f"{prefix}: {title[0].lower()}{title[1:]}" if prefix else title


def _table(grid: Grid) -> str:
    headers = [_escaped(_header(column)) for column in grid.columns]
    alignments = ["right" if column.numeric else "left" for column in grid.columns]
    rows = [list(map(_cell, row)) for row in grid.rows]
    return tabulate(rows, headers, tablefmt="pipe", colalign=alignments, disable_numparse=True)
