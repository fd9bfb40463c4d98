import gzip
import re
import sys

import numpy as np
import pytest

from gmed.data.loading import load
from tests.data.stdf_writer import Lot

NAN = np.nan


def two_parts(order="<"):
    return Lot(order).wafer("W1").part("a", {7: 1, 8: 2}, 3, -4, bins=(5, 50)).part("b", {7: 3, 8: 4}, 4, -4)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("packed", [bytes, gzip.compress, lambda data: data + bytes(100)])
def test_a_row_is_a_part_in_either_byte_order_under_any_name(read, order, packed):
    dataset = read(packed(bytes(two_parts(order))), "lot.gz")
    assert (dataset.values.tolist(), dataset.column_names) == ([[1, 2], [3, 4]], ["7", "8"])
    assert [part[:7] for part in dataset.parts] == [
        ("L1", "W1", "a", 3, -4, 5, 50),
        ("L1", "W1", "b", 4, -4, 1, None),
    ]
    assert dataset.row_names == ["a", "b"]


def test_sites_that_test_side_by_side_keep_their_results(read):
    lot = Lot().result(7, 99, "vdd", test_flags=0b10000).result(7, 98).begin(0).begin(1)
    lot.result(7, 2, site=1).result(7, 1, site=0).end("second", site=1).end("first", site=0)
    dataset = read(bytes(lot.result(7, 97, site=1).begin(0).result(7, 96)))
    assert dict(zip(dataset.row_names, dataset.values[:, 0], strict=True)) == {"first": 1, "second": 2}
    assert dataset.column_names == ["7 vdd"]
    assert "Left out 3 test results outside the records of any part." in dataset.warnings


@pytest.mark.parametrize(
    ("first", "again", "flags", "replaced"),
    [
        (("a", 1, 1), ("b", 1, 1), 0, True),
        (("a", 1, 1), ("b", 1, 1), 0b10, True),
        (("a",), ("a",), 0b01, True),
        (("a",), ("a",), 0, False),
        (("a", 1, 1), ("a", 1, 2), 0, False),
        (("",), ("",), 0b01, False),
    ],
)
def test_a_retest_replaces_the_whole_earlier_result(read, first, again, flags, replaced):
    lot = Lot().part("other", {7: 0, 8: 0}, 9, 9).part(first[0], {7: 1, 8: 2}, *first[1:])
    dataset = read(bytes(lot.part(again[0], {7: 3}, *again[1:], flags=flags)), metric="gower")
    np.testing.assert_array_equal(dataset.values, [[0, 0], *[[1, 2]] * (not replaced), [3, NAN]])
    assert f"{int(replaced)} earlier result" in dataset.notes[0]


def test_one_position_is_no_retest_on_another_wafer_or_where_all_parts_have_it(read):
    lot = two_parts().wafer("W2").part("a", {7: 5, 8: 6}, 3, -4)
    assert read(bytes(lot)).row_names == ["W1/a", "W1/b", "W2/a"]
    assert len(read(bytes(Lot().part("a", {7: 1}, 0, 0).part("b", {7: 2}, 0, 0))).values) == 2


def test_joined_files_are_lots_and_a_wafer_tested_again_counts_once(read):
    other, again = (
        Lot(">", "L2").wafer("W1").part("a", {7: 5, 8: 6}, 3, -4),
        Lot().wafer("W1").part("c", {7: 7, 8: 8}, 4, -4),
    )
    dataset = read(bytes(two_parts()) + bytes(other) + bytes(again))
    assert dataset.row_names == ["L1/a", "L2/a", "L1/c"]
    assert dataset.values[:, 0].tolist() == [1, 5, 7]


@pytest.mark.parametrize("bit", range(8))
@pytest.mark.parametrize(("field", "unusable_below"), [("test_flags", 6), ("parameter_flags", 3)])
def test_the_specifications_flags_make_a_result_missing(read, bit, field, unusable_below):
    lot = two_parts().begin().result(7, 5).result(8, 6, **{field: 1 << bit}).end("c")
    np.testing.assert_array_equal(
        read(bytes(lot), metric="gower").values[2], [5, NAN if bit < unusable_below else 6]
    )


