import base64
import io
import re
from html.parser import HTMLParser
from importlib.metadata import version

import pytest
from rich.console import Console

import numeric
from derive.cli import main
from numeric import datasets
from numeric.presentation.account import Account
from numeric.presentation.report.page import page as page_of
from numeric.presentation.section import Picture, Section, Table
from numeric.presentation.terminal import show_fit

pytestmark = pytest.mark.filterwarnings("error")
MARKUP = "<script>x</script><b>&lt{{7*7}}"


class Page(HTMLParser):
    """A page's words and its elements."""

    def __init__(self, path):
        super().__init__()
        self.source, self.elements, self.pieces = path.read_text(encoding="utf-8"), [], []
        self.feed(self.source)
        self.text = " ".join(" ".join(self.pieces).split())
        self.plots = {
            attributes["alt"].removeprefix("Plot: "): base64.b64decode(attributes["src"].partition(",")[2]).decode()
            for tag, attributes in self.elements
            if tag == "img"
        }

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.pieces.append(data)


@pytest.fixture
def report(tmp_path):
    def report(*arguments):
        assert main(["fit", *map(str, arguments), "--report", str(tmp_path / "fit.html")]) == 0
        return Page(tmp_path / "fit.html")

    return report


def test_an_ordinary_fit_has_every_part_and_needs_no_network(report):
    page = report("electrical", "--mission", 1000)
    parts = [
        "The data do not show flawed units",
        "Under gompertz, the mean life is 2,193 (95% interval: ",
        "The models that fit disagree about the best burn-in",
        "for a mission of 1,000 cycles",
        "Estimates",
        "Baker's model, lambda-weibull",
        "137% longer (95% interval: ",
        "The models that were asked",
        "60 failed at a known time",
        f"byparts {version('byparts')} with derive fit electrical --mission 1000 --report",
    ]
    places = [page.text.index(part) for part in parts]
    assert places == sorted(places)
    assert "Read this first" not in page.text
    assert len(page.plots) == 8
    addresses = [value for _, each in page.elements for name, value in each.items() if name in ("src", "href")]
    assert all(address.startswith("data:") for address in addresses)
    assert not re.search(r"url\(|@import|<script|<link|https?://", page.source)
    assert not any(re.search(r'href="[^#]|url\([^#]|<script', svg) for svg in page.plots.values())


@pytest.mark.slow
def test_an_unusual_fit_is_announced_at_the_top(report):
    page = report("aarset")
    assert [each["class"] for tag, each in page.elements if tag == "section"] == ["finding", "status"]
    assert "limit" in page.source.partition('class="status"')[2].partition(".")[0]
    assert "shape infinite - - scale 86 - - xi 1.375 -" in page.text


@pytest.mark.slow
def test_a_flat_fit_gives_ranges_and_no_single_values(model, tmp_path):
    fit = numeric.fit(model("lambda-weibull"), datasets.load("integrated_circuits"))
    numeric.write_report(numeric.summarise(fit), tmp_path / "fit.html")
    page = Page(tmp_path / "fit.html")
    assert "shape not settled - - scale not settled - - xi not settled" in page.text
    assert re.search(r"mean life not settled \S+ or more", page.text)
    assert "Mean residual life" not in page.plots


def test_users_text_stays_text(report, tmp_path):
    file = tmp_path / "R&D $x$ é.csv"
    rows = [f"{time * level},{level}" for time in (3, 7, 12, 20) for level in (1, 2)]
    file.write_text("\n".join([f'time,"{MARKUP}"', *rows]), encoding="utf-8")
    page = report(file, "--model", "weibull", "--log-linear", MARKUP, "--unit", MARKUP + "\x1b")
    assert f"Reliability report: {file.name}" in page.text
    assert f"Times are in {MARKUP}\\x1b." in page.text
    assert f"centre of the test ({MARKUP} 1.5)" in page.text
    assert "<script" not in page.source
    assert not any("<script" in re.sub("<!--.*?-->", "", svg) for svg in page.plots.values())


@pytest.mark.slow
def test_a_bootstrap_gives_the_burn_in_an_interval(report):
    page = report("aarset", "--model", "power-weibull", "--bootstrap", 20, "--seed", 1, "--jobs", 1)
    assert "bootstrap interval for the burn-in" in page.text


@pytest.mark.slow
def test_a_defective_fit_from_python(model, tmp_path):
    fit = numeric.fit(model("defective-weibull"), datasets.load("integrated_circuits"))
    numeric.write_report(numeric.summarise(fit), tmp_path / "fit.html", unit="hours")
    page = Page(tmp_path / "fit.html")
    for part in (
        "the share of units that ever fail is 0.67% (95% interval: ",
        "p 0.006744",
        "The mean life is infinite",
        "from Python",
    ):
        assert part in page.text
    assert "Survival" in page.plots


def test_the_name_of_the_report_is_checked(tmp_path, capsys):
    assert main(["fit", "electrical", "--report", str(tmp_path / "data.csv")]) == 2
    assert ".html" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_doubt_about_the_file_comes_first(report, tmp_path):
    (file := tmp_path / "sites.csv").write_text("hours,volts <b>\n5,90\n9,50\n14,90\n30,50\n")
    page = report(file, "--model", "weibull")
    assert "Read this first. The units are pooled" in page.text
    assert page.text.count("levels of column 'volts <b>'") == 1


def test_a_further_answer_is_shown_in_every_form(model):
    summary = numeric.summarise(numeric.fit(model("weibull"), datasets.load("generators")))
    picture = Picture("Spares", "A line.", lambda ax: ax.plot([0, 1]))
    answer = Section("Spares", [MARKUP], Table(["lot", "need"], [["<A>", "7"]]), picture=picture, document={"need": 7})
    account = Account(summary, answers=[answer])
    out = Console(file=io.StringIO(), markup=False)
    show_fit(out, account)
    assert re.search(r"<A> +7", out.file.getvalue())
    assert account.document()["need"] == 7
    source = page_of(account)
    assert "&lt;A&gt;" in source and "Plot: Spares" in source and "<script" not in source
