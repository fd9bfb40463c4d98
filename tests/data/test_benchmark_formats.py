"""OR-Library graphs, TSPLIB files and the Discrete Location Problems library."""

import gzip
import math
from itertools import product

import numpy as np
import pytest

GRAPH = " 4 5 2 \r\n 1 2 3\r\n 2 3 4\r\n 3 4 0\r\n 1 4 20\r\n 2 1 6\r\n"
TOUR = (
    "NAME : three\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 2.0e+00 2\n 3\t7 0\nEOF\n"
)


def random_graph(seed, n=12, extra=25):
    random = np.random.default_rng(seed)
    pairs = [(v, v + 1) for v in range(1, n)] + random.integers(1, n + 1, (extra, 2)).tolist()
    edges = [(a, b, int(random.integers(0, 30))) for a, b in pairs]
    return edges, f"{n} {len(edges)} 3\n" + "".join(f"{a} {b} {cost}\n" for a, b, cost in edges)


def test_the_last_cost_of_a_repeated_edge_counts(read):
    dataset = read(GRAPH, "roads.txt")
    assert (dataset.k, dataset.metric) == (2, "precomputed")
    assert dataset.values[0].tolist() == [0, 6, 10, 10]


@pytest.mark.parametrize("seed", range(5))
def test_distances_are_those_of_floyd_and_warshall(read, seed):
    edges, content = random_graph(seed)
    expected = np.full((12, 12), np.inf)
    for a, b, cost in edges:
        expected[a - 1, b - 1] = expected[b - 1, a - 1] = cost
    np.fill_diagonal(expected, 0)
    for via, a, b in product(range(12), repeat=3):
        expected[a, b] = min(expected[a, b], expected[a, via] + expected[via, b])
    assert read(content).values.tolist() == expected.tolist()


def test_a_damaged_graph_is_not_taken_for_a_table(refusal):
    lines = random_graph(0)[1].splitlines(keepends=True)
    assert "promises 36 edges, but 35 follow" in refusal("".join(lines[:-1]))
    assert "line 37" in refusal("".join(lines[:-1]) + "1 13 5\n")
    assert "line 4" in refusal("".join([*lines[:3], "1 2\n", *lines[4:]]))
    assert "vertex 3" in refusal("4 2 1\n1 2 5\n3 4 5\n", "pmed-split.txt")
    assert "precomputed" in refusal(GRAPH, "pmed-small.txt", metric="euclidean")


def test_three_columns_of_whole_numbers_are_a_table(read):
    assert read("5 9 2\n1 2 3\n4 5 6\n").values.shape == (3, 3)
    assert read(GRAPH, header=False).values.shape == (6, 3)


def test_tsplib_distances_are_rounded_down(read):
    dataset = read(gzip.compress(TOUR.encode()), "three.tsp.gz")
    assert dataset.values.tolist() == [[0, 0], [2, 2], [7, 0]]
    assert dataset.problem().costs.between([0], [1])[0, 0] == 2  # 2.83, which TSPLIB itself rounds to 3.
    assert read(TOUR, metric="L2").metric == "euclidean"


def test_geographic_coordinates_are_degrees_and_minutes(read):
    dataset = read(TOUR.replace("EUC_2D", "GEO").replace("7 0", "7.30 -1.45"), metric="haversine")
    assert dataset.values[2] == pytest.approx([7.5, -1.75])


@pytest.mark.parametrize(
    ("old", "new", "fact"),
    [
        ("DIMENSION: 3", "DIMENSION: 4", "3 nodes follow"),
        ("7 0", "7", "line 7"),
        (" 3\t", "2 ", "listed twice"),
        ("EUC_2D", "EXPLICIT", "EDGE_WEIGHT_SECTION"),
        ("EUC_2D", "XRAY1", "XRAY1"),
        ("7 0", "7 nan", "row 2 (line 7), column 'y'"),
    ],
)
def test_a_faulty_tsplib_file_is_refused(refusal, old, new, fact):
    assert fact in refusal(TOUR.replace(old, new))


def geographical(a, b):
    (lat_a, lon_a), (lat_b, lon_b) = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in p] for p in (a, b)
    )
    q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


WEIGHTS = {
    "ATT": lambda a, b: math.ceil(math.dist(a, b) / math.sqrt(10)),
    "GEO": geographical,
    "MAN_2D": lambda a, b: int(abs(a[0] - b[0]) + abs(a[1] - b[1]) + 0.5),
    "MAX_2D": lambda a, b: int(max(abs(a[0] - b[0]), abs(a[1] - b[1])) + 0.5),
}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_tsplib_weights_follow_the_type(read, kind):
    points = np.random.default_rng(0).uniform(-80, 80, (9, 2)).round(2).tolist()
    nodes = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, 1))
    content = f"DIMENSION: 9\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{nodes}EOF\n"
    dataset = read(content)
    assert dataset.values.tolist() == [[0 if a is b else WEIGHTS[kind](a, b) for b in points] for a in points]
    assert dataset.digest == read(content, metric="precomputed").digest
    as_points = read(content, metric="euclidean-floor")
    assert as_points.values.shape == (9, 2)
    assert kind in as_points.changes[0]


@pytest.mark.parametrize(
    ("layout", "entries"),
    [
        ("FULL_MATRIX", "9999 1 2 3\n1 9999 4 5 2 4\n9999 6 3 5 6 9999"),
        *((layout, "1 2 3\n4 5 6") for layout in ("UPPER_ROW", "LOWER_COL")),
        *((layout, "1 2 4 3 5 6") for layout in ("LOWER_ROW", "UPPER_COL")),
        *((layout, "0 1 2 3 0 4 5 0 6 0") for layout in ("UPPER_DIAG_ROW", "LOWER_DIAG_COL")),
        *((layout, "0 1 0 2 4 0 3 5 6 0") for layout in ("LOWER_DIAG_ROW", "UPPER_DIAG_COL")),
    ],
)
def test_explicit_tsplib_weights(read, refusal, layout, entries):
    content = (
        f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{entries}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"
    )
    assert read(content).values.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert "follow" in refusal(content.replace("\nDISPLAY", " 7\nDISPLAY"))
    assert "precomputed" in refusal(content, metric="euclidean")


LOCATION = (
    " Code 1\r\n Dimension, Median\r\n 2  1\r\n Facility, Client, Transportation Cost\r\n"
    " 1 1 0\r\n 1 2 4\r\n 2 2 3\r\n"
)


def test_a_location_file_lists_the_site_first(read, refusal):
    dataset = read(LOCATION)
    assert (dataset.k, dataset.metric) == (1, "costs")
    listed = dataset.pairs
    assert np.column_stack([listed.clients, listed.sites, listed.costs]).tolist() == [
        [0, 0, 0],
        [1, 0, 4],
        [1, 1, 3],
    ]
    assert "line 8" in refusal(LOCATION + "3 1 1\n")
    assert "4 on line 6 and 5 on line 8" in refusal(LOCATION + "1 2 5\n")
