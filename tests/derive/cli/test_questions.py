"""The further questions of `derive fit`, as a user asks them. Their figures are checked in tests/numeric/inference."""

import base64
import json
import re
import shlex

import numpy as np
import pytest

from derive.cli import main

LABEL = "$x^$ <b>[red]\x1b[2J"  # is markup to Matplotlib, a browser, Rich and a terminal


@pytest.fixture
def run(capsys):
    def run(file, *arguments):
        status = main(["fit", str(file), "--model", "weibull", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def write(path, header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    return path


@pytest.fixture
def fleet(tmp_path):
    rng = np.random.default_rng(0)
    lots = np.repeat(["A", LABEL], 100)
    lives = np.array([np.repeat([1000, 500], 100) * rng.weibull(2, 200), 2000 * rng.weibull(2, 200), [900] * 200])
    causes = np.array(["wear", f"{LABEL}s", ""])[lives.argmin(axis=0)]
    serials = [f"SN{number}" for number in range(200)]
    return write(tmp_path / "fleet.csv", "hours,cause,lot,serial", lives.min(axis=0), causes, lots, serials)


@pytest.fixture
def survivors(tmp_path):
    return write(tmp_path / "test.csv", "time,status,count", [1500], ["S"], [20])


def test_json(run, fleet):
    questions = "--group", "lot", "--modes", "cause", "--forecast", 100, "--forecast", 300, "--predict", "1 of 10"
    status, out, _ = run(fleet, *questions, "--b-life", 1, "--b-life", 0.5, "--profile", "b1", "--json")
    found = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and found["group_test"]["p_value"] < 0.001
    for parts in (found["groups"], found["modes"]):
        assert sum(part["failures"] for part in parts.values()) == found["failures"]
        assert all(part["life"]["b1"]["method"] == "profile" for part in parts.values())
    assert list(found["groups"]) == [LABEL, "A"]
    assert sum(mode["share"] for mode in found["modes"].values()) == pytest.approx(1)
    assert [each["horizon"] for each in found["forecast"]] == [100, 300]
    assert all(each["interval"][0] < each["expected"] < each["interval"][1] for each in found["forecast"])
    (first,) = found["prediction"]
    assert (first["rank"], first["units"]) == (1, 10) and first["interval"][0] < found["life"]["b1"]["value"]
    assert found["life"]["b0.5"]["value"] < found["life"]["b1"]["value"] < found["life"]["b10"]["value"]


@pytest.mark.slow
def test_the_words_and_the_page_keep_labels_as_text(run, fleet, tmp_path):
    report = tmp_path / "fit.html"
    status, out, err = run(fleet, "--group", "lot", "--modes", "cause", "--forecast", 100, "--report", report)
    page, spelled = report.read_text("utf-8"), LABEL.replace("\x1b", r"\x1b")
    assert (status, err) == (0, "")
    assert spelled in out and "\x1b" not in out + page
    assert "&lt;b&gt;[red]" in page and "<b>[red]" not in page
    for sentence in (
        "The groups differ",
        "causes are independent",
        "beyond the ages seen",
        "the sum of their",
    ):
        assert sentence in out and sentence in page
    plots = dict(re.findall(r'alt="Plot: (.*?)" src="data:image/svg\+xml;base64,(.*?)"', page))
    assert "Failures to come" in plots
    for title in ("Survival by group", "Failures by mode"):
        assert b"x^" in base64.b64decode(plots[title])


def test_a_rejected_group_is_said_to_be_so_above_its_figures(run, tmp_path):
    rng = np.random.default_rng(0)
    lives = np.concatenate([rng.weibull(2, 200), rng.weibull(8, 200) * np.repeat([0.2, 1], 100)])
    out = run(write(tmp_path / "lots.csv", "time,lot", lives, np.repeat(["A", "B"], 200)), "--group", "lot")[1]
    assert out.index("The data reject weibull for B (p <") < out.index("\nGroups\n")


def test_modes_under_stress_say_where_they_hold_and_that_one_law_goes_astray(run, tmp_path):
    """At 5 volts the true scales are 8,944 for arcs and 2,468 for wear, so wear leads there, though not in the test."""
    rng = np.random.default_rng(3)
    volts = rng.choice([10, 20, 30], 300)
    lives = np.array([1e5 / volts**1.5 * rng.weibull(2, 300), 4e3 / volts**0.3 * rng.weibull(4, 300)])
    causes = np.array(["arc", "wear"])[lives.argmin(axis=0)]
    file = write(tmp_path / "test.csv", "hours,cause,volts", lives.min(axis=0), causes, volts)
    found = json.loads(run(file, "--modes", "cause", "--inverse-power", "volts", "--use", "volts=5", "--json")[1])
    words = " ".join(found["findings"])
    assert "The mode wear" in words and "in the end, at the use level, is" in words
    assert "outside the interval by one law" in words


def test_a_share_from_a_few_failures_is_told_as_its_range(run, tmp_path):
    few = write(tmp_path / "few.csv", "hours,cause", [120, 340, 410, 520, 700, 950], ["wear", "crack", "wear"] * 2)
    found = json.loads(run(few, "--modes", "cause", "--json")[1])
    assert "in the end is not settled by these data (95% interval: " in " ".join(found["findings"])
    wear, crack = found["modes"]["wear"], found["modes"]["crack"]
    assert wear["share_interval"][0] < 0.5 < wear["share"] < wear["share_interval"][1]
    assert wear["mean_without_interval"] == crack["life"]["mean"]["interval"]


def test_failed_says_which_codes_are_modes(run, fleet):
    found = json.loads(run(fleet, "--modes", "cause", "--failed", "wear", "--json")[1])
    assert list(found["modes"]) == ["wear"]
    assert found["modes"]["wear"]["failures"] == fleet.read_text("utf-8").count("wear")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--group plant", "no column 'plant'"),
        ("--modes reason", "no column 'reason'"),
        ("--group cause", "the group is blank"),
        ("--group serial", "serial numbers"),
        ("--modes serial", "serial numbers"),
        ("--forecast -5", "horizon"),
        ("--predict '11 of 10'", "rank of a failure among 10 units"),
        ("--predict '1 of 0'", "new units from 1"),
        ("--predict first", "1 of 10"),
        ("--b-life 100", "percentage"),
        ("--status none --profile b0", "percentage"),
    ],
)
def test_bad_questions_exit_2(run, fleet, arguments, cause):
    status, out, err = run(fleet, *shlex.split(arguments))
    assert (status, out) == (2, "") and cause in err


def test_a_test_with_no_failures(run, survivors, tmp_path):
    status, _, err = run(survivors, "--fix", "shape=2")
    assert status == 1 and "Give --bound" in err
    status, _, err = run(survivors, "--bound")
    assert status == 1 and "--fix shape=VALUE" in err
    status, _, err = run(survivors, "--fix", "shape=2", "--bound", "--forecast", 10)
    assert status == 2 and "Leave out --forecast" in err

    asked = "--fix", "shape=2", "--at", 1000, "--bound"
    found = json.loads(run(survivors, *asked, "--json")[1], parse_constant=pytest.fail)
    assert (found["status"], found["estimates"]["scale"]) == ("bound", None)
    assert found["intervals"]["scale"] == [pytest.approx(1500 * (20 / np.log(20)) ** 0.5), None]
    assert found["reliability"][0]["interval"] == pytest.approx([0.05 ** (1 / 45), 1])
    status, out, _ = run(survivors, *asked, "--report", tmp_path / "bound.html")
    for text in (out, (tmp_path / "bound.html").read_text("utf-8")):
        assert "the scale is at least 3,876. The reliability at 1000 is at least 0.9356" in text


@pytest.mark.slow
def test_the_discrete_weibull_gets_the_method_of_proportions(capsys, tmp_path):
    file = write(tmp_path / "cycles.csv", "cycles,count", [1, 2, 3, 4], [2000, 3904, 2754, 1342])
    assert main(["fit", str(file), "--model", "discrete-weibull", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["proportion_estimates"]["shape"] == pytest.approx(2)
    assert main(["fit", str(file), "--model", "discrete-weibull"]) == 0
    assert re.search("proportions.*shape 2,", capsys.readouterr().out, re.IGNORECASE)


def test_the_help_puts_every_flag_in_a_group(capsys):
    assert main(["fit", "--help"]) == 0
    titles = re.findall(r"╭─ (.*?) ─", capsys.readouterr().out)
    assert "Further questions" in titles and "Parameters" not in titles
