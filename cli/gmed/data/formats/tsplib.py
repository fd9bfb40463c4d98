"""TSPLIB files, with node coordinates or explicit weights."""

import re

import numpy as np

from gmed.data.formats.tsplib_weights import degrees, explicit_weights, weights_between
from gmed.data.limits import check_shape
from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Floats, Places, Table
from gmed.errors import InputError

_SECTION = re.compile(r"(NODE_COORD|EDGE_WEIGHT)_SECTION\s*:?", re.IGNORECASE)
_END = re.compile(r"EOF|[A-Z_]+_SECTION\s*:?", re.IGNORECASE)
# The p-median literature rounds Euclidean distances down, where TSPLIB rounds to the nearest.
_METRICS = {
    **dict.fromkeys(("EUC_2D", "EUC_3D", "CEIL_2D", "ATT"), "euclidean-floor"),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), "manhattan"),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), "chebyshev"),
    "GEO": "haversine",
}
_MOST_HEADER_LINES = 200
_MOST_NODES_FOR_A_MATRIX = 10_000


def is_tsplib(lines: list[str]) -> bool:
    return any(_SECTION.fullmatch(line.strip()) for line in lines[:_MOST_HEADER_LINES])


def read_tsplib(lines: list[str], metric: str | None, remarks: Remarks) -> Table:
    """With a `metric` on columns, the coordinates. Otherwise the weights that the file's type defines."""
    start = next(number for number, line in enumerate(lines, 1) if _SECTION.fullmatch(line.strip()))
    header = {
        key.strip().upper(): value.strip()
        for key, _, value in (line.partition(":") for line in lines[:start])
    }
    has_weights = "EDGE" in lines[start - 1].upper()
    kind = header.get("EDGE_WEIGHT_TYPE", "EXPLICIT" if has_weights else "EUC_2D").upper()
    if kind == "EXPLICIT":
        return _read_explicit(lines, header, metric, remarks)
    if kind not in _METRICS or has_weights:
        raise InputError(
            f"EDGE_WEIGHT_TYPE {quoted(kind)} is not read: gmed needs EXPLICIT weights, "
            f"or node coordinates of type {', '.join(_METRICS)}"
        )
    names = ["latitude", "longitude"] if kind == "GEO" else ["x", "y", "z"][: 3 if "3D" in kind else 2]
    points, places = _read_nodes(lines, start, len(names))
    promised = header.get("DIMENSION", str(len(points)))
    if promised.lstrip("0") != str(len(points)):
        raise InputError(f"DIMENSION is {quoted(promised)}, but {len(points)} nodes follow")

    is_rounded = kind.startswith("MA") and (points != np.floor(points)).any()
    if (kind in ("ATT", "GEO") or is_rounded) and np.isfinite(points).all():
        if metric in (None, "precomputed") and len(points) <= _MOST_NODES_FOR_A_MATRIX:
            remarks.note_change(
                f"TSPLIB file of type {kind}; distances are the weights that the type defines."
            )
            return Table(weights_between(points, kind), places=Places(places), metric="precomputed")
        if kind == "ATT" and metric in (None, "precomputed"):
            raise InputError(
                f"ATT weights need a matrix, for which {len(points):,} nodes are too many: "
                "give --metric euclidean, whose distances are about 3.162 times as large"
            )
        remarks.warn_of_change(
            f"The distances of {metric or _METRICS[kind]} are not the weights of TSPLIB's type {kind}. "
            f"Without a metric, a file of up to {_MOST_NODES_FOR_A_MATRIX:,} nodes is now read differently: "
            "as those weights."
        )
    else:
        remarks.notes.append(
            f"TSPLIB coordinates of type {kind}, for which the default metric is {_METRICS[kind]}."
        )
    return Table(
        degrees(points) if kind == "GEO" else points, names, places=Places(places), metric=_METRICS[kind]
    )


def _read_explicit(lines: list[str], header: dict[str, str], metric: str | None, remarks: Remarks) -> Table:
    if metric not in (None, "precomputed", "costs"):
        raise InputError(f"EXPLICIT weights are distances, so their metric is precomputed, not {metric}")
    starts = (n for n, line in enumerate(lines, 1) if line.strip().upper().startswith("EDGE_WEIGHT_SECTION"))
    start, size = next(starts, None), header.get("DIMENSION", "")
    if start is None or not size.isdecimal() or len(size) > 9:
        raise InputError("a file of type EXPLICIT needs a DIMENSION and an EDGE_WEIGHT_SECTION")
    check_shape(int(size), int(size))
    entries = [np.empty(0)]
    for number, line in enumerate(map(str.strip, lines[start:]), start + 1):
        if _END.fullmatch(line):
            break
        try:
            entries.append(np.array(line.replace("_", "?").split(), np.float64))
        except ValueError:
            raise InputError(f"line {number}: {quoted(line)} is not a list of weights") from None
    layout = header.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX").upper()
    matrix = explicit_weights(np.concatenate(entries), int(size), layout)
    remarks.notes.append(f"TSPLIB weights, as {layout}; node 1 is row 0.")
    return Table(matrix, metric="precomputed")


def _read_nodes(lines: list[str], start: int, dimensions: int) -> tuple[Floats, list[int]]:
    points, places = [], []
    seen = set()
    for number, line in enumerate(map(str.strip, lines[start:]), start + 1):
        if _END.fullmatch(line):
            break
        if not line:
            continue
        label, *cells = line.replace("_", "?").split(None, dimensions + 1)
        try:
            node, point = int(label), [float(cell) for cell in cells]
        except ValueError:
            point = []
        if len(point) != dimensions:
            raise InputError(
                f"line {number}: {quoted(line)} is not a node number and {dimensions} coordinates"
            )
        if node in seen:
            raise InputError(f"line {number}: node {node} is listed twice")
        seen.add(node)
        points.append(point)
        places.append(number)
    check_shape(len(points), dimensions)
    return np.array(points, np.float64).reshape(-1, dimensions), places
