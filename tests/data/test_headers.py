"""Headers of numbers, headers of several rows, row indexes and aligned columns, in both directions."""

import io

import numpy as np
import pandas as pd
import pytest

from gmed.data.remarks import Ambiguous
from tests.data.test_rows import lines

SPECTRA = "s1,0.1,0.2/s2,0.2,0.2/s3,0.8,0.9/s4,0.9,0.9"
COUNTS = "Oslo,1500,3100/Rome,20,7/Bern,900,2500/Riga,4000,60"
RANDOM = np.random.default_rng(0)


def table(header, rows):
    return "/".join(",".join(map(str, row)) for row in [header, *rows])


@pytest.mark.parametrize(
    "content",
    [
        ",400.5,401.2/" + SPECTRA,
        ",401.2,400.5/" + SPECTRA,
        ",1e3,2e3/" + SPECTRA,
        ",1,2/" + SPECTRA,
        '"","400.5","401.2"/' + SPECTRA,
        "400.5,401.2/" + SPECTRA,
        (",400.5,401.2/" + SPECTRA).replace(",", ";").replace(".", ","),
        (",400.5,401.2/" + SPECTRA).replace(",", " "),
        ",400.5,401.2/" + SPECTRA.replace("s", ""),
        "sample,400.5,401.2/" + SPECTRA,
        "Wavelength (nm),400.5,401.2/" + SPECTRA,
        "nm,400.5,401.2/" + SPECTRA,
        "part,1010,1000/" + SPECTRA,
        "Temp,25,85,125/" + SPECTRA.replace("/", ",0.5/") + ",0.7",
        "Probe,1000,2010,1500/" + SPECTRA.replace("/", ",0.5/") + ",0.7",
        "meter,0,1,2,3/M1,5,7,3,9/M2,4,2,8,1/M3,15,17,13,19/M4,14,12,18,11",
        ",2019,2020/" + COUNTS,
        "Stadt,2019,2020/" + COUNTS,
        "Country Name,1990,2020/" + COUNTS,
        table(["", 6, 12, 18], [[name, *RANDOM.integers(30, size=3)] for name in "abcd"]),
        table(range(24), RANDOM.integers(30, size=(4, 24))),
        table(np.linspace(400, 700, 12).round(1), RANDOM.integers(9000, size=(4, 12))),
    ],
)
def test_a_header_of_numbers(read, content):
    dataset = read(lines(content))
    assert len(dataset.values) == 4
    assert dataset.column_names[-1].replace(",", ".") in content.split("/")[0].replace(",", ".")


@pytest.mark.parametrize(
    "content",
    [
        "100,200,300/101.5,198.2,303.1/99.5,201.7,296.4/100.4,200.9,301.3",
        "10,20,30/12,18,33/9,25,31/11,22,28",
        "1,2,3/1.2,2.1,3.3/0.9,1.8,2.7/1.1,2.4,3.1",
        "a,10,20/b,10.5,19.5/c,30.5,41.5/d,29.5,39.5",
        "0,0/10,11/10,12/11,11",
        "0,1/10,11/10,12/11,11",
        "1000,2000/1,2/2,3/3,4",
        "2001,2005/1990,1999/2010,2015/1985,1991",
        "China,1400,9600/Fiji,0.9,18/Malta,0.5,0.3/Oman,4.5,310",
        ",1,5/b,1,6/c,2,17/d,2,18",
        "Control,10,20/S1,1,2/S2,2,3/S3,3,1",
        table(range(10), np.arange(10, 40).reshape(3, 10)),
    ],
)
def test_a_first_row_of_round_numbers_is_data(read, content):
    assert len(read(lines(content)).values) == 4


@pytest.mark.parametrize(
    "content",
    [
        "400.5,401.2/0.1,0.2/0.2,0.2/0.8,0.9/0.9,0.9",
        "2019,2020/1500,3100/20,7/900,2500/4000,60",
        "1000,2010,1500/0.1,0.2,0.3/0.2,0.2,0.1/0.8,0.9,0.7/0.9,0.9,0.8",
        "dose,0.1,1,10/s1,0.1,0.2,0.3/s2,0.2,0.2,0.1/s3,0.8,0.9,0.7/s4,0.9,0.9,0.8",
        ",1,2/a,1,5/b,1,6/c,2,17/d,2,18",
        ",400,500/a,300,900/b,200,700/c,100,50/d,150,300",
        "1,2,3,4,5/3,1,4,1,5/9,2,6,5,3/5,8,9,7,9/3,2,3,8,4",
    ],
)
def test_numbers_that_could_be_either_are_refused(read, content):
    with pytest.raises(Ambiguous, match="--header or --no-header"):
        read(lines(content))
    assert [len(read(lines(content), header=header).values) for header in (True, False)] == [4, 5]


