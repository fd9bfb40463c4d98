"""From stored runs to a report in one format. Only HTML pays for loading matplotlib."""

from gmed.report.formats import latex, markdown, spreadsheet, text
from gmed.report.grouping import group_runs
from gmed.report.layout import cautions, headings
from gmed.report.layout.outline import blocks, outline
from gmed.report.layout.timeline import timeline_section
from gmed.report.model import ResultTable
from gmed.report.rewind import experiments_at, traces_until
from gmed.runs.reading import Results


class Report:
    """The tables as their runs ended, or as they stood `at` so many seconds."""

    def __init__(self, results: Results, at: float | None = None) -> None:
        self._at, self._trace_of = at, results.trace
        self._stored = group_runs(results)
        self._empty: list[ResultTable] = []
        self.experiments = self._stored
        if at is not None:
            self.experiments, self._empty = experiments_at(self._stored, at, results.trace)

    def unanswered(self) -> list[str]:
        """What the tables cannot say for the time asked for, where there is no table to say it under."""
        tables = [table for experiment in self.experiments for table in experiment.tables]
        return [
            f"{headings.subject(table)}: {note}"
            for table in [*tables, *self._empty]
            for note in cautions.on_time([table])
        ]

    def render(self, form: str, alpha: float, extra_stats: bool, encoding: str = "utf-8") -> str:
        """Only text follows the `encoding`. The other formats are UTF-8 files."""
        if form == "csv":
            return spreadsheet.render(self.experiments, alpha, extra_stats)
        document = outline(self.experiments, self._empty, alpha, extra_stats)
        if form == "text":
            return text.render(document, encoding)
        if form != "html":
            return {"markdown": markdown.render, "latex": latex.render}[form](document)
        from gmed.report.formats import page

        alone = [block[0] for block in blocks(self._stored) if len(block) == 1]
        timeline = timeline_section(alone, self._trace_of, alpha, self._at)
        trace_of = self._trace_of if self._at is None else traces_until(self._at, self._trace_of)
        return page.render(document, timeline, trace_of)
