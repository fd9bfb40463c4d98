"""The report as a LaTeX document. Each table can be pasted into a paper that loads booktabs and graphicx."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from gmed.report.document import Cell, Grid, ReportLayout, Section
from gmed.report.formats.latex_text import escaped
from gmed.report.wording import shortened

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{booktabs}
\usepackage{graphicx}
% For this document only: no second numbering beside titles such as "Table 5", and no centred pages.
\usepackage[labelformat=empty,font=small,position=top]{caption}
\makeatletter\setlength{\@fptop}{0pt}\setlength{\@fpsep}{24pt}\makeatother
\begin{document}"""
_CHARACTERS_PER_LINE = 125
_ROWS_PER_FLOAT = 48
_FLOATS_PER_FLUSH = 12  # LaTeX gives up when too many floats wait for a place.
# TeX cannot measure a box of any length, nor read a line of any length.
_LONGEST_LABEL = 48
_LONGEST_NOTE = 1000
_EXPONENT = r"e([+-]\d+)"


def render(document: ReportLayout) -> str:
    floats = [table for section in document.sections for table in _floats(section)]
    legend = [f"Bold marks the best value. {document.legend[0]}", *document.legend[1:]]
    blocks = [_PREAMBLE]
    for number, table in enumerate(floats, 1):
        blocks += [table, r"\clearpage"] if number % _FLOATS_PER_FLUSH == 0 else [table]
    blocks += [r"\clearpage"] if len(floats) > 1 else []  # Or the legend would overtake the tables.
    blocks += [rf"\noindent {escaped(note)}" for note in legend]
    return "\n\n".join([*blocks, r"\end{document}"]) + "\n"


def _floats(section: Section) -> Iterator[str]:
    pages: list[list[Grid]] = [[]]
    for grid in section.grids:
        for piece in (piece for panel in grid.panels(_fits) for piece in _page_high(panel)):
            if (
                pages[-1]
                and sum(len(each.rows) + 4 for each in pages[-1]) + len(piece.rows) > _ROWS_PER_FLOAT
            ):
                pages.append([])
            pages[-1].append(piece)
    notes = [*section.findings, *(f"Note: {note}" for note in section.cautions)]
    for number, grids in enumerate(pages, 1):
        title = f"{section.title}{' (continued)' if number > 1 else ''}"
        caption = " ".join(
            text if text.endswith((".", "?")) else f"{text}." for text in (title, section.subtitle)
        )
        lines = [r"\begin{table}[!htbp]", r"\centering", rf"\caption{{{_sentence(caption)}}}", r"\small"]
        lines.append("\n\\par\\medskip\n".join(map(_tabular, grids)))
        if notes and number == len(pages):
            lines += [r"\par\smallskip", r"\begin{minipage}{\linewidth}\footnotesize\raggedright"]
            lines += [*(rf"{_sentence(note)}\par" for note in notes), r"\end{minipage}"]
        yield "\n".join(filter(None, [*lines, r"\end{table}"]))


def _fits(grid: Grid) -> bool:
    lengths = (max(len(column.title), *(len(cell.text) for cell in column.cells)) for column in grid.columns)
    return sum(min(length, _LONGEST_LABEL) + 3 for length in lengths) <= _CHARACTERS_PER_LINE


def _page_high(grid: Grid) -> Iterator[Grid]:
    """Pieces of about equal height that each fit on a page."""
    height = len(grid.rows)
    step = math.ceil(height / math.ceil(height / _ROWS_PER_FLOAT))
    for start in range(0, height, step):
        columns = [column._replace(cells=column.cells[start : start + step]) for column in grid.columns]
        yield replace(grid, columns=columns, totals=grid.totals if start + step >= height else 0)


def _sentence(text: str) -> str:
    return re.sub(rf"(?<=p = \d\.\d){_EXPONENT}", _as_power, escaped(shortened(text, _LONGEST_NOTE)))


def _as_power(exponent: re.Match[str]) -> str:
    return rf"${{}}\times10^{{{int(exponent[1])}}}$"


def _label(text: str) -> str:
    return escaped(shortened(text, _LONGEST_LABEL))


def _cell(cell: Cell, numeric: bool) -> str:
    text = _label(cell.text)
    if numeric:
        text = re.sub(r"^-", "$-$", re.sub(_EXPONENT, _as_power, text))
    text = rf"\textbf{{{text}}}" if cell.best else text
    return f"{text} {escaped(cell.marker)}".strip()


def _tabular(grid: Grid) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    heads, rules, first = [], [], 1
    for group, columns in grid.groups:
        heads.append(rf"\multicolumn{{{len(columns)}}}{{c}}{{{_label(group)}}}")
        rules += [rf"\cmidrule(lr){{{first}-{first + len(columns) - 1}}}"] if group else []
        first += len(columns)
    body = [
        line([_cell(cell, column.numeric) for cell, column in zip(row, grid.columns, strict=True)])
        for row in grid.rows
    ]
    if grid.totals:
        body.insert(-grid.totals, r"\midrule")
    return "\n".join(
        [
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join('r' if column.numeric else 'l' for column in grid.columns)}}}",
            r"\toprule",
            *([line(heads), " ".join(rules)] if rules else []),
            line([_label(column.title) for column in grid.columns]),
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}}",
        ]
    )
