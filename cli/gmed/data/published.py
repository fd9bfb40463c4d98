"""Known objective values and the paper's figures, for reports. No solver sees them."""

import csv
from dataclasses import dataclass
from functools import cache

from gmed.data import catalog
from gmed.resources import bundled


@dataclass(frozen=True)
class KnownValue:
    value: float
    text: str  # As its source gives it, so that the last digit is known.
    optimal: bool
    source: str


@dataclass(frozen=True)
class PaperRow:
    algorithm: str
    paper_name: str
    min: float
    mean: float
    median: float
    std: float
    marker: str
    min_text: str


@dataclass(frozen=True)
class PaperTable:
    number: int
    rows: list[PaperRow]


def known_value(
    data_digest: str | None, k: int, metric: str, dataset: str | None = None
) -> KnownValue | None:
    """The optimal or best known objective. The data's name counts only when there is no digest."""
    entry = catalog.find_by_digest(data_digest) if data_digest else catalog.find(dataset or "")
    for row in _rows_for("known-values.csv", entry, k, metric):
        return KnownValue(float(row["objective"]), row["objective"], row["proven"] == "yes", row["source"])
    return None


def paper_tables(
    data_digest: str | None, k: int, metric: str, dataset: str | None = None, stand_in: bool | None = False
) -> list[PaperTable]:
    """The paper's tables on this very problem. A stand-in has none."""
    if stand_in:
        return []
    tables: dict[int, list[PaperRow]] = {}
    for row in _rows_for("paper-tables.csv", _real_entry(data_digest, dataset or ""), k, metric):
        low, mean, median, std = (float(row[key]) for key in ("min", "mean", "median", "std"))
        tables.setdefault(int(row["table"]), []).append(
            PaperRow(row["algorithm"], row["paper_name"], low, mean, median, std, row["marker"], row["min"])
        )
    return [PaperTable(number, rows) for number, rows in tables.items()]


def _real_entry(data_digest: str | None, dataset: str) -> catalog.Entry | None:
    named = catalog.find(dataset)
    if not data_digest:
        return named
    if entry := catalog.find_by_digest(data_digest):
        return entry if entry.public else None
    # Nobody outside has the digest of data that is not public, so its name must do.
    return named if named and not named.public else None


def _rows_for(file: str, entry: catalog.Entry | None, k: int, metric: str) -> list[dict[str, str]]:
    if entry is None:
        return []
    problem = (entry.name, str(k), metric.lower())
    return [row for row in _read(file) if (row["dataset"], row["k"], row["metric"]) == problem]


@cache
def _read(file: str) -> list[dict[str, str]]:
    with (bundled("datasets") / file).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
