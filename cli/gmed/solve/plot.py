"""The picture of `gmed solve --plot`: the clusters, and for a range of k the silhouette of each."""

import io
import warnings

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gmed.solve.projection import project
from gmed.solve.search import Clustering
from gmed.solve.wafer_map import draw_wafers, wafers_of
from gmed.text import printable
from kmedoids_core.costs import Floats

_MOST_POINTS = 30_000
_MOST_NUMBERED = 40
_STYLE = {
    "text.parse_math": False,  # A dollar sign in a name is a dollar sign.
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "gmed",
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw(clustering: Clustering, file_format: str) -> bytes:
    ranged = len(clustering.trials) > 1
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        parts, ensemble = clustering.dataset.parts, clustering.ensemble
        widths = [7.5, *[7.0] * bool(wafers_of(parts)), *[4.5] * ranged]
        figure = Figure(figsize=(sum(widths), 6), layout="constrained")
        panels = figure.subfigures(1, len(widths), width_ratios=widths, squeeze=False)[0]
        colours = _draw_clusters(panels[0].subplots(), clustering)
        if parts and wafers_of(parts):
            disputed = ensemble.controversial if ensemble else None
            draw_wafers(panels[1], parts, clustering.result, colours, disputed)
        if ranged:
            _draw_silhouettes(panels[-1].subplots(), clustering)
        file = io.BytesIO()
        figure.savefig(file, format=file_format, dpi=150, metadata=_UNDATED.get(file_format))
    return file.getvalue()


def _draw_clusters(axes: Axes, clustering: Clustering) -> Floats:
    """Returns each cluster's colour."""
    dataset, result, n = clustering.dataset, clustering.result, clustering.problem.n
    rng = np.random.default_rng(clustering.settings.seed)
    shown = rng.permutation(n)[:_MOST_POINTS]
    names = [f"column {name}" if name.isdigit() else printable(name, 60) for name in dataset.column_names]
    projection = project(clustering.problem.costs, np.concatenate([result.medoids, shown]), names, rng)
    medoids, points = projection.points[: clustering.k], projection.points[clustering.k :]
    colours = _colours(medoids)

    size = float(np.clip(20_000 / len(shown), 2, 36))
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=size,
        c=colours[result.labels[shown]],
        linewidths=0,
        rasterized=len(shown) > 2000,
    )
    if clustering.ensemble:
        x, y = points[clustering.ensemble.controversial[shown]].T
        axes.scatter(x, y, s=size, c="black", marker="x", linewidths=0.6, rasterized=len(shown) > 2000)
    if clustering.k <= _MOST_NUMBERED:
        axes.scatter(
            medoids[:, 0],
            medoids[:, 1],
            s=190,
            c="white",
            edgecolors=colours.tolist(),
            linewidths=2,
            alpha=0.9,
        )
        for number, (x, y) in enumerate(medoids):
            axes.text(x, y, str(number), ha="center", va="center_baseline", fontsize=8, weight="bold")
        key = "circles are medoids, numbered by cluster"
    else:
        axes.scatter(medoids[:, 0], medoids[:, 1], s=14, c="black", marker="+", linewidths=0.8)
        key = "crosses are medoids"
    if clustering.ensemble:
        key += f"; × marks controversial rows ({clustering.ensemble.controversial.sum()})"
    if len(shown) < n:
        key += f"; {len(shown)} of {n} rows drawn"
    stand_in = " (stand-in)" if dataset.stand_in else ""
    axes.set_title(f"{printable(dataset.name, 50)}{stand_in}: k = {clustering.k}, {dataset.metric}", pad=20)
    axes.annotate(key, (0.5, 1.012), xycoords="axes fraction", ha="center", fontsize=9, color="0.35")
    axes.set(xlabel=projection.axis_names[0], ylabel=projection.axis_names[1])
    if projection.aspect:
        axes.set_aspect(projection.aspect, adjustable="datalim")
    return colours


def _colours(medoids: Floats) -> Floats:
    """One colour a cluster. Once all are in use, each takes the colour whose nearest use is farthest away."""
    paired = np.array(matplotlib.colormaps["tab20"](range(20)))
    palette = np.concatenate([paired[::2], paired[1::2]])
    places = medoids / (np.ptp(medoids, axis=0) + np.finfo(float).tiny)
    nearest_use = np.full((len(palette), len(medoids)), np.inf)
    chosen = []
    for number, place in enumerate(places):
        colour = int(nearest_use[:, number].argmax())
        nearest_use[colour] = np.minimum(nearest_use[colour], np.hypot(*(places - place).T))
        chosen.append(colour)
    return palette[chosen]


def _draw_silhouettes(axes: Axes, clustering: Clustering) -> None:
    scored = [trial for trial in clustering.trials if trial.silhouette is not None]
    axes.plot([trial.k for trial in scored], np.array([trial.silhouette for trial in scored]), "o-", ms=4)
    best = clustering.silhouette
    if best:
        axes.plot(clustering.k, best.mean, "o", ms=12, mfc="none", mec="tab:red", mew=2)
        axes.set_title(f"Best mean silhouette: {best.mean:.3f} at k = {clustering.k}", pad=20)
    axes.set(xlabel="k", ylabel="mean silhouette" + (" (sampled)" if best and best.sample_size else ""))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
