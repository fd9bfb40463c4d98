"""Where costs come from, and the forms in which the searches read them."""

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.choice import cost_source
from kmedoids_core.costs.metrics import canonical_metric
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import CellError

__all__ = ["CellError", "CostSource", "Floats", "Integers", "canonical_metric", "cost_source"]
