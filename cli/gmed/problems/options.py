"""What turns a file into clients, sites, costs and weights."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from gmed.data.dataset import Dataset
from gmed.data.loading import load
from gmed.data.options import ReadOptions


@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """A flag, a key of a spec and a key of a certificate all have the name of the field that they set."""

    metric: str | None = None
    columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    weights: str | None = None
    scale: str = "none"
    sites: str | None = None  # A path.
    pairs: tuple[str, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def of(cls, keys: Mapping[str, Any], read: Mapping[str, Any]) -> Self:
        """From those of `keys` that are fields here, and those of `read` that are fields of `ReadOptions`."""
        return cls(**_fields_in(cls, keys), options=ReadOptions(**_fields_in(ReadOptions, read)))

    def load(self, name: str, base: Path = Path()) -> Dataset:
        """`name` is a catalog name, or a path that starts from `base`."""
        return load(name, base=base, **vars(self))


def _fields_in(kind: type, keys: Mapping[str, Any]) -> dict[str, Any]:
    given = {each.name: keys[each.name] for each in fields(kind) if keys.get(each.name) is not None}
    return {name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}
