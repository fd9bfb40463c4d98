"""Files that can be read in two ways, and faults that must not be read past."""

import pickle

import pytest

from gmed.data.options import ReadOptions
from gmed.errors import InputError

YEARS = "2019,2020\n1.5,2.5\n3.5,4.5\n5.5,6.5\n"


@pytest.mark.parametrize(
    ("content", "flag", "setting", "first_row"),
    [
        ('a,b\n"1,234",5\n"2,500",6\n', "--decimal", {"decimal": "."}, [1234, 5]),
        ("a\tb\n1,234\t5\n2,500\t6\n", "--decimal", {"decimal": ","}, [1.234, 5]),
        ("a;b\n1.234;5\n2.500;6\n", "--decimal", {"decimal": ","}, [1234, 5]),
        ("a\tb\n1.200\t5\n950\t6\n", "--decimal", {"decimal": ","}, [1200, 5]),
        ("length\n1,5\n2,25\n3,5\n", "--decimal", {"decimal": ","}, [1.5]),
        ("1,05\n2,25\n3,5\n", "--delimiter", {"delimiter": ","}, [1, 5]),
        ("1;a|2\n3;b|4\n", "--delimiter", {"delimiter": "|"}, [2]),
        ("L0 11,7\nL1 -30,86\nL2 4,5\n", "--decimal", {"decimal": ","}, [11.7]),
        (YEARS, "--no-header", {"header": False}, [2019, 2020]),
        (YEARS, "--header", {"header": True}, [1.5, 2.5]),
        ("400,410,420\n1,2,2\n3,1,2\n2,2,5\n", "--header", {"header": True}, [1, 2, 2]),
        ("x,0.5,1.5\n1,2,3\n4,5,6\n", "--header", {"header": True}, [1, 2, 3]),
        ("rows,2\nname,x\na,1\nb,2\n", "--skip-rows", {"skip_rows": 1}, [1]),
        ("a,b\nfoo,bar\n1,2\n3,4\n5,6\n", "--skip-rows", {"skip_rows": 1}, [1, 2]),
    ],
)
def test_the_message_names_the_flag_that_settles_it(read, refusal, content, flag, setting, first_row):
    assert flag in refusal(content)
    assert read(content, **setting).values[0].tolist() == first_row


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("5\n", [[5]]),
        ("1,2\n", [[1, 2]]),
        ("x\n1\n", [[1]]),
        ("x,y\n1,2\n", [[1, 2]]),
        ("0\n1\n2\n3\n", [[0], [1], [2], [3]]),
        ("0,1\n2,3\n", [[0, 1], [2, 3]]),
        ("1,5\n2,25\n", [[1, 5], [2, 25]]),
        ("1,2,3\n4,5,6\n7,8,9\n10,11,12\n", [[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]),
        ("0,0\n0.5,1.5\n2.5,3.5\n4.5,5.5\n", [[0, 0], [0.5, 1.5], [2.5, 3.5], [4.5, 5.5]]),
        ("1.234,2.345\n3.456,4.567\n", [[1.234, 2.345], [3.456, 4.567]]),
        ("a;b\n1,234;0,5\n2,500;1\n", [[1.234, 0.5], [2.5, 1]]),
        ('a,b\n"1,234",0.5\n"2,500",1\n', [[1234, 0.5], [2500, 1]]),
        ("a;b\n1.5;0,5\n2.5;1\n", [[1.5, 0.5], [2.5, 1]]),
        ("id p\nA0 33,25\nA1 -41,5\n", [[33.25], [-41.5]]),
        ("size\n1\u00a0234\n12\u00a0345\n", [[1234], [12345]]),
        ("Lot 1,5\nLot 2,6\n", [[5], [6]]),
        ("Lot 1\t5\t7\nLot 2\t6\t8\n", [[5, 7], [6, 8]]),
        ("Lee, A;1,5\nKim, B;2,5\n", [[1.5], [2.5]]),
        ("2024-01-05 10:00,1.5\n2024-01-05 11:00,2.5\n", [[1.5], [2.5]]),
        ("id,x\n#17,1\n#18,2\n", [[1], [2]]),
        ("id,x\nA,1\n#18,2\nB,3\n", [[1], [2], [3]]),
        ("#,x\na,1\nb,2\n", [[1], [2]]),
        ("% share,x\n5,1\n6,2\n", [[5, 1], [6, 2]]),
        ("my value\n1.5\n2.5\n", [[1.5], [2.5]]),
        ("Results of March\nvalue\n1.5\n2.5\n", [[1.5], [2.5]]),
        ("Na\n1.5\n2.5\n", [[1.5], [2.5]]),
        ("id,x\n2021_03,1\n2021_04,2\n", [[1], [2]]),
        ("id,2019,2020\na,1,2\nb,3,4\n", [[1, 2], [3, 4]]),
        ("x,y,2020\n1,2,3\n4,5,6\n", [[1, 2, 3], [4, 5, 6]]),
        ("0,1\n0.5,1.0\n2.5,3.0\n4.5,5.0\n", [[0.5, 1], [2.5, 3], [4.5, 5]]),
        (",x\n1.5,2\n3.5,4\n", [[1.5, 2], [3.5, 4]]),
        ("x,ok\n1,True\n2,FALSE\n", [[1, 1], [2, 0]]),
        ("x,share\n1,12.5%\n2,7 %\n3,0\n", [[1, 0.125], [2, 0.07], [3, 0]]),
        ("kind,x\nmean,1\nmax,2\nmean,3\n", [[1], [2], [3]]),
    ],
)
def test_what_only_looks_ambiguous_is_read(read, content, values):
    assert read(content).values.tolist() == values


