"""Weka's ARFF files, dense or sparse. (scipy's reader takes neither sparse rows nor strings.)"""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from gmed.data.limits import check_cell_length, check_shape
from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Places, Table
from gmed.data.text.columns import fill_from_text
from gmed.errors import InputError
from gmed.text import counted

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_TOKEN = re.compile(rf"{_QUOTED}|%.*|[,{{}}]|[^\s,{{}}%]+")
_NEEDS_TOKENS = re.compile(r"""['"{%]|[^,\s]\s+[^,\s]""")


class _Attribute(NamedTuple):
    name: str
    numeric: bool
    is_date: bool
    levels: list[str] | None


def is_arff(lines: list[str]) -> bool:
    first = next((text for line in lines if (text := line.strip()) and not text.startswith(("%", "#"))), "")
    return re.match(r"@(relation|attribute)\b", first, re.IGNORECASE) is not None


def read_arff(lines: list[str], remarks: Remarks) -> Table:
    attributes, start = _read_header(lines)
    places = [n for n, line in enumerate(lines[start:], start + 1) if line.strip()[:1] not in ("", "%")]
    check_shape(len(places), len(attributes))
    table = Table(
        np.zeros((len(places), len(attributes))), [a.name for a in attributes], places=Places(places)
    )
    table.nominal = {column for column, attribute in enumerate(attributes) if attribute.levels is not None}
    # What a sparse row leaves out is zero, which for a category means its first level.
    table.text = {c: [(a.levels or [""])[0]] * len(places) for c, a in enumerate(attributes) if not a.numeric}
    for row, number in enumerate(places):
        try:
            cells = _read_row(lines[number - 1].strip(), len(attributes))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        for column, cell in cells.items():
            if attributes[column].numeric:
                table.numbers[row, column] = _number(cell, table, row, column)
            else:
                table.text[column][row] = "" if cell == "?" else cell
    remarks.notes.append("ARFF file.")
    fill_from_text(table, remarks, likely_mark=".")
    table.literal = {column for column in table.text if column in table.nominal or table.is_text(column)}
    for column, attribute in enumerate(attributes):
        if attribute.is_date:
            with suppress(ValueError):  # A format of the file's own stays text.
                table.ordinal[column] = np.array([_seconds(cell) for cell in table.text[column]])
    return table


def _seconds(cell: str) -> float:
    moment = datetime.fromisoformat(cell) if cell else None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() if moment else np.nan


def _read_header(lines: list[str]) -> tuple[list[_Attribute], int]:
    attributes: list[_Attribute] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if line.lower().startswith("@data"):
            return attributes, number
        if not line.lower().startswith("@attribute"):
            if line[:1] in ("", "%", "#", "@") or (attributes and attributes[-1].levels is not None):
                continue  # A comment, another keyword, or more of a long list of levels.
            raise InputError(f"line {number}: expected @attribute or @data, not {quoted(line)}")
        declared = _ATTRIBUTE.fullmatch(line)
        kind = declared[2].lower() if declared else ""
        if not declared or not kind.startswith(("numeric", "real", "integer", "string", "date", "{")):
            raise InputError(
                f"line {number}: {quoted(line)} is not a numeric, nominal, string or date attribute"
            )
        levels = (
            [_unquoted(t) for t in _tokens(declared[2]) if t not in ("{", ",", "}")]
            if kind[0] == "{"
            else None
        )
        attributes.append(_Attribute(_unquoted(declared[1]), kind[0] in "nri", kind[0] == "d", levels))
        check_shape(0, len(attributes))
    raise InputError("the ARFF file has no @data line")


def _read_row(line: str, width: int) -> dict[int, str]:
    if not _NEEDS_TOKENS.search(line):
        cells = [cell.strip() for cell in line.split(",")]
    else:
        tokens = _tokens(line)
        if "{" in tokens[1:]:
            raise InputError("weights in braces are not read: put them in a column and give --weights")
        if tokens[0] == "{":
            return _read_sparse_row(tokens, width)
        cells = []
        for previous, token in zip([",", *tokens], tokens, strict=False):
            if token != "," or previous == ",":
                cells.append("" if token == "," else _unquoted(token))
    check_cell_length(max(map(len, cells)))
    if len(cells) < width or any(cells[width:]):
        raise InputError(f"the row has {counted(len(cells), 'value')}, but there are {width} attributes")
    return dict(enumerate(cells[:width]))


def _read_sparse_row(tokens: list[str], width: int) -> dict[int, str]:
    pairs = [token for token in tokens[1:-1] if token != ","]
    indices = pairs[::2]
    if (
        tokens[-1] != "}"
        or len(pairs) % 2
        or not all(i.isdecimal() and len(i) < 9 and int(i) < width for i in indices)
    ):
        raise InputError(f"a sparse row must be {{index value, ...}} with indices from 0 to {width - 1}")
    return {int(index): _unquoted(cell) for index, cell in zip(indices, pairs[1::2], strict=True)}


def _tokens(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if not token.startswith("%")]


def _unquoted(token: str) -> str:
    check_cell_length(len(token))
    if len(token) > 1 and token[0] == token[-1] and token[0] in "'\"":
        return re.sub(r"\\(['\"\\%])", r"\1", token[1:-1]).strip()
    return token


def _number(cell: str, table: Table, row: int, column: int) -> float:
    if cell in ("?", ""):
        return np.nan
    try:
        return float(cell.replace("_", "?").replace("−", "-"))
    except ValueError:
        raise InputError(
            f"{table.places.row(row)}, column {table.label(column)}: {quoted(cell)} is not a number"
        ) from None
