"""How good a grouping is, apart from its objective."""

from kmedoids_core.analysis.ensembles import Ensemble, ensemble, ensemble_metrics, paired_results
from kmedoids_core.analysis.resampling import RESAMPLE_SHARE, Stability, stability
from kmedoids_core.analysis.widths import Silhouette, silhouette

__all__ = [
    "RESAMPLE_SHARE",
    "Ensemble",
    "Silhouette",
    "Stability",
    "ensemble",
    "ensemble_metrics",
    "paired_results",
    "silhouette",
    "stability",
]
