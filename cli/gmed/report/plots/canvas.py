"""What the plots share: their style, the gap axis, and the way to SVG."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from gmed.report.model import ResultTable, target_name
from gmed.report.wording import shortened
from gmed.text import printable

WIDTH = 4.9  # Inches: small, so that the text is still legible when a phone scales the plot down.
_LONGEST_LABEL = 24
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # The viewer's fonts then draw the labels, in any script.
    "text.parse_math": False,
    "font.size": 10,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "xtick.color": "#444444",
    "ytick.color": "#444444",
    "legend.frameon": False,
}


@contextmanager
def canvas(height: float, name: str, width: float = WIDTH) -> Iterator[tuple[Figure, Axes]]:
    """The `name` seeds the SVG's ids: the same on every call, and different for two plots on a page."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # A user's matplotlibrc may ask for TeX or a dark background.
        matplotlib.rcParams.update(_STYLE | {"svg.hashsalt": name})
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure, figure.subplots()


def to_svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    # Matplotlib numbers its groups from one in every figure, and nothing refers to them.
    return re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])


def plot_label(label: str) -> str:
    return shortened(printable(label), _LONGEST_LABEL)


def gap_title(tables: Sequence[ResultTable]) -> str:
    return f"Gap to {target_name(tables)} (%)"


def set_gap_scale(axes: Axes, direction: str, gaps: Sequence[float]) -> None:
    """Logarithmic where the gaps span more than a decade, but linear near zero, which must be shown."""
    axis = axes.xaxis if direction == "x" else axes.yaxis
    sizes = sorted(abs(gap) for gap in gaps if gap)
    lowest, highest = min(0.0, *gaps), max(0.0, *gaps)
    small = sizes[len(sizes) // 10] if sizes else 0.0  # A few stray gaps do not earn a decade of their own.
    if sizes and sizes[-1] > 12 * small:
        top = math.ceil(math.log10(sizes[-1]))
        bottom = max(math.floor(math.log10(small)), top - 5)
        linear = 10.0**bottom
        (axes.set_xscale if direction == "x" else axes.set_yscale)("symlog", linthresh=linear, linscale=0.8)
        decades = [10.0**power for power in range(bottom, top + 1)]
        axis.set_ticks([*(-tick for tick in reversed(decades)), 0, *decades])
        axis.set_minor_locator(NullLocator())
        limits = (min(1.5 * lowest, -0.3 * linear), max(1.5 * highest, linear))
    else:
        highest = highest if sizes else 1.0
        margin = 0.05 * (highest - lowest)
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        limits = (lowest - margin, highest + margin)
    (axes.set_xlim if direction == "x" else axes.set_ylim)(*limits)
    axis.set_major_formatter("{x:g}")
