import pytest

from gmed.errors import InputError
from gmed.problems.spelling import parse_gap, parse_medoids, parse_names
from gmed.sizes import parse_size
from gmed.solve.spelling import parse_bound, parse_ks


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("2GiB", 2 << 30),
        ("2g", 2 << 30),
        ("2 GB", 2 * 10**9),
        ("1.5MiB", 3 << 19),
        ("1e9", 10**9),
        (4096, 4096),
    ],
)
def test_sizes(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize("text", ["", "0", "-1G", "lots", "2 GiBs", "nan", "1e999", "1,5G", True])
def test_bad_sizes(text):
    with pytest.raises(InputError, match="amount of memory"):
        parse_size(text)


def test_spellings():
    assert (parse_ks("3", 9), parse_ks(" 2 .. 9", 9)) == (range(3, 4), range(2, 10))
    assert parse_medoids("3, 17") == parse_medoids("3 17") == ("3", "17")
    assert parse_medoids('New York, "a, b",3') == ("New York", "a, b", "3")
    assert [parse_gap(text) for text in ("0.7%", "0.7 %", "7e-3", 0)] == [0.007, 0.007, 0.007, 0]
    assert parse_names(['a, "b, c"', "d e,"]) == ("a", "b, c", "d e")
    assert [parse_bound(text) for text in ("OFF", "0", "0.5", "50%")] == [0, 0, 0.5, 0.5]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "give the number of clusters"),
        *[(f"-k {k}", f"k = {k} is not a whole number from 1 to the number of rows, n = 30") for k in
          ("0", "-1", "31", "2.5", "2..31", "5..2", "2-5", "1..99999999999999999999999")],
        ("-k 2 --init 0,30", "starting medoid 30 is out of range"),
        ("-k 2 --init 4,4", "starting medoid 4 is repeated"),
        ("-k 2 --init 4", "init gives 1 starting medoids, but k = 2"),
        ("-k 2..3 --init 4,5", "not a range"),
        ("-k 2 --fixed a", "--fixed: 'a' is not a row number"),
        ("-k 2..5 --fixed 1,2,3", "3 fixed medoids, but k = 2"),
        ("-k 2 --algorithm hybird", "did you mean 'hybrid'"),
        ("-k 2 --metric manhatan", "did you mean 'manhattan'"),
        ("-k 2 --fixed dev-1", "did you mean 'dev-"),
        *[(f"-k 2 --gap {gap}", f"--gap: '{gap}'") for gap in ("1", "100%", "-1", "nan", "small")],
        ("-k 2 --gap 1% --bound off", "--gap: gap needs a lower bound"),
        ("-k 2 --parameter restart", "--parameter: 'restart' is not NAME=VALUE"),
        ("-k 2 --algorithm pam-vns1 --parameter restrat=true", "did you mean 'restart'"),
        ("-k 2 --algorithm pam-vns1 --parameter restart=3", "true or false"),
        ("-k 2 --parameter a=1 --parameter a=2", "a is given twice"),
        ("-k 2 --algorithm exact --bound off", "--bound: exact proves"),
        ("-k 2 --budget soon", "--budget: 'soon'"),
        ("-k 2 --bound 1", "--bound: '1'"),
        ("-k 2 --bound nan", "--bound: 'nan'"),
        ("-k 2 --max-memory much", "--max-memory: 'much'"),
        ("-k 2 --columns ,", "--columns: ','"),
        ("-k 2 --columns gian", "gain"),
        *[(f"-k 2 {flag} -1", flag) for flag in ("--seed", "--jobs", "--iterations", "--stability")],
    ],
)  # fmt: skip
def test_a_bad_flag_is_refused_before_any_search(gmed, lots, monkeypatch, flags, message):
    monkeypatch.setattr("gmed.solve.search.Solver", None)
    result = gmed(f"solve lots.csv --json {flags}", code=2)
    assert message in result.stderr
    assert result.stdout == ""
