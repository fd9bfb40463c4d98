"""How good a grouping is, apart from its objective."""

from kmedoids_core.analysis.resampling import RESAMPLE_SHARE, Stability, stability
from kmedoids_core.analysis.widths import Silhouette, silhouette

__all__ = ["RESAMPLE_SHARE", "Silhouette", "Stability", "silhouette", "stability"]
