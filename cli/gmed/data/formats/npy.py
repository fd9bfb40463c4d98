"""NumPy's .npy files."""

import io
import math
import tokenize
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy_format

from gmed.data.formats.typed import table_from_columns
from gmed.data.limits import check_shape
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.errors import InputError

MAGIC = b"\x93NUMPY"


def is_npy_file(path: Path) -> bool:
    if not path.is_file():
        return False  # A pipe can be read only once.
    with path.open("rb") as stream:
        return stream.read(len(MAGIC)) == MAGIC


def read_npy_bytes(data: bytes, remarks: Remarks) -> Table:
    return read_npy(io.BytesIO(data), remarks)


def read_npy(stream: BinaryIO, remarks: Remarks) -> Table:
    try:
        _check_header(stream)
        stream.seek(0)
        array = npy_format.read_array(stream, allow_pickle=False)
    except InputError:
        raise
    except (ValueError, EOFError, SyntaxError, TypeError, tokenize.TokenError) as error:
        raise InputError(f"the .npy file is damaged ({error})") from None
    remarks.notes.append(f"NumPy array of shape {array.shape}.")
    if array.dtype.names:
        names = list(array.dtype.names)
        if array.ndim != 1 or any(array[name].ndim != 1 for name in names):
            raise InputError("a structured array must have one record a row and one value a field")
        return table_from_columns(names, [_column(array[name]) for name in names], remarks)
    array = array[:, None] if array.ndim == 1 else array
    if array.dtype.kind in "biuf" or not array.size:
        return Table(np.ascontiguousarray(array, np.float64))
    return table_from_columns(None, [_column(column) for column in array.T], remarks)


def _check_header(stream: BinaryIO) -> None:
    """Before any memory is set aside for what the header promises."""
    old = npy_format.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise InputError(
            "the array holds pickled Python objects, which gmed never loads because that can run code; "
            "save it after .astype(float)"
        )
    if len(shape) not in (1, 2):
        raise InputError(f"the array must be rows by columns, but has shape {shape}")
    check_shape(shape[0], math.prod(shape[1:]) * len(dtype.names or "x"))
    start = stream.tell()
    if stream.seek(0, io.SEEK_END) - start < math.prod(shape) * dtype.itemsize:
        raise InputError(f"the .npy file is cut short: it is too small for its shape {shape}")


def _column(values: np.ndarray) -> np.ndarray | list[str]:
    if values.dtype.kind in "biuf":
        return values
    if values.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in values.tolist()]
    if values.dtype.kind not in "UMm":
        raise InputError(f"the array must hold real numbers, not {values.dtype}")
    return values.astype(str).tolist()
