import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gmed.errors import InputError
from gmed.runs.reading import read_results
from gmed.runs.record import StoredBound
from gmed.runs.sidecars import TRACE_POINTS, thin
from gmed.runs.store import RunStore
from tests.campaign.support import gmed, plan_of, stored_run

FORMAT_1 = Path(__file__).with_name("format1")
FOREIGN = "dataset,k,metric,algorithm,run,objective\nchess,50,l1,GA FIX,0,9476.5\nchess,50,l1,Größe,0,12000\n"


def store(folder, *runs):
    with RunStore(Path(folder)) as opened:
        for run in runs:
            opened.add_run(run, [(0.5, 9.0), (1.0, run.objective)])
    return max(Path(folder).glob("runs-*.csv"), key=lambda path: path.stat().st_mtime_ns)


def test_format_1_always_opens():
    results = read_results([FORMAT_1])
    assert (len(results.runs), results.warnings) == (6, [])
    assert {(run.algorithm, run.role) for run in results.runs} == {("pam", "known"), ("=vns, again", "new")}
    for run in results.runs:
        assert (run.format_version, run.k, run.n, run.iteration_limit, run.budget) == (1, 3, 12, 2, None)
        assert results.trace(run)[-1][1] == run.objective >= results.lower_bound(run) > 0
    assert gmed("report", FORMAT_1).exit_code == 0


def test_format_1_is_still_resumed():
    planned = {each.config_id for each in plan_of(FORMAT_1 / "sample.yaml").configurations}
    assert planned == {run.config_id for run in read_results([FORMAT_1]).runs}


@pytest.mark.parametrize(
    "label", ["=1+1", "<b>", 'a_b & "c", d', "../x", "'quoted", "-", "NA", "# one", "日本"]
)
def test_a_run_comes_back_as_it_went_in(label):
    run = stored_run(algorithm=label, title=label, parameters={"a": [1, "x"]}, stand_in=False, seed=2**40)
    run = replace(run, fixed=(0,), init=(7, 0), n_sites=9, target_gap=0.0)
    path = store("results", run)
    assert read_results([path]).runs == [run]
    assert ",=" not in path.read_text(encoding="utf-8")


def test_a_file_cut_at_any_byte_keeps_its_whole_rows():
    runs = [stored_run(run=number, algorithm="é, x", parameters={"a": 1, "b": 2}) for number in range(2)]
    path = store("results", *runs)
    content = path.read_bytes()
    for length in range(content.index(b"\n") + 1, len(content) + 1):
        path.write_bytes(content[:length])
        assert read_results(["results"]).runs == runs[: content[:length].count(b"Z")]


def test_damage_costs_only_what_it_touches():
    path = store("results", *(stored_run(run=number, objective=number + 0.5) for number in range(3)))
    path.write_text(path.read_text().replace("1.5", "nan"))
    next(Path("results").glob("traces-*")).write_bytes(b'\xff[1]\n{"run": 2}\n')
    Path("results/bounds-x.jsonl").write_text('{"problem_id": "p", "value": NaN, "time_limit": 1}\n[')
    Path("results/provenance-x.json").write_text("[]")
    results = read_results(["results"])
    assert [(run.run, results.trace(run)) for run in results.runs] == [(0, []), (2, [])]
    assert results.bounds == {}
    assert len(results.warnings) == 1 and "line 3" in results.warnings[0]


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="format 2 is newer"):
        read_results([store("results", stored_run(format_version=2))])


def test_merged_folders_count_each_run_once_whatever_their_order():
    store("one", stored_run(run=0), stored_run(run=1, objective=7.0, finished="2026-02-01T00:00:00.000Z"))
    store("two", stored_run(run=1, objective=8.0), stored_run(run=2), stored_run(experiment="other"))
    assert {path.name for path in Path("one").iterdir()}.isdisjoint(
        path.name for path in Path("two").iterdir()
    )
    shutil.copytree("one", "two/deep/copy")
    for paths in (["one", "two"], ["two", "one"], ["."]):
        results = read_results(paths)
        assert len(results.runs) == 4
        assert [run.objective for run in results.runs if run.run == 1] == [8.0]
        assert "not counted" in results.warnings[0]


