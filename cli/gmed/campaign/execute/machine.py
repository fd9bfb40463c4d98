"""What this machine offers, and what a result should say about it. Nothing here names a host or a user."""

import os
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from gmed import __version__
from kmedoids_core.solver import container_cores


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *container_cores()])


@cache
def environment() -> dict[str, Any]:
    packages = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "llvmlite")}
    return {
        "processor": _processor(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"gmed": __version__, "python": platform.python_version(), **packages},
    }


def _processor() -> str:
    with suppress(OSError, subprocess.CalledProcessError):
        if platform.system() == "Darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
        lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        facts = {key.strip(): " ".join(value.split()) for key, _, value in lines}
        if "model name" in facts:
            return facts["model name"]
        if "CPU part" in facts:  # Arm processors state numbers rather than a name.
            return f"{platform.machine()} {facts.get('CPU implementer')} {facts['CPU part']}"
    return platform.processor() or platform.machine()
