"""Where costs come from, the rules by which data is read, and the forms in which the searches read costs."""

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.choice import cost_source
from kmedoids_core.costs.metric_names import canonical_metric
from kmedoids_core.costs.reading.advice import data_warnings
from kmedoids_core.costs.reading.cells import EMPTY, EMPTY_TEXT, holds_categories, looks_like_code
from kmedoids_core.costs.reading.labels import column_order, longitude_first
from kmedoids_core.costs.reading.triangles import complete_matrix
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import CellError

__all__ = [
    "EMPTY",
    "EMPTY_TEXT",
    "CellError",
    "CostSource",
    "Floats",
    "Integers",
    "canonical_metric",
    "column_order",
    "complete_matrix",
    "cost_source",
    "data_warnings",
    "holds_categories",
    "longitude_first",
    "looks_like_code",
]
