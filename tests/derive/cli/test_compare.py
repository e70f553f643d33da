import json
import math

import pytest
from scipy import stats

from derive.cli import main
from numeric import datasets


def compare(capsys, *arguments):
    assert main(["compare", *arguments, "--jobs", "1", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_ranking_survives_a_model_that_fails(capsys):
    found = compare(capsys, "electrical", "--model", "weibull", "no-such-law", "lambda-weibull")
    assert [row["model"] for row in found["models"]] == ["lambda-weibull", "weibull"]
    assert [row["model"] for row in found["failed"]] == ["no-such-law"]
    assert found["models"][0]["aicc"] == pytest.approx(2 * 519.65993 + 6 + 24 / 56, abs=1e-4)
    assert found["models"][0]["bic"] == pytest.approx(2 * 519.65993 + 3 * math.log(60), abs=1e-4)


def test_table(capsys):
    assert main(["compare", "aarset", "--model", "weibull", "lambda-weibull", "--jobs", "1"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("lambda-weibull ranks first.")
    assert "-219.885" in out and "limit" in out and "Read aarset" in out


def test_exit_status_when_nothing_fits(capsys, tmp_path):
    (file := tmp_path / "running.csv").write_text("5+\n6+\n")
    assert main(["compare", str(file), "--model", "weibull"]) == 1
    assert "no unit has failed" in capsys.readouterr().err
    assert main(["compare", "aarset", "--model", "no-such-law"]) == 2


@pytest.mark.slow
def test_default_models(capsys):
    logliks = {row["model"]: row["loglik"] for row in compare(capsys, "electrical")["models"]}
    assert len(logliks) == 9
    assert all(
        logliks[f"lambda-{name}"] >= logliks[name] - 1e-9 for name in ("exponential", "weibull", "gamma", "lognormal")
    )
    times = datasets.load("electrical").times
    peer = stats.gengamma(*stats.gengamma.fit(times, 1, 1, floc=0, scale=times.mean()))
    assert logliks["generalized-gamma"] == pytest.approx(peer.logpdf(times).sum(), abs=1e-5)
    assert compare(capsys, "integrated_circuits")["models"][0]["model"] == "defective-weibull"


def test_models_that_share_a_limit_count_as_one(capsys):
    found = compare(capsys, "aarset", "--model", "weibull", "lambda-weibull", "lambda-lognormal")
    limit, tie = found["caveats"]
    assert "is a limit" in limit
    assert set(tie.partition(" reach the same likelihood")[0].split(", ")) == {"lambda-weibull", "lambda-lognormal"}
    assert compare(capsys, "electrical", "--model", "weibull", "lambda-weibull")["caveats"] == []
