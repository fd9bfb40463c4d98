"""A whole `gmed run`: check everything, then do what is missing."""

import itertools
import math
import shlex
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gmed.campaign.execute.local import LocalExecutor
from gmed.campaign.execute.machine import usable_cores
from gmed.campaign.execute.tasks import Executor
from gmed.campaign.plan import Backlog, Plan
from gmed.campaign.plugins.loading import KnownAlgorithms
from gmed.campaign.recorder import Recorder
from gmed.campaign.spec.algorithms import algorithms_of
from gmed.campaign.spec.problems import ProblemReader
from gmed.campaign.spec.reading import Overrides, Spec, read_spec
from gmed.campaign.terminal import Terminal, rough_duration
from gmed.data.catalog import MissingData
from gmed.errors import Failure, InputError
from gmed.runs.reading import read_results
from gmed.runs.store import RunStore
from gmed.text import counted, printable

_LONG_SECONDS = 600


@dataclass(frozen=True, kw_only=True)
class Request:
    specs: Sequence[str]
    out: Path
    overrides: Overrides
    jobs: int | None = None
    scheduler: str | None = None
    plugins: Sequence[Path] = ()
    max_memory: int | None = None
    skip_missing: bool = False


def run_experiments(request: Request) -> None:
    terminal = Terminal()
    plans = list(_plans(request, terminal))
    with ExitStack() as stack:
        cluster = stack.enter_context(closing(_connect(request, terminal))) if request.scheduler else None
        stores = [stack.enter_context(RunStore(request.out / plan.spec.name)) for plan in plans]
        backlogs = [_backlog(plan, store, terminal) for plan, store in zip(plans, stores, strict=True)]
        executor = cluster or stack.enter_context(closing(_local(request, backlogs, terminal)))
        recorders = {
            backlog: Recorder(backlog, store, terminal, executor.workers)
            for backlog, store in zip(backlogs, stores, strict=True)
        }
        _announce(backlogs, executor.workers, terminal)
        with terminal.progress(sum(backlog.missing for backlog in backlogs)):
            outcome: Any
            for job, outcome in executor.execute(itertools.chain(*(each.jobs() for each in backlogs))):
                backlog, subject, run = job.purpose
                if run is None:
                    recorders[backlog].add_bound(subject, outcome)
                else:
                    recorders[backlog].add_run(subject, run, outcome)
    _conclude(list(recorders.values()), request.out, terminal)


def _plans(request: Request, terminal: Terminal) -> Iterator[Plan]:
    specs: dict[str, Spec] = {}
    for spec in (read_spec(name, request.overrides) for name in request.specs):
        path, other = spec.document.path, specs.setdefault(spec.name, spec).document.path
        if not path.samefile(other):
            raise InputError(f"{path}: {other} has the same name, so they would share a folder; rename one")
        if spec.document.warning:
            terminal.warn(spec.document.warning)
    algorithms = KnownAlgorithms(request.plugins, terminal.warn)
    reader = ProblemReader(request.max_memory, terminal.note, terminal.warn)
    for spec, entries in [(spec, algorithms_of(spec, algorithms)) for spec in specs.values()]:
        try:
            problems = reader.read(spec, [entry.algorithm for entry in entries])
        except MissingData as error:
            if not request.skip_missing:
                raise
            terminal.note(f"{spec.title} ({spec.name}) was skipped: {error}")
        else:
            yield Plan(spec, problems, entries, request.max_memory)


def _backlog(plan: Plan, store: RunStore, terminal: Terminal) -> Backlog:
    stored = read_results([store.folder], own_only=True)
    for warning in stored.warnings:
        terminal.warn(warning)
    return Backlog(plan, stored)


def _connect(request: Request, terminal: Terminal) -> Executor:
    try:
        from gmed.campaign.execute.dask_executor import DaskExecutor
    except ModuleNotFoundError as error:
        raise InputError(f"--scheduler needs {error.name}: install gmed with its extra, gmed[dask]") from None
    if request.jobs:
        terminal.warn("--jobs has no effect with --scheduler: every worker of the cluster is used")
    return DaskExecutor(str(request.scheduler), terminal.warn)


def _local(request: Request, backlogs: list[Backlog], terminal: Terminal) -> Executor:
    cores = usable_cores()
    if request.jobs and request.jobs > cores:
        terminal.warn(
            f"--jobs {request.jobs} exceeds the {counted(cores, 'core')} that this process may use, "
            "so runs will share cores and get less done within their budgets"
        )
    tasks = sum(max(backlog.missing, len(backlog.unbounded)) for backlog in backlogs)
    return LocalExecutor(max(1, min(request.jobs or cores, tasks)), request.max_memory)


def _announce(backlogs: list[Backlog], workers: int, terminal: Terminal) -> None:
    missing = sum(backlog.missing for backlog in backlogs)
    if not missing:
        return
    stored = sum(backlog.plan.total for backlog in backlogs) - missing
    work = f"{counted(missing, 'run')} to do on {counted(workers, 'worker')}"
    work += f" ({stored} already stored)" if stored else ""
    budgets = [(each.missing, each.plan.spec.settings.budget or 0.0) for each in backlogs if each.missing]
    if any(each.missing and each.plan.ends_only_with_proof for each in backlogs):
        terminal.note(f"{work}, with no budget: a proof can take very long.")
        return
    if not all(budget for _, budget in budgets):
        terminal.note(f"{work}, bounded by iterations rather than time.")
        return
    bounds = [(len(each.unbounded), each.plan.bound_seconds) for each in backlogs]
    searching, bounding = (
        sum(math.ceil(n / workers) * each for n, each in part) for part in (budgets, bounds)
    )
    also = f", plus {rough_duration(bounding)} for lower bounds" if bounding else ""
    terminal.note(f"{work}: at most {rough_duration(searching)} of search{also}.")
    if searching > _LONG_SECONDS:
        terminal.note(
            "For a first look, try --budget 1s --runs 10. Ctrl-C stops, and the same command resumes."
        )


def _conclude(recorders: list[Recorder], out: Path, terminal: Terminal) -> None:
    for recorder in recorders:
        print(printable(recorder.summary()), flush=True)
    failures = [
        f"{counted(count, 'run')} of {label} in {recorder.backlog.plan.spec.name}"
        for recorder in recorders
        for label, count in recorder.failures.items()
    ]
    if failures:
        raise Failure(f"{', '.join(failures)} failed. Repeat the command to try again")
    if recorders:
        folder = recorders[0].store.folder if len(recorders) == 1 else out
        terminal.note(f"To see the tables: gmed report {shlex.quote(str(folder))}")
