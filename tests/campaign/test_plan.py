from pathlib import Path

import pytest

from gmed.campaign.execute.tasks import BoundTask
from gmed.campaign.plan import Backlog, run_seed
from gmed.campaign.spec import problems
from gmed.errors import InputError
from gmed.runs.reading import Results
from gmed.runs.record import StoredBound
from kmedoids_core._support.containers import container_cores
from tests.campaign.support import plan_of, stored_run, write_points, write_spec


def config_ids(**keys):
    return {each.entry.label: each.config_id for each in plan_of(write_spec(**keys)).configurations}


@pytest.mark.parametrize(
    "change",
    [
        *({"budget": 2}, {"iterations": 4}, {"seed": 1}, {"k": 4}, {"metric": "l1"}),
        *({"scale": "range"}, {"columns": ["x"]}, {"weights": "y"}),
        *({"fixed": 0}, {"init": [0, 1, 2]}, {"gap": 0}),
        {"algorithms": [{"name": "guess", "pause": 0.1}]},
        {"algorithms": [{"name": "guess", "label": "other"}]},
        {"algorithms": [{"name": "pam", "label": "guess"}]},
    ],
)
def test_what_defines_a_run_changes_its_config_id(change):
    assert set(config_ids().values()).isdisjoint(config_ids(**change).values())


@pytest.mark.parametrize(
    "change",
    [
        *({"runs": 9}, {"title": "New"}, {"metric": "L2"}, {"fixed": []}, {"algorithms": ["pam", "GUESS"]}),
        {"algorithms": [{"name": "guess", "pause": 0, "role": "known"}]},
    ],
)
def test_nothing_else_does(change):
    assert config_ids()["guess"] == config_ids(**change)["guess"]


def test_fixed_medoids_make_another_problem_and_a_start_does_not():
    def identity(**keys):
        (configuration,) = plan_of(write_spec(**keys)).configurations
        return configuration.problem.problem_id, configuration.config_id

    assert identity(fixed=[5, 1]) == identity(fixed="1 5")
    assert len({identity(**keys)[0] for keys in ({}, {"fixed": 1}, {"fixed": 5})}) == 3
    assert identity(init=[1, 2, 3])[0] == identity()[0]


def test_data_counts_by_its_values():
    before = config_ids()
    Path("moved.csv").write_text(Path("points.csv").read_text().replace(",", ";"))
    assert config_ids(dataset="moved.csv") == before
    write_points("points.csv", seed=1)
    assert config_ids() != before


def test_seeds_never_change():
    assert [run_seed(0, 0), run_seed(0, 1), run_seed(1, 0)] == [2469594617, 1556325973, 2410493115]


def test_jobs_are_grouped_by_data_and_interleaved_within_it():
    write_points("more.csv", n=30)
    entries = [{"dataset": "points.csv", "k": 2}, {"dataset": "more.csv"}, {"dataset": "points.csv", "k": 4}]
    plan = plan_of(write_spec(dataset=None, problems=entries, algorithms=["guess", "boast"]))
    jobs = list(Backlog(plan, Results()).jobs())
    order = " ".join(f"{job.task.choice.k}{getattr(job.task, 'algorithm', '-')[0]}" for job in jobs)
    assert order == "2g 2b 4g 4b 2g 2b 4g 4b 2- 4- 3g 3b 3g 3b 3-"
    assert [job.task.seed for job in jobs[:8]] == [run_seed(0, 0)] * 4 + [run_seed(0, 1)] * 4


def test_a_bound_is_sought_again_only_by_a_much_larger_campaign():
    def bounds_due(stored, **overrides):
        jobs = Backlog(plan_of("trial.yaml", **overrides), stored).jobs()
        return [job.task.seconds for job in jobs if isinstance(job.task, BoundTask)]

    plan = plan_of(write_spec(iterations=None, budget=1, runs=5))
    problem = plan.problems[0]
    assert bounds_due(Results()) == [1.0]
    assert bounds_due(Results(), budget=60, runs=30) == [30.0]
    stored = Results(bounds={problem.problem_id: StoredBound(problem.problem_id, 5.0, 1.0)})
    assert bounds_due(stored, runs=9) == []
    assert bounds_due(stored, runs=10) == [2.0]
    config_id = plan.configurations[0].config_id
    stored.runs = [stored_run(config_id=config_id, data_digest=problem.data_digest, k=3, objective=5.0)]
    assert bounds_due(stored, runs=10) == []


def test_a_proof_found_on_the_way_spares_the_bound():
    backlog = Backlog(plan_of(write_spec(runs=1)), Results())
    jobs, problem_id = backlog.jobs(), backlog.unbounded[0].problem_id
    next(jobs)
    backlog.bounds[problem_id] = 5.0
    backlog.note_objective(problem_id, 5.0)
    assert list(jobs) == []


def test_data_beyond_the_allowance_is_read_again_and_must_not_have_changed(monkeypatch):
    monkeypatch.setattr(problems, "_KEPT_BYTES", 0)
    source = plan_of(write_spec()).problems[0].source
    assert source.load().costs.values.shape == (40, 2)
    write_points("points.csv", seed=1)
    with pytest.raises(InputError, match="data changed"):
        source.load()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"job/cpu.max": "250000 100000", "cpu.max": "max 100000"}, [2]),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, [1]),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, files, expected):
    for name, text in (files | {"membership": "0::/job"}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text + "\n")
    assert container_cores(tmp_path, tmp_path / "membership") == expected