VALUES = [[1, 5], [9, 9], [1, 6], [9, 8]]
FRAME = pd.DataFrame(VALUES, columns=["x", "y"])
INDEXES = {
    "filtered": pd.Index([1, 20, 50, 90]),
    "shuffled": pd.Index([50, 1, 90, 20]),
    "joined": pd.Index([3, 7, 3, 7]),
    "seconds": pd.Index([0.5, 1.0, 1.5, 2.5]),
    "words twice": pd.Index(list("abab")),
    "dates": pd.date_range("2024-01-01", periods=4),
    "two levels": pd.MultiIndex.from_tuples([(1, 10), (1, 30), (2, 10), (2, 30)]),
    "word and number": pd.MultiIndex.from_tuples([("a", 10), ("a", 30), ("b", 10), ("b", 30)]),
    "one level named": pd.MultiIndex.from_arrays([list("aabb"), [4, 9, 2, 7]], names=["g", None]),
}
COLUMNS = {
    "plain": FRAME.columns,
    "repeated": pd.MultiIndex.from_tuples([("x", "mean"), ("x", "max")]),
    "distinct": pd.MultiIndex.from_tuples([("x", "mean"), ("y", "mean")]),
    "spaces": pd.MultiIndex.from_tuples([("petal size", "mean"), ("petal size", "max")]),
    "years": pd.MultiIndex.from_tuples([("x", 2019), ("x", 2020)], names=[None, "year"]),
    "three": pd.MultiIndex.from_tuples([("a", "x", "mean"), ("a", "x", "max")]),
}


def excel(frame):
    buffer = io.BytesIO()
    frame.to_excel(buffer, engine="openpyxl")
    return buffer.getvalue()


@pytest.mark.parametrize("save", [pd.DataFrame.to_csv, lambda frame: frame.to_csv(sep="\t"), excel])
@pytest.mark.parametrize("index", INDEXES)
def test_the_index_of_pandas_is_left_out(read, index, save):
    content = save(FRAME.set_axis(INDEXES[index]))
    assert read(content).values.tolist() == VALUES
    if index != "one level named":
        assert read(content, metric="gower").values.tolist() == VALUES


@pytest.mark.parametrize("save", [pd.DataFrame.to_csv, excel])
@pytest.mark.parametrize("columns", list(COLUMNS)[1:])
@pytest.mark.parametrize(
    "index",
    [
        pd.Index(list("abcd"), name="g"),
        pd.Index([4, 6, 8, 9], name="g"),
        INDEXES["two levels"].set_names(["g", "h"]),
    ],
    ids=["words", "numbers", "two levels"],
)
def test_a_header_of_several_rows(read, index, columns, save):
    dataset = read(save(pd.DataFrame(VALUES, index, COLUMNS[columns])))
    assert dataset.values.tolist() == VALUES
    assert dataset.column_names == ["_".join(map(str, levels)) for levels in COLUMNS[columns]]


@pytest.mark.parametrize(
    "content",
    [
        '"x" "y"/"1" 1 5/"20" 9 9/"50" 1 6/"90" 9 8',
        '"x" "y"/"7" 1 5/"7.1" 9 9/"2" 1 6/"7.2" 9 8',
        '"x","y"/"1",1,5/"20",9,9/"50",1,6/"90",9,8',
        '"","x","y"/"7",1,5/"7.1",9,9/"2",1,6/"7.2",9,8',
        ",x,y/7,1,5/7.1,9,9/2,1,6/7.2,9,8",
        "x y/1 1 5/20 9 9/50 1 6/90 9 8",
        "x\ty/50\t1\t5/20\t9\t9/50\t1\t6/90\t9\t8",
        "Row.names,x,y/1,1,5/20,9,9/50,1,6/90,9,8",
        "Unnamed: 0_x,x,Unnamed: 0_y,y/1,1,4,5/20,9,3,9/50,1,2,6/90,9,1,8",
        FRAME.set_axis(INDEXES["filtered"]).reset_index().to_csv(),
        FRAME.set_axis(INDEXES["filtered"]).to_string(),
        FRAME.set_axis([0.5, 1.5, 2.5, 7.5]).to_string(),
        FRAME.set_axis(INDEXES["filtered"]).rename_axis("id").to_string(),
        *(
            pd.DataFrame(VALUES, columns=COLUMNS[kind]).to_csv()
            for kind in ("repeated", "distinct", "spaces", "three")
        ),
        pd.DataFrame(VALUES, columns=COLUMNS["repeated"]).to_csv(index=False),
        pd.DataFrame(VALUES, list("abcd"), COLUMNS["years"]).to_csv(),
        ",x,x,/,mean,max,//g,,,/a,1,5,/b,9,9,/c,1,6,/d,9,8,",
        "My data/1 5/9 9/1 6/9 8",
    ],
)
def test_other_ways_to_write_an_index(read, content):
    assert read(lines(content)).values.tolist() == VALUES


