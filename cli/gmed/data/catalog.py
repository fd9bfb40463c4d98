"""The named data sets, as `datasets/catalog.toml` lists them."""

import tomllib
from dataclasses import dataclass, field, replace
from functools import cache

from gmed.errors import InputError
from gmed.resources import bundled


class MissingData(InputError):
    """A catalog file is absent and cannot be downloaded. The message says how to supply it."""


@dataclass(frozen=True)
class Entry:
    name: str
    file: str  # The publisher's name for it, looked up in the data folder, and may be after a subfolder.
    rows: int
    columns: int
    metric: str
    digest: str  # For data that is not public, the stand-in's.
    credit: str
    k: int | None = None
    urls: tuple[str, ...] = ()
    bundled: str | None = None
    stand_in_seed: int | None = None
    column_names: tuple[str, ...] = ()
    codes: dict[str, int] = field(default_factory=dict)  # The number that each word in the file stands for.
    drop_last_rows: int = 0
    page: str | None = None  # Where to find a file whose address is not known.
    pieces: dict[str, str] = field(default_factory=dict)  # Files to join end to end, with their own digests.

    @property
    def public(self) -> bool:
        return self.stand_in_seed is None

    @property
    def files(self) -> list["Entry"]:
        """An entry for each of its files."""
        return [
            replace(
                self, file=file, digest=digest, urls=tuple(u.format(file=file) for u in self.urls), pieces={}
            )
            for file, digest in self.pieces.items()
        ] or [self]


@cache
def entries() -> tuple[Entry, ...]:
    catalog = tomllib.loads((bundled("datasets") / "catalog.toml").read_text(encoding="utf-8"))
    found = []
    for group in catalog["group"]:
        for member in group.pop("members"):
            fields = group | member
            file = "{file}" if "pieces" in fields else fields["file"]
            fields["urls"] = tuple(url.format(file=file) for url in fields.get("urls", ()))
            fields["column_names"] = tuple(fields.get("column_names", "").split())
            found.append(Entry(**fields))
    return tuple(found)


def find(name: str) -> Entry | None:
    return next((entry for entry in entries() if entry.name.lower() == name.strip().lower()), None)


def find_by_digest(digest: str) -> Entry | None:
    return next((entry for entry in entries() if entry.digest == digest), None)
