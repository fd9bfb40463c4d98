"""STDF V4, as semiconductor testers write it: a row for each part, and a column for each parametric test."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gmed.data.devices import Device
from gmed.data.formats.stdf_records import Records, is_stdf, read_records
from gmed.data.limits import check_shape
from gmed.data.remarks import Remarks
from gmed.data.table import Places, Table
from gmed.errors import InputError
from gmed.text import counted

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["is_stdf", "read_stdf"]

_NO_COORDINATE, _NO_SOFT_BIN = -32768, 65535
_SUPERSEDES_ID, _SUPERSEDES_POSITION = 0b01, 0b10


class _Insertion(NamedTuple):
    """One pass of a part through the test program."""

    part: Device
    flags: int
    wafer_key: object  # Equal for two passes over one wafer.
    byte: int


def read_stdf(data: bytes, remarks: Remarks) -> Table:
    """Every measured part and every test, with NaN where a part has no usable result."""
    import pandas as pd  # Slow to import, and every file is asked whether it is STDF.

    from gmed.data.formats.stdf_results import results_of

    insertions: list[_Insertion] = []
    lots, strays = [], 0
    for start, records in read_records(data, remarks):
        results = results_of(records)
        strays += int((results["part"] < 0).sum())
        results = results[results["part"] >= 0]
        lots.append(results.assign(part=results["part"] + len(insertions)))
        insertions += _insertions(records, start)
    standing = _not_retested(insertions, remarks)
    results = pd.concat(lots, ignore_index=True)
    results = _one_for_each_test(results[results["part"].isin(standing)])
    unusable = int(results["value"].isna().sum())
    results = results.dropna(subset="value")
    if results.empty:
        raise InputError(
            f"this STDF file has {counted(len(standing), 'part')} and no usable parametric result"
        )

    measured, rows = np.unique(results["part"], return_inverse=True)
    tests = results.groupby(["number", "text", "pin"])
    check_shape(len(measured), tests.ngroups)
    numbers = np.full((len(measured), tests.ngroups), np.nan)
    numbers[rows, tests.ngroup()] = results["value"]
    names = [
        f"{number} {text}".strip() + f" [{pin}]" * (pin >= 0) for number, text, pin in tests.size().index
    ]
    remarks.notes.append(
        f"STDF V4, with {counted(len(standing), 'part')} and {counted(len(names), 'parametric test')}. "
        f"Left out: {counted(len(insertions) - len(standing), 'earlier result')} that a retest replaces, "
        f"{counted(len(standing) - len(measured), 'part')} with no measurement, "
        f"and {counted(unusable, 'value')} flagged invalid."
    )
    if strays:
        remarks.warnings.append(f"Left out {counted(strays, 'test result')} outside the records of any part.")
    kept = [insertions[number] for number in measured]
    places = Places([each.byte for each in kept], "PRR at byte")
    return Table(numbers, names, places=places, parts=[each.part for each in kept])


def _one_for_each_test(results: "pd.DataFrame") -> "pd.DataFrame":
    """A number identifies a test, unless one part has it under several names. Of repeats, the last counts."""
    distinct = results.drop_duplicates(["part", "number", "pin", "text"], keep="last")
    shared = distinct["number"].isin(distinct.loc[distinct.duplicated(["part", "number", "pin"]), "number"])
    first_names = distinct.groupby("number")["text"].transform("first")
    return distinct.assign(text=distinct["text"].where(shared, first_names))


def _insertions(records: Records, start: int) -> Iterator[_Insertion]:
    master: dict[str, str] = next(iter(records["MIR"].to_pylist()), {})
    lot = "-".join(filter(None, (_text(master.get(field)) for field in ("LOT_ID", "SBLOT_ID"))))
    layout: dict[str, str] = next(iter(records["WCR"].to_pylist()), {})
    directions = "".join(layout.get(field) or " " for field in ("POS_X", "POS_Y"))
    waiting = records["WIR"].to_pylist()[::-1]
    on_head: dict[int, tuple[str, object]] = {}
    for record in records["PRR"].to_pylist():
        while waiting and waiting[-1]["sequence_number"] < record["sequence_number"]:
            opening = waiting.pop()
            name = _text(opening["WAFER_ID"]) or f"wafer {len(records['WIR']) - len(waiting)}"
            on_head[opening["HEAD_NUM"]] = name, (lot, _text(opening["WAFER_ID"]) or (start, name))
        wafer, wafer_key = on_head.get(record["HEAD_NUM"], ("", lot or start))
        x, y, soft_bin = record["X_COORD"], record["Y_COORD"], record["SOFT_BIN"]
        if _NO_COORDINATE in (x, y):
            x = y = None
        soft_bin = None if soft_bin == _NO_SOFT_BIN else soft_bin
        part = Device(lot, wafer, _text(record["PART_ID"]), x, y, record["HARD_BIN"], soft_bin, directions)
        yield _Insertion(part, int.from_bytes(record["PART_FLG"]), wafer_key, start + record["byte_offset"])


def _text(field: str | None) -> str:
    return (field or "").strip("\0 ")


def _not_retested(insertions: list[_Insertion], remarks: Remarks) -> list[int]:
    """The insertions that no later one replaces.

    Many testers never flag a retest, so a second visit to one position on a wafer counts as one too.
    Off a wafer, a single position for all parts is only a filler.
    """
    has_positions = len({(each.part.x, each.part.y) for each in insertions}) > 1
    replaced: set[int | None] = set()
    by_id: dict[object, int] = {}
    by_position: dict[object, int] = {}
    repeated_ids = 0
    for number, (part, flags, wafer_key, _) in enumerate(insertions):
        identity, position = (wafer_key, part.part_id), (wafer_key, part.x, part.y)
        placed = part.x is not None and bool(has_positions or flags & _SUPERSEDES_POSITION)
        if placed:
            replaced.add(by_position.get(position))
            by_position[position] = number
        if part.part_id:
            if flags & _SUPERSEDES_ID:
                replaced.add(by_id.get(identity))
            elif not placed:
                repeated_ids += identity in by_id
            by_id[identity] = number
    if repeated_ids:
        remarks.warnings.append(
            f"Kept {counted(repeated_ids, 'part')} with the id of an earlier one, as no retest is flagged."
        )
    return [number for number in range(len(insertions)) if number not in replaced]
