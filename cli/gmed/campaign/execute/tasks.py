"""What an executor is given and what it returns. Everything but a `Job` travels to or from a worker."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from gmed.runs.record import Trace

if TYPE_CHECKING:
    from gmed.campaign.plugins.loading import Plugin
    from gmed.problems.medoids import MedoidChoice
    from kmedoids_core.costs import CostSource, Floats


@dataclass(frozen=True)
class Data:
    """All that a worker needs to compute distances."""

    costs: "CostSource"
    weights: "Floats | None"
    client_names: list[str] | None  # Only where a client can be left unserved.
    with_table: bool
    with_plain_matrix: bool  # Plug-ins read the costs in row order.


@dataclass(frozen=True)
class DataSource:
    """Data that is loaded only when its turn comes."""

    key: str
    matrix_bytes: int
    load: Callable[[], Data]


@dataclass(frozen=True)
class RunTask:
    choice: "MedoidChoice"
    algorithm: str
    parameters: dict[str, Any]
    plugin: "Plugin | None"
    matrix_free: bool
    max_memory: int | None
    seconds: float | None
    iterations: int | None
    gap: float | None
    seed: int


@dataclass(frozen=True)
class BoundTask:
    choice: "MedoidChoice"
    seconds: float


Task = RunTask | BoundTask


@dataclass(frozen=True)
class RunOutcome:
    medoids: tuple[int, ...]
    objective: float
    seconds: float
    seconds_to_best: float
    iterations: int
    stop_reason: str
    lower_bound: float | None  # If the search found one on its way.
    trace: Trace
    environment: dict[str, Any]  # Of the worker, which may be another machine.


@dataclass(frozen=True)
class Fault:
    cause: str


@dataclass(frozen=True)
class Compiling:
    """Sent by a worker ahead of its outcome, so that compilation is not taken for a hang."""

    ongoing: bool


Outcome = RunOutcome | float | Fault  # A float is a lower bound.


@dataclass(frozen=True)
class Job:
    source: DataSource
    task: Task
    purpose: Any  # The caller's, to know the outcome by.


class Executor(Protocol):
    """Runs jobs, one on each worker at a time, starting them in the order given."""

    @property
    def workers(self) -> int: ...

    def execute(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Outcome]]:
        """Each job as it ends. A job that fails gives a `Fault`, and the others go on."""

    def close(self) -> None:
        """Stop at once, and leave no process behind."""
