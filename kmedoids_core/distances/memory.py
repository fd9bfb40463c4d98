"""Whether a problem gets a dense table."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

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


def container_room(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> list[int]:
    """The bytes left in each memory-limited control group, version 1 or 2, that holds this process."""
    groups = {Path()}
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups.update([group, *group.parents])
    room = []
    for group in groups:
        for folder, limit, usage, reclaimable in (
            (root / group, "memory.max", "memory.current", "inactive_file"),
            (
                root / "memory" / group,
                "memory.limit_in_bytes",
                "memory.usage_in_bytes",
                "total_inactive_file",
            ),
        ):
            with suppress(OSError, ValueError):  # No such group, or its limit is "max".
                left = int((folder / limit).read_text()) - int((folder / usage).read_text())
                room.append(left + _statistic(folder, reclaimable))
    return room


def _statistic(folder: Path, name: str) -> int:
    with suppress(OSError, ValueError):
        return int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines())).get(name, 0))
    return 0


def _address_space_room() -> list[int]:
    if sys.platform != "linux":
        return []
    process = psutil.Process()
    used = process.memory_info()
    limits = ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data))
    return [soft - size for kind, size in limits if (soft := process.rlimit(kind)[0]) >= 0]
