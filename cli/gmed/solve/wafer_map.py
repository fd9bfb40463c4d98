"""The wafer maps of `gmed solve --plot`: each part at its position, in the colour of its cluster."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from gmed.data.devices import Device
from gmed.text import printable
from kmedoids_core import Result
from kmedoids_core.costs import Floats, Integers

_MOST_WAFERS = 25  # A full lot.
_MOST_NUMBERED = 40
_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def wafers_of(parts: Sequence[Device] | None) -> dict[tuple[str, str], list[int]]:
    """The rows that have a position, by lot and wafer. Empty unless there is a map to draw."""
    if len({(part.x, part.y) for part in parts or () if part.x is not None}) < 2:
        return {}
    wafers: dict[tuple[str, str], list[int]] = {}
    for row, part in enumerate(parts or ()):
        if part.x is not None:
            wafers.setdefault((part.lot, part.wafer), []).append(row)
    return wafers


def draw_wafers(
    figure: SubFigure,
    parts: Sequence[Device],
    result: Result,
    colours: Floats,
    controversial: NDArray[np.bool_] | None = None,
) -> None:
    """`colours` has one for each cluster. All maps share their axes, so that they can be compared."""
    wafers = wafers_of(parts)
    shown = list(wafers.items())[:_MOST_WAFERS]
    across = math.ceil(math.sqrt(len(shown)))
    grid = figure.subplots(math.ceil(len(shown) / across), across, sharex=True, sharey=True, squeeze=False)
    positions = np.array([(part.x, part.y) for part in parts], float)
    names_differ = len({wafer for _, wafer in wafers}) == len(wafers)
    for axes, ((lot, wafer), members) in zip(grid.flat, shown, strict=False):
        rows = np.array(members)
        dies = positions[rows, None] + _CORNERS
        axes.add_collection(
            PolyCollection(
                list(dies),
                facecolors=colours[result.labels[rows]],
                linewidths=0,
                rasterized=len(parts) > 2000,
            )
        )
        if controversial is not None:
            axes.plot(*positions[rows[controversial[rows]]].T, "kx", ms=4 / across, mew=0.8 / across**0.5)
        if len(result.medoids) <= _MOST_NUMBERED:
            _number_medoids(axes, positions, rows, result, colours)
        name = wafer if wafer and names_differ else f"{lot} {wafer}".strip()
        axes.set_title(printable(name, 60 // across), fontsize=10 if across < 3 else 7)
        axes.set_box_aspect(1)  # A wafer is round, whatever the shape of its dies.
        axes.tick_params(labelsize=8 if across < 3 else 5)
    for axes in grid.flat[len(shown) :]:
        axes.set_axis_off()
    _orient(grid[0, 0], positions, parts[shown[0][1][0]].directions)
    key = "Wafer map: die x and y; parts that were left out are blank"
    figure.suptitle(
        key + f"\nThe first {len(shown)} of {len(wafers)} wafers" * (len(shown) < len(wafers)), fontsize=10
    )


def _number_medoids(axes: Axes, positions: Floats, rows: Integers, result: Result, colours: Floats) -> None:
    for number in np.flatnonzero(np.isin(result.medoids, rows)):
        x, y = positions[result.medoids[number]]
        ring = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": colours[number], "lw": 1.5}
        axes.text(x, y, str(number), ha="center", va="center", fontsize=7, weight="bold", bbox=ring)


def _orient(axes: Axes, positions: Floats, directions: str) -> None:
    """As the prober saw the wafer. Where the file does not say, x grows to the right and y upwards."""
    low, high = np.nanmin(positions, axis=0) - 1, np.nanmax(positions, axis=0) + 1
    axes.set_xlim(*((high[0], low[0]) if directions[0] == "L" else (low[0], high[0])))
    axes.set_ylim(*((high[1], low[1]) if directions[1] == "D" else (low[1], high[1])))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
