"""The files that `gmed solve` writes, and users' text in them."""

import csv
import errno
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.spatial.distance import cdist, pdist

from gmed.output import from_spreadsheet_text
from gmed.solve.projection import project
from kmedoids_core.costs import cost_source

NAMES = [
    "=1+1",
    "@x;=2",
    "<b>",
    "[bold]a_b & c",
    "../x",
    "\x1b[2Jred",
    "two\nlines",
    "a\u202eb",
    "1e3x",
    "$\\x$",
]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--labels lots.csv", "never writes over its input"),
        ("--certificate symbolic.csv", "never writes over its input"),
        ("--labels hard.csv", "never writes over its input"),
        ("--labels out.csv --certificate ./OUT.csv", "writes to the same file"),
        ("--labels missing/out.csv", "there is no folder"),
        ("--labels lots.csv/out.csv", "there is no folder"),
        ("--labels .", "this is a folder"),
        ("--labels -", "standard output"),
        (f"--labels {'x' * 300}", "too long"),
        ("--plot out.doc", ".png, .svg, .pdf"),
    ],
)
def test_a_bad_destination_is_refused_before_the_data_is_read(gmed, lots, monkeypatch, flags, message):
    monkeypatch.setattr("gmed.problems.options.load", None)
    Path("symbolic.csv").symlink_to("lots.csv")
    Path("hard.csv").hardlink_to("lots.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in gmed(f"solve lots.csv -k 2 {flags}", code=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_data_found_in_the_data_folder_is_not_overwritten(gmed, lots, monkeypatch):
    Path("store").mkdir()
    Path("lots.csv").rename("store/lots.csv")
    monkeypatch.setenv("GMED_DATA", "store")
    assert "never writes over" in gmed("solve lots.csv -k 2 --labels store/lots.csv", code=2).stderr


def test_a_full_disk_keeps_the_old_file_and_still_prints_the_answer(gmed, lots, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("labels.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    result = gmed("solve lots.csv -k 3 --labels labels.csv --json", code=1)
    assert "labels.csv: No space left" in result.stderr
    assert json.loads(result.stdout)["k"] == 3
    assert Path("labels.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["labels.csv", "lots.csv"]


def test_names_stay_text_everywhere(gmed, solve):
    with Path("$\\a$.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(name, number**2, number % 3) for number, name in enumerate(NAMES)]
        csv.writer(file).writerows([("id", "$\\oops$", "<script>\x1b漢"), *rows])
    result = gmed("solve $\\a$.csv -k 10 --labels labels.csv --plot plot.svg")
    assert not {"\x1b", "\u202e"} & set(result.output)
    for shown in ("[bold]a_b & c", "\\x1b[2Jred", "two\\nlines", "=1+1"):
        assert shown in result.stdout
    with Path("labels.csv").open(newline="", encoding="utf-8") as file:
        labels = list(csv.DictReader(file))
    for column in ("name", "medoid_name"):
        assert not any(row[column].startswith(("=", "@")) for row in labels)
        assert [from_spreadsheet_text(row[column]) for row in labels] == NAMES
    assert not any(element.tag.endswith("script") for element in ElementTree.parse("plot.svg").iter())
    assert [cluster["name"] for cluster in solve("$\\a$.csv -k 10")["clusters"]] == NAMES


def test_a_range_adds_the_silhouette_panel(gmed, lots):
    gmed("solve lots.csv -k 2..4 --plot range.svg")
    gmed("solve lots.csv -k 3 --plot one.svg")
    assert "at k = 3" in Path("range.svg").read_text()
    assert "silhouette" not in Path("one.svg").read_text()
    assert "gain" in Path("one.svg").read_text()


def test_each_cluster_is_drawn_in_its_own_colour(gmed, lots):
    gmed("solve lots.csv -k 3 --plot plot.PNG")
    colours, counts = np.unique(imread("plot.PNG")[..., :3].reshape(-1, 3), axis=0, return_counts=True)
    assert ((np.ptp(colours, axis=1) > 0.3) & (counts > 300)).sum() == 3


@pytest.mark.parametrize(
    ("values", "flags"),
    [
        ([[5.0, 1, 2]], "-k 1"),
        ([[1.0, 1, 1]] * 3, "-k 1..3"),
        ([[1.0], [2], [9]], "-k 2"),
        ([[0, 1.0], [4, 0]], "-k 2 --metric precomputed"),
        ([[60.0, 25], [61, 24], [-30, 170]], "-k 2 --metric haversine"),
        (np.random.default_rng(0).random((60, 4)) * 1e-20, "-k 45"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_degenerate_data_can_be_drawn(gmed, values, flags):
    np.save("data.npy", values)
    gmed(f"solve data.npy {flags} --iterations 1 --plot plot.pdf")
    assert Path("plot.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "precomputed"])
def test_the_projection_of_a_tilted_plane_keeps_its_distances(metric):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(700, 2)) @ rng.normal(size=(2, 6))
    space = cost_source(cdist(points, points) if metric == "precomputed" else points, metric)
    assert np.allclose(pdist(project(space, np.arange(700), [], rng).points), pdist(points))
