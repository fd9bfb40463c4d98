"""Peak memory. It imports nothing large, so that a measured process can use it."""

import resource
import sys
from pathlib import Path

GIB = 2**30
_STATUS = Path("/proc/self/status")


def peak_gib(usage: resource.struct_rusage | None = None) -> float:
    """Of this process, or of the child whose `usage` is given."""
    if usage is None and _STATUS.exists():  # Linux's ru_maxrss starts from that of the parent process.
        return int(_STATUS.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / GIB
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / GIB
