"""The labels file: one CSV row for each row of the data."""

import csv
import io
import math
from collections.abc import Iterable
from typing import Any

from gmed.output import spreadsheet_text
from gmed.solve.search import Clustering


def labels_csv(clustering: Clustering) -> str:
    result, names = clustering.result, clustering.dataset.row_names
    medoids = result.medoids[result.labels].tolist()
    columns: dict[str, Iterable[Any]] = {
        "row": range(len(medoids)),
        "cluster": result.labels.tolist(),
        "medoid": medoids,
        "distance": result.distances.tolist(),
    }
    if names is not None:
        as_text = [spreadsheet_text(name) for name in names]
        columns |= {"name": as_text, "medoid_name": [as_text[medoid] for medoid in medoids]}
    if widths := clustering.silhouette:
        title = "sampled_silhouette" if widths.sample_size else "silhouette"
        columns[title] = [None if math.isnan(width) else width for width in widths.by_row.tolist()]
    if clustering.stability:
        columns["agreement"] = clustering.stability.by_row.tolist()

    file = io.StringIO()
    file.write(",".join(columns) + "\n")
    # Names are always quoted, so that a spreadsheet that splits at semicolons cannot find a formula in one.
    quoting: Any = csv.QUOTE_MINIMAL if names is None else csv.QUOTE_NONNUMERIC
    csv.writer(file, quoting=quoting, lineterminator="\n").writerows(zip(*columns.values(), strict=True))
    return file.getvalue()
