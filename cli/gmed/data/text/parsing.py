"""Turning data rows into numbers, block by block so that a large file never becomes one string per cell.

Columns of plain numbers take a fast route. All others are kept as text and read by `columns`.
"""

import re
from collections import Counter
from itertools import groupby

import numpy as np

from gmed.data import limits
from gmed.data.options import WHITESPACE, Purpose
from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Floats, Places, Table, Words
from gmed.data.text.cells import is_number
from gmed.data.text.columns import Spellings, fill_from_text, shared_mark, verbatim_columns
from gmed.data.text.layout import Layout
from gmed.data.text.records import Records
from gmed.data.text.splitting import ALIGNED
from gmed.errors import InputError
from gmed.text import counted
from kmedoids_core.costs import EMPTY

_BLOCK_CELLS = 100_000
_SAMPLE_CELLS = 5_000
_ZERO_PADDED = re.compile(r"0\d+")


def parse_rows(
    body: Records, layout: Layout, given_mark: str | None, purpose: Purpose, remarks: Remarks
) -> Table:
    rows, width = len(body.texts), layout.width
    limits.check_shape(rows, width)
    table = Table(np.empty((rows, width)), layout.names, places=Places(body.lines, body.unit))
    table.index = set(range(layout.index_columns))
    verbatim = verbatim_columns(table, purpose)
    first_rows = _cells(body.part(0, max(3, min(200, _SAMPLE_CELLS // width))), layout)
    commas_are_likely = body.delimiter == ";"
    shown_mark, mark = _sample_marks(np.delete(first_rows, list(verbatim), axis=1), commas_are_likely)
    mark = given_mark or mark
    # Numbers that may name the rows of a matrix keep their spelling.
    spelled = verbatim | {0} if purpose.metric == "costs" and purpose.matrix else verbatim
    plain = [c for c in range(width) if c not in spelled and _is_plain(first_rows[:, c].tolist(), mark)]
    table.text = {column: [] for column in sorted(set(range(width)) - set(plain))}

    irregular: set[int] = set()
    step = max(1, _BLOCK_CELLS // width)
    for start in range(0, rows, step):
        block = body.part(start, start + step)
        if _read_clean_block(block, mark, table, start):
            continue
        cells = _cells(block, layout)
        for column, text in table.text.items():
            text += cells[:, column].tolist()
        values = _plain_floats(cells[:, plain].ravel().tolist(), mark)
        if values is not None:
            table.numbers[start : start + step, plain] = values.reshape(len(cells), len(plain))
        else:
            irregular |= {c for c in plain if not _read_cells(cells[:, c].tolist(), mark, table, start, c)}

    # A column that started plainly and went on otherwise is read again, as text.
    late = sorted(irregular | {column for column in table.words if table.has_many_words(column)})
    table.text |= {column: [] for column in late}
    for start in range(0, rows if late else 0, step):
        cells = _cells(body.part(start, start + step), layout)
        for column in late:
            table.text[column] += cells[:, column].tolist()
    fill_from_text(table, remarks, given_mark, shown_mark, commas_are_likely, verbatim)
    if mark == ",":
        remarks.notes.append("The decimal mark is a comma.")
    return table


def _sample_marks(cells: np.ndarray, commas_are_likely: bool) -> tuple[str | None, str | None]:
    """The decimal mark that the first rows show, and the one that is safe to read plain numbers with."""
    spellings = [Spellings.of(column) for column in cells.T.tolist()]
    shown = shared_mark(spellings)
    in_doubt = commas_are_likely or any(s.votes or s.doubtful_cell(False) for s in spellings)
    return shown, shown or (None if in_doubt else ".")


def _is_plain(cells: list[str], mark: str | None) -> bool:
    return (
        any(cells) and not any(map(_ZERO_PADDED.fullmatch, cells)) and _plain_floats(cells, mark) is not None
    )


def _plain_floats(cells: list[str], mark: str | None) -> Floats | None:
    """None unless each cell is empty or a number without separators. With no mark, a whole number."""
    if not EMPTY.isdisjoint(cells):
        cells = ["nan" if cell in EMPTY else cell for cell in cells]
    joined = "\0".join(cells)
    if "_" in joined or (mark != "." and "." in joined):  # Python reads 1_0 as ten.
        return None
    if mark == "," and cells:
        if ",\0" in joined or joined.endswith(","):
            return None
        cells = joined.replace(",", ".").split("\0")
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None


def _read_cells(cells: list[str], mark: str | None, table: Table, start: int, column: int) -> bool:
    """Store a block of one column, noting its words. False if it holds numbers in another spelling."""
    values = _plain_floats(cells, mark)
    if values is not None:
        table.numbers[start : start + len(cells), column] = values
        return True
    for row, cell in enumerate(cells, start):
        value = _plain_floats([cell], mark)
        table.numbers[row, column] = np.nan if value is None else value[0]
        if value is None:
            if is_number(cell):
                return False
            words = table.words.get(column, Words(0, row, cell))
            table.words[column] = words._replace(total=words.total + 1)
    return True


def _read_clean_block(block: Records, mark: str | None, table: Table, start: int) -> bool:
    """Store the block through numpy's parser. False, with nothing stored, if it needs more care."""
    texts = block.texts
    if block.delimiter == ALIGNED or max(map(len, texts)) > limits.MAX_CELL_LENGTH:
        return False
    joined = "\n".join(texts)
    if '"' in joined and ' "' in joined:  # numpy does not see a quote after padding.
        return False
    if mark != ".":
        if mark is None or table.text or block.delimiter == "," or "." in joined:
            return False
        texts = [text.replace(",", ".") for text in texts]
    runs = [(is_text, list(run)) for is_text, run in groupby(range(table.width), table.text.__contains__)]
    fields = [(f"f{run[0]}", object if is_text else np.float64, (len(run),)) for is_text, run in runs]
    delimiter = None if block.delimiter == WHITESPACE else block.delimiter
    if delimiter and (extra := len(block.cells(0)) - table.width) > 0:
        fields.append(("extra", object, (extra,)))
    try:
        parsed = np.loadtxt(
            texts, np.dtype(fields), comments=None, delimiter=delimiter, quotechar='"', ndmin=1
        )
    except ValueError:
        return False
    if len(parsed) != len(block.texts) or (fields[-1][0] == "extra" and (parsed["extra"] != "").any()):
        return False
    for is_text, run in runs:
        part = parsed[f"f{run[0]}"]
        if is_text:
            for column, cells in zip(run, part.T.tolist(), strict=True):
                table.text[column] += map(str.strip, cells)
        else:
            table.numbers[start : start + len(parsed), run[0] : run[-1] + 1] = part
    return True


def _cells(block: Records, layout: Layout) -> np.ndarray:
    """Rows by columns of strings."""
    width, delimiter = layout.width, block.delimiter
    if delimiter not in (WHITESPACE, ALIGNED):
        joined = delimiter.join(block.texts)
        counts = Counter(text.count(delimiter) for text in block.texts)
        if (
            '"' not in joined
            and counts.keys() == {width - 1}
            and max(map(len, block.texts)) <= limits.MAX_CELL_LENGTH
        ):
            return np.array(list(map(str.strip, joined.split(delimiter))), object).reshape(-1, width)
    flat: list[str] = []
    for index in range(len(block.texts)):
        cells = block.cells(index)
        flat += cells if len(cells) == width else _fitted(cells, block, index, layout)
    return np.array(flat, object).reshape(-1, width)


def _fitted(cells: list[str], block: Records, index: int, layout: Layout) -> list[str]:
    """A row may omit trailing text cells. Any other misfit could shift values into the wrong column."""
    shortest = layout.numeric[-1] + 1 if layout.numeric else layout.width
    if len(cells) >= shortest and not any(cells[layout.width :]):
        return (cells + [""] * layout.width)[: layout.width]
    model = "the header has" if layout.names else "most rows have"
    is_unnamed = layout.names and len(cells) == layout.width + 1 and index == 0
    raise InputError(
        f"{block.place(index)} has {counted(len(cells), 'cell')}, but {model} {layout.width}: "
        f"{quoted(block.texts[index])}. Correct the row; "
        "if the file is misread, give --delimiter, --skip-rows or --drop-rows"
        + ("; if the first column is an index without a name, give --header" if is_unnamed else "")
    )
