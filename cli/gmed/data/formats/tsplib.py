"""TSPLIB files with node coordinates."""

import re

import numpy as np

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


def is_tsplib(lines: list[str]) -> bool:
    return any(_SECTION.fullmatch(line.strip()) for line in lines[:_MOST_HEADER_LINES])


def read_tsplib(lines: list[str], remarks: Remarks) -> Table:
    start = next(number for number, line in enumerate(lines, 1) if _SECTION.fullmatch(line.strip()))
    header = {
        key.strip().upper(): value.strip()
        for key, _, value in (line.partition(":") for line in lines[:start])
    }
    kind = header.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if kind not in _METRICS or "EDGE" in lines[start - 1].upper():
        raise InputError(
            f"EDGE_WEIGHT_TYPE {quoted(kind)} is not read: "
            f"gmed needs node coordinates of type {', '.join(_METRICS)}"
        )
    names = ["latitude", "longitude"] if kind == "GEO" else ["x", "y", "z"][: 3 if "3D" in kind else 2]
    points, places = _read_nodes(lines, start, len(names))
    promised = header.get("DIMENSION", str(len(points)))
    if promised.lstrip("0") != str(len(points)):
        raise InputError(f"DIMENSION is {quoted(promised)}, but {len(points)} nodes follow")
    if kind == "GEO":
        degrees = np.trunc(points)  # The digits after the point are minutes.
        points = degrees + (points - degrees) * 100 / 60
    remarks.notes.append(
        f"TSPLIB coordinates of type {kind}, for which the default metric is {_METRICS[kind]}."
    )
    return Table(points, names, places=Places(places), metric=_METRICS[kind])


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
