"""The problems of a spec: its data read and checked, once for each k."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gmed.campaign.schema import ProblemSection, ReadSection
from gmed.campaign.spec import Spec
from gmed.campaign.tasks import Data, DataSource
from gmed.campaign.yaml_text import Place, Unquoted, typed
from gmed.data.catalog import MissingData
from gmed.data.dataset import Dataset
from gmed.errors import InputError
from gmed.problems.options import DataOptions
from gmed.runs.record import digest_of, problem_id_of
from kmedoids_core import Problem
from kmedoids_core.algorithms import Algorithm
from kmedoids_core.solver import available_bytes, check_k, runs_matrix_free, table_bytes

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
    k: int
    metric: str
    matrix_free: bool  # For the algorithms that can do without the matrix.
    source: DataSource
    reading: dict[str, Any]  # The spec's keys that chose and scaled the columns.

    @property
    def problem_id(self) -> str:
        return problem_id_of(self.data_digest, self.k, self.metric)

    def __str__(self) -> str:
        return f"{self.dataset}, k = {self.k}"


class ProblemReader:
    """Keeps the first data sets in memory. Later ones are read again when their turn comes."""

    def __init__(
        self, max_memory: int | None, note: Callable[[str], None], warn: Callable[[str], None]
    ) -> None:
        self._max_memory = max_memory
        self._note, self._warn = note, warn
        self._room = _KEPT_BYTES

    def read(self, spec: Spec, algorithms: Sequence[Algorithm]) -> list[PlannedProblem]:
        problems: dict[str, PlannedProblem] = {}
        for place, section in spec.problems():
            for name in section.dataset:
                for problem in self._read_one(spec, place, section, name, algorithms):
                    if earlier := problems.get(problem.problem_id):
                        cause = f"{problem} is listed twice"
                        if earlier.dataset != problem.dataset:
                            cause = f"{problem} is the same problem as {earlier}"
                        raise spec.fault((*place, "k" if len(section.k) > 1 else "dataset"), cause)
                    problems[problem.problem_id] = problem
        return list(problems.values())

    def _read_one(
        self, spec: Spec, place: Place, section: ProblemSection, name: str, algorithms: Sequence[Algorithm]
    ) -> list[PlannedProblem]:
        try:
            options = DataOptions.of(section.model_dump(), section.read.model_dump())
            read = partial(options.load, name, spec.document.path.parent)
            dataset = read()
            data = dataset.problem()
            without = [each.name for each in algorithms if self._runs_matrix_free(each, data, dataset.name)]
        except MissingData:
            raise
        except ValueError as error:
            raise spec.fault((*place, "dataset"), _in_spec_terms(str(error))) from None
        if not section.k and dataset.k is None:
            raise spec.fault((*place, "k"), f"this key is missing, and {dataset.name} does not state a k")
        try:
            ks = [check_k(typed(Unquoted(k)), data.costs) for k in section.k or [str(dataset.k)]]
        except ValueError as error:
            raise spec.fault((*place, "k"), f"{error} in {dataset.name}") from None
        matrix_free = bool(without)
        self._describe(dataset, without)
        with_table = not (matrix_free and all(algorithm.matrix_free for algorithm in algorithms))
        with_plain_matrix = any(not algorithm.builtin for algorithm in algorithms)
        source = DataSource(
            digest_of(dataset.digest, dataset.metric, with_table, with_plain_matrix),
            data.points.nbytes + with_table * table_bytes(data.costs) + with_plain_matrix * 4 * data.n**2,
            partial(_data, self._kept(dataset, read), dataset.digest, with_table, with_plain_matrix),
        )
        reading = section.model_dump(
            include={"columns", "ignore", "weights", "scale", "read"}, exclude_defaults=True
        )
        about = (dataset.name, dataset.digest, dataset.stand_in, data.n)
        return [PlannedProblem(*about, k, dataset.metric, matrix_free, source, reading) for k in ks]

    def _runs_matrix_free(self, algorithm: Algorithm, data: Problem, name: str) -> bool:
        try:
            matrix_free = runs_matrix_free(data, algorithm, self._max_memory)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
        needed = table_bytes(data.costs) + 4 * data.n**2
        if not algorithm.builtin and needed > min(available_bytes(), self._max_memory or needed):
            raise InputError(
                f"{name}: the plug-in {algorithm.name} needs {needed / 2**20:,.0f} MiB of memory "
                f"for the distances of {data.n} rows, more than it may use. "
                "Use hybrid or fasterpam: they need no matrix"
            )
        return matrix_free

    def _kept(self, dataset: Dataset, read: Callable[[], Dataset]) -> Callable[[], Dataset]:
        if dataset.values.nbytes > self._room:
            return read
        self._room -= dataset.values.nbytes
        return lambda: dataset

    def _describe(self, dataset: Dataset, matrix_free: list[str]) -> None:
        if dataset.catalog_name is None and not dataset.stand_in:
            for note in dataset.notes:
                self._note(f"{dataset.name}: {_in_spec_terms(note)}")
        if dataset.stand_in:
            self._note(f"{dataset.name} is a stand-in, not the paper's data")
        for warning in dataset.warnings:
            self._warn(f"{dataset.name}: {_in_spec_terms(warning)}")
        if matrix_free:
            names = " and ".join(dict.fromkeys(matrix_free))
            self._note(
                f"{dataset.name}: {names} will run matrix-free, and the report will have no lower bound"
            )


def _in_spec_terms(message: str) -> str:
    """The reader's advice names the flags of `gmed solve`, which `gmed run` takes as keys."""
    return re.sub(r"(?<!\S)--[a-z-]+", lambda flag: _KEYS_FOR_FLAGS.get(flag[0], flag[0]), message)


def _data(read: Callable[[], Dataset], digest: str, with_table: bool, with_plain_matrix: bool) -> Data:
    dataset = read()
    if dataset.digest != digest:
        raise InputError(f"{dataset.path}: the data changed after this command started; repeat the command")
    categorical = tuple(dataset.categorical)
    return Data(dataset.values, dataset.metric, dataset.weights, categorical, with_table, with_plain_matrix)
