"""Distance matrices as people save them."""

import numpy as np
import pytest

from gmed.data.remarks import Ambiguous
from tests.data.test_formats import saved, workbook
from tests.data.test_rows import lines

FULL = [[0, 1, 4], [1, 0, 2], [4, 2, 0]]
NAMED = [
    ",A,B,C/A,0,0,0/B,1,0,0/C,4,2,0",
    ",A,B,C/A,0,,/B,1,0,/C,4,2,0",
    ",A,B,C/A,,1,4/B,,,2/C,,,",
    ",A,B,C/A,-,-,-/B,1,-,-/C,4,2,-",
    ",A,B,C/A,-,1,4/B,1,-,2/C,4,2,-",
    ",A,B,C/A,,1,4/B,1,,2/C,4,2,",
    ",A,B,C/A,0/B,1,0/C,4,2,0",
    ",A,B,C/A,0,1,4/B,0,2/C,0",
    ",A,B/B,1,/C,4,2",
    ",B,C/A,1,4/B,,2",
    "city,A,B,C/A,0,1,4/B,,0,2/C,,,0",
    "city,A,B/B,1/C,4,2",
    "A,B,C/0,,/1,0,/4,2,0",
    "A/B,1/C,4,2",
    "Distances/A 0/B 1 0/C 4 2 0",
    "Road distances in km//A 0/B 1 0/C 4 2 0/Source: an atlas",
    "  A B/B 1  /C 4 2",
    ";A;B;C/A;0/B;1,0;0/C;4,0;2,0;0",
    "A 0/B 1,0 0/C 4,0 2,0 0",
    ",C,A,B/A,,0,/B,,1,0/C,0,4,2",
    ",c,a,b/A,4,0,1/B,2,1,0/C,0,4,2",
    "| | A | B | C |/|---|---|---|---|/| A | 0 | | |/| B | 1 | 0 | |/| C | 4 | 2 | 0 |",
    "3/A 0 1 4/B 1 0 2/C 4 2 0",
    "    3/A/B 1/C 4 2",
    "3/A 0/B 1 0/C 4 2 0",
    "3/A 1 4/B 2/C",
]
OTHERS = [
    "New York 0/San Jose 1 0/Rome 4 2 0",
    "  1 2/2 1  /3 4 2",
    ",1,2,3/1,0/2,1,0/3,4,2,0",
    ",1,2,3/1,,,/2,1,,/3,4,2,",
    ",1,2,3/1,-,1,4/2,1,-,2/3,4,2,-",
    '"","X3","X1","X2"/"1",4,0,1/"2",2,1,0/"3",0,4,2',
    "1 0/2 1 0/3 4 2 0",
    *("0/1 0/4 2 0", "0/1,0/4,2,0", "1/4 2", "1,4/2", "0,1,4/0,2/0", "0,,/1,0,/4,2,0"),
    *(",1,4/1,,2/4,2,", "-,1,4/1,-,2/4,2,-", "- 1 4/- - 2/- - -", ",,/1,,/4,2,", ",1,4/,,2/,,"),
    "0 nan nan/1 0 nan/4 2 0",
    "3/Homo sap  0.0 1.0/ 4.0/Sp 2      1.0 0.0/ 2.0/Salmonella4.0 2.0/ 0.0",
    "3/0 1 4/1 0 2/4 2 0",
    "3/1 0 1 4/2 1 0 2/3 4 2 0",
    *("[1, 4, 2]", "1/4/2", "1,4,2", "distance/1/4/2"),
]


@pytest.mark.parametrize("content", NAMED + OTHERS)
def test_a_matrix_in_part_reads_like_the_whole(read, content):
    dataset = read(lines(content) + "\n", metric="precomputed")
    assert dataset.values.tolist() == FULL
    if content in NAMED:
        assert dataset.row_names == ["A", "B", "C"]


def test_binary_files_hold_such_matrices_too(read):
    for content in (
        saved(lambda buffer: np.save(buffer, np.triu(FULL))),
        saved(lambda buffer: np.save(buffer, [1, 4, 2])),
        workbook(D=[[None, "A", "B", "C"], ["A"], ["B", 1], ["C", 4, 2]]),
    ):
        dataset = read(content, metric="precomputed")
        assert dataset.values.tolist() == FULL
        assert dataset.changes


@pytest.mark.parametrize("gap", ["", "-", "NA", "0", None])
@pytest.mark.parametrize("keep", [np.less, np.less_equal, np.greater, np.greater_equal])
@pytest.mark.parametrize("has_names", [True, False])
def test_any_half_of_a_random_matrix(read, keep, gap, has_names):
    random = np.random.default_rng(1)
    for n in (3, 4, 7):
        full = np.triu(random.integers(1, 6, (n, n)), 1)
        full += full.T
        rows = [[str(full[i, j]) if keep(i, j) else gap for j in range(n)] for i in range(n)]
        rows = [[cell for cell in row if cell is not None] for row in rows]
        if has_names:
            names = [f"p{i}" for i in range(n)]
            rows = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
        dataset = read("".join(",".join(row) + "\n" for row in rows), metric="precomputed")
        assert dataset.values.tolist() == full.tolist()


@pytest.mark.parametrize(
    ("content", "fact"),
    [
        (",A,B,C/A,0,1,4/B,1,0,/C,4,2,0", "row 1 (line 3), column 'C'"),
        (",A,B,C/A,0/B,1,0/C,4,two,0", "'two'"),
        ("0 1 4/1 0/4 2 0", "line 2"),
        ("1/0.5 1/0.2 0.3 1", "similarities"),
        ("0/1 0/4 2 0/5 6 0", "line"),
        ("4/A 0 1 4/B 1 0 2/C 4 2 0", "line 1"),
        ("1/4/2/3", "(4, 1)"),
    ],
)
def test_any_other_gap_is_a_fault(refusal, content, fact):
    assert fact in refusal(lines(content), metric="precomputed")


def test_numbers_around_a_blank_diagonal_may_be_names(read):
    content = lines(",1,2,3/1,,1,4/2,1,,2/3,4,2,")
    with pytest.raises(Ambiguous, match="--header"):
        read(content, metric="precomputed")
    assert read(content, metric="precomputed", header=True).values.tolist() == FULL
    assert len(read(content, metric="precomputed", header=False).values) == 4


def test_points_on_a_line_are_no_header(read):
    full = np.abs(np.subtract.outer(range(12), range(12)))
    content = "".join(",".join(map(str, row)) + "\n" for row in full)
    assert read(content, metric="precomputed").values.tolist() == full.tolist()


def test_a_matrix_without_the_metric(read):
    content = lines(",A,B,C/A,0,1,4/B,1,0,2/C,4,2,0")
    assert "precomputed" in read(content).warnings[0]
    assert not read(content, metric="euclidean").warnings
    assert read(lines("3/A 0 1 4/B 1 0 2/C 4 2 0")).metric == "precomputed"
