"""Whether a problem gets a dense table."""

import sys

import psutil

from kmedoids_core.containers import container_room
from kmedoids_core.distances.space import Space
from kmedoids_core.distances.table import BLOCK, padded

# Fixed, so that the same command takes the same path on every machine with the memory for it.
LARGEST_DENSE = 20_000
_HEADROOM = 64 << 20  # For the search's own arrays and the compiler.


def table_bytes(space: Space) -> int:
    """The most that `build_table` allocates. A precomputed matrix may need its transpose too."""
    width = padded(space.n)
    side = space.n * (4 * width + 6 * width // BLOCK)
    return side * (2 if space.geometry is None else 1)


def table_fits(space: Space, max_memory: int | None = None) -> bool:
    needed = table_bytes(space)
    if max_memory is not None and needed > max_memory:
        return False
    return needed < _HEADROOM // 8 or needed + _HEADROOM <= available_bytes()


def needs_matrix_free(space: Space, max_memory: int | None = None) -> bool:
    return space.geometry is not None and (space.n > LARGEST_DENSE or not table_fits(space, max_memory))


def available_bytes() -> int:
    """What this process may still allocate: the least of the machine's, its container's and its own limit."""
    return min(psutil.virtual_memory().available, *container_room(), *_address_space_room(), sys.maxsize)


def _address_space_room() -> list[int]:
    if sys.platform != "linux":
        return []
    process = psutil.Process()
    used = process.memory_info()
    limits = ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data))
    return [soft - size for kind, size in limits if (soft := process.rlimit(kind)[0]) >= 0]
