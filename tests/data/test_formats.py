"""The formats other than delimited text."""

import datetime
import gzip
import io
import os
import sys
import threading
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import python_calamine

from gmed.data.cells import read_cells
from gmed.data.formats.sparse_sheets import compacted
from gmed.data.loading import load
from kmedoids_core.costs import cost_source

FRAME = pd.DataFrame(
    {"id": ["a", "b", "c"], "x": [1.234, 2.5, -3.0], "n": [7, 5, 9], "ok": [True, False, True]}
)
VALUES = [[1.234, 7, 1], [2.5, 5, 0], [-3, 9, 1]]


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def npy(array):
    return saved(lambda buffer: np.save(buffer, array))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    "save",
    [
        FRAME.to_csv,
        FRAME.to_parquet,
        FRAME.set_index("id").to_parquet,
        FRAME.set_axis([4, 1, 9]).rename_axis("position").to_parquet,
        FRAME.astype({"x": str, "id": "category"}).to_parquet,
        lambda buffer: FRAME.to_excel(buffer, engine="openpyxl"),
        lambda buffer: FRAME.to_excel(buffer, engine="openpyxl", index=False, startrow=3, startcol=2),
        lambda buffer: np.save(buffer, FRAME.to_records(index=False, column_dtypes={"id": "U1"})),
    ],
)
def test_every_format_gives_the_same_data_whatever_the_file_is_called(read, save):
    dataset = read(saved(save), "export.dat")
    assert (dataset.values.tolist(), dataset.column_names) == (VALUES, ["x", "n", "ok"])
    assert dataset.row_names == ["a", "b", "c"]


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "f2", "i1", "u8", "U3"])
def test_npy_of_any_real_type_and_order(read, dtype):
    array = np.asfortranarray(np.array([[1, 2], [5, 3]]).astype(dtype))
    assert (
        read(npy(array)).values.tolist()
        == read(gzip.compress(npy(array))).values.tolist()
        == [[1, 2], [5, 3]]
    )
    assert read(npy(array[0])).values.tolist() == [[1], [2]]


class Trap:
    def __init__(self, folder):
        self.folder = folder

    def __reduce__(self):
        return os.mkdir, (self.folder,)


