"""OR-Library's p-median graphs: `n edges p`, then one `from to cost` edge a line."""

import re

import numpy as np

from gmed.data.limits import check_shape
from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Floats, Table
from gmed.errors import InputError

_SIZES = re.compile(r"(\d{1,9})\s+(\d{1,9})\s+(\d{1,9})")
_EDGE = re.compile(r"(\d{1,9})\s+(\d{1,9})\s+(-?\d+(?:\.\d*)?)")
_AS_TABLE = "If this is a plain table and not an OR-Library graph, give --no-header"
_ENOUGH_EDGES_TO_TELL = 20


def read_if_graph(lines: list[str], file_name: str, metric: str | None, remarks: Remarks) -> Table | None:
    """None for a table that merely has three columns."""
    filled = ((n, text) for n, line in enumerate(lines, 1) if (text := line.strip()) and text[0] != "#")
    sizes = _SIZES.fullmatch(next(filled, (0, ""))[1])
    if not sizes:
        return None
    n, promised, p = map(int, sizes.groups())
    named = file_name.lower().startswith("pmed")
    if not named and (metric not in (None, "precomputed") or not 1 <= p <= n <= promised + 1):
        return None

    costs: dict[tuple[int, int], float] = {}
    count = 0
    for count, (number, text) in enumerate(filled, 1):
        edge = _EDGE.fullmatch(text)
        if not edge or not (1 <= int(edge[1]) <= n and 1 <= int(edge[2]) <= n) or float(edge[3]) < 0:
            if not named and (count <= _ENOUGH_EDGES_TO_TELL or promised <= n):
                return None
            raise InputError(
                f"line {number}: {quoted(text)} is not `from to cost` with vertices from 1 to {n} "
                f"and a cost of 0 or more. {_AS_TABLE}"
            )
        low, high = sorted((int(edge[1]) - 1, int(edge[2]) - 1))
        costs[low, high] = float(edge[3])  # The published optima take the last cost of a repeated edge.
    if count != promised:
        if not named and (count <= _ENOUGH_EDGES_TO_TELL or promised <= n):
            return None
        raise InputError(f"the first line promises {promised} edges, but {count} follow. {_AS_TABLE}")
    if metric not in (None, "precomputed"):
        raise InputError(f"a graph gives distances, so its metric is precomputed, not {metric}. {_AS_TABLE}")
    if not 1 <= p <= n:
        raise InputError(f"the first line asks for {p} medians among {n} vertices. {_AS_TABLE}")
    remarks.notes.append(
        f"OR-Library graph with {n} vertices and {count} edges; "
        "distances are shortest paths, and vertex 1 is row 0."
    )
    return Table(_shortest_paths(n, costs), k=p, metric="precomputed")


def _shortest_paths(n: int, costs: dict[tuple[int, int], float]) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, dijkstra

    check_shape(n, n)
    ends = np.array(list(costs), np.int32).reshape(-1, 2)
    graph = csr_array((np.array(list(costs.values())), (ends[:, 0], ends[:, 1])), shape=(n, n))
    parts, part_of = connected_components(graph, directed=False)
    if parts > 1:
        apart = int(np.argmax(part_of != part_of[0])) + 1
        raise InputError(f"no path joins vertex 1 and vertex {apart}. {_AS_TABLE}")
    return dijkstra(graph, directed=False)
