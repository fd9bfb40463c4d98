"""Where a catalog file comes from: the data folder, the package, the cache or its publisher."""

import os
import secrets
from collections.abc import Callable
from pathlib import Path

from gmed.data.catalog import Entry, MissingData
from gmed.errors import InputError
from gmed.resources import bundled

_TIMEOUT_SECONDS = 15


def in_data_folder(file: str, subfolder: str = "") -> Path | None:
    """The file of this name, plain or gzipped and in any case, in the folder that GMED_DATA names."""
    folder = Path(os.environ.get("GMED_DATA") or "").expanduser() / subfolder
    if not os.environ.get("GMED_DATA") or not folder.is_dir():
        return None
    present = sorted(folder.iterdir(), key=lambda path: path.name != file)
    for wanted in (file.lower(), f"{file.lower()}.gz"):
        for path in present:
            if path.name.lower() == wanted and path.is_file():
                return path
    return None


def local_file(entry: Entry) -> Path | None:
    """The user's copy, or else the bundled one."""
    return _users_copy(entry) or (bundled("datasets") / entry.bundled if entry.bundled else None)


def _users_copy(entry: Entry) -> Path | None:
    subfolder, _, file = entry.file.rpartition("/")
    return in_data_folder(file, subfolder) or in_data_folder(file)


def cache_file(entry: Entry) -> Path:
    import pooch

    return Path(pooch.os_cache("gmed")) / entry.file


def offline() -> bool:
    return os.environ.get("GMED_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def status(entry: Entry) -> str:
    """Where the data would come from now."""
    if entry.pieces:
        return max(map(status, entry.files), key=lambda source: source not in ("GMED_DATA", "cached"))
    if _users_copy(entry):
        return "GMED_DATA"
    if entry.bundled or not entry.public:
        return "bundled" if entry.bundled else "stand-in"
    if cache_file(entry).is_file():
        return "cached"
    if not entry.urls:
        return "missing"
    return "missing (offline)" if offline() else "download"


def download(entry: Entry, check: Callable[[Path], object]) -> Path:
    """Fetch the file into the cache. It is kept only if `check` raises no InputError."""
    if not entry.urls:
        raise _missing(entry, "gmed has no address to download it from")
    if offline():
        raise _missing(entry, "GMED_OFFLINE forbids downloads")
    import pooch

    target = cache_file(entry)
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    faults = []
    for url in entry.urls:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            # Not `pooch.retrieve`, which checks bytes: publishers change line ends and padding.
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, str(partial), None)
            check(partial)
            return partial.replace(target)
        except InputError:
            faults.append(f"{url} sent other data than the catalog's digest describes")
        except OSError as error:  # Those of `requests` included.
            faults.append(f"{url}: {_cause(error)}")
        finally:
            if partial.exists():
                partial.unlink()
    raise _missing(entry, f"the download failed ({'; '.join(faults)})")


def _cause(error: OSError) -> str:
    response = getattr(error, "response", None)
    if response is not None:
        return f"HTTP status {response.status_code}"
    return f"{error.filename}: {error.strerror}" if error.filename else type(error).__name__


def _missing(entry: Entry, reason: str) -> MissingData:
    folder = os.environ.get("GMED_DATA")
    place = f"is not in {folder} (GMED_DATA)" if folder else "is not on this machine"
    origin = entry.urls[0] if entry.urls else f"the file from {entry.page}"
    return MissingData(
        f"data set {entry.name}: {entry.file} {place}, and {reason}. "
        f"To supply it, save {origin} in a folder and set GMED_DATA to that folder."
    )
