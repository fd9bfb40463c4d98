"""Convergence: the median gap of an algorithm's runs against log time, with the quartiles."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import NDArray

from gmed.report.model import ResultTable, labels_of
from gmed.report.plots.canvas import WIDTH, canvas, gap_title, plot_label, set_gap_scale, to_svg
from gmed.report.plots.palette import Look
from gmed.runs.record import Run, Trace

_MOMENTS = 90
_EARLIEST = 1e-5  # Seconds. A logarithmic axis has no zero.


def convergence_svg(
    tables: Sequence[ResultTable],
    trace_of: Callable[[Run], Trace],
    looks: Mapping[str, Look],
    name: str,
    title: str = "",
    width: float = WIDTH,
) -> str | None:
    """None if no run has a trace."""
    traces = {label: found for label in labels_of(tables) if (found := _gap_traces(tables, label, trace_of))}
    if not traces:
        return None
    start = max(_EARLIEST, min(float(np.median([trace[0][0] for trace in each])) for each in traces.values()))
    last_gain = max(trace[-1][0] for each in traces.values() for trace in each)
    end = max(last_gain, 10 * start, *(run.seconds or 0 for table in tables for run in table.runs))
    moments = np.geomspace(start, end, _MOMENTS)
    labels = [plot_label(label) for label in traces]
    per_line = max(1, min(len(labels), int(width * 12 / (max(map(len, labels)) + 7))))
    height = 0.62 * width + 0.22 * math.ceil(len(labels) / per_line) + (0.3 if title else 0)
    opacity = 0.16 if len(traces) <= 6 else 0.09  # Many bands on one another would bury the lines.
    with canvas(height, name, width) as (figure, axes):
        lines, shown = [], []
        for place, (label, each) in enumerate(traces.items()):
            look = looks[label]
            first, median, third = quartiles_at(each, moments)
            axes.fill_between(moments, first, third, color=look.colour, alpha=opacity, linewidth=0)
            # Staggered, so that the shapes of lines that coincide do not hide each other.
            drawn = np.flatnonzero(np.isfinite(median))
            marked = sorted({*drawn[:1], *drawn[(drawn - place * 30 // len(traces)) % 30 == 29]})
            lines += axes.plot(
                moments,
                median,
                look.shape + look.dashes,
                color=look.colour,
                linewidth=1.6,
                ms=5,
                markevery=marked,
            )
            shown += [gap for gap in np.concatenate([first, median, third]) if np.isfinite(gap)]
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 50 * start else (1,), numticks=7))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        set_gap_scale(axes, "y", shown)
        axes.set(xlabel="Seconds", ylabel=gap_title(tables))
        axes.set_title(title, loc="left", fontsize=10.5)
        figure.legend(
            lines, labels, loc="outside lower center", ncols=per_line, fontsize=9.5, columnspacing=1.2
        )
        return to_svg(figure)


def quartiles_at(traces: Sequence[Trace], moments: NDArray[np.float64]) -> NDArray[np.float64]:
    """Lower quartile, median and upper quartile at each moment; NaN while too few runs have a solution.

    A run keeps its last value after it ends, and before its first it ranks behind all that have one.
    """
    values = np.empty((len(traces), len(moments)))
    for place, trace in enumerate(traces):
        times, gaps = zip(*trace, strict=True)
        values[place] = np.array([np.nan, *gaps])[np.searchsorted(times, moments, side="right")]
    values.sort(axis=0)  # NaN sorts last.
    places = np.array([0.25, 0.5, 0.75]) * (len(traces) - 1)
    below, above = values[np.floor(places).astype(int)], values[np.ceil(places).astype(int)]
    return below + (above - below) * (places % 1)[:, None]


def _gap_traces(tables: Sequence[ResultTable], label: str, trace_of: Callable[[Run], Trace]) -> list[Trace]:
    traces = []
    for table in tables:
        row, target = table.row(label), table.target
        for run in row.runs if row else []:
            gaps = [(seconds, target.gap(objective)) for seconds, objective in trace_of(run)]
            traces.append([(seconds, 100 * gap) for seconds, gap in gaps if gap is not None])
    return [trace for trace in traces if trace]
