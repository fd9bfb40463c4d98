"""Tables and matrices as people save them, from the command to the objective and the certificate."""

import math
from pathlib import Path

import pytest

# Written by gmed 0.1.0, which misread most of these files. Never regenerate the certificates.
REREAD = Path(__file__).parent / "reread"


@pytest.mark.parametrize(
    ("name", "flags", "n", "objective", "said"),
    [
        ("hdr.csv", "", 4, 0.2, "Took line 1 as the header"),
        ("limits.csv", "", 4, 2, "Skipped line 3 ('USL,50,900')"),
        ("summary.csv", "", 4, 2, "Skipped line 7 ('StdDev"),
        ("index.txt", "", 4, 2, "Took column 0 as a row index"),
        ("aligned.txt", "", 4, math.sqrt(6) + math.sqrt(11), "by their position"),
        ("na.arff", "--metric gower", 4, 17 / 16, "NA is a level"),
        ("nom.arff", "", 4, 2, "Left out column 'g' (categories)"),
        ("half.csv", "--metric precomputed", 3, 1, "read as symmetric"),
    ],
)
def test_a_file_that_was_misread(gmed, solve, name, flags, n, objective, said):
    answer = solve(f"-k 2 {flags} --certificate new.json", REREAD / name)
    assert (answer["n"], answer["objective"]) == (n, pytest.approx(objective))
    assert "Verified" in gmed("verify new.json", REREAD / name).stdout
    verdict = gmed("verify", REREAD / f"{name}.json", REREAD / name, code=1).stdout
    assert "now read differently" in verdict and said in verdict


def test_an_old_certificate_names_its_metric_and_so_still_holds_for_att(gmed, solve):
    assert solve("-k 2", REREAD / "att.tsp")["objective"] == 9 + 149
    result = gmed("verify", REREAD / "att.tsp.json", REREAD / "att.tsp")
    assert "now read differently" in result.stderr and "type ATT" in result.stderr


def test_a_file_that_was_guessed_at_is_refused_and_one_that_was_read_rightly_verifies(gmed):
    message = gmed("verify", REREAD / "years.csv.json", REREAD / "years.csv", code=2).stderr
    assert "now read differently" in message and "--header" in message
    assert "differently" not in gmed("verify", REREAD / "max.csv.json", REREAD / "max.csv").output


@pytest.mark.parametrize(
    "content",
    [
        ",A,B,C/A,0,0,0/B,1,0,0/C,4,2,0",
        ",A,B,C/A,-,1,4/B,,-,2/C,,,-",
        "0/1 0/4 2 0",
        "3/A 0 1 4/B 1 0 2/C 4 2 0",
        "[1, 4, 2]",
        ",C,A,B/A,4,0,1/B,2,1,0/C,0,4,2",
    ],
)
def test_a_distance_matrix(solve, content):
    Path("d.txt").write_text(content.replace("/", "\n"))
    assert solve("d.txt -k 1 --metric precomputed")["objective"] == 3
