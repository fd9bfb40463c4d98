"""The executor for a Dask distributed cluster. It assumes no shared file system."""

import logging
import queue
import secrets
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from typing import Any

from distributed import Client, KilledWorker

from gmed.campaign.execute import dask_worker
from gmed.campaign.execute.tasks import Fault, Job, Outcome
from gmed.campaign.plugins.tracebacks import describe_error
from gmed.errors import Failure, InputError

_CONNECT_SECONDS = 5
_SURVEY_SECONDS = 0.5
_SILENCE_SECONDS = 120
_CLOSE_SECONDS = 1.0


class DaskExecutor:
    """Keeps one task on each worker thread, so that the cluster follows the plan's order."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address = address
        self._warn = warn
        self._command_id = secrets.token_hex(8)
        self._threads: dict[str, int] = {}
        self._surveyed = 0.0
        self._data: tuple[str, Any] = "", None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Its tracebacks repeat our messages.
        try:
            connect = partial(Client, address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._client = _within(_CONNECT_SECONDS + 2, connect)
        except Exception as error:
            cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
            raise InputError(f"--scheduler: cannot reach a Dask scheduler at {address}: {cause}") from None
        self._survey()
        if not self._threads:
            warn(f"the scheduler at {address} has no workers yet; waiting for some")

    @property
    def workers(self) -> int:
        return max(1, sum(self._threads.values()))

    def execute(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Outcome]]:
        pending = iter(jobs)
        upcoming = next(pending, None)
        running: dict[Any, tuple[Job, str]] = {}
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while upcoming or running:
            if time.monotonic() - self._surveyed > _SURVEY_SECONDS:
                self._survey()
            for address in (
                Counter(self._threads) - Counter(each for _, each in running.values())
            ).elements():
                if upcoming:
                    future = self._submit(upcoming, address)
                    running[future] = upcoming, address
                    future.add_done_callback(ended.put)
                    upcoming = next(pending, None)
            try:
                future = ended.get(timeout=_SURVEY_SECONDS)
            except queue.Empty:
                continue
            yield running.pop(future)[0], self._outcome(future)

    def close(self) -> None:
        def leave() -> None:
            with suppress(Exception):
                self._client.run(dask_worker.release, self._command_id, on_error="ignore")
            with suppress(Exception):
                self._client.close()

        with suppress(TimeoutError):  # A cluster that has stopped answering must not hold up Ctrl-C.
            _within(_CLOSE_SECONDS, leave)

    def _survey(self) -> None:
        """Workers may come and go at any time."""
        try:
            threads = (
                _within(_SILENCE_SECONDS, self._client.nthreads) if self._client.status == "running" else None
            )
        except Exception:
            threads = None
        if threads is None:
            raise self._lost()
        for address in sorted(threads.keys() - self._threads.keys()):
            if threads[address] > 1:
                self._warn(
                    f"the Dask worker at {address} runs {threads[address]} tasks at once, which may distort "
                    "timings and holds the distances that many times; start workers with --nthreads 1"
                )
        self._threads, self._surveyed = threads, time.monotonic()

    def _submit(self, job: Job, address: str) -> Any:
        if self._client.status != "running":
            raise self._lost()
        options = {"pure": False, "workers": [address], "allow_other_workers": True}
        if self._data[0] != job.source.key:
            with warnings.catch_warnings(action="ignore"):  # Dask advises against large task arguments.
                self._data = (
                    job.source.key,
                    self._client.submit(dask_worker.hold, job.source.load(), **options),
                )
        return self._client.submit(dask_worker.perform, self._command_id, job.task, *self._data, **options)

    def _outcome(self, future: Any) -> Outcome:
        try:
            return future.result()
        except KilledWorker:
            return Fault("several Dask workers died while running it")
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            if self._client.status != "running":
                raise self._lost() from None
            return Fault(
                f"{describe_error(error)}; is this gmed installed on the scheduler and every worker?"
            )

    def _lost(self) -> Failure:
        return Failure(
            f"lost the Dask scheduler at {self._address}. Finished runs are stored; "
            "repeat the command to resume"
        )


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """Dask's own timeout does not cover a peer that accepts the connection and then stays silent."""
    answer: Future[Any] = Future()

    def ask() -> None:
        try:
            answer.set_result(call())
        except Exception as error:
            answer.set_exception(error)

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(seconds)
    if not answer.done():
        raise TimeoutError(f"no answer in {seconds:g} s")
    return answer.result()
