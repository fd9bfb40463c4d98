import csv
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics import silhouette_samples, silhouette_score

import kmedoids_core


def read_labels(path="labels.csv"):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_json_and_labels_describe_the_same_true_solution(solve, lots):
    found = solve("lots.csv -k 3 --metric L1 --labels labels.csv")
    costs = cdist(lots, lots[found["medoids"]], "cityblock")
    assert (found["n"], found["k"], found["metric"], found["matrix_free"]) == (30, 3, "manhattan", False)
    assert found["medoids"] == sorted(found["medoids"])
    assert found["objective"] == pytest.approx(costs.min(axis=1).sum())
    assert found["lower_bound"] == pytest.approx(found["objective"])
    assert (found["optimal"], found["silhouette_sampled"], found["stability"]) == (True, False, None)
    assert found["seconds"] > 0 and found["stop_reason"]
    widths = silhouette_samples(lots, costs.argmin(axis=1), metric="manhattan")
    assert found["silhouette"] == pytest.approx(widths.mean())
    assert len(read_labels()) == 30
    for number, row in enumerate(read_labels()):
        medoid = found["medoids"][int(row["cluster"])]
        assert (int(row["row"]), int(row["cluster"]), int(row["medoid"])) == (
            number,
            costs[number].argmin(),
            medoid,
        )
        assert (row["name"], row["medoid_name"]) == (f"dev-{number:02}", f"dev-{medoid:02}")
        assert [float(row["distance"]), float(row["silhouette"])] == pytest.approx(
            [costs[number].min(), widths[number]]
        )


def test_the_summary_names_each_medoid_and_notes_go_to_standard_error(gmed, solve, lots):
    found, result = solve("lots.csv -k 3"), gmed("solve lots.csv -k 3")
    assert f"{found['objective']:.12g}" in result.stdout
    assert "proven optimal" in result.stdout
    for number, cluster in enumerate(found["clusters"]):
        medoid = cluster["medoid"]
        assert re.search(
            rf"{number} +dev-{medoid:02} +{medoid} +10 +{cluster['silhouette']:.3f}", result.stdout
        )
    assert "serial" in result.stderr
    assert "serial" not in result.stdout


def test_a_gap_is_shown_and_the_bound_can_be_turned_off(gmed, solve):
    np.save("noise.npy", np.random.default_rng(0).normal(size=(200, 20)))
    line = "noise.npy -k 25 --algorithm pam --iterations 1"
    found = solve(line)
    assert found["gap"] == pytest.approx(1 - found["lower_bound"] / found["objective"])
    assert f"gap {100 * found['gap']:.3g}%" in gmed(f"solve {line}").stdout
    off = solve(f"{line} --bound off")
    assert (off["lower_bound"], off["gap"], off["optimal"]) == (None, None, False)


def test_a_range_picks_the_best_silhouette_and_agrees_with_that_k_alone(gmed, solve, lots):
    found = solve("lots.csv -k 1..6")
    assert [trial["k"] for trial in found["tried"]] == [1, 2, 3, 4, 5, 6]
    assert found["tried"][0]["silhouette"] is None
    assert found["silhouette"] == max(trial["silhouette"] for trial in found["tried"][1:])
    assert found["medoids"] == solve("lots.csv -k 3")["medoids"]
    result = gmed("solve lots.csv -k 3..5")
    assert re.search(r"(?m)^ *3 .*<- best", result.stdout)
    assert "end of the range" in result.stderr


@pytest.mark.parametrize(("k", "silhouette"), [(1, None), (30, 0)])
def test_the_least_and_the_greatest_k(gmed, solve, lots, k, silhouette):
    gmed(f"solve lots.csv -k {k} --stability 2 --labels labels.csv --certificate proof.json")
    gmed("verify proof.json lots.csv")
    assert solve(f"lots.csv -k {k}")["silhouette"] == silhouette


def test_search_flags_reach_the_library(solve, lots):
    found = solve("lots.csv -k 9 --algorithm PAM --iterations 2 --seed 7 --fixed 29,1 --jobs 2 --bound off")
    expected = kmedoids_core.solve(lots, 9, algorithm="pam", iterations=2, seed=7, fixed=[29, 1], bound=0)
    assert (found["medoids"], found["stop_reason"]) == (expected.medoids.tolist(), "iterations")
    trapped = solve("lots.csv -k 4 --algorithm pam --iterations 1 --init 0,3,6,9 --bound off")
    expected = kmedoids_core.solve(lots, 4, algorithm="pam", iterations=1, init=[0, 3, 6, 9], bound=0)
    assert trapped["medoids"] == expected.medoids.tolist()
    assert solve("lots.csv -k 9 --budget 20ms --bound off")["stop_reason"] == "budget"


def test_a_search_stops_at_the_gap(gmed, solve):
    np.save("noise.npy", np.random.default_rng(0).random((400, 2)))
    found = solve("noise.npy -k 30 --gap 20%")
    assert (found["stop_reason"], found["nodes"]) == ("gap", 1) and 0 < found["gap"] <= 0.2
    assert "as small as was asked" in gmed("solve noise.npy -k 30 --gap 0.2").stdout
    assert solve("noise.npy -k 30 --iterations 1 --bound off")["nodes"] is None


def test_an_unproven_default_call_says_how_to_go_further(gmed, lots):
    assert "--budget" in gmed("solve lots.csv -k 3 --bound off").stdout
    assert "--budget" not in gmed("solve lots.csv -k 3 --bound off --iterations 2").stdout
    assert "--budget" not in gmed("solve lots.csv -k 3").stdout


