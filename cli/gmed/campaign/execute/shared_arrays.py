"""Objects whose arrays live in a nameless file that several processes map.

The system frees such a file with its last holder, so not even `kill -9` can leak one.
"""

import io
import math
import mmap
import os
import pickle
import tempfile
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_SMALLEST_SHARED = 1 << 16

_Location = tuple[int, tuple[int, ...], str]  # Offset, shape and type.


def nameless_file() -> IO[bytes]:
    if hasattr(os, "memfd_create"):  # In memory, and not limited by the size of /dev/shm.
        return os.fdopen(os.memfd_create("gmed-distances"), "r+b")
    return tempfile.TemporaryFile()


class SharedWriter:
    """Fills an empty nameless file."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._size = 0
        self._placed: dict[
            int, tuple[NDArray[Any], _Location]
        ] = {}  # Holding the array keeps its id its own.

    def allocate(self, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        """Like `np.empty`, in the file, so that a large array need never be copied there."""
        offset = -(-self._size // mmap.ALLOCATIONGRANULARITY) * mmap.ALLOCATIONGRANULARITY
        location = offset, tuple(shape), np.dtype(dtype).str
        self._size = offset + _bytes_at(location)
        os.ftruncate(self._descriptor, self._size)
        array = _mapped(self._descriptor, location, mmap.ACCESS_WRITE)
        self._placed[id(array)] = array, location
        return array

    def describe(self, value: object) -> bytes:
        """A small pickle of `value`, which refers to the file for its large arrays."""
        stream = io.BytesIO()
        _Describer(stream, self).dump(value)
        return stream.getvalue()

    def locate(self, value: object) -> _Location | None:
        """Where `value` is in the file. A large array that is not there yet is copied there."""
        if not isinstance(value, np.ndarray):
            return None
        if id(value) not in self._placed and value.nbytes >= _SMALLEST_SHARED:
            copy = self.allocate(value.shape, value.dtype)
            copy[...] = value
            self._placed[id(value)] = value, self._placed[id(copy)][1]
        return self._placed[id(value)][1] if id(value) in self._placed else None


class _Describer(pickle.Pickler):
    def __init__(self, stream: IO[bytes], writer: SharedWriter) -> None:
        super().__init__(stream)
        self._writer = writer

    def persistent_id(self, value: object) -> _Location | None:
        return self._writer.locate(value)


class SharedReader(pickle.Unpickler):
    """Its `load` rebuilds what a `SharedWriter` described."""

    def __init__(self, descriptor: int, description: bytes) -> None:
        super().__init__(io.BytesIO(description))
        self._descriptor = descriptor
        self._arrays: dict[_Location, NDArray[Any]] = {}

    def persistent_load(self, location: _Location) -> NDArray[Any]:
        if location not in self._arrays:
            # Copy-on-write: numba sees the writable type it compiled for, and no worker can harm another.
            array = self._arrays[location] = _mapped(self._descriptor, location, mmap.ACCESS_COPY)
            # Touch every page now, or the first timed run would pay for the faults.
            array.reshape(-1).view(np.uint8)[:: mmap.PAGESIZE].max()
        return self._arrays[location]


def _bytes_at(location: _Location) -> int:
    return math.prod(location[1]) * np.dtype(location[2]).itemsize


def _mapped(descriptor: int, location: _Location, access: int) -> NDArray[Any]:
    offset, shape, dtype = location
    memory = mmap.mmap(descriptor, _bytes_at(location), access=access, offset=offset)
    return np.frombuffer(memory, dtype).reshape(shape)
