"""OR-Library graphs and TSPLIB coordinates."""

import gzip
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
        ("EUC_2D", "EXPLICIT", "EXPLICIT"),
        ("7 0", "7 nan", "row 2 (line 7), column 'y'"),
    ],
)
def test_a_faulty_tsplib_file_is_refused(refusal, old, new, fact):
    assert fact in refusal(TOUR.replace(old, new))
