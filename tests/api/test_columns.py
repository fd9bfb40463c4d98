"""Column types, `gower` and `haversine`: `solve` and `KMedoids` read a table alike."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow
import pytest

from kmedoids_core import solve
from kmedoids_core.costs import cost_source
from kmedoids_core.sklearn import KMedoids

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STEPS = [0, 1, 2, 300, 301, 302]
DAYS = pd.to_timedelta(STEPS, unit="D")
DATES = pd.Timestamp("2024-01-01") + DAYS
PAIRS = [[0, 0], [1, 0], [2, 0], [10, 1], [11, 1], [12, 1]]


def by_solve(X, **arguments):
    result = solve(X, 2, **arguments)
    return result.medoids.tolist(), result.objective


def by_estimator(X, **arguments):
    model = KMedoids(2, **arguments).fit(X)
    assert model.score(X) == pytest.approx(-model.inertia_)
    return model.medoid_indices_.tolist(), model.inertia_


@pytest.fixture(params=[by_solve, by_estimator])
def fit(request):
    return request.param


def gower_from_first(cells, **arguments):
    return (
        cost_source(pd.DataFrame({"c": cells, "same": 0}), "gower", **arguments).between(
            [0], range(len(cells))
        )[0]
        * 2
    )


@pytest.mark.parametrize("categorical", [[False, True], np.array([False, True]), [1], ["kind"], "kind", 1])
def test_categorical_is_a_mask_numbers_or_names(fit, categorical):
    frame = pd.DataFrame(PAIRS, columns=["x", "kind"])
    assert fit(frame, metric="gower", categorical=categorical) == ([1, 4], pytest.approx(1 / 6))
    if "kind" not in str(categorical):
        assert fit(PAIRS, metric="gower", categorical=categorical) == ([1, 4], pytest.approx(1 / 6))


@pytest.mark.parametrize(
    ("categorical", "message"),
    [
        ([True], "one entry for each of the 2 columns"),
        ([True, 1], "mixes"),
        (["knid"], "did you mean 'kind'"),
        ([2], r"not in 0\.\.1"),
    ],
)
def test_bad_categorical_columns_are_refused(fit, categorical, message):
    with pytest.raises(ValueError, match=message):
        fit(pd.DataFrame(PAIRS, columns=["x", "kind"]), metric="gower", categorical=categorical)


@pytest.mark.parametrize(
    "cells",
    [
        pd.Series(STEPS, dtype=object),
        pd.Series(STEPS, dtype="Int64"),
        [Decimal(step) / 10 for step in STEPS],
        DATES,
        DATES.as_unit("s"),
        DATES.tz_localize("Etc/GMT-3"),
        DATES.date,
        DATES.to_period("D"),
        pd.Series(DATES.date, dtype="date32[pyarrow]"),
        pd.Series(DATES.to_pydatetime(), dtype=object),
        DAYS,
        pd.Series(DAYS.to_pytimedelta(), dtype=object),
        [datetime.time(step // 60, step % 60) for step in STEPS],
        pd.Categorical([f"grade {step}" for step in STEPS], [f"grade {i}" for i in range(400)], ordered=True),
    ],
)
def test_whatever_has_an_order_is_measured(fit, cells):
    frame = pd.DataFrame({"c": cells})
    assert fit(frame, metric="gower") == ([1, 4], pytest.approx(4 / 302))
    gappy = frame["c"].where(frame.index != 2)
    assert gower_from_first(gappy) == pytest.approx([0, 1 / 302, 0, 300 / 302, 301 / 302, 1])
    assert gower_from_first(frame["c"], categorical=[0]).tolist() == [0, 1, 1, 1, 1, 1]


def test_numbers_as_text_are_numbers_as_in_a_file(fit):
    with pytest.warns(UserWarning, match="'c' holds numbers as text"):
        assert fit(pd.DataFrame({"c": map(str, STEPS)}), metric="gower") == ([1, 4], pytest.approx(4 / 302))
    assert gower_from_first(["0", "1.5", "?", "6"]).tolist() == [0, 0.25, 0, 1]
    with pytest.raises(ValueError, match=r"row 2, column 0: '2,5' is not a number.*categorical"):
        gower_from_first(["0", "1.5", "2,5", "6"])


@pytest.mark.parametrize(
    "cells",
    [
        pd.Categorical([1, 2, 30, 1]),
        ["02134", "02135", "10001", "02134"],
        ["NA", "EU", "AS", "NA"],
        ["None", "-", "NA", "None"],
        ["1_1", "1_2", "3_0", "1_1"],
        [2, 4, "more", 2, 4, "more"],
        pd.Series([True, False, False, True], dtype=object),
    ],
)
def test_categories_stay_categories(cells):
    assert gower_from_first(cells)[:4].tolist() == [0, 1, 1, 0]


def test_a_question_mark_is_empty_and_an_id_draws_a_warning():
    assert gower_from_first(["a", "?", "", "b"]).tolist() == [0, 0, 0, 1]
    with pytest.warns(UserWarning, match="'name' is text that hardly repeats"):
        solve(pd.DataFrame({"name": list("abcdefghijk"), "x": range(11)}), 2, metric="gower")


@pytest.mark.parametrize("categorical", [[1], None])
def test_every_container_of_text_reads_as_the_dataframe(fit, categorical):
    rows = [[x, "ab"[kind]] for x, kind in PAIRS]
    frame = pd.DataFrame(rows, columns=["x", "kind"])
    for X in (rows, np.array(rows, object), frame, frame.to_records(index=False), pyarrow.table(frame)):
        assert fit(X, metric="gower", categorical=categorical) == ([1, 4], pytest.approx(1 / 6))


def test_haversine_finds_the_latitude_by_name(fit):
    places = pd.DataFrame({"lon": [10, 11, 12, 30, 31, 32], "lat": 60})
    for X in (places, places[["lat", "lon"]], places.to_numpy()[:, ::-1], places.add_prefix("pickup_")):
        assert fit(X, metric="haversine") == ([1, 4], pytest.approx(222.388, abs=1e-3))
    for sites in (
        places,
        places.to_numpy(),
        places[["lat", "lon"]].set_axis(["Latitude", "Longitude"], axis=1),
    ):
        assert fit(places, metric="haversine", sites=sites) == ([1, 4], pytest.approx(222.388, abs=1e-3))
    assert KMedoids(2, metric="haversine").fit(places).cluster_centers_.tolist() == [[11, 60], [31, 60]]
    with pytest.raises(ValueError, match="row 0, column 1: 91 is not a latitude"):
        fit(places.assign(lat=91), metric="haversine")


def test_radians_draw_a_warning(fit):
    with pytest.warns(UserWarning, match="look like radians"):
        fit(np.radians([[60, 10], [61, -170], [-30, 5]]), metric="haversine")
    fit([[1, 1], [2, 2], [3, 3.2]], metric="haversine")


@pytest.mark.parametrize("times", [DATES, DATES.tz_localize("UTC"), DAYS])
def test_times_alone_are_numbers_and_a_missing_one_is_refused(fit, times):
    frame = pd.DataFrame({"when": times})
    assert fit(frame)[0] == [1, 4]
    gappy = frame.where(frame["when"] != times[2])
    for X in (gappy, gappy["when"].to_numpy(gappy["when"].dtype.base)[:, None]):
        with pytest.raises(ValueError, match="row 2, column 0: the value is empty"):
            fit(X)


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.zeros((14, 1, 3)), r"3 dimensions, shape \(14, 1, 3\)"),
        (pd.DataFrame({"x": STEPS, "when": DATES}), "column 'when' holds dates"),
        (pd.DataFrame({"x": STEPS, "wait": DAYS}), "column 'wait' holds durations"),
        (pd.DataFrame({"x": [1, 2], "kind": ["a", "b"]}), "row 0, column 1: 'a' is not a real number"),
        (pd.DataFrame({"x": pd.array([1, None]), "y": [1.0, 2]}), "row 1, column 0"),
        (np.ma.masked_array([[1, 2], [3, 4]], [[0, 0], [0, 1]]), "row 1, column 1: the value is empty"),
    ],
)
def test_the_cause_is_named(fit, X, message):
    with pytest.raises(ValueError, match=message):
        fit(X)


@pytest.mark.parametrize("metric", ["euclidean", "gower", "costs"])
def test_what_the_command_line_leaves_out_of_a_file_draws_a_warning(fit, metric):
    parts = pd.DataFrame(PAIRS, ["LSL", "USL", "P1", "Meaney", "P3", "StdDev"], ["vth", "idd"])
    with pytest.warns(UserWarning, match=r"rows \['LSL', 'USL', 'StdDev'\] look like limits or summaries"):
        fit(parts, metric=metric)
    with pytest.warns(UserWarning, match="'Unnamed: 0' looks like a saved index"):
        fit(pd.DataFrame(PAIRS, columns=["Unnamed: 0", "x"]), metric=metric)
