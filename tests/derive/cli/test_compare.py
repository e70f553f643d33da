import json
import math
import re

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
    assert (found["flaws"]["verdict"], found["models"][0]["gain"]) == ("not-shown", None)
    assert found["models"][0]["bic"] == pytest.approx(2 * 519.65993 + 3 * math.log(60), abs=1e-4)


def test_table(capsys):
    assert main(["compare", "aarset", "--model", "weibull", "lambda-weibull", "--jobs", "1"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("lambda-weibull ranks first.")
    assert "-219.885" in out and "limit" in out and "Read aarset" in out


def test_each_model_that_is_named_is_listed(capsys):
    assert main(["compare", "electrical", "--model", "weibull", "lambda-weibull", "--jobs", "1"]) == 0
    out = capsys.readouterr().out
    assert "plain gompertz fits" in out and re.search(r"\n gompertz +1045\.96", out)


def test_exit_status_when_nothing_fits(capsys, tmp_path):
    (file := tmp_path / "running.csv").write_text("5+\n6+\n")
    assert main(["compare", str(file), "--model", "weibull"]) == 1
    assert "no unit has failed" in capsys.readouterr().err
    assert main(["compare", "aarset", "--model", "no-such-law"]) == 2


@pytest.mark.slow
def test_default_models(capsys):
    logliks = {row["model"]: row["loglik"] for row in compare(capsys, "electrical")["models"]}
    assert len(logliks) == 10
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


@pytest.mark.slow
def test_the_verdict_and_the_adequacy_are_those_of_a_fit(capsys):
    found = compare(capsys, "generators", "--model", "weibull", "lambda-weibull")
    assert main(["fit", "generators", "--json"]) == 0
    alone = json.loads(capsys.readouterr().out)
    assert found["flaws"] == alone["flaws"]
    assert found["models"][1]["adequacy"] == alone["adequacy"]
    assert alone["findings"][0] in found["notes"][1]
    assert "the data reject weibull" in compare(capsys, "aarset", "--model", "weibull")["notes"][1]


@pytest.mark.slow
def test_a_module_given_by_its_path_reaches_a_worker_in_another_folder(capsys, model, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "mine.py").write_text(model("weibull").__source__, encoding="utf-8")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        monkeypatch.chdir(tmp_path)
        found = compare(capsys, "generators", "--model", "mine.py", "--scheduler", cluster.scheduler_address)
    assert (found["models"][0]["model"], found["failed"]) == ("weibull", [])
