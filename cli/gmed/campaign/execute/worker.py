"""The parent's side of a worker process. Both executors run every task through one."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from gmed.campaign.execute.tasks import BoundTask, Compiling, Fault, Outcome, RunTask, Task

_POSIX = os.name == "posix"
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR", "RAYON")
_ONE_THREAD = {f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS} | {"VECLIB_MAXIMUM_THREADS": "1"}
_GRACE_SHARE, _GRACE_SECONDS = 0.25, 3.0
_BUILT_IN_GRACE_SECONDS = 20.0  # These do watch the clock, so lateness more likely means a busy machine.


class WorkerFailed(Exception):
    """A request raised, hung or killed its process. The worker is ready for the next one."""


class CompileLock:
    """Lets one worker at a time prepare a kind of task for the first time. The others then load its cache."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compiled: set[object] = set()

    def turn(self, kind: object) -> AbstractContextManager[object]:
        return nullcontext() if kind in self._compiled else self._lock

    def done(self, kind: object) -> None:
        self._compiled.add(kind)


class Worker:
    """For one thread, but any thread may `close` it. Its process is replaced whenever that dies."""

    def __init__(self, compile_lock: CompileLock, descriptors: Sequence[int] = ()) -> None:
        self._compile_lock = compile_lock
        self._descriptors = descriptors
        self._process: subprocess.Popen[bytes] | None = None
        self._lifeline = -1
        self._closed = False
        self._lock = threading.RLock()
        self._data_key: str | None = None
        self._scoring_seconds: dict[object, float] = {}  # For each task that is prepared on the data held.

    def perform(self, task: Task, data_key: str, provide_data: Callable[["Worker"], object]) -> Outcome:
        """`provide_data` is called only if the process does not hold that data yet."""
        try:
            self.start()
            if self._data_key != data_key:
                self._data_key, self._scoring_seconds = None, {}
                provide_data(self)
                self._data_key = data_key
            kind = (
                None
                if isinstance(task, BoundTask)
                else (task.algorithm, task.matrix_free, repr(task.parameters))
            )
            if (kind, task.choice.k) not in self._scoring_seconds:
                with self._compile_lock.turn(kind):
                    self._scoring_seconds[kind, task.choice.k] = self.call("prepare", task)
                    self._compile_lock.done(kind)
            grace = _GRACE_SECONDS if isinstance(task, RunTask) and task.plugin else _BUILT_IN_GRACE_SECONDS
            patience = grace + 3 * self._scoring_seconds[kind, task.choice.k]
            return self.call(
                "perform", task, limit=task.seconds and task.seconds * (1 + _GRACE_SHARE) + patience
            )
        except WorkerFailed as failure:
            return Fault(str(failure))

    def start(self) -> None:
        with self._lock:
            if self._closed:
                raise WorkerFailed("the campaign was stopped")
            if self._process and self._process.poll() is None:
                return
            self.stop()
            far_end, self._lifeline = os.pipe()
            # -P keeps files in the user's folder from hiding the modules that gmed imports.
            command = [
                sys.executable,
                "-P",
                "-m",
                "gmed.campaign.execute.worker_main",
                *[str(far_end)] * _POSIX,
            ]
            try:
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    pass_fds=[far_end, *self._descriptors] if _POSIX else [],
                    start_new_session=True,  # Ctrl-C is the parent's to handle.
                )
            finally:
                os.close(far_end)

    def call(self, method: str, *arguments: object, limit: float | None = None) -> Any:
        """A method of the process's `TaskRunner`. The process is killed after `limit` seconds."""
        process = self._process
        if process is None or process.stdin is None or process.stdout is None:
            raise WorkerFailed("the campaign was stopped")
        alarm = _Alarm(process)
        alarm.set(limit)
        try:
            pickle.dump((method, arguments), process.stdin, protocol=5)
            process.stdin.flush()
            while isinstance(reply := pickle.load(process.stdout), Compiling):
                alarm.set(None if reply.ongoing else limit)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            self.stop()
            if alarm.rang:
                raise WorkerFailed(f"it hung past its budget, and was stopped after {limit:.3g} s") from None
            raise WorkerFailed(f"its worker died ({_ending(process.returncode)})") from None
        finally:
            alarm.set(None)
        if alarm.rang:  # The reply and the kill crossed.
            self.stop()
        if isinstance(reply, Fault):
            raise WorkerFailed(reply.cause)
        return reply

    def stop(self) -> None:
        """End the process and its children. The next task starts another."""
        with self._lock:
            process, self._process, self._data_key = self._process, None, None
            if process:
                _kill(process)
                process.wait()
                os.close(self._lifeline)
                for pipe in filter(None, (process.stdin, process.stdout)):
                    with suppress(OSError):
                        pipe.raw.close()  # type: ignore[attr-defined]  # Another thread may hold the buffer.

    def close(self) -> None:
        self._closed = True
        self.stop()


class _Alarm:
    """Kills a process when its time is up."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.rang = False
        self._process = process
        self._timer: threading.Timer | None = None

    def set(self, seconds: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        if seconds:
            self._timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._ring)
            self._timer.daemon = True
            self._timer.start()

    def _ring(self) -> None:
        self.rang = True
        _kill(self._process)


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if _POSIX:
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()


def _ending(code: int) -> str:
    if code >= 0:
        return f"exit code {code}"
    hint = ", as when memory runs out" if -code == signal.SIGKILL else ""
    return f"signal {-code}, {signal.strsignal(-code)}{hint}"
