"""From a caller's data and a metric to a source of costs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.blockwise import BlockCosts, BlockMetric, scipy_metric
from kmedoids_core.costs.function import FunctionCosts
from kmedoids_core.costs.listed import ListedCosts
from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.costs.metric_names import FROM_SCIPY, GIVEN, canonical_metric
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.reading.advice import data_warnings, frame_warnings
from kmedoids_core.costs.reading.columns import ColumnLayout, in_order_of
from kmedoids_core.costs.reading.items import as_items
from kmedoids_core.costs.reading.matrices import MatrixLayout
from kmedoids_core.costs.reading.pairs import PairLayout
from kmedoids_core.costs.sites import SiteCosts
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.sparse import SPARSE_METRICS, SparseCosts, as_sparse, is_wide_sparse_frame
from kmedoids_core.costs.validation import CellError, is_frame, is_sparse

Metric = str | Callable[[Any, Any], Any] | BlockMetric

# Equal to "euclidean" but not that object, so a caller who names no metric can be told from one who does.
DEFAULT_METRIC = "EUCLIDEAN".lower()


@dataclass(frozen=True)
class ReadData:
    """Costs, what the caller should be told of how the data was read, and how to read more rows alike."""

    costs: CostSource
    read_new: Callable[[Any], Any]
    warnings: list[str] = field(default_factory=list)
    columns: ColumnLayout | None = None

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        """A function from new rows, as the caller has them, to their costs at `sites`."""
        measure = self.costs.at_sites(sites)
        if self.columns is None:
            return partial(_chained, self.read_new, measure)
        rows = (self.costs.site_values if isinstance(self.costs, SiteCosts) else self.costs.values)[sites]
        dense = partial(_chained, self.columns.with_levels_of(rows).read, measure)
        stacked = self.costs.stacked if isinstance(self.costs, SiteCosts) else self.costs
        return partial(_sparse_or, dense, rows, stacked.metric) if isinstance(stacked, PointCosts) else dense


def cost_source(
    X: Any, metric: Metric = "euclidean", categorical: Any = None, sites: Any = None
) -> CostSource:
    return read_data(X, metric, categorical, sites).costs


def read_data(
    X: Any,
    metric: Metric = DEFAULT_METRIC,
    categorical: Any = None,
    sites: Any = None,
    on_progress: Callable[[], None] | None = None,
) -> ReadData:
    """`on_progress` is called while a function's costs are computed."""
    X, sites = _from_other_frames(X), _from_other_frames(sites)
    data = _read(X, metric, categorical, sites, on_progress)
    if is_frame(X) and data.costs.metric != "precomputed":
        return replace(data, warnings=data.warnings + frame_warnings(X))
    return data


def _read(
    X: Any, metric: Metric, categorical: Any, sites: Any, on_progress: Callable[[], None] | None
) -> ReadData:
    name = metric_name(metric)
    if name != "gower" and _declares_any(categorical):
        raise ValueError(f"categorical columns need the gower metric, not {name}")
    if callable(metric):
        others = None if sites is None else _of_sites(lambda table: as_items(in_order_of(X, table)), sites)
        return ReadData(FunctionCosts(metric, as_items(X), others, on_progress), as_items)
    if name in GIVEN:
        if sites is not None:
            raise ValueError(f"under the metric {name!r} the columns are the sites, so sites cannot be given")
        return _read_costs(X, clients_are_sites=name == "precomputed")
    is_named = isinstance(metric, str) and name in SPARSE_METRICS
    if is_sparse(X) or is_sparse(sites) or (is_named and is_wide_sparse_frame(X)):
        if isinstance(metric, BlockMetric):
            raise ValueError(f"{name} with these parameters needs dense rows: pass X.toarray()")
        return _read_sparse(X, name, sites)
    return _read_rows(X, name, metric, categorical, sites)


def metric_name(metric: Metric) -> str:
    if isinstance(metric, BlockMetric):
        return metric.name
    if not (isinstance(metric, str) or callable(metric)):
        raise ValueError(f"the metric must be a name or a function of two rows, not {metric!r:.60}")
    return FunctionCosts.metric if callable(metric) else canonical_metric(metric)


def _declares_any(categorical: Any) -> bool:
    keys = np.asarray(() if categorical is None else categorical)
    return bool(keys.any() if keys.dtype == bool else keys.size)


def _read_costs(X: Any, clients_are_sites: bool) -> ReadData:
    if is_sparse(X):
        pairs = PairLayout(clients_are_sites)
        return ReadData(ListedCosts(pairs.learn(X), clients_are_sites), pairs.read)
    if not clients_are_sites:
        return ReadData(MatrixCosts(X, clients_are_sites), _from_other_frames)
    layout = MatrixLayout()
    values = layout.learn(X)
    return ReadData(MatrixCosts(values, precision=layout.precision), layout.read, layout.warnings)


def _read_sparse(X: Any, name: str, sites: Any) -> ReadData:
    from scipy.sparse import vstack

    if sites is None:
        return ReadData(SparseCosts(X, name), _from_other_frames)
    clients, others = as_sparse(X), _of_sites(lambda table: as_sparse(in_order_of(X, table)), sites)
    if clients.shape[1] != others.shape[1]:
        raise ValueError(f"sites: expected {clients.shape[1]} columns, as in the data, not {others.shape[1]}")
    stacked = vstack([clients, others])
    return ReadData(_with_sites(partial(SparseCosts, stacked, name), clients.shape[0]), _from_other_frames)


def _read_rows(X: Any, name: str, metric: Metric, categorical: Any, sites: Any) -> ReadData:
    columns = ColumnLayout(name, categorical if name == "gower" else None)
    values = columns.learn(X)
    n = len(values)
    if sites is not None:
        values = np.vstack([values, _of_sites(partial(columns.read, learn=True), sites)])

    def build() -> CostSource:
        if isinstance(metric, BlockMetric) or name in FROM_SCIPY:
            blocks = metric if isinstance(metric, BlockMetric) else scipy_metric(name)
            return BlockCosts(values, blocks, None if sites is None else n)
        return PointCosts(values, name, columns.categorical)

    try:
        costs = build() if sites is None else _with_sites(build, n)
    except CellError as error:
        if not columns.swaps_columns or error.column is None:
            raise
        raise CellError(error.row, 1 - error.column, error.cause, error.in_sites) from None
    warnings = columns.warnings + data_warnings(values, name, metric is not DEFAULT_METRIC)
    return ReadData(costs, columns.read, warnings, columns)


def _of_sites(read: Callable[[Any], Any], sites: Any) -> Any:
    try:
        return read(sites)
    except CellError as error:
        raise CellError(error.row, error.column, error.cause, in_sites=True) from None
    except ValueError as error:
        raise ValueError(f"sites: {error}") from None


def _with_sites(build_stacked: Callable[[], CostSource], n: int) -> SiteCosts:
    try:
        return SiteCosts(build_stacked(), n)
    except CellError as error:
        if error.row < n:
            raise
        raise CellError(error.row - n, error.column, error.cause, in_sites=True) from None


def _from_other_frames(data: Any) -> Any:
    """A table of polars or pyarrow keeps its column names and types."""
    return data.to_pandas() if hasattr(data, "to_pandas") and hasattr(data, "schema") else data


def _sparse_or(dense: Callable[[Any], Floats], sites: Floats, metric: str, X: Any) -> Floats:
    return SparseCosts(sites, metric).from_new(X, np.arange(len(sites))) if is_sparse(X) else dense(X)


def _chained(read: Callable[[Any], Any], measure: Callable[[Any], Floats], X: Any) -> Floats:
    return measure(read(_from_other_frames(X)))
