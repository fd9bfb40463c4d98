"""The problems of a spec: its data read and checked, once for each k."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from gmed.campaign.execute.tasks import Data, DataSource
from gmed.campaign.spec.reading import Spec
from gmed.campaign.spec.schema import ProblemSection, ReadSection
from gmed.campaign.spec.yaml_text import Place
from gmed.data.catalog import MissingData
from gmed.data.dataset import Dataset
from gmed.errors import InputError
from gmed.problems.medoids import MedoidChoice, find_medoids
from gmed.problems.options import DataOptions
from gmed.problems.spelling import parse_scalar
from gmed.runs.record import digest_of, problem_id_of
from kmedoids_core import Problem
from kmedoids_core.algorithms import Algorithm
from kmedoids_core.solver import available_bytes, runs_matrix_free, table_bytes

_KEPT_BYTES = 256 << 20
_KEYS_FOR_FLAGS = {
    **{f"--{key}": f"the key {key}" for key in ProblemSection.model_fields},
    **{f"--{key.replace('_', '-')}": f"the key read.{key}" for key in ReadSection.model_fields},
    "--header": "read.header: true",
    "--no-header": "read.header: false",
}


@dataclass(frozen=True)
class PlannedProblem:
    dataset: str
    data_digest: str
    stand_in: bool
    n: int
    n_sites: int | None  # None where the clients are the sites.
    metric: str
    choice: MedoidChoice
    matrix_free: list[str]  # The algorithms that go without the matrix.
    source: DataSource
    reading: dict[str, Any]  # The spec's keys that chose and scaled the columns.

    @property
    def problem_id(self) -> str:
        return problem_id_of(self.data_digest, self.choice.k, self.metric, self.choice.fixed)

    def __str__(self) -> str:
        return f"{self.dataset}, k = {self.choice.k}"


class ProblemReader:
    """Keeps the first data sets in memory. Later ones are read again when their turn comes."""

    def __init__(
        self, max_memory: int | None, note: Callable[[str], None], warn: Callable[[str], None]
    ) -> None:
        self._max_memory = max_memory
        self._note, self._warn = note, warn
        self._room = _KEPT_BYTES

    def read(self, spec: Spec, algorithms: Sequence[Algorithm]) -> list[PlannedProblem]:
        problems: dict[object, PlannedProblem] = {}
        for place, section in spec.problems():
            for name in section.dataset:
                for problem in self._read_one(spec, place, section, name, algorithms):
                    earlier = problems.setdefault((problem.problem_id, problem.choice.init), problem)
                    if earlier is not problem:
                        cause = f"{problem} is listed twice"
                        if earlier.dataset != problem.dataset:
                            cause = f"{problem} is the same problem as {earlier}"
                        raise spec.fault((*place, "k" if len(section.k) > 1 else "dataset"), cause)
        return list(problems.values())

    def _read_one(
        self, spec: Spec, place: Place, section: ProblemSection, name: str, algorithms: Sequence[Algorithm]
    ) -> Iterator[PlannedProblem]:
        with _blaming(spec, (*place, "dataset")):
            options = DataOptions.of(section.model_dump(), section.read.model_dump())
            read = partial(options.load, name, spec.document.path.parent)
            dataset = read()
            data = dataset.problem()
        self._describe(dataset)
        read_again, costs = self._kept(dataset, read), data.costs
        reading = section.model_dump(
            include={"columns", "ignore", "weights", "scale", "pairs", "read"}, exclude_defaults=True
        )
        if section.sites:
            reading["sites"] = Path(section.sites).name  # No stored file holds a path.
        for choice in self._choices(spec, place, section, dataset, data):
            with _blaming(spec, (*place, "dataset"), f"{dataset.name}: "):
                problem = choice.problem(costs, data.weights)
                matrix_free = [each.name for each in algorithms if self._runs_matrix_free(each, problem)]
            if matrix_free:
                self._note(f"{dataset.name}: {' and '.join(dict.fromkeys(matrix_free))} will run matrix-free")
            with_table = len(matrix_free) < len(algorithms)
            with_plain_matrix = any(not algorithm.builtin for algorithm in algorithms)
            source = DataSource(
                digest_of(dataset.digest, dataset.metric, with_table, with_plain_matrix),
                _bytes_of(dataset) + with_table * table_bytes(costs) + with_plain_matrix * _plain_bytes(data),
                partial(_data, read_again, dataset.digest, with_table, with_plain_matrix),
            )
            about = (dataset.name, dataset.digest, dataset.stand_in, data.n)
            n_sites = None if costs.clients_are_sites else costs.n_sites
            yield PlannedProblem(*about, n_sites, dataset.metric, choice, matrix_free, source, reading)

    def _choices(
        self, spec: Spec, place: Place, section: ProblemSection, dataset: Dataset, data: Problem
    ) -> Iterator[MedoidChoice]:
        if not section.k and dataset.k is None:
            raise spec.fault((*place, "k"), f"this key is missing, and {dataset.name} does not state a k")
        for text in section.k or [str(dataset.k)]:
            given: dict[str, Any] = {"k": parse_scalar(text)}
            for key in ("k", "fixed", "init"):  # Checked as each is added, to name the one at fault.
                with _blaming(spec, (*place, key), f"{dataset.name}: "):
                    if key != "k" and (names := getattr(section, key)):
                        given[key] = find_medoids(names, dataset, data.costs, self._warn)
                    k = MedoidChoice(**given).problem(data.costs, data.weights).k
            yield MedoidChoice(k, tuple(sorted(given.get("fixed", ()))), given.get("init"))

    def _runs_matrix_free(self, algorithm: Algorithm, problem: Problem) -> bool:
        matrix_free = runs_matrix_free(problem, algorithm, self._max_memory)
        needed = table_bytes(problem.costs) + _plain_bytes(problem)
        if not algorithm.builtin and needed > min(available_bytes(), self._max_memory or needed):
            raise InputError(
                f"the plug-in {algorithm.name} needs {needed / 2**20:,.0f} MiB of memory "
                f"for the distances of {problem.n} rows, more than it may use. "
                "Use hybrid or fasterpam: they need no matrix"
            )
        return matrix_free

    def _kept(self, dataset: Dataset, read: Callable[[], Dataset]) -> Callable[[], Dataset]:
        if _bytes_of(dataset) > self._room:
            return read
        self._room -= _bytes_of(dataset)
        return lambda: dataset

    def _describe(self, dataset: Dataset) -> None:
        if dataset.stand_in:
            self._note(f"{dataset.name} is a stand-in, not the paper's data")
        elif dataset.catalog_name is None:
            for note in dataset.notes:
                self._note(f"{dataset.name}: {_in_spec_terms(note)}")
        for warning in dataset.warnings:
            self._warn(f"{dataset.name}: {_in_spec_terms(warning)}")


@contextmanager
def _blaming(spec: Spec, place: Place, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except MissingData:
        raise
    except ValueError as error:
        raise spec.fault(place, prefix + _in_spec_terms(str(error))) from None


def _in_spec_terms(message: str) -> str:
    """The reader's advice names the flags of `gmed solve`, which `gmed run` takes as keys."""
    return re.sub(r"(?<!\S)--[a-z-]+", lambda flag: _KEYS_FOR_FLAGS.get(flag[0], flag[0]), message)


def _bytes_of(dataset: Dataset) -> int:
    return dataset.values.nbytes + (3 * dataset.pairs.costs.nbytes if dataset.pairs else 0)


def _plain_bytes(problem: Problem) -> int:
    return 4 * problem.n * problem.n_sites


def _data(read: Callable[[], Dataset], digest: str, with_table: bool, with_plain_matrix: bool) -> Data:
    dataset = read()
    if dataset.digest != digest:
        raise InputError(f"{dataset.path}: the data changed after this command started; repeat the command")
    data = dataset.problem()
    names = dataset.row_names if data.costs.forbids_pairs else None
    return Data(data.costs, dataset.weights, names, with_table, with_plain_matrix)
