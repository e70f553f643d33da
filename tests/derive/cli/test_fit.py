import json
import math
import os
import signal
import subprocess
import sys
import time

import pytest

from derive.cli import main


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(["fit", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def document(run):
    def document(*arguments):
        status, out, err = run(*arguments, "--json")
        assert (status, err) == (0, "")
        return json.loads(out, parse_constant=pytest.fail)

    return document


def test_plain_words_come_first(run):
    status, out, err = run("electrical", "--at", 1000)
    assert (status, err) == (0, "")
    verdict, mean = out.splitlines()[:2]
    assert verdict.startswith("The data do not show flawed units: plain gompertz fits about as well")
    assert mean.startswith("Under gompertz, the mean life is 2,193 (95% interval: ")
    parts = (
        "gompertz (interior)",
        "Ageing and burn-in, by gompertz",
        "137% longer (95% interval: ",
        "lambda-weibull (in",
    )
    assert sorted(parts, key=out.index) == list(parts)
    assert "Log-normal" not in out
    for part in (
        "assumes that sound units follow the weibull",
        "α 0.0001714",
        "λ -0.76",
        "Lawless",
        "interior: an ordinary best fit",
        "curvature of the likelihood",
        "reliability at 1000",
        "derive study lambda-weibull shape=2.488",
    ):
        assert part in out


def test_json(document):
    found = document("generators", "--bootstrap", 5, "--seed", 1, "--jobs", 1)
    assert [found[key] for key in ("model", "units", "failures", "status")] == ["lambda-weibull", 36, 36, "interior"]
    assert found["estimates"] == pytest.approx({"shape": 1.519, "scale": 6.893, "xi": 1.433}, abs=5e-4)
    assert found["intervals"]["xi"][0] == 0
    sound = found["estimates"]["scale"] * math.gamma(1 + 1 / found["estimates"]["shape"])
    assert found["life"]["mean_without_flaws"]["value"] == pytest.approx(sound, rel=1e-9)
    assert {"bias", "interval", "p_value"} <= found["bootstrap"].keys()


def test_what_has_no_meaning_is_null(document):
    found = document("aarset")
    assert (found["status"], found["estimates"]["shape"]) == ("limit", None)
    assert set(found["standard_errors"].values()) == {None}
    assert (found["supports_gain"], found["gain"], found["ageing"]["gain_without_flaws"]) == (False, None, None)
    assert found["observed"]["life"]["mean"]["value"] == pytest.approx(2284.3 / 50)  # Aarset's total time on test


def test_a_defective_share_claims_no_gain(run):
    status, out, _ = run("integrated_circuits")
    assert status == 0
    assert out.startswith("A share of the units fail and the rest do not, as far as the data go: about 0.67%")
    assert "% longer" not in out
    assert out.index("defective-weibull (interior)") < out.index("lambda-weibull (flat)")


def test_every_unit_survives_time_zero(document):
    assert document("electrical", "--model", "weibull", "--at", 0)["reliability"][0]["value"] == 1


def test_stress_test(document):
    found = document(
        "insulating_fluid", "--model", "weibull", "--inverse-power", "voltage_kv", "--use", "voltage_kv=20"
    )
    assert found["estimates"]["exponent_voltage_kv"] == pytest.approx(-17.7296, abs=5e-5)
    carried = found["estimates"]["scale"] * (20 / found["central_levels"]["voltage_kv"]) ** -17.7296
    assert found["life"]["scale"]["value"] == pytest.approx(carried, rel=1e-4)


def test_no_estimate_exits_1(run, tmp_path):
    (file := tmp_path / "one.csv").write_text("900\n850+\n700+\n400+\n")
    status, out, err = run(file)
    assert status == 1
    assert "no estimate exists" in err
    assert "3 still running" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: cannot read"),
        (["electricl"], "electrical"),
        (["electrical", "--model", "wiebull"], "weibull"),
        (["electrical", "--fix", "shape"], "NAME=NUMBER"),
        (["electrical", "--level", "95"], "between 0 and 1"),
        (["electrical", "--at=-1"], "not negative"),
        (["electrical", "--bootstrap", "0"], "at least 2"),
        (["electrical", "--model", "weibull", "--profile", "beta"], "not a free parameter"),
        (["insulating_fluid", "--arrhenius", "voltage_kv"], "unit of the temperature"),
        (["insulating_fluid", "--log-linear", "temp"], "no column 'temp'"),
    ],
)
def test_bad_input_exits_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_text_from_the_file_stays_text(run, tmp_path):
    (file := tmp_path / "odd.csv").write_text("time,[bold]x[/]\x1b[2J\n5,a\n9,b\n14,c\n")
    out = run(file, "--model", "weibull")[1]
    assert "[bold]x[/]" in out
    assert "\x1b" not in out


