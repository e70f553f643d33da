"""Columns of groups and modes, row for row with the life data."""

import pytest

from numeric.errors import InputError

MODES = "Hours,Mode,Lot,Qty / 10,wear,A,2 / 20,Wear,b,1 / 25,crack,A,0 / 30,none,B,5 / 40,crack,A,1 / 50,,A,1"


def test_modes_serve_as_the_status(read_rows, units):
    reading = read_rows(MODES, group="Lot", modes="Mode")
    assert units(reading) == "10x2 20 30+x5 40 50+"
    assert reading.modes.tolist() == ["wear", "wear", "", "crack", ""]
    assert reading.groups.tolist() == ["A", "b", "b", "A", "A"]
    assert reading.data.subset(reading.groups == "b").lines.tolist() == [3, 5]


def test_a_number_is_one_group_however_it_is_written(read_rows):
    text = "failures,failure_temp,suspensions,suspension_temp / 22.0,50.0,40,50 / 61.0,92.50,40,92.5 / ,,40,500"
    assert read_rows(text, group="failure_temp").groups.tolist() == ["50.0", "92.50", "50.0", "92.50", "500"]


def test_failed_says_which_codes_are_modes(read_rows):
    assert read_rows(MODES, modes="Mode", failed=["crack"]).modes.tolist() == ["", "", "", "crack", ""]


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("Lot,Qty,P1,P2 / A,100,1,2 / B,200,,4", "AABAB"),
        ("Lot,Month,At risk,Failures / A,1,39,9 / B,1,10,3 / A,2,23,7", "AAAABB"),
        ("Lot,time,failures,suspensions / A,5,2,1 / B,7,0,3", "AAB"),
        ("Failures,Lot,Suspensions,Lot / 5,A,9,B / 6,A,,", "AAB"),
        ("Lot,Installed,Failed / A,2023-01-01,2023-02-01 / B,2023-01-01,2023-03-01", "AB"),
    ],
)
def test_groups_in_each_layout(read_rows, text, groups):
    reading = read_rows(text, group="Lot")
    assert "".join(reading.groups) == groups
    assert reading.data.count.size == len(groups)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MODES, {"group": "Plant", "modes": "Mode"}, "no column 'Plant'"),
        ("Hours,Lot / 5,A / 6, / 7,A", {"group": "Lot"}, "line 3.*blank"),
        ("Hours,SN / 5,a / 6,b / 7,c / 8,d", {"group": "SN"}, "serial numbers"),
        ("Hours,Status,Mode / 5,F,wear / 6,F, / 7,S,", {"modes": "Mode"}, "line 3.*no mode"),
        ("Hours,Mode / 5,A / 6,B / 7,C", {"modes": "Mode"}, "'C' could be a mode or a survivor"),
    ],
)
def test_refusals(read_rows, text, options, message):
    with pytest.raises(InputError, match=message):
        read_rows(text, **options)
