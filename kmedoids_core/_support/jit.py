"""The one way this package compiles a function."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba

_PACKAGE = __name__.partition(".")[0]
# Lets sums be vectorised, but keeps infinities and NaN meaningful.
_FAST_MATH = {"reassoc", "contract", "nsz"}


def kernel(
    function: Callable[..., Any] | None = None,
    *,
    allocates: bool = False,
    inline: bool = False,
    fastmath: bool = False,
) -> Any:
    """Compile with numba: cached on disk and free of the GIL.

    Unless it `allocates`, a kernel does no reference counting, which would cost more than a small
    kernel's own work. Use `inline` for helpers that only other kernels call (Python must not),
    and `fastmath` to let a sum be reordered.
    """

    def compile_lazily(function: Callable[..., Any]) -> Any:
        options: dict[str, Any] = {
            "nogil": True,
            "error_model": "numpy",
            "forceinline": inline,
            "fastmath": _FAST_MATH if fastmath else False,
            "no_cfunc_wrapper": True,
            "no_cpython_wrapper": inline,
            "_nrt": allocates,
        }
        config: Any = numba.config
        users_folder = config.CACHE_DIR
        config.CACHE_DIR = str(_cache_root(users_folder) / _fingerprint(function.__module__))
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # No folder is writable: compile in every process.
            return numba.njit(**options)(function)
        finally:
            config.CACHE_DIR = users_folder

    return compile_lazily(function) if function else compile_lazily


@cache
def _cache_root(users_folder: str) -> Path:
    if users_folder:
        return Path(users_folder)
    package = Path(__file__).parents[1]
    if os.access(package, os.W_OK):
        return package / "__pycache__" / "kernels"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "gmed" / "kernels"  # noqa: PTH111


@cache
def _fingerprint(module_name: str) -> str:
    """A digest of a module and all it uses of this package, as numba's cache only watches one file."""
    sources: dict[str, bytes] = {}
    pending = [module_name]
    while pending:
        name = pending.pop()
        if name in sources:
            continue
        module = sys.modules[name]
        sources[name] = Path(str(module.__file__)).read_bytes()
        for value in vars(module).values():
            origin = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
            if isinstance(origin, str) and origin.startswith(_PACKAGE + "."):
                pending.append(origin)
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:16]
