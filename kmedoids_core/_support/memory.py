"""How much memory this process may still take."""

import sys

import psutil

from kmedoids_core._support.containers import container_room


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