def test_a_result_that_is_infinite_or_left_off_is_missing(read):
    lot = two_parts().begin().result(6, 5).result(7, np.inf).add(15, 10, "IBBBB", 8, 1, 0, 0, 0).end("c")
    np.testing.assert_array_equal(read(bytes(lot), metric="gower").values[2], [5, NAN, NAN])


def test_pins_and_tests_that_share_a_number_get_columns_and_a_repeat_counts_last(read):
    lot = Lot()
    for part in (0, 10):
        lot.begin().results(5, [part + 1, part + 2], "leak").result(6, part + 3, "hi").result(
            6, part + 4, "lo"
        )
        lot.result(7, 99, f"on channel {part}").result(7, part + 5, f"on channel {part}").end(str(part))
    dataset = read(bytes(lot))
    assert dataset.column_names == ["5 leak [0]", "5 leak [1]", "6 hi", "6 lo", "7 on channel 0"]
    assert dataset.values.tolist() == [[1, 2, 3, 4, 5], [11, 12, 13, 14, 15]]


def test_which_tests_and_parts_are_kept(read, refusal):
    lot = Lot().part("none", {}).part("early", {10: 1}).part("no 20", {10: 2, 30: 1})
    content = bytes(lot.part("a", {10: 3, 20: 1, 30: 2}).part("b", {10: 4, 20: 2, 30: 3, 40: 1}))
    dataset = read(content)
    assert (dataset.row_names, dataset.column_names) == (["a", "b"], ["10", "20", "30"])
    for count in ("1 part with no measurement", "1 test that under half of the 4", "2 of 4 measured parts"):
        assert count in " ".join(dataset.notes)
    assert read(content, metric="gower").values.shape == (4, 4)
    assert read(content, ignore=["20", "40"]).row_names == ["no 20", "a", "b"]
    assert read(content, columns=["40", "10"]).values.tolist() == [[1, 4]]
    assert "--metric gower" in refusal(bytes(Lot().part("a", {1: 1}).part("b", {2: 1})))


def test_a_file_cut_at_any_byte_is_refused_naming_where(refusal):
    whole = bytes(two_parts())
    for length in range(4, len(whole)):
        assert re.search(f"cut short.* ends at byte {length}, (inside|after) record", refusal(whole[:length]))
    assert f"byte {len(whole)}" in refusal(whole + whole[:3])
    assert f"break off at byte {len(whole) - 8}" in refusal(whole[:-8] + bytes(64))
    assert f"break off at byte {len(whole) - 8}" in refusal(whole[:-8] + whole)


def test_other_refusals(refusal, monkeypatch):
    assert "version 3" in refusal(b"\x02\x00\x00\x0a\x02\x03")
    assert "1 part and no usable parametric result" in refusal(bytes(Lot().part("a", {})))
    assert "0 parts" in refusal(bytes(Lot()))
    monkeypatch.setitem(sys.modules, "stdf_convert", None)
    assert "`formats` extra" in refusal(bytes(two_parts()))


@pytest.mark.parametrize("name", ["lot2.stdf", "lot3.stdf"])
def test_a_real_lot_equals_what_a_second_reader_finds(public_file, name):
    from pystdf.IO import Parser

    dies, results = {}, {}

    class Sink:
        def after_send(self, _, record):
            kind, fields = type(record[0]).__name__, dict(zip(record[0].fieldNames, record[1], strict=False))
            if kind == "Ptr" and not (fields["TEST_FLG"] & 0x3F or fields["PARM_FLG"] & 7):
                results[fields["TEST_NUM"]] = fields["RESULT"]
            elif kind == "Prr":
                dies[fields["X_COORD"], fields["Y_COORD"]] = (
                    fields["PART_ID"],
                    fields["HARD_BIN"],
                    results.copy(),
                )
                results.clear()

    with public_file(name).open("rb") as file:
        parser = Parser(inp=file)
        parser.addSink(Sink())
        parser.parse()
    dataset = load(str(public_file(name)), metric="gower")
    numbers = [int(column.split()[0]) for column in dataset.column_names]
    ours = {
        (part.x, part.y): (
            part.part_id,
            part.hard_bin,
            {n: v for n, v in zip(numbers, row, strict=True) if v == v},
        )
        for part, row in zip(dataset.parts, dataset.values.tolist(), strict=True)
    }
    assert ours == {place: die for place, die in dies.items() if die[2]}
    assert len(ours) == len(dataset.parts) > 700
