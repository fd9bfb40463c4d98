"""A first compilation on two cores. numba compiles under one lock, so the second needs a process."""

import gc
import importlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from kmedoids_core._support.containers import container_cores
from kmedoids_core._support.kernel_cache import writable_folder
from kmedoids_core._support.memory import available_bytes

COMPILER_BYTES = 192 << 20  # What compiling the default search adds to a process.
_LONGEST_WAIT = 120  # Seconds. The caller then compiles the rest itself.
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"import {__name__} as helper; helper._serve()"
)


class KernelCall(NamedTuple):
    """A kernel, with arguments of the types that it will be called with."""

    kernel: Any
    arguments: tuple[Any, ...]

    @property
    def signature(self) -> tuple[Any, ...]:
        return tuple(map(self.kernel.typeof_pyval, self.arguments))

    @property
    def is_compiled(self) -> bool:
        kernel = self.kernel
        return self.signature in kernel.overloads or kernel._cache.holds(
            self.signature, kernel.targetctx.codegen()
        )

    def compile(self) -> None:
        self.kernel.compile(self.signature)


@contextmanager
def compiling_aside(calls: Sequence[KernelCall], then: Callable[[], object] = bool) -> Iterator[None]:
    """Meanwhile another process, if it can, compiles `calls` into the cache and calls a module's function."""
    missing = [call for call in calls if not call.is_compiled]
    helper = _start_helper(missing, then) if missing and _helper_pays() else None
    try:
        with _rare_collections():
            yield
        if helper:
            with suppress(subprocess.TimeoutExpired):
                helper.wait(_LONGEST_WAIT)
    finally:
        if helper:
            helper.kill()
            helper.wait()


@contextmanager
def _rare_collections() -> Iterator[None]:
    """The compiler makes so many objects that looking for garbage takes a fifteenth of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _helper_pays() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # In a frozen or embedded Python, `sys.executable` is the application itself.
    is_python = "python" in os.path.basename(sys.executable or "").lower() and not hasattr(sys, "frozen")  # noqa: PTH119
    has_room = min([cores, *container_cores()]) > 1 and available_bytes() > 4 * COMPILER_BYTES
    return is_python and has_room and writable_folder() is not None


def _start_helper(calls: Sequence[KernelCall], then: Callable[[], object]) -> subprocess.Popen[bytes] | None:
    wanted = [(call.kernel.__module__, call.kernel.__name__, call.signature) for call in calls]
    quiet = subprocess.DEVNULL
    try:
        # Without -P, a file in the current folder could stand in for a module.
        command = [sys.executable, "-P", "-c", _START]
        helper = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
    except OSError:
        return None
    assert helper.stdin
    with suppress(OSError), helper.stdin:
        helper.stdin.write(pickle.dumps(sys.path) + pickle.dumps((wanted, then)))
    return helper


def _serve() -> None:
    wanted, then = pickle.load(sys.stdin.buffer)
    with _rare_collections():
        for module, name, signature in wanted:
            getattr(importlib.import_module(module), name).compile(signature)
        then()
    os._exit(0)  # The caller is waiting, and tearing the compiler down takes a while.