@pytest.mark.slow
def test_a_warm_fit_from_standard_input_needs_no_sympy(model):
    model("lambda-weibull")
    script = "import sys; from derive.cli import main; sys.exit(main(['fit', '-', '--json']) or 'sympy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], input=b"3 9 14+ 27 80", capture_output=True, check=True)
    assert json.loads(done.stdout)["failures"] == 4


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C to a process group")
def test_ctrl_c_is_clean(model):
    model("lambda-weibull")
    # A background job inherits an ignored SIGINT, so give it the handler that it has in a terminal.
    script = "from signal import *; signal(SIGINT, default_int_handler); import derive.cli; exit(derive.cli.main())"
    command = [sys.executable, "-c", script, "fit", "electrical", "--bootstrap", "20000", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        time.sleep(12)
        os.killpg(process.pid, signal.SIGINT)
        try:
            out, err = process.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert (process.returncode, out, err) == (130, b"", b"error: interrupted\n")


def test_a_rejected_model_is_said_to_be_so_above_its_figures(run, document):
    first, second = run("aarset", "--model", "weibull")[1].splitlines()[:2]
    assert first.startswith("The data reject weibull") and "mean life" in second
    found = document("generators", "--model", "weibull")
    assert found["adequacy"]["p_value"] > 0.05 and "reject" not in found["findings"][0]
    assert "flaws" not in found


def test_a_sharp_end_in_a_small_sample_does_not_reject_xi_0(document, tmp_path):
    (file := tmp_path / "few.csv").write_text("5 12 30 41 55 62 70 82 90 100")
    found = document(file)
    assert found["test"]["statistic"] > 3.85  # the 5% point of χ²
    assert found["test"]["p_value"] > 0.05
    assert found["intervals"]["xi"][0] == 0


def test_pooled_stresses_are_said_at_the_top(run, document, tmp_path, capsys):
    (file := tmp_path / "sites.csv").write_text("hours,volts\n5,90\n9,50\n14,90\n30,50\n")
    doubt = "The units are pooled"
    assert document(file, "--model", "weibull")["caveats"][0].startswith(doubt)
    assert run(file, "--model", "weibull")[1].startswith(doubt)
    for command in (["compare", file, "--model", "weibull"], ["plot", "--data", file, "--out", tmp_path / "a.svg"]):
        assert main(list(map(str, command))) == 0
        assert doubt in "".join(capsys.readouterr().out.splitlines()[:2])


@pytest.mark.slow
def test_a_gain_that_only_just_excludes_zero_says_so(document):
    found = document("electrical")
    assert "a 95.1% interval would reach down to 0%" in found["findings"][-1]
    assert found["intervals"]["xi"][0] > document("electrical", "--level", 0.951)["intervals"]["xi"][0] == 0
    assert found["test"]["p_value"] is None  # its approximation, 0.055, would contradict that interval
    assert "only just" not in str(document("electrical", "--level", 0.8)["findings"])


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["ageing", "seal log.xlsx"], "derive fit 'seal log.xlsx'"),
        (["ageing", "weibull", "electrical"], "derive fit electrical"),
        (["plot", "seal log.xlsx"], "--data 'seal log.xlsx' --out"),
        (["plot", "weibull", "shape=2"], "name the file to write"),
    ],
)
def test_data_given_to_another_command_is_redirected(capsys, arguments, remedy):
    assert main(arguments) == 2
    assert remedy in capsys.readouterr().err
