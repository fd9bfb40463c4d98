import html
import json
import os
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from gmed.errors import InputError
from gmed.report.plots.convergence import quartiles_at
from gmed.report.plots.standalone import write_convergence_svg
from gmed.text import printable
from tests.report.support import AWKWARD_LABELS, foreign, report, spread, store, tool

WIDTHS = (1280, 360)
# Frames, because headless Chromium will not make its window as narrow as a phone.
PROBE = """<!DOCTYPE html><meta charset="utf-8">%s<pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify([0, 1].map(i => {
  const page = frames[i].document, all = query => [...page.querySelectorAll(query)];
  return {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    fetched: frames[i].performance.getEntriesByType("resource").map(entry => entry.name),
    injected: all("script, b, img").length,
    labels: all("tbody th bdi").map(label => label.textContent),
    plots: all("svg").map(plot => plot.getBoundingClientRect().toJSON()),
    plotText: all("svg text").map(text => text.textContent),
    ids: all("[id]").map(element => element.id),
  };
}));
</script>"""


@pytest.fixture(scope="module")
def views(tmp_path_factory):
    """What Chromium makes of a report at each width."""
    folder = tmp_path_factory.mktemp("page")
    browser = tool("chromium", "chromium-browser", "google-chrome")
    store(folder, dict.fromkeys(AWKWARD_LABELS, (1, 2)), title="<b>" + "wide" * 50, dataset='"><img src=x>')
    for k in range(1, 6):
        store(folder, {"pam": spread(20), "mine": spread(10)}, experiment="many", k=k, bound=9.0)
    foreign(folder / "a.csv", {"pam-vns3-r": spread(9500), "pam": spread(9900)}, "chess", 50, "sqeuclidean")
    page = html.escape(report(folder, "--format", "html"))
    frames = "".join(f'<iframe width="{width}" srcdoc="{page}"></iframe>' for width in WIDTHS)
    (folder / "probe.html").write_text(PROBE % frames, encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += [
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        browser,
        *flags,
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        (folder / "probe.html").as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True).stdout
    return dict(zip(WIDTHS, json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1])), strict=True))


@pytest.mark.parametrize("width", WIDTHS)
def test_the_page_fits_its_window_and_fetches_nothing(views, width):
    view = views[width]
    assert (view["overflow"], view["fetched"]) == (0, [])
    assert len(view["plots"]) == 5  # Another program's CSV has no traces.
    assert all(
        plot["width"] > 300 and plot["height"] > 100 and plot["right"] <= width for plot in view["plots"]
    )
    assert len(set(view["ids"])) == len(view["ids"])


def test_labels_stay_text_in_tables_and_plots(views):
    view = views[WIDTHS[0]]
    assert view["injected"] == 0
    assert set(map(printable, AWKWARD_LABELS)) <= set(view["labels"])
    for label in ("<b>", "$\\frac$", "_u", "遗传算法"):
        assert view["plotText"].count(label) == 2


def test_an_algorithm_has_one_colour_everywhere(tmp_path):
    store(tmp_path, {"pam-vns1": spread(1), "mine": spread(2)}, experiment="a")
    store(tmp_path, {"other": spread(1), "mine": spread(2), "pam-vns1": spread(3)}, experiment="b")
    page = report(tmp_path, "--format", "html")
    swatches = set(re.findall(r'background: (#\w+)"></i><bdi>(.*?)</bdi>', page))
    assert len(swatches) == len(dict(swatches)) == 3
    colour = {label: colour for colour, label in swatches}
    plots = re.findall("<svg.*?</svg>", page, re.DOTALL)
    assert [colour["other"] in plot for plot in plots] == [False, False, True, True]
    assert all(colour["mine"] in plot and colour["pam-vns1"] in plot for plot in plots)
    assert report(tmp_path, "--format", "html") == page


def test_a_variant_keeps_its_algorithms_colour_until_they_meet(tmp_path):
    def colours():
        return set(re.findall(r'background: (#\w+)"></i>', report(tmp_path, "--format", "html")))

    store(tmp_path, {"pam-vns1": [1, 2]}, experiment="a")
    store(tmp_path, {"restarted": [1, 2]}, experiment="b", name="pam-vns1")
    assert len(colours()) == 1
    store(tmp_path, {"pam-vns1": [1, 2]}, experiment="b")
    assert len(colours()) == 2


def test_quartiles_hold_ended_runs_and_wait_for_late_ones():
    traces = [[(1, 10), (3, 0)], [(1, 20)], [(1, 30), (4, 4)], [(2, 40)], [(3, 50)]]
    expected = [[np.nan, 20, 20, 4], [np.nan, 30, 30, 20], [np.nan, np.nan, 40, 40]]
    np.testing.assert_array_equal(quartiles_at(traces, np.array([0.5, 1, 2.5, 9])), expected)
    assert quartiles_at([[(0, 0)], [(0, 8)]], np.array([1.0])).ravel().tolist() == [2, 4, 6]


def test_a_convergence_plot_stands_alone(tmp_path):
    store(tmp_path, {"pam": spread(20), "a & b": spread(10)})
    write_convergence_svg(tmp_path, "points.csv", tmp_path / "plot.svg")
    texts = set(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert {"pam", "a & b", "Seconds", "Gap to best run (%)"} <= texts
    with pytest.raises(InputError, match="0 tables on chess"):
        write_convergence_svg(tmp_path, "chess", tmp_path / "plot.svg")
