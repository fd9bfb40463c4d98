"""Which columns are used, and how."""

import numpy as np
import pytest

from gmed.errors import InputError

LOTS = "serial,Colour,x,y,count\nA,red,1,10,2\nB,blue,2,,1\nC,red,6,40,3\n"


def test_columns_are_chosen_by_name_in_any_case_or_by_number(read):
    assert read(LOTS, columns=["count", "X"]).values.tolist() == [[2, 1], [1, 2], [3, 6]]
    assert read(LOTS, ignore=["3"]).column_names == ["x", "count"]
    assert read("1,2,3\n4,5,6\n", columns=[2, "0"]).values.tolist() == [[3, 1], [6, 4]]


def test_an_unknown_column_gets_a_hint(refusal):
    assert "did you mean 'count'" in refusal(LOTS, ignore=["cuont"])
    assert "numbered 0 to 1" in refusal("1,2\n3,4\n", columns=["x"])
    assert "holds text" in refusal(LOTS, columns=["serial", "x"])


def test_columns_of_one_name_go_together(read, refusal):
    content = "x,x,y\n1,2,3\n4,5,6\n"
    assert read(content).values.shape == (2, 3)
    assert read(content, ignore=["x"]).values.tolist() == [[3], [6]]
    assert "give the number" in refusal(content, weights="x")


def test_weights_are_not_clustered_and_change_the_digest(read, refusal):
    weighted = read(LOTS, ignore=["y"], weights="count")
    assert (weighted.column_names, weighted.weights.tolist()) == (["x"], [2, 1, 3])
    assert weighted.digest != read(LOTS, columns=["x"]).digest
    assert "row 1 (line 3) has weight -1" in refusal("x,w\n1,1\n2,-1\n", weights="w")
    assert "row 1 (line 3), column 'y'" in refusal(LOTS, weights="y")


def test_gower_takes_repeated_text_as_a_category_and_skips_empty_cells(read):
    dataset = read(LOTS, metric="gower")
    assert dataset.column_names == ["Colour", "x", "y", "count"]
    assert (dataset.categorical, dataset.row_names) == ((0,), ["A", "B", "C"])
    assert dataset.problem().costs.between([0], [1])[0, 0] == pytest.approx((1 + 1 / 5 + 1 / 2) / 3)


def test_gower_on_text_alone(read):
    rows = "red,None\nred,some\nblue,?\nblue,None\n"
    for content in (rows, "colour,risk\n" + rows):
        np.testing.assert_array_equal(
            read(content, metric="gower").values, [[1, 0], [1, 1], [0, np.nan], [0, 0]]
        )


@pytest.mark.parametrize(
    "cell", ["", "NaN", "nan", "NA", "n/a", "?", "null", "-", "inf", "-Infinity", "1e999"]
)
def test_an_empty_or_infinite_cell_is_refused_by_row_and_column(refusal, cell):
    message = refusal(f"x,y\n1,2\n3,{cell}\n5,6\n")
    assert "row 1 (line 3), column 'y'" in message
    assert ("infinite" if cell[-1:] in ("f", "y", "9") else "empty") in message


def test_a_column_of_nan_is_a_fault_but_a_blank_one_is_layout(read, refusal):
    assert "column 'y'" in refusal("x,y\n1,NaN\n3,NaN\n")
    assert "'y'" in read("x,y\n1,\n3,\n").warnings[0]


def test_an_all_zero_row_under_cosine_is_refused_by_row(refusal):
    assert "row 1 (line 4) is all zeros" in refusal("x,y\n1,2\n\n0,0\n", metric="cosine")


@pytest.mark.parametrize("values", [[1e9, 1e9 + 1e-3, 1e9 + 2e-3], [1e-20, 3e-20, 7e-20], [1e30, 3e30, 7e30]])
def test_extreme_values_are_read_exactly(read, values):
    assert read("\n".join(map(repr, values))).values[:, 0].tolist() == values


@pytest.mark.parametrize(
    ("name", "cells", "warning"),
    [
        ("n", range(1, 11), "row counter"),
        ("n", [3, 1, 4, 0, 5, 9, 2, 6, 8, 7], "row counter"),
        ("part_id", range(100, 200, 10), "an id"),
        ("code", [f"{7 * n:04}" for n in range(10)], "an id"),
        ("date", range(45000, 45090, 9), "dates"),
        ("mass", [f"{n} kg" for n in range(10)], "remove the unit"),
        ("lead", ["<0.1"] * 7 + [1, 2, 3], "3 of its cells are numbers"),
        ("n", [3, 1, 4, 1, 5, 9, 2, 6, 5, 3], None),
    ],
)
def test_doubtful_columns_get_a_warning(read, name, cells, warning):
    dataset = read(f"x,{name}\n" + "".join(f"{row}.5,{cell}\n" for row, cell in enumerate(cells)))
    assert [warning in text for text in dataset.warnings] == ([True] if warning else [])


