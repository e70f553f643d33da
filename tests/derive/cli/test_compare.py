import json
import math
import re

import numpy as np
import pytest
from scipy import stats

from derive.cli import main
from numeric import datasets
from tests.tex import compiled


def compare(capsys, *arguments):
    assert main(["compare", *arguments, "--jobs", "1", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_ranking_survives_a_model_that_fails(capsys):
    found = compare(capsys, "electrical", "--model", "weibull", "no-such-law", "lambda-weibull")
    assert [row["model"] for row in found["models"]] == ["lambda-weibull", "weibull"]
    assert [row["model"] for row in found["failed"]] == ["no-such-law"]
    assert found["models"][0]["aicc"] == pytest.approx(2 * 519.65993 + 6 + 24 / 56, abs=1e-4)
    assert (found["flaws"]["verdict"], found["models"][0]["gain"]) == ("not-shown", None)
    assert "plain gompertz fits" in found["notes"][-1] and found["caveats"] == []
    assert found["models"][0]["bic"] == pytest.approx(2 * 519.65993 + 3 * math.log(60), abs=1e-4)


def test_the_figures_of_an_application_table_are_scipys(capsys):
    (row,) = compare(capsys, "aarset", "--model", "lognormal")["models"]
    data = datasets.load("aarset")
    times = np.repeat(data.times, data.count.astype(int))
    sigma, scale = np.log(times).std(), stats.gmean(times)
    law, known = stats.lognorm(sigma, 0, scale), {"s": sigma, "loc": 0, "scale": scale}
    by_scipy = stats.goodness_of_fit(stats.lognorm, times, known_params=known, statistic="ad", n_mc_samples=1)
    assert row["anderson_darling"] == pytest.approx(by_scipy.statistic, rel=1e-5)
    assert row["cramer_von_mises"] == pytest.approx(stats.cramervonmises(times, law.cdf).statistic, rel=1e-5)
    assert row["ks_distance"] == pytest.approx(stats.kstest(times, law.cdf).statistic, rel=1e-5)
    assert row["aic"] == pytest.approx(4 - 2 * law.logpdf(times).sum())
    assert row["standard_errors"] == pytest.approx({"sigma": sigma / 10, "scale": scale * sigma / 50**0.5}, rel=1e-4)


def test_counted_rows_are_ties_and_censored_data_have_no_quadratic_statistics(capsys, tmp_path):
    (file := tmp_path / "lives.csv").write_text("time,count\n9,2\n2,3\n5,1\n")
    (row,) = compare(capsys, str(file), "--model", "exponential")["models"]
    times = [9, 9, 2, 2, 2, 5]
    assert row["anderson_darling"] == pytest.approx(stats.anderson(times, "expon", method="interpolate").statistic)
    assert row["cramer_von_mises"] == pytest.approx(stats.cramervonmises(times, "expon", (0, 29 / 6)).statistic)
    file.write_text("2\n5\n9+\n")
    (row,) = compare(capsys, str(file), "--model", "exponential")["models"]
    assert (row["anderson_darling"], row["cramer_von_mises"]) == (None, None)
    assert row["ks_distance"] == pytest.approx(1 - math.exp(-2 / 8))


@pytest.mark.slow
def test_a_papers_law_gets_its_table(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    laws, file = tmp_path / "paper.toml", tmp_path / "50%_{of} $them & #1.csv"
    file.write_text("1\n2\n2\n4\n")
    laws.write_text('[my_law]\nsurvival = "exp(-θ*t)"', encoding="utf-8")
    found = compare(capsys, str(file), "--model", "paper.toml", "no\\law", "--tex", "table.tex")
    assert found["models"][0]["estimates"] == pytest.approx({"θ": 4 / 9})
    assert r"my\_law & $\theta$ & 0.4444 (0.222) & $-$7.244 & 16.49" in (tmp_path / "table.tex").read_text("ascii")
    compiled(tmp_path / "table.tex")

    laws.write_text('[my_law]\nsurvival = "exp(-2*θ*t)"\n[other]\ncombination = "gamma"', encoding="utf-8")
    assert main(["fit", str(file), "--model", "paper.toml"]) == 2
    assert "paper.toml:my_law, paper.toml:other" in " ".join(capsys.readouterr().err.split())
    assert main(["fit", str(file), "--model", "paper.toml:my_law", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["estimates"] == pytest.approx({"θ": 2 / 9})


def test_models_that_share_a_name_are_told_apart(capsys, model, tmp_path):
    (file := tmp_path / "mine.py").write_text(model("weibull").__source__, encoding="utf-8")
    found = compare(capsys, "aarset", "--model", str(file), "weibull")
    assert [row["model"] for row in found["models"]] == [str(file), "weibull"]


def test_the_table_never_takes_the_place_of_the_data(capsys, tmp_path):
    assert main(["compare", "aarset", "--tex", str(tmp_path / "lives.csv")]) == 2
    assert "end its name with .tex" in capsys.readouterr().err


def test_table(capsys):
    assert main(["compare", "aarset", "--model", "weibull", "lambda-weibull", "--jobs", "1"]) == 0
    out = capsys.readouterr().out
    assert out.startswith("lambda-weibull ranks first.")
    assert "-219.885" in out and "limit" in out and "Read aarset" in out
    assert re.search(r"lambda-weibull +shape +infinite +445.77 +0.\d+ +infinite", out)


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
