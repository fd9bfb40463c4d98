"""The one way this package compiles a function."""

from collections.abc import Callable
from typing import Any

import numba

from kmedoids_core._support.kernel_cache import KernelCache

# Lets sums be vectorised, but keeps infinities and NaN meaningful.
_FAST_MATH = {"reassoc", "contract", "nsz"}


def kernel(
    function: Callable[..., Any] | None = None,
    *,
    allocates: bool = False,
    inline: bool = False,
    nested: bool = False,
    fastmath: bool = False,
) -> Any:
    """Compile with numba: cached on disk and free of the GIL.

    Unless it `allocates`, a kernel does no reference counting, which would cost more than a small
    kernel's own work. Use `inline` for helpers that only other kernels call (Python must not),
    `nested` for such helpers as are too large to inline, and `fastmath` to let a sum be reordered.
    """

    def compile_lazily(function: Callable[..., Any]) -> Any:
        options: dict[str, Any] = {
            "nogil": True,
            "error_model": "numpy",
            "forceinline": inline,
            "fastmath": _FAST_MATH if fastmath else False,
            "no_cfunc_wrapper": True,
            "no_cpython_wrapper": inline or nested,
            "_nrt": allocates,
        }
        dispatcher = numba.njit(**options)(function)
        dispatcher._cache = KernelCache(function)
        return dispatcher

    return compile_lazily(function) if function else compile_lazily
