"""What is unusual about a fit is told alike by the terminal, the JSON, the page and `compare`."""

import html
import json

import numpy as np
import pytest
from scipy import stats

from derive.cli import main

pytestmark = pytest.mark.slow


def evenly(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


@pytest.fixture
def told(capsys, tmp_path):
    """The fit's JSON, its row in the JSON of `compare`, and every text about it."""

    def told(lives, model):
        file, report = tmp_path / "lives.csv", tmp_path / "fit.html"
        np.savetxt(file, lives, header="time", comments="")

        def output(command, *flags):
            assert main([command, str(file), "--model", model, *flags]) == 0
            return capsys.readouterr().out

        texts = [output("fit", "--report", str(report)), output("compare", "--jobs", "1")]
        texts.append(html.unescape(report.read_text("utf-8")))
        (row,) = json.loads(output("compare", "--jobs", "1", "--json"))["models"]
        found = json.loads(output("fit", "--json"))
        assert (row["status"], row["loglik"]) == (found["status"], found["loglik"])
        return found, row, texts

    return told


def test_a_spike_is_named_and_set_aside(told):
    lives = [*evenly(stats.weibull_min(3, 0, 100), 95), *np.linspace(79.8, 80.2, 5)]
    found, row, texts = told(lives, "weibull-mixture")
    assert found["spike"]["time"] == row["spike"]["time"] == pytest.approx(80, abs=0.3)
    assert found["loglik"] < found["spike"]["loglik"]
    assert all("spike" in text for text in texts)


def test_equal_parts_are_one_law(told):
    lives = evenly(stats.gamma(6), 80)
    found, row, texts = told(lives, "additive-weibull")
    assert found["status"] == "flat" and row["equal_parts"]
    single = stats.weibull_min(*stats.weibull_min.fit(lives, floc=0))
    assert found["loglik"] == pytest.approx(single.logpdf(lives).sum())
    assert all("equal parts" in text for text in texts)


def test_a_limit_that_is_a_known_law_is_named(told):
    lives = evenly(stats.invweibull(3), 80)
    found, row, texts = told(lives, "generalized-gamma")
    assert found["limit_law"] == row["limit_law"] == "lognormal"
    assert found["loglik"] == pytest.approx(stats.lognorm(*stats.lognorm.fit(lives, floc=0)).logpdf(lives).sum())
    assert all("lognormal" in text for text in texts)


@pytest.mark.parametrize(
    ("name", "lives", "law", "shape"),
    [
        ("gompertz", evenly(stats.norm(1000, 7), 12), stats.gompertz, "a"),
        ("gamma", evenly(stats.gamma(0.01), 20), stats.gamma, "shape"),
    ],
)
def test_a_tiny_parameter_is_an_ordinary_maximum(told, name, lives, law, shape):
    found, _, texts = told(lives, name)
    estimates = found["estimates"]
    assert found["status"] == "interior" and estimates[shape] < 0.02
    assert found["loglik"] == pytest.approx(law(estimates[shape], 0, estimates["scale"]).logpdf(lives).sum())
    assert not any("extrapolat" in text or "is a limit" in text for text in texts)


def test_the_start_of_the_support_cannot_pass_the_first_failure(told):
    lives = 120 + evenly(stats.weibull_min(2.5, 0, 60), 10)
    found = told(lives, "shifted-weibull")[0]
    assert found["estimates"]["loc"] + 1.96 * found["standard_errors"]["loc"] > lives.min()
    assert found["intervals"]["loc"][1] == found["hessian_intervals"]["loc"][1] == pytest.approx(lives.min())
