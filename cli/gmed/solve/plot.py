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
from gmed.solve.site_plot import draw_assignments, draw_candidates, draw_costs
from gmed.solve.wafer_map import draw_wafers, wafers_of
from gmed.text import printable
from kmedoids_core.costs import Floats, Integers, cost_source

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
    dataset, problem = clustering.dataset, clustering.problem
    rng = np.random.default_rng(clustering.settings.seed)
    shown = rng.permutation(problem.n)[:_MOST_POINTS]
    sizes = np.full(len(shown), np.clip(20_000 / len(shown), 2, 36))
    by_weight = clustering.separate_sites and dataset.weights is not None
    if by_weight:
        sizes *= np.clip(problem.weights[shown] / problem.weights.mean(), 0.1, 10)
    if dataset.sites is None and (clustering.separate_sites or problem.costs.forbids_pairs):
        colours = _colours(np.arange(2.0 * clustering.k).reshape(-1, 2))
        key = draw_costs(axes, clustering, shown, colours, sizes)
    else:
        colours, key = _draw_map(axes, clustering, shown, sizes, rng)
    key += "; area is weight" * by_weight
    if len(shown) < problem.n:
        key += f"; {len(shown)} of {problem.n} rows drawn"
    stand_in = " (stand-in)" if dataset.stand_in else ""
    axes.set_title(f"{printable(dataset.name, 50)}{stand_in}: k = {clustering.k}, {dataset.metric}", pad=20)
    axes.annotate(key, (0.5, 1.012), xycoords="axes fraction", ha="center", fontsize=9, color="0.35")
    return colours


def _draw_map(
    axes: Axes, clustering: Clustering, shown: Integers, sizes: Floats, rng: np.random.Generator
) -> tuple[Floats, str]:
    """Returns the colours and the key."""
    dataset, result, source = clustering.dataset, clustering.result, clustering.problem.costs
    rows = np.concatenate([result.medoids, shown])
    if dataset.sites is not None:  # They are drawn as further rows, after the clients.
        source = cost_source(np.vstack([dataset.values, dataset.sites]), dataset.metric, dataset.categorical)
        closed = np.setdiff1d(np.arange(len(dataset.sites)), result.medoids)[:_MOST_POINTS]
        rows = np.concatenate([result.medoids + len(dataset.values), shown, closed + len(dataset.values)])
    names = [f"column {name}" if name.isdigit() else printable(name, 60) for name in dataset.column_names]
    projection = project(source, rows, names, rng)
    medoids, points, candidates = np.split(projection.points, [clustering.k, clustering.k + len(shown)])
    colours, labels, many = _colours(medoids), result.labels[shown], len(shown) > 2000

    axes.scatter(points[:, 0], points[:, 1], s=sizes, c=colours[labels], linewidths=0, rasterized=many)
    if clustering.separate_sites:
        draw_assignments(axes, points, medoids[labels], colours[labels])
    if len(candidates):
        draw_candidates(axes, candidates)
    if clustering.ensemble:
        disputed = clustering.ensemble.controversial[shown]
        x, y = points[disputed].T
        axes.scatter(x, y, s=sizes[disputed], c="black", marker="x", lw=0.6, rasterized=many)
    key = _draw_medoids(axes, medoids, colours, "open sites" if clustering.separate_sites else "medoids")
    key += "; squares are closed" * bool(len(candidates))
    if clustering.ensemble:
        key += f"; × marks controversial rows ({clustering.ensemble.controversial.sum()})"
    axes.set(xlabel=projection.axis_names[0], ylabel=projection.axis_names[1])
    if projection.aspect:
        axes.set_aspect(projection.aspect, adjustable="datalim")
    return colours, key


def _draw_medoids(axes: Axes, medoids: Floats, colours: Floats, kind: str) -> str:
    x, y = medoids.T
    if len(medoids) > _MOST_NUMBERED:
        axes.scatter(x, y, s=14, c="black", marker="+", linewidths=0.8)
        return f"crosses are {kind}"
    axes.scatter(x, y, s=190, c="white", edgecolors=colours.tolist(), linewidths=2, alpha=0.9)
    for number, (left, up) in enumerate(medoids):
        axes.text(left, up, str(number), ha="center", va="center_baseline", fontsize=8, weight="bold")
    return f"circles are {kind}, numbered by cluster"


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
