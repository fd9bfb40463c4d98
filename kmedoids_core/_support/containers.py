"""The limits that Linux control groups, version 1 or 2, put on this process."""

from contextlib import suppress
from pathlib import Path

_ROOT, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def container_room(root: Path = _ROOT, membership: Path = _MEMBERSHIP) -> list[int]:
    """The bytes left in each group that limits memory."""
    room = []
    for group in _enclosing_groups(membership):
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


def container_cores(root: Path = _ROOT, membership: Path = _MEMBERSHIP) -> list[int]:
    """The whole cores allowed by each group that limits processor time."""
    limits = []
    for group in _enclosing_groups(membership):
        first_version = [root / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in ([root / group / "cpu.max"], first_version):
            with suppress(OSError, ValueError):  # No such group, or its quota is "max".
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    limits.append(max(1, quota // period))
    return limits


def _enclosing_groups(membership: Path) -> set[Path]:
    groups = {Path()}
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups.update([group, *group.parents])
    return groups


def _statistic(folder: Path, name: str) -> int:
    with suppress(OSError, ValueError):
        return int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines())).get(name, 0))
    return 0
