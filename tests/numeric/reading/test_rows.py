"""Rows that are no unit: totals, summaries, earlier sights of a unit, and units that have not run."""

import pytest

from numeric.errors import InputError

LIVES = [410, 95, 1320, 760, 288, 530, 1105, 640, 875, 199]  # their sum is 6222
LABELS = {
    "serials": [f"S{i}" for i in range(1, 11)],
    "numbers": list(range(1, 11)),
    "lots": ["A", "B"] * 5,
    "names": ["Ash", "Birch", "Cedar", "Elm", "Fir", "Larch", "Oak", "Pine", "Teak", "Yew"],
}


def table(labels, foot):
    return " / ".join(["Sample,Hours", *map("{},{}".format, LABELS[labels], LIVES), foot])


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    "foot",
    [
        "Total:,6222",
        ",6222",
        ",622.2",
        " / Mean,622.2 / SD,398",
        "MTTF,620 / B10,180 / Spec,500",
        "Min,95 / Max,1320",
        "B10 life,180 / MTTF (h),620",
    ],
)
def test_summaries_are_skipped_and_listed(read_rows, labels, foot):
    reading = read_rows(table(labels, foot))
    assert reading.data.upper.tolist() == LIVES
    assert any(note.startswith("skipped as totals") for note in reading.notes)


@pytest.mark.parametrize("foot", ["6222", " / 6222", " / 622.2", " / 6222 / 622.2", "6222 / 622.2", "622.2 / 398.0"])
def test_a_summary_with_no_label(read_rows, foot):
    assert read_rows(" / ".join(["Hours", *map(str, LIVES), foot])).data.upper.tolist() == LIVES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lot,Hours / A,5 / A,8 / A total,13 / B,7 / B,2 / B total,9 / Grand total,22", "5 8 7 2"),
        ("Lot,Hours / A,5 / A,8 / A,4 / ,17 / B,7 / B,2 / B,9 / ,18", "5 8 4 7 2 9"),
        ("Lot,Hours / A,5 / A,8 / A,4 / ,17 / B,7 / B,2 / B,9 / ,18 / Total,35", "5 8 4 7 2 9"),
        ("Lot,Hours / A,5 / A,8 / A,4 / ,17 / B,7 / ,3 / B,2 / B,9", "5 8 4 17 7 3 2 9"),
        ("Unit,Hours / Total,12 / a,5 / b,7", "5 7"),
        ("time, / 5, / 7, / 6,mean", "5 7"),
        ("Hours,Status,Qty / 5,F,2 / 7,S,3 / Total,,5", "5x2 7+x3"),
        ("Damage,Hours / total,5 / slight,7 / total,9 / slight,4", "5 7 9 4"),
        ("Hours,,Figure,Value / 5,,Mean,6 / 7,,Total,12", "5 7"),
        ("Part,Hours / Seal,5 / Sum relay,7 / Limit switch,9", "5 7 9"),
        ("Hours,Sample / 5,S1 / 7,S2 / 9,S3 / 12,S4 / 15,S5 / 31,S6 / 14,MTTF / 3,B10", "5 7 9 12 15 31"),
        ("Hours,Status / -,- / 5,F", "5"),
        ("Hours / 1 / 2 / 3 / 6", "1 2 3 6"),
        ("Design,Hours / New,5 / New,7 / New,9 / New,4 / New,8 / New,6 / Standard,3 / Standard,2", "5 7 9 4 8 6 3 2"),
        ("Unit,Hours / A1,5 / A2,7 / Mean,6 / SD,1.4 / B1,9 / B2,13 / Mean,11 / SD,2.8", "5 7 9 13"),
        ("Unit,Hours / A8,5 / A9,7 / Mean,6 / B10,9 / B11,13 / Mean,11", "5 7 9 13"),
        ("Hours / 100 / 500 / 200 / 400 / 300", "100 500 200 400 300"),
        ("Unit,Hours / U1,110 / U2,905 / U3,333 / U4,700 / U5,512", "110 905 333 700 512"),
        ("Unit,Hours / MTTF,8 / B10,3 / U1,5 / U2,7 / U3,9 / U4,4 / U5,12 / U6,11", "5 7 9 4 12 11"),
        (
            " / ".join(["Well,Hours", *(f"{row}{i},{i + 20}" for row in "AB" for i in (7, 8, 9, 10))]),
            "27 28 29 30 27 28 29 30",
        ),
        ("hours,status / 0,S / 120,F / 500,S", "120 500+"),
        ("failures,suspensions / 15,0 / 17,19", "15 17 19+"),
    ],
)
def test_which_rows_are_units(read_rows, units, text, expected):
    assert units(read_rows(text)) == expected


