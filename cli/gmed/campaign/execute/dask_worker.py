"""The part of the Dask executor that runs in a Dask worker.

Tasks go to a child process, as they do locally, so that a crash or a hang costs one run and no worker.
"""

import threading
import time
from typing import Any

from distributed import Status, get_worker
from distributed.worker import thread_state

from gmed.campaign.execute.tasks import Data, Outcome, Task
from gmed.campaign.execute.worker import CompileLock, Worker

_IDLE_SECONDS = 20.0
_WATCH_SECONDS = 0.5


class _Child:
    """One Dask thread's worker process for one command. It ends itself if that command has vanished."""

    def __init__(self, key: tuple[str, int], dask_worker: Any) -> None:
        self.worker = Worker(_compile_lock)
        self.task_key: str | None = None
        self.last_used = time.monotonic()
        threading.Thread(target=self._watch, args=(key, dask_worker), daemon=True).start()

    def _watch(self, key: tuple[str, int], dask_worker: Any) -> None:
        while _children.get(key, self) is self:
            time.sleep(_WATCH_SECONDS)
            with _lock:
                state = getattr(dask_worker.state.tasks.get(self.task_key), "state", None)
                idle = self.task_key is None and time.monotonic() - self.last_used > _IDLE_SECONDS
                closing = dask_worker.status in (Status.closing, Status.closed)
                if idle or closing or state == "cancelled" or key not in _children:
                    if _children.get(key) is self:
                        del _children[key]
                    break
        self.worker.close()


_lock = threading.Lock()
_compile_lock = CompileLock()
_children: dict[tuple[str, int], _Child] = {}


def hold(data: Data) -> Data:
    """As a task, this lets the scheduler restore the data when the only worker that had it dies."""
    return data


def perform(command_id: str, task: Task, data_key: str, data: Data) -> Outcome:
    key = command_id, threading.get_ident()
    with _lock:
        if key not in _children:
            _children[key] = _Child(key, get_worker())
        child = _children[key]
        child.task_key = thread_state.key
    try:
        return child.worker.perform(task, data_key, lambda worker: worker.call("build", data))
    finally:
        child.last_used, child.task_key = time.monotonic(), None


def release(command_id: str) -> None:
    with _lock:
        children = [_children.pop(key) for key in list(_children) if key[0] == command_id]
    for child in children:
        child.worker.close()
