import csv

from gmed.data import catalog
from gmed.data.loading import load
from gmed.data.published import known_value, paper_tables
from gmed.resources import bundled


def test_a_known_value_belongs_to_the_values_not_to_the_name():
    digest = load("ionosphere-350").digest
    known = known_value(digest, 10, "manhattan")
    assert (known.value, known.text, known.optimal) == (2607.20992, "2607.20992", True)
    assert known_value(digest, 9, "manhattan") is None
    assert known_value(digest, 10, "euclidean") is None
    assert known_value("0" * 32, 10, "manhattan", dataset="ionosphere-350") is None
    assert not known_value(None, 50, "sqeuclidean", dataset="Chess").optimal


def test_every_known_value_is_reachable():
    with (bundled("datasets") / "known-values.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) >= 65
    for row in rows:
        entry = catalog.find(row["dataset"])
        assert known_value(entry.digest, int(row["k"]), entry.metric).text == row["objective"]
        assert not entry.name.startswith("pmed") or entry.k == int(row["k"])


def test_each_of_the_paper_s_tables_has_its_problem():
    problems = [(entry.name, entry.k, entry.metric) for entry in catalog.entries()] + [
        ("1526TL1", 10, "sqeuclidean")
    ]
    tables = {
        t.number: t.rows for name, k, metric in problems for t in paper_tables(None, k, metric, name, False)
    }
    assert {number: len(rows) for number, rows in tables.items()} == {
        1: 6,
        2: 6,
        3: 6,
        4: 11,
        5: 6,
        6: 9,
        7: 9,
    }
    assert {"gagh-ls", "ga-fix", "ga-classical", "determ-gh"} < {row.algorithm for row in tables[4]}
    assert (tables[5][0].paper_name, tables[5][0].mean, tables[7][7].min_text) == ("PAM", 2704.17, "10252.0")


def test_no_table_for_a_stand_in_or_for_other_data_of_the_same_name():
    assert not paper_tables(None, 10, "manhattan", "30T122A", True)
    assert not paper_tables("0" * 32, 50, "sqeuclidean", "chess", False)
    assert paper_tables(load("chess").digest, 50, "sqeuclidean", "my-copy.csv", False)[0].number == 7
