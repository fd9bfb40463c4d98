"""A file's bytes, decompressed, within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gmed.data.formats.excel import is_workbook
from gmed.data.limits import MAX_LINE_LENGTH, check_line_length, check_shape, check_size
from gmed.data.remarks import listed, quoted
from gmed.errors import InputError

_CHUNK = MAX_LINE_LENGTH + 1
_BINARY_STARTS = (b"\x93NUMPY", b"PAR1", b"PK", b"\x1f\x8b", b"\0\2\0\n", b"\2\0\0\n")
_KEPT_UNCOUNTED = 1 << 27
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read_unpacked(path: Path) -> bytes:
    data = _read_raw(path)
    # Twice, because servers and browsers sometimes compress a compressed file.
    for _ in range(2):
        try:
            data = _unpack(data)
        except _DAMAGE as error:
            where = f"within its {len(data):,} bytes" + _unpacked_so_far(data)
            raise InputError(f"the compressed file is damaged or cut short {where} ({error})") from None
    return data


def _unpacked_so_far(data: bytes) -> str:
    for magic, opener in _OPENERS.items():
        if re.match(magic, data):
            size = 0
            with suppress(*_DAMAGE), opener(io.BytesIO(data)) as stream:
                while chunk := stream.read1(1 << 16):
                    size += len(chunk)
            return f", at byte {size:,} of the contents"
    return ""


def _read_raw(path: Path) -> bytes:
    if path.is_file():
        check_size(path.stat().st_size)
        return path.read_bytes()
    collected = io.BytesIO()
    with path.open("rb") as pipe:
        while chunk := pipe.read(_CHUNK):
            check_size(collected.tell() + len(chunk))
            collected.write(chunk)
    return collected.getvalue()


def _unpack(data: bytes) -> bytes:
    for magic, opener in _OPENERS.items():
        if re.match(magic, data):
            return _read_bounded(opener(io.BytesIO(data)))
    if not data.startswith(b"PK\x03\x04") or is_workbook(data):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
        if len(members) != 1:
            names = listed([quoted(member.filename) for member in members])
            raise InputError(f"the archive holds {len(members)} files ({names}): unpack the one to cluster")
        check_size(members[0].file_size)
        return _read_bounded(archive.open(members[0]))


def _read_bounded(stream: Any) -> bytes:
    """A large stream is measured before it is kept, so that refusing it takes little memory."""
    with stream:
        start: bytes = stream.read(_KEPT_UNCOUNTED)
        size, lines = len(start), 0
        is_text = not start.startswith(_BINARY_STARTS)
        check_size(size)
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            check_size(size)
            if is_text:
                breaks = chunk.count(b"\n") or chunk.count(b"\r")
                lines += breaks
                check_shape(lines, 1)
                check_line_length(0 if breaks else len(chunk))
        if size == len(start):
            return start
        stream.seek(0)
        return stream.read(size)
