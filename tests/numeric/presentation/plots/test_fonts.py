import warnings

import pytest
from matplotlib.figure import Figure

import numeric
from derive.cli import main
from numeric import datasets
from numeric.presentation.plots import fonts


def test_a_label_borrows_a_font_that_has_its_characters():
    figure = Figure()
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each box that it draws
        numeric.plot(datasets.load("aarset"), ax=figure.subplots(), unit="ℊ")  # not in its default font, but in STIX
        figure.draw_without_rendering()
    assert len(figure.axes[0].xaxis.label.get_fontfamily()) == 2


@pytest.mark.filterwarnings("always")
def test_a_character_that_no_font_has_is_mentioned_once(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(fonts, "_family_with", lambda character: None)
    assert main(["plot", "--data", "aarset", "--unit", "小时", "--out", str(tmp_path / "plot.png")]) == 0
    assert capsys.readouterr().err.count("no font on this machine has 小时") == 1
