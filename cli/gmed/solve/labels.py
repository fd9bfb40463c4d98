"""The labels file: one CSV row for each row of the data."""

import csv
import io
import math
from collections.abc import Iterable
from typing import Any

from gmed.data.devices import LABEL_COLUMNS
from gmed.output import spreadsheet_text
from gmed.solve.ensemble import ensemble_columns
from gmed.solve.search import Clustering


def labels_csv(clustering: Clustering) -> str:
    result, names, medoid_names = clustering.result, clustering.dataset.row_names, clustering.medoid_names
    medoids = result.medoids[result.labels].tolist()
    columns: dict[str, Iterable[Any]] = {
        "row": range(len(medoids)),
        "cluster": result.labels.tolist(),
        "medoid": medoids,
        "distance": result.distances.tolist(),
    }
    if names is not None:
        columns["name"] = map(spreadsheet_text, names)
    if medoid_names is not None:
        as_text = {medoid: spreadsheet_text(medoid_names[medoid]) for medoid in result.medoids.tolist()}
        columns["medoid_name"] = map(as_text.get, medoids)
    if widths := clustering.silhouette:
        title = "sampled_silhouette" if widths.sample_size else "silhouette"
        columns[title] = [None if math.isnan(width) else width for width in widths.by_row.tolist()]
    if clustering.stability:
        columns["agreement"] = clustering.stability.by_row.tolist()
    if clustering.ensemble:
        columns |= ensemble_columns(clustering.ensemble)
    if parts := clustering.dataset.parts:
        for title in LABEL_COLUMNS:
            cells = (getattr(part, title) for part in parts)
            columns[title] = [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in cells]

    file = io.StringIO()
    file.write(",".join(columns) + "\n")
    # Names are always quoted, so that a spreadsheet that splits at semicolons cannot find a formula in one.
    quoting: Any = csv.QUOTE_NONNUMERIC if names or medoid_names else csv.QUOTE_MINIMAL
    csv.writer(file, quoting=quoting, lineterminator="\n").writerows(zip(*columns.values(), strict=True))
    return file.getvalue()
