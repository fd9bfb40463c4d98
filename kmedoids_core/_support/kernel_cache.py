"""Compiled kernels on disk. Whatever is wrong with the cache, the kernel is compiled and the call goes on.

numba's own cache fails on a damaged file, reads only where it can also write, and watches only the file
that defines a kernel.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba.core import caching, compiler, serialize

_PACKAGE = __name__.partition(".")[0]
_config: Any = numba.config


def cache_folders() -> list[Path]:
    """A kernel is read from the first that has it, and written to the first that takes it."""
    if _config.CACHE_DIR:
        return [Path(_config.CACHE_DIR)]
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    installed = Path(__file__).parents[1] / "__pycache__" / "kernels"
    return [installed, users / "gmed" / "kernels"] if users.is_absolute() else [installed]


def writable_folder() -> Path | None:
    """Found by trying. On Windows `os.access` ignores permissions, and `tempfile` retries for ever."""
    for folder in cache_folders():
        probe = folder / f"probe-{uuid.uuid4().hex}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            probe.touch()
            probe.unlink()
            return folder
    return None


class KernelCache(caching.NullCache):
    """Each signature has its own index, so that processes can compile at the same time."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._fingerprint = function.__name__, _fingerprint(function.__module__)
        self._module = function.__module__

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for _, entry in self._entries(signature, context.codegen()):
            with suppress(Exception):  # Unpickling a damaged file can raise anything.
                digest, payload = entry.load(0)
                if hashlib.sha256(payload).digest() == digest:  # Damaged machine code would crash.
                    return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        payload = serialize.dumps(compiled._reduce())
        for folder, entry in self._entries(signature, compiled.codegen):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                entry.flush()  # Saving reads the index, which may be damaged.
                entry.save(0, (hashlib.sha256(payload).digest(), payload))
                return

    def holds(self, signature: Any, codegen: Any) -> bool:
        with suppress(Exception):
            return any(entry.load(0) for _, entry in self._entries(signature, codegen))
        return False

    def _entries(self, signature: Any, codegen: Any) -> list[tuple[Path, Any]]:
        versions = sys.implementation.cache_tag, numba.__version__, bool(_config.BOUNDSCHECK)
        key = repr((self._module, [str(kind) for kind in signature], codegen.magic_tuple(), versions))
        name = f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
        folders = [root / self._fingerprint for root in cache_folders()]
        return [
            (folder, caching.IndexDataCacheFile(str(folder), name, self._fingerprint)) for folder in folders
        ]


@cache
def _fingerprint(module_name: str) -> str:
    """A digest of a module and all it uses of this package."""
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
