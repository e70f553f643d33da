import json
import math
import os
import re
import subprocess
import sys

import numpy as np
import pytest

import numeric
from derive.cli import main
from numeric.search.family import gain_in_mean

BATHTUB = "ageing lambda-weibull shape=2.5 scale=1000 xi=1.5"
COSTS = "--cost-per-time 0.01 --cost-in-burn-in 1 --cost-in-field 50"


@pytest.fixture
def run(capsys):
    def run(command):
        status = main(command.split())
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def document(run):
    def document(command):
        status, out, err = run(f"{command} --json")
        assert (status, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    return document


def test_a_bathtub_in_json(document):
    found = document(f"{BATHTUB} --mission 100 --target-hazard 0.003 {COSTS}")
    assert (found["hazard_shape"], found["turning_points"]) == ("bathtub", pytest.approx([184.5248]))
    burn_in = found["burn_in"]
    assert (burn_in["time"], burn_in["mrl_without"], burn_in["mrl"]) == pytest.approx((52.4848, 354.9055, 373.1326))
    assert found["gain_without_flaws"] == 1.5
    assert found["burn_in_for_hazard"]["hazard"] == pytest.approx(0.003)
    assert 0 < found["burn_in_for_cost"]["time"] < found["burn_in_for_mission"]["time"] < 184.5248


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (BATHTUB, "add 150% to the mean life and lose no units, against 5.1% from burn-in"),
        (f"{BATHTUB} --target-hazard 0.001", "No burn-in brings the hazard down to 0.001"),
        (f"{BATHTUB} --mission 100 {COSTS}", "Removing the flaws is worth at most 1"),
        ("ageing weibull shape=2", "Burn-in cannot help"),
        ("ageing weibull shape=0.5", "There is no finite best burn-in"),
        ("ageing weibull shape=3 --versus weibull shape=2", "It ages faster than weibull (shape 2"),
        ("ageing lognormal sigma=1", "quasi-constant"),
        ("ageing lognormal sigma=0.05", "Hardly any units"),
        (f"ageing defective-weibull shape=1 p=0.01 {COSTS}", "give a mission time too"),
    ],
)
def test_the_answer_is_in_plain_words(run, command, words):
    status, out, err = run(command)
    assert (status, err) == (0, "")
    assert words in out


@pytest.mark.parametrize(("shape", "time", "mrl"), [(2, 0, pytest.approx(math.gamma(1.5))), (0.5, None, None)])
def test_burn_in_with_no_optimum(document, shape, time, mrl):
    found = document(f"ageing weibull shape={shape} --at 4")
    assert (found["burn_in"]["time"], found["burn_in"]["mrl"]) == (time, mrl)
    assert (found["at"][0]["hazard"], found["at"][0]["intensity"]) == pytest.approx((shape * 4 ** (shape - 1), shape))


@pytest.mark.slow
def test_the_gain_of_a_discrete_law_is_not_xi(model):
    k = np.arange(1, 400)
    mass = -np.diff(np.exp(-np.arange(400) / 5))
    flawed = (mass * (k + 1) / 2).sum()  # at xi = 1, a life of k is cut to any of 1 to k alike
    law = numeric.law(model("lambda-discrete-weibull"), shape=1, scale=5, xi=1)
    assert gain_in_mean(law) == pytest.approx((mass * k).sum() / flawed - 1)


def test_the_advice_on_a_stress_test_holds_at_the_use_level(document):
    command = "fit insulating_fluid --model weibull --inverse-power voltage_kv --use voltage_kv=20"
    found = document(f"{command} --target-hazard 1e-5")
    shape, scale = 0.77656, found["life"]["scale"]["value"]
    time = scale * (1e-5 * scale / shape) ** (1 / (shape - 1))
    assert found["ageing"]["burn_in_for_hazard"]["time"] == pytest.approx(time, rel=1e-3)
    assert found["ageing"]["findings"][0].startswith("At the use level (voltage_kv 20)")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "opening"), [("electrical", "If sound units were"), ("simulated_flaws", "By lambda-")]
)
def test_the_worth_from_a_fit_is_conditional_unless_flaws_are_shown(run, tmp_path, data, opening):
    out = run(f"fit {data} --mission 1000 {COSTS} --report {tmp_path / 'fit.html'}")[1]
    for text in (out, (tmp_path / "fit.html").read_text("utf-8")):
        assert re.search(f"{opening}.* worth at most .* for each unit .95% interval: ", text)
        assert "ship as now" in text and "remove the flaws" in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("weibull", "needs a value for shape"),
        ("weibull shape", "NAME=NUMBER"),
        ("weibull shape=2,5", "decimal mark is a point"),
        ("weibull shape=2 shape=3", "given twice"),
        ("weibull shape=nan", "shape"),
        ("weibull shape=2 --factor 1", "more than 1"),
        ("weibull shape=2 --at 0", "--at must be positive"),
        ("weibull shape=2 --vary size", "Choose from: shape"),
        ("weibull shape=2 --cost-in-field 5", "--cost-per-time and --cost-in-burn-in"),
        ("discrete-weibull shape=2 --at 1.5", "whole number"),
        ("discrete-weibull shape=2 --versus weibull shape=2", "one of each"),
    ],
)
def test_bad_input_is_named(run, arguments, cause):
    status, out, err = run(f"ageing {arguments}")
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.slow
def test_an_ascii_console():
    command = [sys.executable, "-m", "derive", "fit", "dump_truck", "--model", "weibull", "--target-hazard", "1"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True)
    advice = done.stdout.decode("ascii").partition("Ageing and burn-in")[2]
    assert "1000 hours" in advice
    assert "\\" not in advice


@pytest.mark.slow
def test_a_greek_letter_may_be_spelled_out(run, document, tmp_path):
    path = tmp_path / "decay.toml"
    path.write_text('[decay]\nsurvival = "exp(-(θ*t)^α)"\n', encoding="utf-8")
    assert document(f"ageing {path} theta=2 alpha=1 --at 1") == document(f"ageing {path} θ=2 α=1 --at 1")
    fit = document(f"fit electrical --model {path} --fix alpha=1 --profile theta")
    assert fit["estimates"]["θ"] == pytest.approx(1 / numeric.datasets.load("electrical").times.mean())
    status, _, err = run(f"ageing {path} theta=2 θ=2 alpha=1")
    assert status == 2 and "twice" in err