def test_an_ignored_id_names_the_rows(read):
    assert read("id,x\n007,1\n012,2\n", ignore=["id"]).row_names == ["007", "012"]


def test_haversine_takes_the_latitude_first(read):
    assert read("lon,lat\n10,50\n20,60\n", metric="haversine").values.tolist() == [[50, 10], [60, 20]]


def test_scaling(read):
    content = "x,y,z\n1,5,1e300\n2,5,-1e300\n6,5,0\n"
    x = np.array([1, 2, 6])
    standard, ranged = read(content, scale="standard"), read(content, scale="range")
    np.testing.assert_allclose(standard.values[:, 0], (x - x.mean()) / x.std())
    assert ranged.values.tolist() == [[0, 0, 1], [0.2, 0, 0], [1, 0, 0.5]]
    assert not standard.values[:, 1].any()
    assert standard.digest != ranged.digest
    with pytest.raises(InputError, match="haversine"):
        read("1,2\n3,4\n", metric="haversine", scale="range")


def test_control_characters_are_escaped_in_notes(read):
    assert "\x1b" not in "".join(read("\x1b[31mid,\x1b[0mx\na,1\nb,2\n").notes)


MATRIX = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("0,1,2\n3,0,4\n5,6,0\n", None),
        ("1e-16,1,2\n3,-1e-16,4\n5,6,0\n", None),
        (",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n", "abc"),
        ("from,a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n", "abc"),
        ("a b c\na 0 1 2\nb 3 0 4\nc 5 6 0\n", "abc"),
        ("a,b,c\n0,1,2\n3,0,4\n5,6,0\n", "abc"),
        ("a,0,1,2\nb,3,0,4\nc,5,6,0\n", "abc"),
        (",c,a,b\na,2,0,1\nb,4,3,0\nc,0,5,6\n", "abc"),
        (",7,9,8\n7,0,1,2\n9,3,0,4\n8,5,6,0\n", "798"),
        ("site,7,9,8\n7,0,1,2\n9,3,0,4\n8,5,6,0\n", "798"),
        ('"1" "2" "3"\n"1" 0 1 2\n"2" 3 0 4\n"3" 5 6 0\n', "123"),
        ("7,0,1,2\n9,3,0,4\n8,5,6,0\n", "798"),
        (",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n", "012"),
        ("0,1,2\n0,1,2\n3,0,4\n5,6,0\n", "012"),
        ("Distances\n;a;b;c;\na;0;1,0;2;\nb;3;0;4;\nc;5;6;0;\n", "abc"),
    ],
)
def test_a_precomputed_matrix_may_carry_names(read, content, names):
    dataset = read(content, metric="precomputed")
    np.testing.assert_allclose(dataset.values, MATRIX, atol=1e-15)
    assert dataset.row_names == (names and list(names))


def test_a_precomputed_matrix_may_carry_weights(read):
    dataset = read(",a,b,demand\na,0,1,5\nb,3,0,7\n", metric="precomputed", weights="demand")
    assert (dataset.values.tolist(), dataset.weights.tolist()) == ([[0, 1], [3, 0]], [5, 7])


@pytest.mark.parametrize(
    ("content", "fact"),
    [
        ("0,1,2\n1,0,3\n", "(2, 3)"),
        ("0,1\n1,0\n2,2\n", "(3, 2)"),
        (",a,b\na,0,-1\nb,1,0\n", "row 0 (line 2), column 'b': the distance -1 is negative"),
        ("0,1\nnan,0\n", "row 1 (line 2), column 0"),
        ("1,0.5\n0.5,1\n", "similarities"),
        (",1,2\n1,1,0.5\n2,0.5,1\n", "similarities"),
    ],
)
def test_a_bad_matrix_is_refused(refusal, content, fact):
    assert fact in refusal(content, metric="precomputed")


def test_gower_takes_a_few_levels_of_numbers_and_words_as_a_category(read, refusal):
    assert read("seats\n" + "2\n4\nmore\n" * 4, metric="gower").categorical == (0,)
    assert "'more'" in refusal("seats\n" + "2\n4\n" * 4 + "more\n", metric="gower")


def test_gower_takes_numbers_with_leading_zeros_as_codes(read):
    dataset = read("zip,month\n02134,01\n90210,07\n02134,12\n", metric="gower")
    assert (dataset.categorical, len(dataset.changes)) == ((0,), 1)
