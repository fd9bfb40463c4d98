"""What an experiment consists of, and which part of it is still to do."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmed.campaign.execute.tasks import BoundTask, Job, RunOutcome, RunTask
from gmed.campaign.spec.algorithms import LabelledAlgorithm
from gmed.campaign.spec.problems import PlannedProblem
from gmed.campaign.spec.reading import Spec
from gmed.runs.reading import Results
from gmed.runs.record import FORMAT_VERSION, Run, digest_of, utc_now
from gmed.runs.sidecars import Presentation
from kmedoids_core.solver import OPTIMAL_GAP

# The report's bound may take a fifth of a problem's runs, six budgets or 30 s, whichever is least.
_BOUND_SHARE, _BOUND_BUDGETS, _BOUND_SECONDS = 0.2, 6, (0.1, 30.0)
_SECONDS_PER_ITERATION = 0.005  # Only to size the bound of an experiment without a time budget.


def run_seed(spec_seed: int, run: int) -> int:
    """32 bits, which a spreadsheet keeps and any other program accepts."""
    return int.from_bytes(hashlib.sha256(f"{spec_seed} {run}".encode()).digest()[:4])


@dataclass(frozen=True)
class Configuration:
    """One algorithm on one problem under one spec: all that defines a run but its number."""

    spec: Spec
    problem: PlannedProblem
    entry: LabelledAlgorithm
    order: int

    @property
    def matrix_free(self) -> bool:
        return self.entry.algorithm.name in self.problem.matrix_free

    @cached_property
    def definition(self) -> dict[str, Any]:
        """Stored runs are found by its digest, so a new key must be absent where it does not apply."""
        problem, entry, settings = self.problem, self.entry, self.spec.settings
        return {
            "data_digest": problem.data_digest,
            **problem.choice.identity,
            "metric": problem.metric,
            "name": entry.algorithm.name,
            "algorithm": entry.label,
            "parameters": entry.parameters,
            "plugin_digest": entry.plugin and entry.plugin.digest,
            "matrix_free": self.matrix_free,
            "budget": settings.budget,
            "iteration_limit": settings.iterations,
            "spec_seed": settings.seed,
            **({} if settings.gap is None else {"target_gap": settings.gap}),
        }

    @cached_property
    def config_id(self) -> str:
        return digest_of(self.definition)

    @property
    def presentation(self) -> Presentation:
        return Presentation(self.spec.title, self.entry.role, self.order)

    def task(self, run: int, max_memory: int | None) -> RunTask:
        entry, settings = self.entry, self.spec.settings
        return RunTask(
            choice=self.problem.choice,
            algorithm=entry.algorithm.name,
            parameters=entry.parameters,
            plugin=entry.plugin,
            matrix_free=self.matrix_free,
            max_memory=max_memory,
            seconds=settings.budget,
            iterations=settings.iterations,
            gap=settings.gap,
            seed=run_seed(settings.seed, run),
        )

    def row(self, run: int, outcome: RunOutcome) -> Run:
        return Run(
            **{key: value for key, value in self.definition.items() if key != "plugin_digest"},
            **self.presentation._asdict(),
            format_version=FORMAT_VERSION,
            experiment=self.spec.name,
            dataset=self.problem.dataset,
            stand_in=self.problem.stand_in,
            n=self.problem.n,
            n_sites=self.problem.n_sites,
            config_id=self.config_id,
            run=run,
            seed=run_seed(self.spec.settings.seed, run),
            objective=outcome.objective,
            medoids=outcome.medoids,
            seconds=round(outcome.seconds, 6),
            seconds_to_best=round(outcome.seconds_to_best, 6),
            iterations=outcome.iterations,
            stop_reason=outcome.stop_reason,
            gmed_version=outcome.environment["versions"]["gmed"],
            processor=outcome.environment["processor"],
            finished=utc_now(),
        )


class Plan:
    def __init__(
        self,
        spec: Spec,
        problems: list[PlannedProblem],
        entries: list[LabelledAlgorithm],
        max_memory: int | None,
    ) -> None:
        self.spec, self.problems, self.max_memory = spec, problems, max_memory
        width = max(len(spec.settings.algorithms), entries[-1].place + 1)
        self.configurations = [
            Configuration(spec, problem, entry, place * width + entry.place)
            for place, problem in enumerate(problems)
            for entry in entries
        ]
        self.ends_only_with_proof = not spec.settings.budget and any(
            entry.algorithm.ends_with_proof for entry in entries
        )
        self.total = len(self.configurations) * spec.settings.runs
        limit = spec.settings.budget or _SECONDS_PER_ITERATION * (spec.settings.iterations or 0)
        scaled = limit * min(_BOUND_BUDGETS, _BOUND_SHARE * len(entries) * spec.settings.runs)
        self.bound_seconds = round(min(max(scaled, _BOUND_SECONDS[0]), _BOUND_SECONDS[1]), 3)

    def provenance(self) -> dict[str, Any]:
        configurations = {
            each.config_id: {
                "dataset": each.problem.dataset,
                **each.problem.reading,
                **each.definition,
                "role": each.entry.role,
                "order": each.order,
            }
            for each in self.configurations
        }
        plugins = filter(None, (each.entry.plugin for each in self.configurations))
        return {
            "experiment": self.spec.name,
            "title": self.spec.title,
            "runs": self.spec.settings.runs,
            "max_memory": self.max_memory,
            "configurations": configurations,
            "plugins": {each.digest: {"name": each.name, "packages": each.versions} for each in plugins},
        }


class Backlog:
    """The runs and bounds of a plan that a folder does not hold yet."""

    def __init__(self, plan: Plan, stored: Results) -> None:
        self.plan = plan
        shown = {each.config_id: each.presentation for each in plan.configurations}
        runs = [run for run in stored.runs if run.experiment == plan.spec.name and run.config_id in shown]
        self._done = {(run.config_id, run.run) for run in runs if run.run < plan.spec.settings.runs}
        self.missing = plan.total - len(self._done)
        self.presented_anew = any(shown[run.config_id] != (run.title, run.role, run.order) for run in runs)
        self.bounds = {key: bound.value for key, bound in stored.bounds.items()}
        self._proven: set[str] = set()
        for run in runs:
            self.note_objective(run.problem_id, run.objective)
        # Only a campaign at least twice as large is worth a second bound.
        recent = {key for key, each in stored.bounds.items() if 2 * each.time_limit > plan.bound_seconds}
        settled = self._proven | recent
        wanted = {each.problem_id: each for each in plan.problems if not each.matrix_free}
        self.unbounded = [each for key, each in wanted.items() if key not in settled]

    def note_objective(self, problem_id: str, objective: float) -> None:
        """A problem whose bound meets an objective needs no better bound."""
        if self.bounds.get(problem_id, -1) >= objective * (1 - OPTIMAL_GAP):
            self._proven.add(problem_id)

    def jobs(self) -> Iterator[Job]:
        """Data by data, so that a matrix is built once. Within that run by run, so that any part is fair."""
        for key in dict.fromkeys(problem.source.key for problem in self.plan.problems):
            configurations = [each for each in self.plan.configurations if each.problem.source.key == key]
            for run in range(self.plan.spec.settings.runs):
                for each in configurations:
                    if (each.config_id, run) not in self._done:
                        yield Job(
                            each.problem.source, each.task(run, self.plan.max_memory), (self, each, run)
                        )
            # A job like any other, so it has a worker to itself and takes nothing from a timed run.
            for problem in self.unbounded:
                if problem.source.key == key and problem.problem_id not in self._proven:
                    yield Job(
                        problem.source,
                        BoundTask(problem.choice, self.plan.bound_seconds),
                        (self, problem, None),
                    )
