"""One finished run, and the identities that decide which runs belong together."""

import hashlib
import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1

Trace = list[tuple[float, float]]  # Seconds and objective at each gain.


def digest_of(*parts: object) -> str:
    """A short digest of JSON values, the same on every machine."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def problem_id_of(data_digest: str, k: int, metric: str, fixed: tuple[int, ...] | None = None) -> str:
    return digest_of(data_digest, k, metric, *sorted(fixed or ()))


def utc_now() -> str:
    """ISO 8601 at a fixed width, so that times sort as text."""
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


@dataclass(frozen=True, kw_only=True)
class Run:
    """A row of a run file. What another program's CSV does not say is None.

    Such a row still has an `experiment` (the file's stem), a `role` (by the algorithm's name) and a
    `config_id` (made from what the row does say).
    """

    format_version: int | None = None
    experiment: str
    dataset: str
    k: int
    metric: str
    algorithm: str  # The label.
    role: str
    run: int
    objective: float
    seconds: float | None = None
    seconds_to_best: float | None = None
    iterations: int | None = None
    stop_reason: str | None = None
    seed: int | None = None
    budget: float | None = None  # Seconds; None for a run bounded by iterations alone.
    iteration_limit: int | None = None
    target_gap: float | None = None
    spec_seed: int | None = None
    config_id: str
    name: str | None = None  # In the registry.
    parameters: dict[str, Any] | None = field(default=None, hash=False)  # Those that differ from defaults.
    title: str | None = None
    order: int | None = None  # The place in the spec: by problem, then by algorithm.
    n: int | None = None
    n_sites: int | None = None  # None where the clients are the sites.
    fixed: tuple[int, ...] | None = None
    init: tuple[int, ...] | None = None
    data_digest: str | None = None
    stand_in: bool | None = None
    matrix_free: bool | None = None
    gmed_version: str | None = None
    processor: str | None = None
    medoids: tuple[int, ...] | None = None
    finished: str | None = None  # As `utc_now` writes it.
    source: Path | None = field(default=None, compare=False)  # The file it was read from; not a column.

    @property
    def identity(self) -> tuple[str, str, int]:
        """Equal for two copies of one run."""
        return self.experiment, self.config_id, self.run

    @cached_property
    def problem_id(self) -> str:
        data = self.data_digest or f"named {self.dataset.lower()}"
        return problem_id_of(data, self.k, self.metric, self.fixed)

    @cached_property
    def setting_id(self) -> str:
        """Runs of one experiment with the same problem and setting form one table."""
        return digest_of(self.budget, self.iteration_limit, self.spec_seed, self.target_gap)


@dataclass(frozen=True)
class StoredBound:
    """A lower bound on a problem's objective, and the seconds that its search was allowed."""

    problem_id: str
    value: float
    time_limit: float