@pytest.mark.parametrize(
    ("row", "foot"), [("{}", "622"), ("{}", "622.2"), ("Lot,{}", "MW,622"), ("{},", "500,spec limit")]
)
def test_a_last_row_that_may_be_a_statistic_is_asked_about(read_rows, row, foot):
    text = " / ".join([row.format("Hours"), *map(row.format, LIVES), foot])
    with pytest.raises(InputError, match=r"line 12.*may be a summary.*--id none"):
        read_rows(text)
    assert read_rows(text, columns={"id": "none", "status": "none"}).data.failures == 11


@pytest.mark.parametrize(
    ("labels", "foot"), [("serials", "Acceptance criterion,500"), ("numbers", "η,500"), ("names", "Max,500")]
)
def test_an_odd_last_label_is_asked_about(read_rows, labels, foot):
    with pytest.raises(InputError, match=r"line 12.*may be a summary.*--id none"):
        read_rows(table(labels, foot))
    assert read_rows(table(labels, foot), columns={"id": "none"}).data.upper.tolist() == [*LIVES, 500]


@pytest.mark.parametrize("first", [",S", ",C", "-,S", ",F"])
def test_a_first_row_with_no_time_is_no_row_of_units(read_rows, first):
    with pytest.raises(InputError, match="line 2"):
        read_rows(f"time,status / {first} / 5,F / 7,S")


SIGHTS = [
    (unit, age, "Failed" if (unit, age) in {("a", 300), ("c", 400)} else "Running")
    for unit, last in {"a": 300, "b": 200, "c": 400}.items()
    for age in range(100, last + 1, 100)
]


@pytest.mark.parametrize("order", [lambda row: row, lambda row: row[1], lambda row: -row[1]])
def test_a_log_of_inspections_gives_each_units_last_row(read_rows, units, order):
    rows = ["{},{},{}".format(*row) for row in sorted(SIGHTS, key=order)]
    assert set(units(read_rows(" / ".join(["Unit,Hours,Status", *rows]))).split()) == {"300", "200+", "400"}


@pytest.mark.parametrize(
    ("text", "as_one", "apart"),
    [
        ("Serial,Hours,Status / a,10,F / a,40,F / b,50,S", "10 50+", "10 40 50+"),
        ("Unit,Hours,Status / a,10,S / a,40,F / b,50,S", "40 50+", "10+ 40 50+"),
    ],
)
def test_rows_that_may_be_one_units_are_asked_about(read_rows, units, text, as_one, apart):
    with pytest.raises(InputError, match=r"line 3.*--id 1.*--id none"):
        read_rows(text)
    assert units(read_rows(text, columns={"id": 1})) == as_one
    assert units(read_rows(text, columns={"id": "none"})) == apart


def test_a_log_is_noticed_under_a_name_that_is_not_known(read_rows):
    numbered = [f"{i},{unit},{age},{state}" for i, (unit, age, state) in enumerate([*SIGHTS, ("d", 100, "Failed")])]
    measured = [f"{unit},{age}" for unit in "wxyz" for age in (100, 200, 300)]
    for rows in (["ID,Blade,Hours,Status", *numbered], ["Lamp,Hours", *measured]):
        with pytest.raises(InputError, match="more than one row"):
            read_rows(" / ".join(rows))


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Hours / a,50 / a,20 / a,70 / b,30 / b,10",
        "Lot,Serial,Hours / A,1,10 / A,2,20 / B,1,30 / B,2,40 / B,3,50",
    ],
)
def test_a_name_may_come_again_for_another_life(read_rows, text):
    assert read_rows(text).data.failures == 5
