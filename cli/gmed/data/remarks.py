"""What the reader tells the user about a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass
class Remarks:
    """Notes state what was read. Warnings flag a reading that the user should check."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def quoted(text: str) -> str:
    """Users' text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 12) -> str:
    if len(items) <= most:
        return ", ".join(items)
    return ", ".join([*items[: most - 2], "...", items[-1]])
