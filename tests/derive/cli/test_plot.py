import re

import pytest

from derive.cli import main


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("lambda-weibull shape=2.5 xi=0,0.5,2", {"hazard", "xi = 0", "xi = 0.5", "xi = 2"}),
        ("weibull shape=1,2 scale=3,4 --kind pdf --unit km", {"time (km)", "shape = 2, scale = 3"}),
        ("weibull --kind shapes shape=1.5..2 scale=1..2", {"increasing", "shape", "scale"}),
        ("--data kevlar --kind ttt", {"data", "constant hazard"}),
        ("weibull --data electrical", {"data (Kaplan-Meier)", "weibull", "time (cycles)"}),
    ],
)
def test_the_picture_is_labelled(tmp_path, capsys, arguments, words):
    assert main(["plot", *arguments.split(), "--out", "a b/plot.svg"]) == 0
    assert "plot.svg" in capsys.readouterr().out
    assert words <= set(re.findall("<!-- (.*) -->", (tmp_path / "a b/plot.svg").read_text(encoding="utf-8")))


@pytest.mark.parametrize(("name", "start"), [("plot.PNG", b"\x89PNG"), ("plot.pdf", b"%PDF")])
def test_the_name_chooses_the_format(tmp_path, name, start):
    assert main(["plot", "weibull", "shape=2", "--out", name]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("--out a.png", 2, "name a model"),
        ("weibull shape=2 --out a.txt", 2, ".png, .svg or .pdf"),
        ("weibull shape=2,-1 --out a.png", 2, "shape"),
        ("weibull shape=1,2,3,4 scale=1,2,3,4 --out a.png", 2, "16 curves"),
        ("weibull --kind shapes shape=1..2 --out a.png", 2, "spans of two parameters"),
        ("weibull --kind shapes shape=1..2 scale=0...5 --out a.png", 2, "NAME=LOW..HIGH"),
        ("weibull --kind shapes shape=1..2 scale=1..2 --data kevlar --out a.png", 2, "no data"),
        ("--data kevlar --kind mrl --out a.png", 2, "needs a fit"),
        ("weibull --data kevlar --kind profile --out a.png", 2, "xi is free"),
        ("weibull shape=2 --use volts=3 --out a.png", 2, "--data"),
        ("defective-weibull shape=2 p=0.1 --kind mrl --out a.png", 1, "infinite"),
    ],
)
def test_a_refusal_is_named_and_writes_nothing(tmp_path, capsys, arguments, status, cause):
    assert main(["plot", *arguments.split()]) == status
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
