"""Another program's results, in whatever `gmed solve` reads."""

import gzip
import zipfile

import pandas as pd
import pytest

from tests.report.support import foreign, gmed_report, records, report, spread, store

RUNS = pd.DataFrame(
    [
        ("chess", 50, "sqeuclidean", label, run, value + 1 / 3)
        for label, start in (("PAM", 10500), ("Mean", 9600), ("007", 9500))
        for run, value in enumerate(spread(start, 3))
    ],
    columns=["dataset", "k", "metric", "algorithm", "run", "objective"],
).round(9)
WRITERS = {
    "runs.xlsx": lambda path: RUNS.to_excel(path, startrow=2, startcol=1),
    "runs.parquet": RUNS.to_parquet,
    "runs.csv.gz": RUNS.to_csv,
    "runs.csv.xz": lambda path: RUNS.to_csv(path, sep=";", decimal=",", index=False),
    "runs.tsv": lambda path: RUNS.to_csv(path, sep="\t"),
    "runs.txt": lambda path: RUNS.to_csv(path, sep=" ", index=False),
    "runs.dat": lambda path: path.write_text(RUNS.to_string(index=False, float_format="{:.9f}".format)),
    "runs.zip": lambda path: RUNS.to_csv(path, compression="zip"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_report_of_the_csv(tmp_path, name):
    RUNS.to_csv(tmp_path / "runs.csv", index=False)
    (tmp_path / "folder").mkdir()
    WRITERS[name](tmp_path / "folder" / name)
    expected = records(tmp_path / "runs.csv")
    assert [row["algorithm"] for row in expected] == ["PAM", "Mean", "007"]
    assert records(tmp_path / "folder" / name) == expected
    assert name == "runs.zip" or records(tmp_path / "folder") == expected


def test_a_workbook_of_several_sheets_and_a_fault_in_one(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        RUNS.assign(run=-1).to_excel(book, sheet_name="old", index=False)
        RUNS.to_excel(book, sheet_name="new", index=False)
    assert "--sheet" in gmed_report(tmp_path / "a.xlsx").stderr
    assert "a.xlsx, sheet row 2: column run" in gmed_report(tmp_path / "a.xlsx", "--sheet", "old").stderr
    assert len(records(tmp_path / "a.xlsx", "--sheet", "new")) == 3


def test_gmeds_own_run_file_gzipped_keeps_its_traces(tmp_path):
    path = next(
        store(tmp_path, {"pam": spread(20), "mine": spread(10)}, parameters={"a": [1, 2]}).glob("runs-*")
    )
    expected = report(tmp_path, "--at", "0.2")
    path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    assert report(tmp_path, "--at", "0.2") == expected


def test_a_folders_other_files_are_passed_over_but_a_damaged_one_is_named(tmp_path):
    store(tmp_path, {"pam": [1, 2]})
    report(tmp_path, "--output", tmp_path / "report.txt")
    RUNS[["k", "run"]].to_excel(tmp_path / "data.xlsx")
    (tmp_path / "notes.txt").write_text(
        "Each run of an algorithm on a dataset has a metric, k and an objective.\n"
    )
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("a.png", "")
    assert gmed_report(tmp_path).stderr == ""
    (tmp_path / "cut.csv.gz").write_bytes(gzip.compress(RUNS.to_csv().encode())[:-20])
    result = gmed_report(tmp_path)
    assert (result.exit_code, "cut.csv.gz" in result.stderr) == (0, True)
    assert gmed_report(tmp_path / "cut.csv.gz").exit_code == 2


@pytest.mark.parametrize(
    "spelling", ["café\xa0fl", "cafe\u0301 fl", "café ﬂ", "\u200bcafé  fl", "ｃafé\u202ffl"]
)
def test_names_that_look_alike_are_one(tmp_path, spelling):
    path = foreign(tmp_path / "a.csv", {"x²": [1], "x2": [2], "é": [3]}, "café fl")
    with path.open("a", encoding="utf-8") as file:
        file.write(f"{spelling},3,euclidean,e\u0301,1,4\n")
    assert [(row["dataset"], row["algorithm"], row["runs"]) for row in records(path)] == [
        ("café fl", "x²", "1"),
        ("café fl", "x2", "1"),
        ("café fl", "é", "2"),
    ]
