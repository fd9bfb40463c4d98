"""The default executor: worker processes on this machine, sharing one copy of the distances."""

import os
import queue
import threading
from collections.abc import Iterable, Iterator
from functools import partial

from gmed.campaign.execute.shared_tables import SharedTables, Slot
from gmed.campaign.execute.tasks import DataSource, Job, Outcome
from gmed.campaign.execute.worker import CompileLock, Worker
from kmedoids_core.solver import available_bytes

_WAKE_SECONDS = 0.2  # Ctrl-C may be delivered to another thread, which would not end a plain wait.


class LocalExecutor:
    """A thread for each worker takes the next job, waits for it, and queues its outcome."""

    def __init__(self, workers: int, max_memory: int | None) -> None:
        self.workers = workers
        room = available_bytes() // 2
        self._tables = SharedTables(workers, min(room, max_memory or room))
        compile_lock = CompileLock()
        self._pool = [Worker(compile_lock, self._tables.descriptors) for _ in range(workers)]
        self._taking = threading.Lock()
        self._closed = False
        self._ended: queue.SimpleQueue[tuple[Job, Outcome] | BaseException | None] = queue.SimpleQueue()

    def execute(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Outcome]]:
        pending = iter(jobs)
        for worker in self._pool:
            threading.Thread(target=self._serve, args=(worker, pending), daemon=True).start()
        serving = len(self._pool)
        while serving:
            try:
                ended = self._ended.get(timeout=_WAKE_SECONDS)
            except queue.Empty:
                continue
            if isinstance(ended, BaseException):
                raise ended
            if ended is None:
                serving -= 1
            else:
                yield ended

    def close(self) -> None:
        self._closed = True
        for worker in self._pool:
            worker.close()
        self._tables.close()

    def _serve(self, worker: Worker, pending: Iterator[Job]) -> None:
        try:
            while not self._closed:
                # Reserved as it is taken, or a later job could clear a matrix that this one still needs.
                with self._taking:
                    if (job := next(pending, None)) is None:
                        break
                    slot = self._tables.reserve(job.source)
                try:
                    outcome = worker.perform(job.task, slot.content_key, partial(_provide, job.source, slot))
                finally:
                    self._tables.release(slot)
                self._ended.put((job, outcome))
            self._ended.put(None)
        except BaseException as error:
            self._ended.put(error)


def _provide(source: DataSource, slot: Slot, worker: Worker) -> None:
    descriptor = slot.file.fileno()
    inherited = os.name == "posix"
    if inherited and (description := slot.filled(lambda: worker.call("share", source.load(), descriptor))):
        worker.call("attach", descriptor, description)
    else:
        worker.call("build", source.load())
