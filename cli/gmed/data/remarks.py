"""What the reader tells the user about a file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from gmed.errors import InputError


class Ambiguous(InputError):
    """A file that can be read in two ways. The message names the flag that settles it."""


@dataclass
class Remarks:
    """Notes state what was read. Warnings flag a reading that the user should check."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The remarks of rules that are younger than certificate format 1: they explain a digest that differs.
    changes: list[str] = field(default_factory=list)

    def note_change(self, text: str) -> None:
        self.notes.append(text)
        self.changes.append(text)

    def warn_of_change(self, text: str) -> None:
        self.warnings.append(text)
        self.changes.append(text)


@contextmanager
def faults_in(source: object) -> Iterator[None]:
    """Whatever goes wrong becomes an InputError that starts with the file's name."""
    try:
        yield
    except Ambiguous as error:
        raise Ambiguous(f"{source}: {error}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{source}: there is not enough memory to read this file") from None


def quoted(text: str) -> str:
    """Users' text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[str], most: int = 12) -> str:
    if len(items) <= most:
        return ", ".join(items)
    return ", ".join([*items[: most - 2], "...", items[-1]])
