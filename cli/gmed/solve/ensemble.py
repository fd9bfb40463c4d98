"""`gmed solve --ensemble`: the data under each further metric, and what the outputs say of the outcome."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gmed.data.advice import latitude_first
from gmed.data.dataset import Dataset
from gmed.data.remarks import Remarks, listed, quoted
from gmed.data.scaling import check_scale
from gmed.data.table import Table
from gmed.errors import InputError
from gmed.text import printable
from kmedoids_core.analysis import Ensemble, ensemble_metrics

_ROWS_LISTED = 5


def further_datasets(dataset: Dataset, metrics: Sequence[str], scale: str) -> list[Dataset]:
    """The same rows and columns under each of `metrics`. Faults are found now, before any search."""
    if not metrics:
        return []
    try:
        further = [
            _under(dataset, str(each), scale) for each in ensemble_metrics([dataset.metric, *metrics])[1:]
        ]
        for each in further:
            each.problem()
    except (ValueError, InputError) as error:
        raise InputError(f"--ensemble: {error}") from None
    return further


def _under(dataset: Dataset, metric: str, scale: str) -> Dataset:
    check_scale(scale, metric)
    if dataset.categorical:
        names = listed([quoted(dataset.column_names[column]) for column in dataset.categorical])
        raise InputError(f"{metric} cannot use categories: leave out {names} with --ignore")
    if np.isnan(dataset.values).any():
        way = f"give --metric {metric} --ensemble gower" if dataset.parts else "--ignore their columns"
        raise InputError(f"{metric} cannot use empty cells: {way}")
    columns = list(range(dataset.values.shape[1]))
    if (
        metric != "haversine"
        or latitude_first(Table(dataset.values, dataset.column_names), columns, False, Remarks()) == columns
    ):
        return replace(dataset, metric=metric)
    values, sites = dataset.values[:, ::-1], None if dataset.sites is None else dataset.sites[:, ::-1]
    return replace(
        dataset, metric=metric, values=values, sites=sites, column_names=dataset.column_names[::-1]
    )


def ensemble_json(ensemble: Ensemble) -> dict[str, Any]:
    return {
        "metrics": list(ensemble.metrics),
        "controversial_rows": int(ensemble.controversial.sum()),
        "objectives": [result.objective for result in ensemble.results],
        "adjusted_rand": ensemble.rand_indices.tolist(),
    }


def ensemble_columns(ensemble: Ensemble) -> dict[str, list[Any]]:
    """For the labels file."""
    return {
        "ensemble_agreement": ensemble.agreement.tolist(),
        "controversial": ensemble.controversial.astype(int).tolist(),
    }


def ensemble_facts(ensemble: Ensemble, names: list[str] | None) -> dict[str, str]:
    """For the summary, by label."""
    others = zip(ensemble.metrics[1:], ensemble.rand_indices[1:], strict=True)
    indices = ", ".join(f"{index:.3f} with {metric}" for metric, index in others)
    agreement, count = ensemble.agreement, int(ensemble.controversial.sum())
    disputed = "no row is controversial: the metrics agree on all"
    if count:
        rows = np.argsort(agreement, kind="stable")[: min(count, _ROWS_LISTED)]
        shown = ", ".join(f"row {row}" if names is None else printable(names[row], 24) for row in rows)
        more = ", ..." if count > len(rows) else ""
        disputed = f"controversial: {count} of {len(agreement)} rows ({shown}{more})"
    return {"Ensemble": f"adjusted Rand index {indices}", "": disputed}
