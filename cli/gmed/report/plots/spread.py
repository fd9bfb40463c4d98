"""The spread of the runs: a box and a dot for every run, for each algorithm."""

from collections.abc import Mapping, Sequence

import numpy as np

from gmed.report.model import ResultTable, labels_of
from gmed.report.plots.canvas import canvas, gap_title, plot_label, set_gap_scale, to_svg
from gmed.report.plots.palette import Look

_MOST_DOTS = 120


def spread_svg(tables: Sequence[ResultTable], looks: Mapping[str, Look], name: str) -> str | None:
    """None if no gap can be stated, which happens only against a target of zero."""
    gaps = {label: found for label in labels_of(tables) if (found := _gaps(tables, label))}
    if not gaps:
        return None
    with canvas(max(2.2, 0.9 + 0.36 * len(gaps)), name) as (figure, axes):
        for place, (label, values) in enumerate(gaps.items()):
            look = looks[label]
            low, first, median, third, high = np.percentile(values, [0, 25, 50, 75, 100])
            axes.hlines(place, low, high, color=look.colour, linewidth=1)
            axes.barh(place, third - first, 0.6, first, color=look.colour, alpha=0.22, linewidth=0)
            axes.vlines(median, place - 0.36, place + 0.36, color=look.colour, linewidth=2)
            # Evenly through the sorted runs, so that thinning keeps the shape and both extremes.
            dots = np.sort(values)[np.linspace(0, len(values) - 1, min(len(values), _MOST_DOTS)).astype(int)]
            jitter = (np.arange(len(dots)) * 0.618 + 0.5) % 1 - 0.5
            axes.plot(dots, place + 0.5 * jitter, look.shape, color=look.colour, ms=4, mew=0, alpha=0.7)
        axes.set_yticks(range(len(gaps)), [plot_label(label) for label in gaps])
        axes.set_ylim(len(gaps) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0, labelcolor="black")
        axes.yaxis.grid(False)
        set_gap_scale(axes, "x", [gap for values in gaps.values() for gap in values])
        axes.set_xlabel(gap_title(tables))
        return to_svg(figure)


def _gaps(tables: Sequence[ResultTable], label: str) -> list[float]:
    gaps = (
        table.target.gap(value) for table in tables if (row := table.row(label)) for value in row.objectives
    )
    return [100 * gap for gap in gaps if gap is not None]
