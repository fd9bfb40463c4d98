"""What this machine offers, and what a result should say about it. Nothing here names a host or a user."""

import math
import os
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from gmed import __version__


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *container_cores()])


def container_cores(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> list[int]:
    """The whole cores allowed by each control group, version 1 or 2, that limits this process."""
    groups = {Path()}
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups.update([group, *group.parents])
    limits = []
    for group in groups:
        first_version = [root / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in ([root / group / "cpu.max"], first_version):
            with suppress(OSError, ValueError):  # No such group, or its quota is "max".
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    limits.append(max(1, math.floor(quota / period)))
    return limits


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
