"""The named data sets, as `datasets/catalog.toml` lists them."""

import tomllib
from dataclasses import dataclass, field
from functools import cache

from gmed.errors import InputError
from gmed.resources import bundled


class MissingData(InputError):
    """A catalog file is absent and cannot be downloaded. The message says how to supply it."""


@dataclass(frozen=True)
class Entry:
    name: str
    file: str  # The publisher's name for it, looked up in the data folder.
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

    @property
    def public(self) -> bool:
        return self.stand_in_seed is None


@cache
def entries() -> tuple[Entry, ...]:
    catalog = tomllib.loads((bundled("datasets") / "catalog.toml").read_text(encoding="utf-8"))
    found = []
    for group in catalog["group"]:
        for member in group.pop("members"):
            fields = group | member
            fields["urls"] = tuple(url.format(file=fields["file"]) for url in fields.get("urls", ()))
            fields["column_names"] = tuple(fields.get("column_names", "").split())
            found.append(Entry(**fields))
    return tuple(found)


def find(name: str) -> Entry | None:
    return next((entry for entry in entries() if entry.name.lower() == name.strip().lower()), None)


def find_by_digest(digest: str) -> Entry | None:
    return next((entry for entry in entries() if entry.digest == digest), None)
