"""Peak memory. It imports nothing large, so that a measured process can use it."""

import resource
import sys

GIB = 2**30


def peak_gib(usage: resource.struct_rusage | None = None) -> float:
    """Of this process, or of the child whose `usage` is given."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / GIB
