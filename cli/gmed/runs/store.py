"""Adding to an experiment's folder, so that no crash and no full disk can damage what is there."""

import csv
import io
import json
import os
import secrets
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from gmed.errors import InputError
from gmed.output import write_atomically
from gmed.runs import sidecars
from gmed.runs.columns import COLUMNS, to_cells
from gmed.runs.record import FORMAT_VERSION, Run, StoredBound, Trace, utc_now

_SECONDS_BETWEEN_SYNCS = 1.0


class RunStore:
    """One command's hold on a folder. It only appends, and only to files of its own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = FileLock(folder / ".lock", timeout=0)

    def __enter__(self) -> "RunStore":
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise InputError(
                f"{self.folder}: another gmed run is using this folder. Wait for it, or use another --out"
            ) from None
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{self.folder}: cannot hold results, as a file stands in its place") from None
        except OSError as error:
            raise OSError(error.errno, f"cannot store runs: {error.strerror}", str(self.folder)) from error
        self._started = utc_now()
        # Random rather than the host's name: files from two machines never collide, and name neither.
        self._stamp = f"{self._started[:10].replace('-', '')}-{secrets.token_hex(6)}"
        self._runs = _Log(self.folder / f"runs-{self._stamp}.csv", _csv_line(COLUMNS))
        self._traces = _Log(sidecars.traces_path(self._runs.path))
        self._bounds = _Log(self.folder / f"bounds-{self._stamp}.jsonl")
        return self

    def __exit__(self, *_: object) -> None:
        for log in (self._runs, self._traces, self._bounds):
            log.close()
        with suppress(OSError):
            Path(self._lock.lock_file).unlink()
        self._lock.release()

    def add_run(self, run: Run, trace: Trace) -> None:
        # The row comes last: once it is there the run counts as done.
        self._traces.append(
            _json_line({"config_id": run.config_id, "run": run.run, "trace": sidecars.thin(trace)})
        )
        self._runs.append(_csv_line(to_cells(run)))

    def add_bound(self, bound: StoredBound) -> None:
        self._bounds.append(_json_line(asdict(bound)))

    def write_provenance(self, record: dict[str, Any]) -> None:
        content = {"format_version": FORMAT_VERSION, "started": self._started, **record}
        write_atomically(self.folder / f"provenance-{self._stamp}.json", json.dumps(content, indent=1) + "\n")


class _Log:
    """A file that grows by whole lines. It appears with its first line."""

    def __init__(self, path: Path, header: bytes = b"") -> None:
        self.path = path
        self._header = header
        self._file: io.FileIO | None = None
        self._synced = time.monotonic()

    def append(self, line: bytes) -> None:
        if self._file is None:
            write_atomically(self.path, self._header + line)
            self._file = io.FileIO(self.path, "a")
            return
        size = self._file.tell()
        try:
            while line:
                line = line[self._file.write(line) :]
            # A killed process loses nothing that was written. Syncing is for power cuts, and is slow.
            if time.monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
            if not os.fstat(self._file.fileno()).st_nlink:
                raise FileNotFoundError(2, "the file was removed while runs were being added")
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(size)
            raise OSError(error.errno, error.strerror, str(self.path)) from error

    def close(self) -> None:
        if self._file:
            with suppress(OSError), self._file:
                os.fsync(self._file.fileno())


def _csv_line(cells: Iterable[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue().encode(errors="backslashreplace")


def _json_line(entry: dict[str, Any]) -> bytes:
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"
