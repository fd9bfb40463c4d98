import csv
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from gmed.data.devices import Device
from gmed.solve.wafer_map import draw_wafers, wafers_of
from kmedoids_core import solve as solve_array
from tests.data.stdf_writer import Lot

# Only the last row changes sides between manhattan and chebyshev.
POINTS = (
    "name,a,b\n"
    + "".join(f"{side}{n},{row}\n" for side, row in (("p", "0,0"), ("q", "9.5,3.5")) for n in range(3))
    + "odd,6,0\n"
)


def labels():
    with Path("labels.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_controversial_row_is_in_every_output(gmed, solve):
    Path("a.csv").write_text(POINTS)
    line = "a.csv -k 2 --iterations 3 --metric manhattan --ensemble chebyshev,l1"
    facts = solve(f"{line} --labels labels.csv --plot plot.svg")
    assert (facts["ensemble"]["metrics"], facts["ensemble"]["controversial_rows"]) == (
        ["manhattan", "chebyshev"],
        1,
    )
    assert [(row["ensemble_agreement"], row["controversial"]) for row in labels()] == [
        *[("1.0", "0")] * 6,
        ("0.5", "1"),
    ]
    assert "marks controversial rows (1)" in Path("plot.svg").read_text()
    assert "controversial: 1 of 7 rows (odd)" in gmed(f"solve {line}").stdout
    alone = solve(line.partition(" --ensemble")[0])
    assert (alone["ensemble"], alone["medoids"]) == (None, facts["medoids"])


def test_haversine_in_an_ensemble_finds_the_latitude(solve):
    Path("a.csv").write_text("lon,lat\n" + "".join(f"{lon},60\n" for lon in (10, 11, 12, 30, 31, 32)))
    assert solve("a.csv -k 2 --ensemble haversine")["ensemble"]["objectives"] == pytest.approx(
        [4, 222.388], abs=1e-3
    )


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (POINTS, "--ensemble euclidean", "at least two different metrics"),
        (POINTS, "--ensemble manhatan", "manhattan"),
        (POINTS, "--ensemble haversine --scale range", "would destroy the meaning"),
        ("a,b\n1,x\n2,x\n3,y\n", "--metric gower --ensemble l1", "leave out 'b'"),
        ("a,b\n1,\n2,5\n3,6\n", "--metric gower --ensemble l1", "empty cells"),
    ],
)
def test_an_ensemble_that_cannot_be_made(gmed, content, flags, cause):
    Path("a.csv").write_text(content)
    message = gmed(f"solve a.csv -k 2 {flags}", code=2).stderr
    assert "--ensemble: " in message and cause in message


def test_a_testers_file_gets_part_columns_and_a_wafer_map(solve):
    lot = Lot().wafer("W1")
    for x in range(6):
        lot.part(f"={x}", {7: x // 3 * 10 + x}, x, -2, bins=(x, 9))
    Path("lot.stdf").write_bytes(bytes(lot))
    solve("lot.stdf -k 2 --labels labels.csv --plot plot.svg")
    columns = ("cluster", "lot", "wafer", "part_id", "x", "y", "hard_bin", "soft_bin")
    assert [labels()[4][column] for column in columns] == ["1", "L1", "W1", "'=4", "4", "-2", "4", "9"]
    assert "Wafer map" in Path("plot.svg").read_text()


def test_each_die_is_drawn_at_its_place_in_its_clusters_colour():
    parts = [Device("L", wafer, "", x, 2 * x, 1, None, "LD") for wafer in "AB" for x in range(3)]
    parts[0] = parts[0]._replace(x=None, y=None)
    figure, colours = Figure(), np.array([[1.0, 0, 0, 1], [0, 0, 1, 1]])
    draw_wafers(figure.subfigures(), parts, solve_array([[0], [0], [9], [9], [0], [9]], 2), colours)
    drawn = [
        [
            (*die.vertices[:4].mean(axis=0), colour[2])
            for die, colour in zip(dies.get_paths(), dies.get_facecolor(), strict=True)
        ]
        for axes in figure.axes
        for dies in axes.collections
    ]
    assert drawn == [[(1, 2, 0), (2, 4, 1)], [(0, 0, 1), (1, 2, 0), (2, 4, 1)]]
    assert figure.axes[1].xaxis_inverted() and figure.axes[1].yaxis_inverted()
    assert not wafers_of([part._replace(x=0, y=0) for part in parts])
