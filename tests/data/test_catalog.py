import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

from gmed.data import catalog
from gmed.data.digest import digest_values
from gmed.data.loading import load
from gmed.errors import InputError
from gmed.main import main

PUBLIC = [entry for entry in catalog.entries() if entry.public]


@pytest.mark.parametrize("entry", PUBLIC, ids=lambda entry: entry.name)
def test_the_publisher_s_file_has_the_catalog_s_digest(public_file, entry):
    path, *_ = (public_file(each.file) for each in entry.files)
    dataset = load(entry.name.upper())
    assert (dataset.path, dataset.name, dataset.catalog_name) == (path, entry.name, entry.name)
    shape = dataset.pairs.shape if dataset.pairs else dataset.values.shape
    assert (shape, dataset.digest) == ((entry.rows, entry.columns), entry.digest)


def test_bundled_ionosphere_equals_the_uci_file(public_file, request):
    rows = [line.split(",") for line in public_file("ionosphere.data").read_text().split()]
    request.getfixturevalue("data_folder")
    expected = [[*map(float, row[:-1]), row[-1] == "g"] for row in rows]
    assert load("ionosphere").values.tolist() == expected
    assert load("ionosphere-350").values.tolist() == expected[:350]


def test_bundled_chess_equals_the_uci_file(public_file, request):
    words = np.array([line.split(",") for line in public_file("kr-vs-kp.data").read_text().split()])
    request.getfixturevalue("data_folder")
    expected = np.isin(words, ["t", "g", "won"]).astype(float)
    expected[:, 14] = ["nwb".index(word) for word in words[:, 14]]
    np.testing.assert_array_equal(load("chess").values, expected)


@pytest.mark.parametrize(
    ("name", "shape", "k", "metric"),
    [
        ("ionosphere", (351, 35), 10, "manhattan"),
        ("ionosphere-350", (350, 35), 10, "manhattan"),
        ("chess", (3196, 37), 50, "sqeuclidean"),
    ],
)
def test_bundled_data_needs_no_folder_and_no_network(data_folder, name, shape, k, metric):
    dataset = load(name)
    assert (dataset.values.shape, dataset.k, dataset.metric, dataset.catalog_name) == (shape, k, metric, name)


def test_pmed1_has_its_published_optimum(public_file):
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import eye, hstack, kron

    dataset = load(str(public_file("pmed1.txt")))
    n, ones = 100, np.ones((1, 100))
    served_once = LinearConstraint(hstack([kron(eye(n), ones), np.zeros((n, n))]), 1, 1)
    only_by_medoids = LinearConstraint(hstack([eye(n * n), -kron(ones.T, eye(n))]), ub=0)
    is_medoid = np.r_[np.zeros(n * n), np.ones(n)]
    constraints = [served_once, only_by_medoids, LinearConstraint(is_medoid, dataset.k, dataset.k)]
    best = milp(np.r_[dataset.values.ravel(), np.zeros(n)], constraints=constraints, integrality=is_medoid)
    assert (round(best.fun), dataset.catalog_name) == (5819, "pmed1")


def test_changed_data_is_not_the_catalog_s():
    for change in ({"ignore": ["class"]}, {"scale": "range"}, {"weights": "a1"}):
        assert load("ionosphere", **change).catalog_name is None
    assert load("ionosphere", metric="cosine").catalog_name == "ionosphere"


def test_other_values_under_a_catalog_file_s_name_are_refused(data_folder):
    (data_folder / "s1.txt").write_text("1 2\n3 4\n")
    with pytest.raises(InputError, match=r"s1\.txt: these 2 x 2 values do not match"):
        load("s1")


def test_how_a_name_is_resolved(data_folder, tmp_path):
    (data_folder / "mine.csv").write_text("1,2\n")
    (tmp_path / "chess").write_text("3,4\n")
    (tmp_path / "ionosphere").mkdir()
    assert load("mine.csv", base=tmp_path).values.tolist() == [[1, 2]]
    assert load("chess", base=tmp_path).values.tolist() == [[3, 4]]
    assert load("ionosphere", base=tmp_path).catalog_name == "ionosphere"
    for name, fact in {
        "ionosfere": "did you mean 'ionosphere'",
        "lots.csv": "no such file",
        "data-folder": "a folder",
        "x" * 5000: "unknown data set",
    }.items():
        with pytest.raises(InputError, match=fact):
            load(name, base=tmp_path)


def test_the_digest_depends_on_values_alone():
    values = np.array([[0.0, np.nan], [1.0, 2.0]])
    assert digest_values(values) == digest_values(np.asfortranarray([[-0.0, -np.nan], [1.0, 2.0]]))
    others = [values.reshape(4, 1), values[::-1], np.nextafter(values, 9)]
    assert len({*map(digest_values, [values, *others]), digest_values(values, categorical=[0])}) == 5


def test_gmed_datasets_says_where_each_comes_from(data_folder):
    (data_folder / "1526TL1.csv").touch()
    lines = CliRunner().invoke(main, ["datasets"]).output.splitlines()
    listed = {line.split()[0]: line for line in lines[2 : 2 + len(catalog.entries())]}
    assert list(listed) == [entry.name for entry in catalog.entries()]
    for name, source in {
        "30T122A": "stand-in",
        "1526TL1": "GMED_DATA",
        "chess": "bundled",
        "s1": "offline",
    }.items():
        assert source in listed[name]


def test_reading_text_imports_no_heavy_package(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n1,2\n")
    script = (
        "import sys; from gmed.data.loading import load; load('a.csv'); load('chess'); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert not {"pandas", "pyarrow", "pooch", "scipy.sparse"} & set(done.stdout.split())
