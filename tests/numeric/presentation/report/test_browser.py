"""The report in headless Chromium, from a local file."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from derive.cli import main

# The report allows no scripts of its own, so a page around it holds it in frames and measures them.
MEASURE = """<pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    plots: [...page.images].filter(image => image.naturalWidth > 0 && image.width >= 300).length,
    columns: new Set([...page.querySelectorAll("figure")].map(each => Math.round(each.offsetLeft / 100))).size,
    noticeEnd: page.querySelector(".status").getBoundingClientRect().bottom,
  })));
</script>"""


@pytest.mark.slow
def test_the_report_suits_a_desktop_a_phone_and_a_printer(tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        (pytest.fail if os.environ.get("BYPARTS_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")

    def visit(page, action):
        flags = "--headless", "--no-sandbox", "--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"
        command = [browser, *flags, f"--user-data-dir={tmp_path / 'profile'}", action, page.as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()

    report, frames, printed = (tmp_path / name for name in ("fit.html", "frames.html", "fit.pdf"))
    assert main(["fit", "aarset", "--report", str(report)]) == 0
    source = html.escape(report.read_text(encoding="utf-8"))
    holders = [f'<iframe width="{width}" height="667" srcdoc="{source}"></iframe>' for width in (1280, 360)]
    frames.write_text("".join(['<!DOCTYPE html><meta charset="utf-8">', *holders, MEASURE]), encoding="utf-8")
    desktop, phone = json.loads(re.search("<pre>(.*?)</pre>", visit(frames, "--dump-dom"))[1])
    for view, columns in ((desktop, 2), (phone, 1)):
        assert (view["overflow"], view["plots"], view["columns"]) == (0, 8, columns)
        assert view["noticeEnd"] < 667
    visit(report, f"--print-to-pdf={printed}")
    assert 2 <= len(re.findall(rb"/Type /Page\b", printed.read_bytes())) <= 4
