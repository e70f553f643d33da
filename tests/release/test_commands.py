"""Each command of release 0.1, with its flags, exit statuses and JSON keys."""

import math
from pathlib import Path

import pytest

import derive

EXPONENTIAL = "--model OLD --fix shape=1 --fix xi=0"
COSTS = "--mission 100 --target-hazard 0.003 --cost-per-time 0.01 --cost-in-burn-in 20 --cost-in-field 500 --factor 2"
BURN_INS = {"burn_in", "burn_in_for_mission", "burn_in_for_hazard", "burn_in_for_cost"}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("request_", "survival"),
    [
        ("--pdf '2*t/a^2' --support '0, a' --range 'a=(0,inf)' --typical a=1,3 --by none", 0.75),
        pytest.param("--survival 'exp(-t/a)' --by none", math.exp(-0.5), marks=slow),
        pytest.param("--cdf '1 - exp(-t/a)' --by none", math.exp(-0.5), marks=slow),
        pytest.param("--hazard '1/a' --by none", math.exp(-0.5), marks=slow),
        pytest.param("--cumhazard 't/a' --by none", math.exp(-0.5), marks=slow),
        pytest.param("--pdf '2*t/a^2' --support '0, a' --u t", 0.25, marks=slow),
        pytest.param("--survival 'exp(-t/a)' --v 'exp(-t/a)'", 1.5 * math.exp(-0.5), marks=slow),
    ],
)
def test_derive(command, request_, survival):
    document = command(f"{request_} --name mine --out models --json")
    assert {"model", "module", "report", "formulas", "checks"} <= set(document)
    assert {"name", "status", "detail"} <= set(document["checks"][0])
    assert Path(document["report"]) == Path("models/mine.md")
    assert derive.load(document["module"]).sf(1, a=2) == pytest.approx(survival)


def test_list(command):
    assert "weibull" in command("list")
    assert "weibull" in str(command("list --json"))


def test_check(command):
    verdict = command("check weibull --by none --claim 'mean = 1/a' --let a=1/scale --fix shape=1 --json")
    assert {"model", "quantity", "status", "detail", "right", "factor", "letters"} <= set(verdict)
    verdicts = command("check exponential --by none --claim 'mean = scale' --claim 'variance = scale' --json", 1)
    assert [one["status"] for one in verdicts] == ["proved", "false"]
    assert "no-such" in command("check no-such --claim 'mean = 1'", 2)


def test_fit(command):
    flags = "--at 1000 --level 0.9 --profile shape --bootstrap 3 --seed 1 --jobs 1 --report fit.html --unit cycles"
    document = command(f"fit electrical --model OLD {flags} {COSTS} --json")
    assert document["level"] == 0.9
    assert document["interval_methods"]["shape"] == "profile"
    assert "bootstrap" in document
    assert set(document["ageing"]) >= BURN_INS
    assert "cycles" in Path("fit.html").read_text("utf-8")
    assert "--bootstrap" in command("fit electrical --scheduler tcp://127.0.0.1:1", 2)


@pytest.mark.parametrize(
    ("text", "flags", "scale"),
    [
        ("a;b;c\n1,5;x;2\n3;y;1\n", "--time a --status b --failed x --count c --separator ';' --decimal ,", 3),
        ("a,b\n1,3\n2,6\n", "--entry a --time b --status none --encoding cp1251", 3),
        ("a,b\n1,3\n2,\n", "--failures a --suspensions b", 3),
        ("a,b\n0,1\n1,\n", "--start a --end b", 1 / math.log(2)),
        ("1,2\n4,5\n", "--time all --separator comma", 3),
    ],
)
def test_the_flags_that_read_a_file(command, text, flags, scale):
    Path("lives.csv").write_text(text)
    assert command(f"fit lives.csv {EXPONENTIAL} {flags} --json")["estimates"]["scale"] == pytest.approx(scale, 1e-5)


def test_a_sheet(command):
    from openpyxl import Workbook

    book = Workbook()
    for sheet, times in ((book.active, [7, 9]), (book.create_sheet("pumps"), [1, 5])):
        for row in ["hours", *times]:
            sheet.append([row])
    book.save("lives.xlsx")
    assert command(f"fit lives.xlsx --sheet pumps {EXPONENTIAL} --json")["estimates"]["scale"] == pytest.approx(3)


def test_no_estimate_exits_1(command):
    Path("lives.csv").write_text("time,status\n5,S\n7,S\n")
    assert "error" in command("fit lives.csv --model OLD", 1)


@pytest.mark.parametrize(
    ("flag", "coefficient"),
    [
        ("--log-linear x", "slope_x"),
        ("--inverse-power x", "exponent_x"),
        ("--arrhenius x:C", "activation_energy_x"),
        ("--proportional-hazards x", "log_hazard_ratio_x"),
    ],
)
def test_stresses(command, flag, coefficient):
    Path("lives.csv").write_text("time,x\n10,20\n30,20\n2,40\n4,40\n")
    document = command(f"fit lives.csv {EXPONENTIAL} {flag} --use x=20 --json")
    assert coefficient in document["estimates"]
    assert document["life"]["mean"]["value"] == pytest.approx(20, 1e-4)


@pytest.mark.parametrize("flag", ["--model", "--models"])
def test_compare(command, flag):
    document = command(f"compare electrical {flag} OLD no-such --jobs 1 --json")
    assert {"models", "failed", "notes", "caveats", "units", "failures", "source", "reading"} <= set(document)
    keys = {"model", "status", "parameters", "loglik", "aicc", "delta_aicc", "bic", "estimates", "gain", "discrete"}
    assert keys | {"warnings"} <= set(document["models"][0])
    assert {"model", "error"} <= set(document["failed"][0])


def test_ageing(command):
    law = "OLD shape=2.5 scale=1000 xi=1.5"
    document = command(f"ageing {law} --at 100 --vary shape {COSTS} --versus OLD shape=2 xi=0 --json")
    assert (document["hazard_shape"], document["mrl_shape"]) == ("bathtub", "unimodal")
    assert BURN_INS | {"turning_points", "mrl_turning_points", "gain_without_flaws", "at", "versus"} <= set(document)


@pytest.mark.parametrize(
    "request_",
    [
        "OLD shape=2.5 xi=0,1 --from 0.1 --to 2 --log-time --unit hours",
        "OLD --data electrical --kind weibull",
        "--data aarset --kind survival --linear-time",
        *(pytest.param(f"OLD shape=2 xi=1 --kind {kind}", marks=slow) for kind in ("pdf", "cdf", "intensity", "mrl")),
        *(
            pytest.param(f"OLD --data electrical --kind {kind}", marks=slow)
            for kind in ("hazard", "inverse-weibull", "hazard-plot", "ttt", "profile")
        ),
        pytest.param("OLD xi=0 --data insulating_fluid --inverse-power voltage_kv --use voltage_kv=20", marks=slow),
    ],
)
def test_plot(command, request_):
    command(f"plot {request_} --out picture.svg")
    assert "<svg" in Path("picture.svg").read_text("utf-8")


@slow
def test_paper_checks(command):
    flags = "--quick --no-bootstrap --verbose --jobs 1"
    rows = command(f"baker 5.1 {flags} --json", program="paper_checks")
    assert {"source", "where", "claim", "verdict", "evidence"} <= set(rows[0])
    command(f"baker 5.1 {flags} --report report.md", program="paper_checks")
    assert "5.1" in Path("report.md").read_text("utf-8")
    help_text = command("--help", program="paper_checks")
    assert "--errata" in help_text
    assert "--check-errata" in help_text
