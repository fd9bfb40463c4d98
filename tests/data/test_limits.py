import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gmed.data import limits
from gmed.data.formats import unpacking
from tests.data.test_formats import ARFF, saved, workbook


@pytest.mark.parametrize("gap", [",", " ", '","'])
def test_too_many_columns(refusal, gap):
    row = gap.join(["1"] * (limits.MAX_COLUMNS + 1))
    assert "100,000 columns" in refusal((f'"{row}"\n' if '"' in gap else f"{row}\n") * 2)


@pytest.mark.parametrize(
    "template",
    [
        "id,x\n{},1\n",
        'id,x\n"{}",1\n',
        "{}",
        "id,x\n" + "a,1\n" * 500 + "{},1\n",
        ARFF.replace("{", "{{").replace("}", "}}") + "{},1,1,blue\n",
    ],
    ids=["bare", "quoted", "alone", "far down", "ARFF"],
)
def test_too_long_a_cell(refusal, template):
    assert "1,000,000 characters" in refusal(template.format("a" * (limits.MAX_CELL_LENGTH + 1)))


def test_a_long_cell_within_the_limit_is_read(read):
    assert read(f'id,x\n"{"a," * 200_000}",1\nb,2\n').values.tolist() == [[1], [2]]


def test_too_large_once_decompressed(read, refusal, monkeypatch):
    text = b"1,2\n" * 5000
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as stream:
        stream.writestr("a.csv", text)
    monkeypatch.setattr(unpacking, "_KEPT_UNCOUNTED", 100)
    assert read(gzip.compress(text)).values.shape == (5000, 2)
    monkeypatch.setattr(limits, "MAX_BYTES", 19_000)
    frame = pd.DataFrame({"x": [str(row) + "a" * 500 for row in range(100)]})
    for content in (
        gzip.compress(text),
        archive.getvalue(),
        workbook(A=[[1, 2]] * 500),
        saved(frame.to_parquet),
    ):
        assert len(content) < limits.MAX_BYTES
        assert "decompressed size" in refusal(content)


def test_a_small_file_that_describes_a_huge_table(refusal):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**4)}
    attributes = "".join(f"@attribute a{column} numeric\n" for column in range(20_001))
    for content in (
        saved(book.save),
        saved(lambda buffer: np.lib.format.write_array_header_1_0(buffer, header)),
        f"@relation r\n{attributes}@data\n" + "{}\n" * 20_000,
        "30000 1 1\n1 2 3\n",
    ):
        assert "400,000,000 cells" in refusal(content, "pmed-like")


def test_compressed_text_is_refused_before_it_is_all_unpacked(refusal, monkeypatch):
    monkeypatch.setattr(unpacking, "_KEPT_UNCOUNTED", 100)
    # Without their ends these files would be called damaged, were they read that far.
    assert "20,000,000 characters" in refusal(gzip.compress(b"0" * 25_000_000, 1)[:-20])
    assert "20,000,000 rows" in refusal(gzip.compress(b"\n" * 25_000_000, 1)[:-20])