@pytest.mark.parametrize(
    ("content", "facts"),
    [
        ("x,y\n1,2\n3,abc\n5,6\n", ["row 1 (line 3)", "'y'", "'abc'"]),
        ("x,y\n1,abc\n3,4\n", ["row 0 (line 2)", "'y'", "'abc'"]),
        ("x,y\n1,2\n3,4\n5,about 6\n", ["row 2", "'about 6'"]),
        ("x\nabc\n1\n2\n", ["row 0", "'abc'"]),
        ("x\n1\n2\nabc\n", ["row 2", "'abc'"]),
        ("1.5,abc\n3,4\n5,6\n", ["line 1", "'abc'"]),
        ("1.5,\n3,4\n5,6\n", ["row 0", "column 1", "empty"]),
        ("a,,\nb,3,4\nc,5,6\n", ["row 0", "empty"]),
        ("id,x,y\na,,\nb,3,4\nc,5,6\n", ["row 0", "empty"]),
        ("id,x,y\nb,3,4\nc,5,6\nLot 7,,\n", ["row 2", "empty"]),
        ("id,p\nLot 0,\nLot 1,4\nLot 2,37\nLot 3,58\n", ["row 0", "empty"]),
        ("id,p,\nLot 0,64,\nLot 1,87,\nLot 2,abc,\n", ["row 2", "'abc'"]),
        ("abc,A0\n-11.71,A1\n15.8,A2\n13.89,A3\n", ["row 0", "'abc'"]),
        ("A0 62 0\nA1 53 56 41\nA2 20 31 63\n", ["line 1", "3 cells"]),
        ("p q id\n-3,5 30,5 L0\n-0,6 71,2 L1\n29,4 10,8 7 L2\n", ["line 4", "4 cells"]),
        ("x,y\n1,2\n#DIV/0!,4\n5,6\n", ["row 1", "#DIV/0!"]),
        ("x,y\n1,2\n#N/A,4\n5,6\n", ["row 1", "empty"]),
        ('x\n1\n""\n3\n', ["row 1", "empty"]),
        ("x,y\n1,2\n3,1_0\n5,6\n", ["'1_0'"]),
        ("x;y\n1;2,5\n3;4.5\n5;6,5\n", ["row 1", "'4.5'"]),
        ("x,y\n1,2\n3,4%\n5,6\n", ["row 1", "'4%'"]),
        ("x,y\n1,2\n3,true\n5,6\n", ["row 1", "'true'"]),
        ("x,y\n1,2\n3\n5,6\n", ["line 3", "1 cell"]),
        ("x,y\n1,2\n3,4,5\n5,6\n", ["line 3", "3 cells"]),
        ("x,y\n1,2\n3,4\n5", ["line 4", "1 cell"]),
        ("id,x\na,2\nb,4\nc", ["line 4", "1 cell"]),
        ("1,2\n3,4,5\n6,7,8\n", ["line 1", "2 cells"]),
        ("1 2 3\n4 5\n6 7 8\n", ["line 2", "2 cells"]),
        ("x,y\n1,5,2,5\n3,5,4,5\n", ["line 2", "4 cells"]),
        ("1\t2\t3\n4\t\t6\n7\t8\t9\n", ["row 1", "empty"]),
        ('id,x\n"a,1\nb,2\n', ["line 2", "never closed"]),
        ('id,x\n"a,1\n"b",2\n"c",3\n', ["line 2", "never closed"]),
        ("x,y\n1,2\n3\0\0\0\0,4\n", ["line 3", "zero byte"]),
        ("", ["no data"]),
        ("\n \n,,\n# nothing\n", ["no data"]),
        ("x,y\n", ["no data rows"]),
        ("a,b\nred,up\nred,down\n", ["no column", "gower"]),
        ('{"x": [1, 2]}', ["JSON"]),
        ("<html><table>", ["HTML"]),
        (pickle.dumps([1, 2]), ["pickle"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ["not a table"]),
        (b"\x1f\x8b\x08\0\0\0\0\0", ["cut short"]),
    ],
)
def test_a_fault_is_named(refusal, content, facts):
    message = refusal(content)
    assert all(fact in message for fact in facts), message


def test_a_first_row_that_may_be_names_gets_a_warning(read):
    assert "--header" in read("0,1,2\n5,1,7\n0,9,2\n4,4,1\n").warnings[0]
    assert "--no-header" in read("0,1\n0.5,1.0\n2.5,3.0\n4.5,5.0\n").warnings[0]


def test_a_wrong_option_is_not_read_past(refusal):
    assert "--decimal" in refusal("x;y\n1,5;2\n2,5;3\n", decimal=".")
    assert "--encoding" in refusal("x,é\n1,2\n".encode("cp1252"), encoding="utf-8")
    assert "--skip-rows" in refusal("1,2\n", skip_rows=5)
    assert "not a workbook" in refusal("1,2\n", sheet="Data")


@pytest.mark.parametrize(
    "setting",
    [{"delimiter": "ab"}, {"delimiter": ""}, {"decimal": ";"}, {"encoding": "zip"}, {"skip_rows": -1}],
)
def test_a_bad_option_is_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        ReadOptions(**setting)
