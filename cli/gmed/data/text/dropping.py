"""Leaving out the rows that `--drop-rows` names."""

import re
from collections.abc import Callable, Sequence

from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks, listed, quoted
from gmed.data.text.records import Records
from gmed.errors import InputError
from gmed.text import counted

_RANGE = re.compile(r"(\d{1,9})(?:(?:-|\.\.)(\d{1,9}))?")


def drop_records(records: Records, options: ReadOptions, remarks: Remarks) -> Records:
    def called(name: str) -> list[int]:
        holders = (index for index, text in enumerate(records.texts) if name in text)
        return [index for index in holders if next(filter(None, records.cells(index)), "") == name]

    return records.without(rows_to_drop(options, records.lines, records.unit, called, remarks))


def rows_to_drop(
    options: ReadOptions,
    lines: Sequence[int],
    unit: str,
    called: Callable[[str], list[int]],
    remarks: Remarks,
) -> set[int]:
    dropped: set[int] = set()
    position = {line: row for row, line in enumerate(lines)} if options.rows_to_drop else {}
    for item in options.rows_to_drop:
        if span := _RANGE.fullmatch(item):
            first, last = int(span[1]), int(span[2] or span[1])
            if not lines or not lines[0] <= first <= last <= lines[-1]:
                extent = f"{unit}s {lines[0]} to {lines[-1]}" if lines else "no rows"
                raise InputError(f"--drop-rows {item}: the table has {extent}")
            dropped.update(position[line] for line in range(first, last + 1) if line in position)
        elif rows := called(item):
            dropped.update(rows)
        else:
            raise InputError(f"--drop-rows: no row starts with {quoted(item)}")
    if dropped:
        which = listed([str(lines[row]) for row in sorted(dropped)])
        remarks.notes.append(f"Dropped {counted(len(dropped), unit)}, as asked: {which}.")
    return dropped
