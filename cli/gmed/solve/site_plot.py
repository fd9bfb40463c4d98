"""What the picture shows of separate sites: who is served from where, and at what cost."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from gmed.solve.search import Clustering
from gmed.text import printable
from kmedoids_core.costs import Floats, Integers

_MOST_LINES = 3000
_MOST_NAMED = 40


def draw_candidates(axes: Axes, sites: Floats) -> None:
    size = float(np.clip(4000 / len(sites), 2, 30))
    x, y = sites.T
    axes.scatter(x, y, s=size, marker="s", facecolors="none", edgecolors="0.3", linewidths=0.8, zorder=1)


def draw_assignments(axes: Axes, clients: Floats, their_sites: Floats, colours: Floats) -> None:
    if len(clients) <= _MOST_LINES:
        lines = list(np.stack([clients, their_sites], axis=1))
        axes.add_collection(LineCollection(lines, colors=colours, linewidths=0.5, alpha=0.35, zorder=0))


def draw_costs(axes: Axes, clustering: Clustering, shown: Integers, colours: Floats, sizes: Floats) -> str:
    """For costs that give no map: a line of clients for each medoid. Returns the key."""
    result, k, names = clustering.result, clustering.k, clustering.medoid_names
    labels, weights = result.labels, clustering.problem.weights
    heights = labels[shown] + np.random.default_rng(0).uniform(-0.3, 0.3, len(shown))
    style = {"linewidths": 0, "alpha": 0.7, "rasterized": len(shown) > 2000}
    axes.scatter(result.distances[shown], heights, s=sizes, c=colours[labels[shown]], **style)  # type: ignore[arg-type]
    loads, totals = (np.bincount(labels, each, k) for each in (weights, weights * result.distances))
    used = np.flatnonzero(loads)
    axes.vlines(totals[used] / loads[used], used - 0.4, used + 0.4, color="black", linewidth=1.5)
    kind = "site" if clustering.separate_sites else "row"
    if k <= _MOST_NAMED:
        ticks = [printable(names[site], 24) if names else f"{kind} {site}" for site in result.medoids]
        axes.set_yticks(range(k), ticks)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_ylabel("cluster")
    axes.set(xlabel="cost of serving a client", ylim=(k - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.3)
    return "dots are clients, and bars their mean cost"
