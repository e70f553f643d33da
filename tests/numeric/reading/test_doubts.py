"""Columns that may say which units failed: refused, doubted, or passed over."""

import pytest

import numeric
from numeric.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Read six times beside one more column, whose cells repeat those given."""

    def read(header, cells, **options):
        cells = cells.split("|") * 6
        rows = [f"Unit,Hours,{header}", *(f"P{i},{10 * i + 15},{cells[i]}" for i in range(6))]
        (file := tmp_path / "data.csv").write_text("\n".join(rows), encoding="utf-8")
        return numeric.read(file, **options)

    return read


def test_a_count_that_counts_down_may_be_the_units_at_risk(tmp_path):
    (file := tmp_path / "data.csv").write_text("t,d,n\n1,3,100\n2,5,97\n3,8,90\n")
    with pytest.raises(InputError, match="--at-risk 3 --failures 2"):
        numeric.read(file)
    assert numeric.read(file, columns={"at_risk": 3, "failures": 2}).data.failures == 16
    assert numeric.read(file, columns={"count": 3}).data.failures == 287


@pytest.mark.parametrize(
    ("header", "cells", "failed"),
    [
        ("Replaced", "x|x|", "x"),
        ("Done", "✓|✓|", "✓"),
        ("Swapped", "yes|yes|", "yes"),
        ("Still going", "||x", "blank"),
        ("Ausfall", "ja|ja|nein", "ja"),
        ("Cassé", "Oui|oui|Non", "oui"),
        ("Отказ", "да|да|нет", "да"),
        ("故障", "是|是|否", "是"),
        ("Removal reason", "Leak|Leak|Scheduled PM", "leak"),
        ("Failure mode", "leak|crack|none", "leak,crack"),
        ("FailureMode", "leak|crack|N/A", "leak,crack"),
        ("Failure mode", "leak|crack|", "leak,crack"),
        ("Cause", "wear|wear|No fault found", "wear"),
        ("Ausfallursache", "Leck|Riss|keine", "leck,riss"),
        ("Result", "Fail|Fail|Pass", "fail"),
        ("Reason", "Failure|Failure|Upgrade", "failure"),
        ("Comment", "seal|shaft|did not fail", "seal,shaft"),
        ("Return date", "2023-01-01|2023-01-01|", "2023-01-01"),
        ("Verdict", "Failed|Failed|End of test", "failed"),
    ],
)
def test_a_likely_status_is_refused_and_the_remedy_works(read, header, cells, failed):
    with pytest.raises(InputError, match=r"--status.*--failed.*--status none"):
        read(header, cells)
    settled = read(header, cells, columns={"status": header}, failed=failed.split(","))
    assert settled.data.running.tolist() == [False, False, True] * 2
    overruled = read(header, cells, columns={"status": "none"})
    assert (overruled.data.failures, overruled.caveats, settled.caveats) == (6, (), ())


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Site", "North|South"),
        ("Operator", "Kim|Ana|Jo"),
        ("Batch", "A|B|C"),
        ("Notes", "leak||"),
        ("Notes", "broken|cracked|"),
        ("Failure notes", "seal torn||"),
        ("Failure mode", "leak|crack"),
        ("Coating", "none|zinc"),
        ("Removal reason", "a|b|c|d|e|upgrade"),
        ("Group", "1|2"),
        ("Claim", "a|b|c|d|e|"),
    ],
)
def test_a_possible_status_is_read_with_a_caveat(read, header, cells):
    reading = read(header, cells)
    (caveat,) = reading.caveats
    assert reading.data.failures == 6
    assert f"column {header!r} ({cells.split('|')[0]!r}" in caveat


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Serial", "a1|a2|a3|a4|a5|a6"), ("Site", "North"), ("Volts", "20|30"), ("Result", "Fail"), ("Notes", "")],
)
def test_other_columns_are_passed_over(read, header, cells):
    reading = read(header, cells)
    assert (reading.data.failures, reading.caveats) == (6, ())


@pytest.mark.parametrize(
    ("cells", "failed", "message"),
    [
        ("leak|crack|none", ["leak", "crak"], "no row .* has 'crak'.*'crack'"),
        ("leak|crack|", ["leak", ""], "no row"),
        ("1|0|", ["1"], "line 4.*missing.*'0' for a survivor"),
        ("F|S|", ["F"], "line 4.*missing.*'S' for a survivor"),
        ("F|F|", [], "line 4.*If a blank means still running.*--failed"),
    ],
)
def test_a_status_that_cannot_be_settled_is_refused(read, cells, failed, message):
    with pytest.raises(InputError, match=message):
        read("Mode", cells, columns={"status": "Mode"}, failed=failed)


def test_other_modes_and_blanks_are_survivors(read):
    reading = read("Mode", "leak|crack|", columns={"status": "Mode"}, failed=["leak"])
    assert reading.data.running.tolist() == [False, True, True] * 2
    assert "leak = failed; blank, crack = still running" in reading.notes


def test_returns_without_their_survivors_are_refused(read_rows):
    text = "Ship date,Qty shipped,Return date,Qty returned / 2020-01-05,100,2021-01-01,3 / 2020-02-11,200,2021-02-01,4"
    with pytest.raises(InputError, match=r"'Qty shipped' may count more units.*--count 4"):
        read_rows(text)
    assert "bias" in read_rows(text, columns={"count": 4}).caveats[0]


@pytest.mark.parametrize(
    ("text", "expected", "caveat"),
    [
        ("Hours,Status,Sample / 100,F,1 / 200,F,1 / 300,S,90", "100 200 300+", "--count"),
        ("Hours,Status,Order qty / 100,F,500 / 300,S,400", "100 300+", "--count"),
        ("Hours,Status,Batch qty / 100,F,500 / 300,S,400", "100 300+", "--count"),
        ("Hours,Qty,Size / 100,2,10 / 200,3,12", "100x2 200x3", "more units than failed"),
        ("Lot,Failures,Suspensions / A,3,7 / B,5,1", "3 5 7+ 1+", "read as times"),
        ("Hours,Axle / 100,F / 200,R", "100 200+", "--status none"),
        ("Hours,Status,Notes / 100,F, / 300,S,50 units", "100 300+", "'50 units'"),
        ("Failure time,Censor time / 100,500 / 700,600", "100 700 500+ 600+", "two units"),
        ("20 units on test; stopped at 1000 h / Hours / 100 / 200", "100 200", "still running"),
        ("n = 20 / Hours / 100 / 200", "100 200", "still running"),
        ("Test 4: 20 pumps on test / Hours / 100 / 200", "100 200", "still running"),
    ],
)
def test_what_may_change_the_fit_has_a_caveat(read_rows, units, text, expected, caveat):
    reading = read_rows(text)
    assert units(reading) == expected
    assert caveat in "".join(reading.caveats)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hours,Status (OK) / 100,0 / 200,1", "--failed"),
        ("Hours,Status,No. in batch / 100,F,1 / 200,F,1 / 300,S,90", "--count 3"),
        ("Start,End,Failures,Sample size / 0,100,2,50 / 100,200,3,50", "'Sample size' may count more units"),
        ("Class,Number failed / 0-100,2 / 100-200,3", "numbers of units"),
        ("Asset,Outage start,Outage end / A,2023-01-05,2023-01-17", "--start and --end"),
        ("Lot,Shipped (thousands),Feb,Mar / Jan,100,1,2 / Feb,200,,4", "multiplier"),
        ("Hours,Status,Qty (x1000) / 100,F,1 / 300,S,40", "multiplier"),
        ("Month,At risk,Failures,New units / 1,100,10,0 / 2,85,8,5 / 3,77,5,3", "seem to join"),
        ("Asset,Installed,Removed / A,21/02/11,23/06/12 / B,22/04/13,24/06/14", "--date-order ymd"),
        ("T,L / 80,3000 / 80,2500 / 100,900 / 100,1100", "'T' or column 'L'"),
    ],
)
def test_what_is_likely_to_change_the_fit_is_asked(read_rows, text, message):
    with pytest.raises(InputError, match=message):
        read_rows(text)


def test_fahrenheit_and_celsius_are_not_failed_and_censored(read_rows, units):
    assert units(read_rows("Hours,Temp unit / 100,F / 200,C")) == "100 200"


def test_an_option_may_be_one_name_or_a_number(read_rows, units):
    options = {"columns": {"status": 2, "count": None}, "failed": 0, "covariates": "Temp"}
    assert units(read_rows("Hours,Code,Temp / 100,0,80 / 200,1,60", **options)) == "100 200+"


def test_a_failed_unit_need_not_have_been_returned(read_rows, units):
    text = "Installed,Failed,Returned / 2023-01-01,2023-02-01,2023-03-01 / 2023-01-01,2023-01-11,"
    assert units(read_rows(text)) == "31 10"
