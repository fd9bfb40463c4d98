"""The reader against files whose contents are known because the test wrote them."""

import csv
import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gmed.data.text import parsing
from gmed.errors import InputError

reusing_the_file = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
NUMBERS = st.floats(-1e6, 1e6) | st.integers(-5000, 5000)
NAMES = st.text('ab ,;"|\t\né', max_size=6).map(lambda text: f"n{text}e")


@reusing_the_file
@given(st.data(), st.sampled_from(",;\t"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), st.booleans())
def test_what_the_csv_module_writes_is_read_back(read, data, delimiter, quoting, header):
    width = data.draw(st.integers(2, 4))
    rows = data.draw(st.lists(st.lists(NUMBERS, min_size=width, max_size=width), min_size=1, max_size=6))
    rows[0][0] = 0.5  # Shows the decimal mark.
    mark = data.draw(st.sampled_from(".,"))
    names = [f"{data.draw(NAMES)}{'z' * row}" for row in range(len(rows))]
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting)
    writer.writerows([["name", *"pqrs"[:width]]] if header else [])
    writer.writerows(
        [name, *(str(value).replace(".", mark) for value in row)]
        for name, row in zip(names, rows, strict=True)
    )
    dataset = read(stream.getvalue())
    assert dataset.values.tolist() == rows
    assert dataset.row_names == names


PIECES = [
    *'0159.,;\t\n\n\n "#-%e|',
    "x",
    "NA",
    "1,5",
    "2.25",
    "\r",
    "true",
    "id",
    "1 2 3\n",
    "a,b\n",
    "1,2\n",
]


@reusing_the_file
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from([None, "gower", "precomputed"]))
def test_any_text_is_read_or_refused_cleanly(read, pieces, metric):
    with suppress(InputError):
        assert read("".join(pieces), metric=metric).values.size


@pytest.mark.parametrize("delimiter", [",", " ", "\t"])
def test_numpy_s_parser_agrees_with_the_careful_one(read, monkeypatch, delimiter):
    values = np.random.default_rng(0).normal(size=(700, 3)) * [1e-9, 1, 1e12]
    content = "".join(
        delimiter.join([f'"r{row}"', *map(repr, cells)]) + "\n" for row, cells in enumerate(values.tolist())
    )
    monkeypatch.setattr(parsing, "_BLOCK_CELLS", 100)
    fast = read(content)
    monkeypatch.setattr(parsing, "_read_clean_block", lambda *_: False)
    careful = read(content)
    assert fast.values.tolist() == careful.values.tolist() == values.tolist()
    assert fast.row_names == careful.row_names == [f"r{row}" for row in range(700)]


def test_what_changes_far_down_a_file_is_noticed(read, refusal, monkeypatch):
    monkeypatch.setattr(parsing, "_BLOCK_CELLS", 100)
    start = "a;b\n" + "".join(f"{row % 7};{row % 5}\n" for row in range(1000))
    assert read(start + "1,5;2\n").values[-1].tolist() == [1.5, 2]
    assert read(start.replace(";", ",") + '"1,234.5",2\n').values[-1].tolist() == [1234.5, 2]
    assert "--decimal" in refusal(start + "1.234;2\n")
    assert "row 1000 (line 1002), column 'b': 'x'" in refusal(start + "1;x\n1;2\n")
    assert "line 1002 has 3 cells" in refusal(start.replace(";", ",") + "1,2,3\n1,2\n")
    ids = read(start + "".join(f"A{row};1\n" for row in range(1500)))
    assert ids.column_names == ["b"]
    assert ids.row_names[999:1001] == ["5", "A0"]