def test_exact_warns_without_a_budget_and_counts_its_nodes(gmed, solve, public_file):
    path = public_file("pmed6.txt")
    assert "--algorithm exact" in gmed("solve", path).stdout
    found, result = solve("--algorithm exact", path), gmed("solve --algorithm exact", path)
    assert (found["objective"], found["lower_bound"], found["optimal"]) == (7824, 7824, True)
    assert found["nodes"] > 1 and re.search(rf"Nodes +{found['nodes']}\n", result.stdout)
    assert "very long" in result.stderr
    assert "very long" not in gmed("solve --algorithm exact --budget 1m", path).stderr


def test_an_algorithm_takes_its_parameters(solve, lots):
    line = "lots.csv -k 3 --algorithm pam-vns1 --iterations 400 --bound off"
    assert solve(line)["stop_reason"] == "stalled"
    assert solve(f"{line} --parameter restart=true")["stop_reason"] == "iterations"


def test_medoids_are_fixed_by_name_or_number(solve, lots):
    assert solve("lots.csv -k 3 --fixed dev-07,4,name:dev-01")["medoids"] == [1, 4, 7]


def test_column_flags_reach_the_reader(solve, lots):
    gain, leak = lots.T
    gaps = np.abs(gain - gain[0])
    assert solve("lots.csv -k 1 --fixed 0 --columns gain")["objective"] == pytest.approx(gaps.sum())
    assert solve("lots.csv -k 1 --fixed 0 --weights leak")["objective"] == pytest.approx(gaps @ leak)
    scaled = solve("lots.csv -k 1 --fixed 0 --ignore leak --scale range")
    assert scaled["objective"] == pytest.approx(gaps.sum() / np.ptp(gain))


def test_layout_flags_reach_the_reader_and_the_certificate(gmed, solve):
    Path("odd.txt").write_bytes("9|9|9\nя|1|2\nа|1,5|0\nб|2,5|0\nв|4,5|0\n".encode("cp1251"))
    flags = "--skip-rows 1 --header --delimiter | --decimal , --encoding cp1251"
    found = solve(f"odd.txt -k 1 {flags} --certificate proof.json")
    assert (found["n"], found["objective"], found["clusters"][0]["name"]) == (3, 3, "б")
    gmed("verify proof.json odd.txt")


def test_pam_is_told_apart_from_the_textbook_one(gmed, lots):
    assert "pam-classic" in gmed("solve lots.csv -k 3 --algorithm PAM").stderr
    assert "pam-classic" not in gmed("solve lots.csv -k 3").stderr


def test_stability_singles_out_the_row_between_two_groups(gmed, solve):
    side = np.linspace(9, 11, 20)
    np.savetxt("line.txt", np.concatenate([-side, side, [0]]))
    line = "line.txt -k 2 --stability 30 --iterations 2 --labels labels.csv"
    found = solve(line)
    agreement = [float(row["agreement"]) for row in read_labels()]
    assert agreement[:40] == [1] * 40
    assert 0.1 < agreement[40] < 0.8
    assert (found["stability"]["runs"], found["stability"]["controversial_rows"]) == (30, 1)
    assert f"lowest: row 40 ({agreement[40]:.2f})" in gmed(f"solve {line}").stdout


def test_matrix_free_and_a_sampled_silhouette_are_said_to_be_so(gmed, solve, monkeypatch):
    monkeypatch.setattr("kmedoids_core.analysis.widths.LARGEST_EXACT", 1000)
    monkeypatch.setattr("kmedoids_core.analysis.widths.SAMPLE_SIZE", 1000)
    points = np.random.default_rng(0).random((3000, 2))
    np.save("many.npy", points)
    line = "many.npy -k 4 --max-memory 16MiB --iterations 1"
    result = gmed(f"solve {line} --labels labels.csv --certificate proof.json")
    assert "matrix-free" in result.stderr
    assert "matrix-free" in result.stdout
    assert re.search(r"sampled: \d+ of 3000 rows", result.stdout)
    assert "sampled_silhouette" in read_labels()[0]
    assert "the gap is" in gmed("verify proof.json many.npy").stdout
    found = solve(line)
    assert (found["matrix_free"], found["silhouette_sampled"]) == (True, True)
    assert found["lower_bound"] <= found["objective"]
    labels = [row["cluster"] for row in read_labels()]
    assert found["silhouette"] == pytest.approx(silhouette_score(points, labels), abs=0.03)
    refusal = gmed(f"solve {line} --algorithm pam", code=2).stderr
    assert re.search(r"pam needs [\d.]+ MiB.*hybrid or fasterpam", refusal)


def test_s1_gives_the_figures_of_r(solve, public_file):
    found = solve("-k 14..16 --iterations 5 --bound off", public_file("s1.txt"))
    assert found["k"] == 15
    assert found["objective"] == pytest.approx(169078767.564, abs=5e-4)
    assert found["silhouette"] == pytest.approx(0.711285, abs=5e-7)


def test_k_and_metric_come_from_the_file(gmed, solve, public_file):
    found = solve("--certificate proof.json", public_file("pmed1.txt"))
    assert (found["k"], found["objective"], found["lower_bound"], found["optimal"]) == (5, 5819, 5819, True)
    gmed("verify proof.json", public_file("pmed1.txt"))