def test_the_best_stored_bound_counts():
    run = stored_run()
    for value, limit in ((0.2, 1.0), (0.1, 4.0)):
        with RunStore(Path("results")) as opened:
            opened.add_run(run, [])
            opened.add_bound(StoredBound(run.problem_id, value, limit))
    results = read_results(["results"])
    assert results.bounds == {run.problem_id: StoredBound(run.problem_id, 0.2, 4.0)}
    assert results.lower_bound(stored_run(k=3)) is None


@given(st.lists(st.floats(0, 1e4), min_size=1, max_size=300))
@example([1.01**power for power in range(900)])
def test_thinning_keeps_the_ends_the_order_and_the_value_at_round_times(times):
    trace = [(seconds, 1000 - place / 3) for place, seconds in enumerate(sorted(times))]
    thinned = thin(trace)
    assert len(thinned) == len(trace) or len(trace) > TRACE_POINTS
    for moment in (0.5, 1, 25, 370, 9900):
        kept, whole = (
            min([1e9, *(value for at, value in each if at <= moment)]) for each in (thinned, trace)
        )
        assert kept == pytest.approx(whole, rel=1e-11)
    assert thinned[0] == pytest.approx(trace[0], rel=1e-3) and thinned[-1][1] == trace[-1][1]
    assert thinned == sorted(thinned, key=lambda gain: (gain[0], -gain[1]))


@pytest.mark.parametrize(
    "content",
    [
        FOREIGN.encode(),
        FOREIGN.encode("utf-8-sig"),
        FOREIGN.encode("cp1252"),
        FOREIGN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        FOREIGN.replace(",", ";").replace("9476.5", "9.476,5").replace("12000", "12.000").encode(),
        FOREIGN.replace("9476.5", '"9,476.5"').replace("12000", '"12,000"').encode(),
        ("My runs\n\n" + FOREIGN.replace("\n", ",\r\r").replace(",", " , ").replace("run", "Run")).encode(),
        FOREIGN.replace(",50,", ",50.0,").rstrip().encode(),
        "".join(
            f"{index},{line}\n" for index, line in zip(["", 0, 1], FOREIGN.splitlines(), strict=True)
        ).encode(),
        (FOREIGN * 2).encode(),
    ],
)
def test_another_programs_csv_as_people_save_it(content):
    Path("theirs.csv").write_bytes(content)
    runs = read_results(["theirs.csv"]).runs
    assert [(run.algorithm, run.role, run.objective) for run in runs] == [
        ("GA FIX", "known", 9476.5),
        ("Größe", "new", 12000),
    ]
    assert {(run.experiment, run.k, run.metric, run.seconds) for run in runs} == {
        ("theirs", 50, "manhattan", None)
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FOREIGN.replace("objective", "cost"), "no column objective"),
        (FOREIGN.replace("9476.5", "inf"), "line 2: column objective"),
        (FOREIGN.replace("9476.5", ""), "line 2: column objective is empty"),
        (FOREIGN.replace("9476.5", "9476,5"), "line 2: 7 cells"),
        (FOREIGN.replace("9476.5", '"9,476"'), "line 2: .* decimals or thousands"),
        (FOREIGN.replace(",50,", ",2.5,"), "line 2: column k"),
        (FOREIGN.replace("Größe", "GA FIX"), "line 3: .* another objective on line 2"),
        (FOREIGN.replace("run,", "run,run,"), "two columns named run"),
    ],
)
def test_a_bad_foreign_csv_names_the_place(text, message):
    Path("theirs.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"theirs.csv.*{message}"):
        read_results(["theirs.csv"])


def test_other_files_in_a_folder_are_passed_over():
    store("results", stored_run())
    Path("results/labels.csv").write_text("row,cluster\n0,1\n")
    Path("results/binary.csv").write_bytes(bytes(range(256)))
    Path("results/empty.csv").touch()
    results = read_results(["results"])
    assert (len(results.runs), results.warnings) == (1, [])


def test_columns_that_only_gmed_defines_mean_nothing_in_another_programs_file():
    Path("theirs.csv").write_text(
        "dataset,k,metric,algorithm,run,objective,init,fixed\na,2,l1,x,0,5,random,1\n"
    )
    (run,) = read_results(["theirs.csv"]).runs
    assert (run.init, run.fixed) == (None, None)