@pytest.mark.parametrize(
    "content",
    [
        "Survey results/1 1 5/20 9 9/50 1 6/90 9 8",
        "Heights measured/1 1 5/20 9 9/50 1 6/90 9 8",
        "Height Weight//1 1 5/20 9 9/50 1 6/90 9 8",
        "n,x,y/1,1,5/20,9,9/50,1,6/90,9,8",
        "n,,y/1,1,5/20,9,9/50,1,6/90,9,8",
        '"n","x","y"/"1","1","5"/"20","9","9"/"50","1","6"/"90","9","8"',
    ],
)
def test_a_first_column_of_whole_numbers_may_be_data(read, content):
    assert read(lines(content)).values[:, 0].tolist() == [1, 20, 50, 90]


def test_a_short_header_over_commas_needs_the_flag(read, refusal):
    content = lines("x,y/1,1,5/20,9,9/50,1,6/90,9,8")
    assert "--header" in refusal(content)
    assert read(content, header=True).values.tolist() == VALUES


@pytest.mark.parametrize(
    "content",
    [
        "  a   b Rank Team/  1   1    1 Ohio St/  2   3    2 Oregon/"
        "  3   2   13 Alabama/  4   5   14 Texas Tech",
        "  a   b Rank Team/  1   1    1 Ohio St/  2   3    2 Penn St/"
        "  3   2   13 Iowa St/  4   5   14 Utah St",
        "Poll/a b Rank Team/1 1    1 Ohio St/2 3    2 Oregon/3 2   13 Alabama/4 5   14 Texas Tech",
        "Team       a b Rank/Ohio St    1 1    1/Oregon     2 3    2/Alabama    3 2   13/Texas Tech 4 5   14",
        "1  1  1 Ohio St/2  3  2 Oregon/3  2 13 Alabama/4  5 14 Texas Tech",
    ],
)
def test_aligned_columns_one_space_from_names_with_spaces(read, content):
    dataset = read(lines(content))
    assert dataset.values.tolist() == [[1, 1, 1], [2, 3, 2], [3, 2, 13], [4, 5, 14]]
    assert dataset.row_names[0] == "Ohio St"


@pytest.mark.parametrize(
    "content",
    [
        "lot no  x  y/Lot 1   1  5/Lot 2   9  9/Lot 3   1  6/Lot 4   9  8",
        "bay    x  y/Bay 1  1  5/Row 2  9  9/Bay 3  1  6/Row 4  9  8",
        "address      x  y/12 Main St   1  5/40 Elm Road  9  9/77 Oak Way   1  6/10 High St   9  8",
    ],
)
def test_a_number_inside_an_aligned_name_stays_there(read, content):
    assert read(lines(content)).values.tolist() == VALUES


def test_a_title_s_comma_does_not_vouch_for_commas(read, refusal):
    assert read(lines("Lots, March, 2nd shift/A0 11,7 3,5/A1 -3,25 4,5/A2 4,5 6,5")).values[0].tolist() == [
        11.7,
        3.5,
    ]
    for title in ("Results, March/", "Results,March//"):
        content = lines(title + "A0 11,7/A1 -30,86/A2 4,5")
        assert "--decimal" in refusal(content)
        assert read(content, decimal=",").values.tolist() == [[11.7], [-30.86], [4.5]]
    assert read(lines("name,value/Bay 11,7/Dock 3,5/Pier 4,6")).values.tolist() == [[7], [5], [6]]


@pytest.mark.parametrize("content", ["a/b,3,4/c,5,6", "A/B 3 4/C 5 6", "A/B 3/C 5", "P1/P2,3,4/P3,5,6"])
def test_a_first_row_that_holds_only_an_id_is_refused(refusal, content):
    assert "line 1" in refusal(lines(content))


def test_a_word_above_other_words_may_be_an_id(read):
    assert "'Oslo'" in read(lines("Oslo/Bergen,3,4/Rome,5,6")).warnings[0]
    assert not read(lines("Results/Bergen,3,4/Rome,5,6")).warnings


def test_a_title_with_a_year_is_no_row(read):
    assert read(lines("Measurements 2024//P1 57/P2 238/P3 11")).values.tolist() == [[57], [238], [11]]


def test_ids_with_a_space_do_not_make_commas_thousands_separators(read):
    assert read(lines("Lot 0,102,101/Lot 1,200,201")).values.tolist() == [[102, 101], [200, 201]]


def test_a_printed_frame_with_one_space_after_a_constant_column(read):
    frame = pd.DataFrame(
        {"dataset": "chess", "k": 50, "metric": "manhattan", "objective": [10.5, 11.5, 12.5]}
    )
    assert read(frame.to_string(index=False)).column_names == ["k", "objective"]