def test_npy_is_never_unpickled(refusal, tmp_path):
    assert "pickled" in refusal(npy(np.array([Trap(str(tmp_path / "ran"))])))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("content", "fact"),
    [
        (npy(np.zeros((2, 2, 2))), "(2, 2, 2)"),
        (npy(np.zeros((0, 2))), "no data"),
        (npy(np.array([1j])), "real numbers"),
        (npy(np.array([[1, np.nan], [2, np.nan]])), "row 0, column 1"),
        (npy(np.zeros((9, 9)))[:-8], "cut short"),
        (npy(np.zeros((9, 9)))[:30], "damaged"),
        (saved(FRAME.to_parquet)[:-20], "damaged"),
        (saved(FRAME.assign(x=[1, None, 2]).to_parquet), "row 1, column 'x'"),
        (saved(FRAME[:0].to_parquet), "no data"),
        (workbook(Data=[[1]])[:-40], "damaged"),
        (workbook(Data=[]), "no data"),
        (workbook(Data=[["x", "y"], [1, 2], [3, "three"], [5, 6]]), "row 1 (sheet row 3), column 'y'"),
        (workbook(Data=[["x", "y"], [1, 2], [3, "#DIV/0!"], [5, 6]]), "row 1 (sheet row 3), column 'y'"),
        (workbook(Data=[["x", "y"], [1, 2], [3, datetime.date(2024, 5, 1)], [5, 6]]), "'2024-05-01'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_binary_file_is_refused(refusal, content, fact):
    assert fact in refusal(content)


def test_parquet_lists_become_columns_and_categories_stay_categories(read):
    frame = pd.DataFrame({"v": [[1.0, 2], [3, 4]], "day": pd.to_datetime(["2024-01-01", "2024-01-02"])})
    assert read(saved(frame.to_parquet)).values.tolist() == [[1, 2], [3, 4]]
    frame = pd.DataFrame({"x": [1, 2], "kind": pd.Categorical(["p", "q"])})
    assert read(saved(frame.to_parquet), metric="gower").categorical == (1,)


def test_a_sheet_gets_the_same_care_as_text(read):
    rows = [
        ["Lots of March"],
        [],
        ["lot", "x", "y"],
        ['a\t"1"\nb', 1.234, "2,5"],
        [],
        ["c", 950, " 3 "],
        ["Total", 9, 9],
    ]
    dataset = read(workbook(Data=rows))
    assert (dataset.values.tolist(), dataset.row_names) == ([[1.234, 2.5], [950, 3]], ['a\t"1"\nb', "c"])


def test_choosing_a_sheet(read, refusal):
    first, second = [["x"], [1], [2]], [["x"], [3], [4]]
    assert read(workbook(Notes=[["Read me"]], Empty=[], Hidden=first, Data=second)).values.tolist() == [
        [3],
        [4],
    ]
    both = workbook(March=first, April=second)
    assert "'March', 'April'" in refusal(both)
    assert "--sheet" in refusal(both, sheet="May")
    assert read(both, sheet="april").values.tolist() == read(both, sheet=2).values.tolist() == [[3], [4]]


@pytest.mark.parametrize(
    ("module", "content"),
    [("pyarrow", saved(FRAME.to_parquet)), ("python_calamine", workbook(A=[[1]]))],
    ids=["parquet", "excel"],
)
def test_a_missing_extra_is_named(refusal, monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, module, None)
    assert "`formats` extra" in refusal(content)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_text, args=("1,2\n5,3\n",), daemon=True).start()
    assert load(str(pipe)).values.tolist() == [[1, 2], [5, 3]]


ARFF = """% A remark
@RELATION lots
@attribute 'lot name' string
@attribute x NUMERIC % in mm
@attribute grade {3, 1, 2}
@attribute colour{'dark, red',blue}
@data
"""


def test_arff(read):
    content = ARFF + "'O\\'Neil, 5%', 1.5, 1, blue % checked\n\n% skipped\nb,?,3,'dark, red'\nc 2 2 ?\n"
    dataset = read(content, metric="gower")
    np.testing.assert_array_equal(dataset.values, [[1.5, 0, 0], [np.nan, 2, 1], [2, 1, np.nan]])
    assert (dataset.categorical, dataset.row_names) == ((1, 2), ["O'Neil, 5%", "b", "c"])
    assert read(content.encode("utf-16"), ignore=["x"]).values.tolist() == [[1], [3], [2]]


def test_sparse_arff_omits_zeros_and_first_levels(read):
    sparse = read(ARFF + "{0 a, 1 2.5, 3 blue}\n{0 'b c', 2 1}\n", metric="gower")
    assert sparse.digest == read(ARFF + "a,2.5,3,blue\n'b c',0,1,'dark, red'\n", metric="gower").digest


@pytest.mark.parametrize(
    ("content", "fact"),
    [
        (ARFF + "a,1,1\n", "line 8: the row has 3 values"),
        (ARFF + "a,one,1,blue\n", "row 0 (line 8), column 'x': 'one'"),
        (ARFF + "{9 1}\n", "line 8: a sparse row"),
        (ARFF + "a,1,1,blue,{5}\n", "--weights"),
        (ARFF, "no data"),
        (ARFF.replace("@data\n", ""), "@data"),
        (ARFF.replace("NUMERIC", "relational"), "line 4"),
    ],
)
def test_a_faulty_arff_file_is_refused(refusal, content, fact):
    assert fact in refusal(content)


REGIONS = "@relation r\n@attribute region {NA,EU,AS}\n@attribute size {1,2,30}\n@attribute x real\n@data\n"


def test_in_arff_only_a_question_mark_is_missing(read):
    dataset = read(REGIONS + "NA,1,1\nEU,2,2\nNA,30,3\n?,1,4\n", metric="gower")
    np.testing.assert_array_equal(dataset.values[:, 0], [1, 0, 1, np.nan])
    assert dataset.categorical == (0, 1)
    assert "NA is a level" in dataset.changes[0]


def test_declared_levels_are_no_numbers(read):
    content = REGIONS + "NA,1,1\nEU,2,2\nNA,30,3\n"
    dataset = read(content)
    assert (dataset.column_names, len(dataset.changes)) == (["x"], 1)
    assert read(content, columns=["size"]).values.tolist() == [[1], [2], [30]]
    flags = REGIONS.replace("1,2,30", "0,1") + "NA,0,1\nEU,1,2\n"
    assert read(flags).column_names == ["size", "x"]


def test_under_gower_a_typed_file_reads_like_its_frame(read):
    frame = pd.DataFrame(
        {
            "day": pd.to_datetime(["2024-01-01", "2024-01-03", None, "2024-03-01"]),
            "wait": pd.to_timedelta([5, 1, 9, 3], unit="h"),
            "size": pd.Categorical(["S", "XL", "M", "S"], ["S", "M", "L", "XL"], ordered=True),
            "code": pd.Categorical([1, 30, 2, 1]),
            "kind": ["p", "q", "p", "q"],
        }
    )
    rows = np.arange(4)
    from_file = read(saved(frame.to_parquet), metric="gower").problem().costs
    np.testing.assert_allclose(from_file.between(rows, rows), cost_source(frame, "gower").between(rows, rows))


def test_rows_are_dropped_from_typed_files(read):
    frame = pd.DataFrame({"id": ["USL", "a", "b"], "x": ["high", "1", "2"]})
    for drop in ("USL", "0"):
        assert read(saved(frame.to_parquet), drop_rows=drop).values.tolist() == [[1], [2]]
    assert read(REGIONS + "NA,1,1\nEU,2,2\n", drop_rows="6").values.tolist() == [[2]]


def test_limits_in_a_typed_file_are_refused_and_a_summary_is_named(read, refusal):
    content = saved(pd.DataFrame({"id": ["USL", "Max", "b", "Total"], "x": [90, 1, 2, 3]}).to_parquet)
    assert "--drop-rows 'USL,Total'" in refusal(content)
    assert "'Total' as data" in read(content, drop_rows="USL").warnings[0]
    assert read(content, drop_rows="USL,Total").values.tolist() == [[1], [2]]
    assert len(read(content, drop_rows="none").values) == 4


def sheet_with(cells):
    book = openpyxl.Workbook()
    book.active.title = "A & B"
    for place, value in cells.items():
        book.active[place] = value
    return saved(book.save)


def test_a_sheet_costs_what_its_filled_cells_cost(read, refusal):
    table = {"A1": "x", "B1": "y", "A2": 1, "B2": 2, "A3": 3, "B3": 4}
    content = sheet_with(table | {"BH1000000": "note"})
    sheet = python_calamine.CalamineWorkbook.from_filelike(
        io.BytesIO(compacted(content)[0])
    ).get_sheet_by_index(0)
    assert sheet.height * sheet.width < 100
    dataset = read(content)
    assert dataset.values.tolist() == [[1, 2], [3, 4]]
    assert "sheet row 1000000" in dataset.warnings[0]
    far = {f"Z{place[0]}{int(place[1]) + 90_000}": value for place, value in table.items()}
    assert read(sheet_with(far)).places.row(1) == "row 1 (sheet row 90003)"
    scattered = {f"{openpyxl.utils.get_column_letter(4 * n)}{4 * n}": 1 for n in range(1, 400)}
    assert "scattered" in refusal(sheet_with(scattered))


def test_a_sparse_open_document_is_refused_before_it_is_opened(refusal):
    cell = '<table:table-cell office:value-type="float" office:value="1"></table:table-cell>'
    rows = (
        f'<table:table-row>{cell}</table:table-row><table:table-row table:number-rows-repeated="900000"/>'
        f'<table:table-row><table:table-cell table:number-columns-repeated="59"/>{cell}</table:table-row>'
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("content.xml", f"<table:table>{rows}</table:table>")
    assert "row 900002 and column BH" in refusal(buffer.getvalue())


def test_any_file_s_cells_as_text(tmp_path):
    rows = [["dataset", "k", "objective"], ["007", "5", "1,234"], ["Total", "5", "2"]]
    text = "Results\n" + "".join("\t".join(row) + "\n" for row in rows)
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for content in (gzip.compress(text.encode()), workbook(Runs=rows), saved(frame.to_parquet)):
        (tmp_path / "runs").write_bytes(content)
        cells = read_cells(tmp_path / "runs")
        assert [cells.names, *cells.rows] == rows
