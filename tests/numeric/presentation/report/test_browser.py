"""The report in headless Chromium, from a local file."""

import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from derive.cli import main

# The report allows no scripts of its own, so a page around it holds it in frames and measures them.
MEASURE = """<pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    plots: [...page.images].filter(image => image.naturalWidth > 0 && image.width >= 300).length,
    columns: new Set([...page.querySelectorAll("figure")].map(each => Math.round(each.offsetLeft / 100))).size,
    noticeEnd: (page.querySelector(".status") ?? page.querySelector(".finding")).getBoundingClientRect().bottom,
  })));
</script>"""


pytestmark = pytest.mark.slow


@pytest.fixture
def visit(tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        (pytest.fail if os.environ.get("BYPARTS_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")

    def visit(page, action):
        flags = "--headless", "--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"
        command = [browser, *flags, f"--user-data-dir={tmp_path / 'profile'}", action, page.as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()

    return visit


def on_desktop_and_phone(report, visit):
    source, frames = html.escape(report.read_text(encoding="utf-8")), report.with_name("frames.html")
    holders = [f'<iframe width="{width}" height="667" srcdoc="{source}"></iframe>' for width in (1280, 360)]
    frames.write_text("".join(['<!DOCTYPE html><meta charset="utf-8">', *holders, MEASURE]), encoding="utf-8")
    return json.loads(re.search("<pre>(.*?)</pre>", visit(frames, "--dump-dom"))[1])


def test_the_report_suits_a_desktop_a_phone_and_a_printer(visit, tmp_path):
    report, printed = tmp_path / "fit.html", tmp_path / "fit.pdf"
    assert main(["fit", "aarset", "--report", str(report)]) == 0
    for view, columns in zip(on_desktop_and_phone(report, visit), (2, 1), strict=True):
        assert (view["overflow"], view["plots"], view["columns"]) == (0, 7, columns)  # nothing fits, so no burn-in
        assert view["noticeEnd"] < 667
    visit(report, f"--print-to-pdf={printed}")
    assert 2 <= len(re.findall(rb"/Type /Page\b", printed.read_bytes())) <= 4


def test_each_further_question_has_a_plot_and_long_labels_fit_a_phone(visit, tmp_path):
    rng, data, report = np.random.default_rng(0), tmp_path / "fleet.csv", tmp_path / "fit.html"
    lives = 1000 * rng.weibull(3, 200) * rng.random(200)
    causes = rng.choice(["wear", "corrosion_of_the_outer_bearing_race", ""], 200)
    lots = rng.choice(["A", "Supplier_with_a_very_long_name_2024_week_17"], 200)
    rows = [",".join(map(str, row)) for row in zip(lives, causes, lots, strict=True)]
    data.write_text("\n".join(["hours,cause,lot", *rows]), encoding="utf-8")
    questions = "--group", "lot", "--modes", "cause", "--forecast", "200", "--b-life", "1", "--at", "100"
    assert main(["fit", str(data), *questions, "--report", str(report)]) == 0
    for view in on_desktop_and_phone(report, visit):
        assert (view["overflow"], view["plots"]) == (0, 8 + 4)
