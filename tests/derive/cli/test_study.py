import json
import re
import shlex

import numpy as np
import pytest

from derive.cli import main

FLAWED = "study lambda-weibull shape=4 xi=1.5"


@pytest.fixture
def run(capsys):
    def run(command):
        status = main(shlex.split(command))
        return status, *capsys.readouterr()

    return run


def test_every_design_is_in_the_json_and_the_table(run, tmp_path):
    table = tmp_path / "study.tex"
    designs = "--units 10 --units 30 --stop 2 --stop 0.5"
    status, out, _ = run(f"study weibull shape=2 {designs} --samples 4 --jobs 1 --json --tex {table}")
    found = json.loads(out, parse_constant=pytest.fail)["designs"]
    assert status == 0 and [(each["units"], each["stop"]) for each in found] == [(10, 0.5), (30, 0.5), (10, 2), (30, 2)]
    assert {"bias", "rmse", "coverage", "coverage_error"} <= found[0]["parameters"]["shape"].keys()
    assert len(re.findall(r"^[13]0 & (?:0.5|2) & s.*\\pm", table.read_text("utf-8"), re.MULTILINE)) == 8


@pytest.mark.slow
def test_the_same_numbers_on_two_workers(run):
    one, two = (run(f"{FLAWED} --units 400 --samples 4 --seed 1 --json --jobs {jobs}")[1] for jobs in (1, 2))
    assert one == two and json.loads(one)["designs"][0]["flaws_shown"] >= 0.75


@pytest.mark.slow
@pytest.mark.parametrize("status", ["limit", "boundary"])
def test_the_command_that_a_fit_suggests_runs(run, tmp_path, status):
    file = tmp_path / "lives.txt" if status == "limit" else "kevlar"
    np.savetxt(tmp_path / "lives.txt", ((np.arange(12) + 0.5) / 12) ** 1.4)
    found = json.loads(run(f"fit {file} --json")[1])
    assert (found["flaws"]["verdict"], found["status"]) == ("not-shown", status)
    code, out, _ = run(found["study_command"].removeprefix("derive") + " --samples 2 --seed 1 --jobs 1")
    assert code == 0 and ("show flaws 80% of the time" if status == "limit" else "no flaws to show") in out


@pytest.mark.slow
def test_a_groups_command_names_the_module_as_it_was_typed(run, model, tmp_path):
    (module := tmp_path / "mine.py").write_text(model("lambda-weibull").__source__, encoding="utf-8")
    rows = [f"{life},{lot}" for life in np.random.default_rng(1).weibull(2, 15) for lot in "AB"]
    (file := tmp_path / "lots.csv").write_text("\n".join(["hours,lot", *rows]))
    found = json.loads(run(f"fit {file} --model {module} --group lot --json")[1])
    assert shlex.split(found["groups"]["A"]["study_command"])[2] == str(module)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (FLAWED, "needs the units"),
        (f"{FLAWED} --units 50 --power 0.8", "or else a power"),
        (f"{FLAWED} --units 0", "units from 1"),
        (f"{FLAWED} --units 2.5", "whole number"),
        (f"{FLAWED} --power 1", "power must lie between"),
        (f"{FLAWED} --units 9 --stop 0", "must be positive"),
        (f"{FLAWED} --units 9 --stop nan", "must be positive"),
        (f"{FLAWED} --units 9 --samples 1", "at least 2 samples"),
        (f"{FLAWED} --units 9 --level 95", "level"),
        (f"{FLAWED} --units 9 --tex lives.csv", ".tex"),
        ("study weibull shape=2 --power 0.8", "lambda- model"),
        ("study defective-weibull shape=2 p=0.1 --units 9", "never fail"),
        ("study electrical --units 9", "is data"),
    ],
)
def test_bad_input_is_named(run, command, cause):
    status, out, err = run(command)
    assert (status, out) == (2, "") and cause in err
