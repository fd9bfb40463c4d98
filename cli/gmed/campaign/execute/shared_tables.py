"""Which data's distances the local workers hold at a time."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO

from gmed.campaign.execute.shared_arrays import nameless_file
from gmed.campaign.execute.tasks import DataSource

_MOST_AT_ONCE = 16  # Each takes a file descriptor in every worker.


@dataclass(eq=False)
class Slot:
    """A nameless file, which every worker inherits, and the data that it now holds."""

    file: IO[bytes]
    source: DataSource | None = None
    users: int = 0
    generation: int = 0
    description: bytes | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def content_key(self) -> str:
        """Changes with every refill, even by the same data: an earlier mapping is then invalid."""
        return f"{self.file.fileno()}-{self.generation}"

    def filled(self, fill: Callable[[], bytes]) -> bytes:
        """The description of its content. The first caller builds that, and the others wait."""
        with self.lock:
            if self.description is None:
                self.description = fill()
            return self.description

    def clear(self) -> None:
        os.ftruncate(self.file.fileno(), 0)
        self.source = self.description = None
        self.generation += 1


class SharedTables:
    """Jobs come grouped by data. A second matrix is built beside the first only while both fit in `room`."""

    def __init__(self, workers: int, room: int) -> None:
        self._slots = [Slot(nameless_file()) for _ in range(min(workers, _MOST_AT_ONCE))]
        self._room = room
        self._changed = threading.Condition()

    @property
    def descriptors(self) -> list[int]:
        return [slot.file.fileno() for slot in self._slots]

    def reserve(self, source: DataSource) -> Slot:
        with self._changed:
            while (slot := self._slot_for(source)) is None:
                self._changed.wait()
            slot.source = source
            slot.users += 1
            return slot

    def release(self, slot: Slot) -> None:
        with self._changed:
            slot.users -= 1
            self._changed.notify_all()

    def close(self) -> None:
        for slot in self._slots:
            slot.file.close()

    def _slot_for(self, source: DataSource) -> Slot | None:
        for slot in self._slots:
            if slot.source and slot.source.key == source.key:
                return slot
        free = [slot for slot in self._slots if not slot.users]
        for slot in free:
            slot.clear()
        held = sum(slot.source.matrix_bytes for slot in self._slots if slot.source)
        return free[0] if free and (not held or held + source.matrix_bytes <= self._room) else None
