"""Storing the outcomes of one experiment, and naming its failures."""

from collections import Counter
from typing import Any

from gmed.campaign.execute.tasks import Fault, RunOutcome
from gmed.campaign.plan import Backlog, Configuration
from gmed.campaign.spec.problems import PlannedProblem
from gmed.campaign.terminal import Terminal
from gmed.runs.record import StoredBound
from gmed.runs.store import RunStore
from gmed.text import counted

_FAILURES_SHOWN = 3  # For each algorithm; the rest are counted.
_LATE_FACTOR, _LATE_SECONDS = 1.5, 0.25


class Recorder:
    def __init__(self, backlog: Backlog, store: RunStore, terminal: Terminal, workers: int) -> None:
        self.backlog, self.store = backlog, store
        self.stored = 0
        self.failures: Counter[str] = Counter()
        self._plan, self._terminal, self._workers = backlog.plan, terminal, workers
        self._environments: list[dict[str, Any]] = []
        self._late: set[str] = set()
        if backlog.presented_anew:
            self._write_provenance()

    def add_run(self, configuration: Configuration, run: int, outcome: RunOutcome | Fault) -> None:
        name, label = self._plan.spec.name, configuration.entry.label
        if isinstance(outcome, Fault):
            self.failures[label] += 1
            if self.failures[label] <= _FAILURES_SHOWN:
                self._terminal.note(
                    f"Failed: {name}, {configuration.problem}, {label}, run {run}: {outcome.cause}"
                )
        else:
            if outcome.environment not in self._environments:
                self._environments.append(outcome.environment)
                self._write_provenance()
            self.store.add_run(configuration.row(run, outcome), outcome.trace)
            self.stored += 1
            self._check_time(label, outcome.seconds)
            self._keep_runs_bound(configuration.problem.problem_id, outcome)
        self._terminal.advance(f"{name}: {configuration.problem}")

    def add_bound(self, problem: PlannedProblem, outcome: float | Fault) -> None:
        if isinstance(outcome, Fault):
            self._terminal.warn(f"no lower bound for {problem}: {outcome.cause}")
        else:
            self.store.add_bound(StoredBound(problem.problem_id, outcome, self._plan.bound_seconds))

    def summary(self) -> str:
        earlier = self._plan.total - self.backlog.missing
        failed = f", {self.failures.total():,} failed" if self.failures else ""
        stand_in = " (stand-in data)" if any(problem.stand_in for problem in self._plan.problems) else ""
        counts = f"{counted(self.stored, 'new run')}, {earlier} already stored{failed}"
        return f"{self._plan.spec.name}{stand_in}: {counts}, in {self.store.folder}"

    def _keep_runs_bound(self, problem_id: str, outcome: RunOutcome) -> None:
        """Or a run could say `optimal` under a table whose own bound leaves a gap."""
        if outcome.lower_bound is not None and outcome.lower_bound > self.backlog.bounds.get(problem_id, 0):
            self.store.add_bound(StoredBound(problem_id, float(outcome.lower_bound), time_limit=0.0))
            self.backlog.bounds[problem_id] = outcome.lower_bound
        self.backlog.note_objective(problem_id, outcome.objective)

    def _check_time(self, label: str, seconds: float) -> None:
        budget = self._plan.spec.settings.budget
        if budget and seconds > budget * _LATE_FACTOR + _LATE_SECONDS and label not in self._late:
            self._late.add(label)
            self._terminal.warn(f"a run of {label} took {seconds:.3g} s, on a budget of {budget:g} s")

    def _write_provenance(self) -> None:
        machines = {"workers": self._workers, "environments": self._environments}
        self.store.write_provenance(self._plan.provenance() | machines)
