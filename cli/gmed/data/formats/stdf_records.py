"""The records of an STDF V4 file, decoded by stdf-convert once the file is known to be whole."""

import re
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gmed.data.remarks import Remarks
from gmed.errors import InputError

Records = dict[str, Any]  # An Arrow table for each record type, with the specification's field names.

# Every file opens with a FAR: its length of 2 in the file's byte order, type 0 and subtype 10.
_FAR = re.compile(rb"(\x00\x02|\x02\x00)\x00\x0a")
_MRR = (1, 20)
_USED = ("MIR", "WIR", "WCR", "PIR", "PRR", "PTR", "MPR")
_HEADER_BYTES = 4


def is_stdf(data: bytes) -> bool:
    return _FAR.match(data) is not None


def read_records(data: bytes, remarks: Remarks) -> Iterator[tuple[int, Records]]:
    """The first byte and the records of each lot. Files that were joined end to end hold several."""
    start = 0
    while _FAR.match(data, start):
        end = _end_of_lot(data, start)
        yield start, _decode(memoryview(data)[start:end])
        start = end
    if rest := data[start:].rstrip(b"\0\x1a\r\n "):
        if data.startswith(rest):
            raise InputError(f"the STDF file is cut short inside the record at byte {start}")
        remarks.warnings.append(
            f"Left out {len(rest)} bytes that follow the closing record, from byte {start}."
        )


def _end_of_lot(data: bytes, start: int) -> int:
    """Follows the record lengths to the MRR, which closes every whole file."""
    header = struct.Struct(">HBB" if data[start] == 0 else "<HBB").unpack_from
    if (version := data[start + 5 : start + 6]) and version[0] != 4:
        raise InputError(f"this is STDF version {version[0]}, and gmed reads version 4")
    place, count = start, 0
    while place + _HEADER_BYTES <= len(data):
        length, kind, subtype = header(data, place)
        end = place + _HEADER_BYTES + length
        if end > len(data):
            break
        if (kind, subtype) == _MRR:
            return end
        if count and ((kind, subtype) == (0, 10) or not (length or kind)):
            raise InputError(
                f"the STDF file is cut short: its records break off at byte {place}, after record {count}, "
                "without the closing record (MRR)"
            )
        place, count = end, count + 1
    where = (
        f"after record {count}, without the closing record (MRR)"
        if place == len(data)
        else f"inside record {count + 1}, which starts at byte {place}"
    )
    raise InputError(f"the STDF file is cut short or damaged: it ends at byte {len(data)}, {where}")


def _decode(lot: memoryview) -> Records:
    try:
        import stdf_convert
    except ImportError:
        raise InputError("reading STDF needs gmed's `formats` extra: pip install stdf-convert") from None
    # The library takes only a path, and would choose how to unpack it by its name.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lot.stdf")
        path.write_bytes(lot)
        try:
            found = stdf_convert.tables(path, _USED)
        except stdf_convert.StdfError as error:
            raise InputError(f"the STDF file is damaged ({error})") from None
    return {kind: found[kind] if kind in found else stdf_convert.schema(kind).empty_table() for kind in _USED}
