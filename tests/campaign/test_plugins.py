from pathlib import Path

import pytest

from gmed.runs.reading import read_results
from tests.campaign.support import ROOT, gmed, plan_of, rows, write_spec

PLUGIN = """
from kmedoids_core import register

@register("mine")
def mine(problem, budget, rng):
    "Starts where a helper says."
    from tools.offsets import first
    return range(first(), first() + problem.k)
"""
SLOW_TO_COMPILE = """
import functools, time
import numba
from numba.extending import overload
from kmedoids_core import register

def first_row(): ...

delay = functools.cache(time.sleep)

@overload(first_row)
def compile_first_row():
    delay(3.5)
    return lambda: 7

kernel = numba.njit(lambda: first_row())

@register("slow")
def slow(problem, budget, rng):
    return [kernel(), 0, 1]
"""


def write_plugin(first=5):
    Path("code/tools").mkdir(parents=True, exist_ok=True)
    Path("code/mine.py").write_text(PLUGIN)
    Path("code/tools/offsets.py").write_text("from .values import FIRST\ndef first():\n    return FIRST\n")
    Path("code/tools/values.py").write_text(f"FIRST = {first}\n")
    return "code/mine.py"


def config_id(*plugins):
    return plan_of(write_spec(algorithms=["mine"]), plugins).configurations[0].config_id


def test_all_code_that_a_plugin_imports_defines_its_runs():
    original = config_id(write_plugin())
    assert config_id(write_plugin(first=6)) != original
    write_plugin()
    Path("code/unrelated.py").write_text("x = 1")
    Path("code/mine.py").write_bytes(PLUGIN.replace("\n", "\r\n").encode())
    Path("code").rename("moved")
    assert config_id("moved/mine.py") == original
    Path("moved/mine.py").write_text(PLUGIN + "x = 1\n")
    assert config_id("moved/mine.py") != original


def test_workers_run_the_code_as_it_was_when_the_command_began():
    # This run edits the helper before the plug-in's first use of it.
    edit = "open('code/tools/values.py', 'w').write('FIRST = 9')"
    Path("editor.py").write_text(
        PLUGIN.replace('"mine"', '"editor"').split('    "Starts')[0] + f"    {edit}\n    return [0, 1, 2]"
    )
    spec = write_spec(algorithms=["editor", "mine"], runs=1)
    assert gmed("run", spec, "--plugin", write_plugin(), "--plugin", "editor.py", "--jobs", 1).exit_code == 0
    assert Path("code/tools/values.py").read_text() == "FIRST = 9"
    assert [row["medoids"] for row in rows()] == ["0 1 2", "5 6 7"]


def test_a_plugins_compilation_is_neither_charged_nor_a_hang():
    Path("slow.py").write_text(SLOW_TO_COMPILE)
    spec = write_spec(algorithms=["slow"], budget="100ms", runs=1)
    assert gmed("run", spec, "--plugin", "slow.py").exit_code == 0
    assert float(rows()[0]["seconds"]) < 3


def test_entry_points(monkeypatch):
    Path("site/theirs-1.0.dist-info").mkdir(parents=True)
    Path("site/theirs.py").write_text("def search(problem, budget, rng):\n    return [4, 2, 9]\n")
    Path("site/theirs-1.0.dist-info/METADATA").write_text("Name: theirs\nVersion: 1.0\n")
    points = "[gmed.algorithms]\ntheir-search = theirs:search\nbroken = absent_module:search\n"
    Path("site/theirs-1.0.dist-info/entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend("site")
    assert "their-search" in gmed("algorithms").stdout
    result = gmed("run", write_spec(algorithms=["their-search"], runs=1))
    assert result.exit_code == 0 and "entry point broken" in result.stderr
    assert [(row["medoids"], row["role"]) for row in rows()] == [("2 4 9", "new")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "registers no algorithm"),
        ("def broken(:", "SyntaxError"),
        ("\n1 / 0", "ZeroDivisionError: division by zero (mine.py, line 2)"),
        ("raise SystemExit", "SystemExit"),
        (PLUGIN.replace('"mine"', '"PAM"'), "built-in"),
        (None, "No such file"),
    ],
)
def test_a_bad_plugin_is_refused(text, message):
    if text:
        Path("mine.py").write_text(text)
    result = gmed("run", write_spec(algorithms=["pam"]), "--plugin", "mine.py")
    assert result.exit_code == 2 and "mine.py" in result.stderr and message in result.stderr


def test_two_plugins_cannot_share_a_name():
    Path("other.py").write_text(PLUGIN + "x = 1")
    result = gmed("algorithms", "--plugin", write_plugin(), "--plugin", "other.py")
    assert result.exit_code == 2 and "already registered 'mine'" in result.stderr


def test_a_spec_alone_runs_no_code():
    Path("mine.py").write_text("open('ran', 'w').close()")
    for name in ("mine", "mine.py", "mine:search"):
        assert gmed("run", write_spec(algorithms=[name])).exit_code == 2
    assert not Path("ran").exists()


def test_the_example_and_the_peer():
    pytest.importorskip("kmedoids")
    plugins = ["--plugin", ROOT / "examples/random_swaps.py", "--plugin", ROOT / "benchmarks/peer_plugin.py"]
    flags = [
        "--algorithms",
        "random-swaps,two-swaps,peer-fasterpam",
        "--iterations",
        30,
        "--runs",
        1,
        "--jobs",
        1,
    ]
    assert gmed("run", ROOT / "examples/random_swaps.yaml", *plugins, *flags).exit_code == 0
    results = read_results(["results"])
    swaps, _, peer = results.runs
    assert swaps.objective < results.trace(swaps)[0][1]
    assert peer.objective == pytest.approx(2610.11757)
