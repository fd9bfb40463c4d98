"""Chooses the module for a format. Only HTML pays for loading matplotlib."""

from gmed.report.formats import latex, markdown, spreadsheet, text
from gmed.report.layout.outline import outline
from gmed.report.model import Experiment
from gmed.runs.reading import Results


def render(
    results: Results, experiments: list[Experiment], form: str, alpha: float, extra_stats: bool
) -> str:
    if form == "csv":
        return spreadsheet.render(experiments, alpha, extra_stats)
    document = outline(experiments, alpha, extra_stats)
    if form == "html":
        from gmed.report.formats import page

        return page.render(document, results.trace)
    return {"text": text.render, "markdown": markdown.render, "latex": latex.render}[form](document)
