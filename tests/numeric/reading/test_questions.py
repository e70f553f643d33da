"""What is left over is asked about if it could change the fit, and the flags in the question settle it."""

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
        ("Result", "cracked|cracked|sound", "cracked"),
        ("Type", "NG|NG|OK", "NG"),
        ("Tila", "rikki|rikki|ehjä", "rikki"),
        ("Flag", "2|2|1", "2"),
        ("Type", "1|1|2", "1"),
        ("Code", "1|1|-1", "1"),
        ("Class", "worn|split|whole", "worn,split"),
        ("Event type", "1|1|2", "1"),
        ("Failure code", "3|5|0", "3,5"),
        ("Bemerkung", "||nicht ausgefallen", "blank"),
        ("Notes", "cracked|cracked|no damage", "cracked"),
        ("Reason", "Failure|Failure|Upgrade", "failure"),
        ("Comment", "seal|shaft|did not fail", "seal,shaft"),
        ("Return date", "2023-01-01|2023-01-01|", "2023-01-01"),
        ("Verdict", "Failed|Failed|End of test", "failed"),
        ("Cause", "wear|leak|", "wear,leak"),
        ("Code", "A|A|B", "A"),
        ("Code", "10|10|99", "10"),
        ("Tila", "A|A|B", "A"),
        ("Tila", "rikki|vuoto|ehjä", "rikki,vuoto"),
        ("Vika", "vuoto|vuoto|", "vuoto"),
        ("Unit flag", "A|A|B", "A"),
        ("Sample appearance", "Charred|Charred|Clean", "charred"),
        ("Type", "CM|CM|PM", "CM"),
        ("Type", "Corrective|Corrective|Routine", "corrective"),
        ("Type", "Melted|Melted|Cool", "melted"),
        ("Tipo", "Rotura|Rotura|Retirada", "rotura"),
        ("Order type", "EM|EM|PM", "EM"),
        ("Test", "Broke|Broke|Held", "broke"),
        ("Notes", "||läuft noch", "blank"),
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
        ("Group", "1|2"),
        ("Type", "A|B"),
        ("Pump type", "1|2"),
        ("Oven", "1|2"),
        ("Type", "Ball|Roller"),
        ("Type", "X200|X300"),
        ("Class", "Economy|Premium|Heavy duty"),
        ("Typ", "Kugel|Rolle"),
        ("Condition", "Dry|Wet"),
        ("Type of bearing", "Sealed|Open"),
        ("Lot code", "A|B"),
        ("Shift", "AM|PM"),
        ("Capacity (TB)", "4|8"),
        ("Notes", "no oil||new rig"),
        ("Claim", "a|b|c|d|e|"),
        ("Serial", "a1|a2|a3|a4|a5|a6"),
        ("Result", "Fail"),
        ("Notes", ""),
        ("Cost", "20|30"),
        ("Order qty", "500|400"),
        ("Weight", "70|81"),
    ],
)
def test_other_columns_are_passed_over(read, header, cells):
    reading = read(header, cells)
    assert (reading.data.failures, reading.caveats) == (6, ())


def test_pooled_stresses_have_a_caveat(read):
    assert "pooled over the levels of column 'Volts'" in read("Volts", "20|30").caveats[0]
    assert read("Volts", "20|30", covariates="Volts").caveats == read("Volts", "20|30", group="Volts").caveats == ()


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


READINGS = "Truck,Start km,End km / a,100,433 / b,470,1095"
DATED = "Installed,Failed,{} / 2023-01-01,2023-02-01,{} / 2023-01-01,,{}"
RETURNS = "Ship date,Qty shipped,Return date,Qty returned / 2020-01-05,100,2020-01-15,3"


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (READINGS, "--time 3-2", "333 625"),
        (READINGS, "--start 2 --end 3", "(100,433] (470,1095]"),
        (READINGS, "--entry 2 --time 3", "100|433 470|1095"),
        ("Hours at install,Hours at failure / 100,433 / 470,1095", "--time 2-1", "333 625"),
        ("Hours in,Hours out / 100,433 / 470,1095", "--time 2-1", "333 625"),
        ("Hours,x / 100,0 / 200,0 / 400,150.5", "--entry 2", "100 200 150.5|400"),
        ("Unit,Hardness / a,51 / b,58", "--time 2", "51 58"),
        ("Hours,Bulbs / 100,13 / 200,27 / 300,12", "--count 2", "100x13 200x27 300x12"),
        ("Hours,Bulbs / 100,13 / 200,27 / 300,12", "--count none", "100 200 300"),
        ("Hours,Status,Sample / 100,F,1 / 200,F,1 / 300,S,90", "--count 3", "100 200 300+x90"),
        ("Hours,Status,n_obs / 100,F,2 / 200,F,1 / 300,S,5", "--count 3", "100x2 200 300+x5"),
        ("Failure date,Duration / 2023-01-10,3.3 / 2023-02-11,6.2", "--time 2", "3.3 6.2"),
        ("Hours,Notes / 100,leak / 300,test stopped", "--status none", "100 300"),
        ("Hours,Status,Notes / 100,F, / 300,S,50 units", "--count none", "100 300+"),
        ("Hours,Status,Failure count / 100,F,2 / 300,S,0", "--count none", "100 300+"),
        ("Lot,Failures,Suspensions / A,3,7 / B,5,1", "--time none", "3 5 7+ 1+"),
        ("Hours,Axle / 100,F / 200,R", "--status 2", "100 200+"),
        ("Hours,Axle / 100,F / 200,R", "--status none", "100 200"),
        ("Hours,Status,Note / 100,F,running / 200,F,", "--status 2", "100 200"),
        ("Failure time,Censor time / 100,500 / 700,600", "--suspensions 2", "100 700 500+ 600+"),
        ("20 units on test; stopped at 1000 h / Hours / 100 / 200", "--status none", "100 200"),
        ("1 = failed; 2 = running / Hours,Group / 100,1 / 200,2", "--status 2", "100 200+"),
        ("Hours / 120 / 340 / 500 / 500 / 500", "--status none", "120 340 500 500 500"),
        ("Hours,Qty / 120,1 / 340,2 / 500,17", "--status none", "120 340x2 500x17"),
        ("Hours,Wear (mm) / 10,0.1 / 20,0.3 / 30,0.9 / 40,1.6", "--status none", "10 20 30 40"),
        ("Hours,Status,Valid / 10,F,y / 25,S,y / 30,F,n / 47,F,y", "--id none", "10 25+ 30 47"),
        ("Fan,Days survived / a,10 / b,30", "--time 2", "10 30"),
        ("Hours,Status,Antal / 9,F,1 / 5,F,2 / 8,F,1 / 7,S,6", "--count 3", "9 5x2 8 7+x6"),
        ("Unit,Hours,Failure count / a,100,3 / b,400,2", "--count none", "100 400"),
        ("Start,End,Failed,Removed / 0,10,2,1 / 10,20,5,3", "--suspensions none", "(0,10]x2 (10,20]x5"),
        ("Asset,Meter reading / a,100 / a,250 / b,90", "--id 1", "100 90"),
        ("Asset,Shutdown start,Shutdown end / a,2023-01-05,2023-01-07", "--start 2", "2"),
        ("Work order,Start date,End date / 7,2023-01-05,2023-01-07", "--start 2", "2"),
        ("n = 20 / Hours / 100 / 200", "--status none", "100 200"),
        ("red = suspended / Hours / 100 / 200", "--status none", "100 200"),
        (RETURNS, "--status none", "10x3"),
        ("Hours,At risk,Failures / 13,9,1 / 40,8,1 / 47,7,1", "--end 1", "(0,13] (13,40] (40,47] 47+x6"),
        ("Lot,Size,1,2 / A,9,1,2 / B,9,4,0", "--failures all", "(0,1] (1,2]x2 (0,1]x4 2+x6 2+x5"),
        ("Lot,Size,Feb,Mar / Jan,9,,2 / Feb,9,,4", "--failures all", "(1,2]x2 (0,1]x4 2+x7 1+x5"),
        (
            "Lot,Size,Scrapped,Feb,Mar / Jan,9,3,2,2 / Feb,9,2,,4",
            "--suspensions none",
            "(0,1]x2 (1,2]x2 (0,1]x4 2+x5 1+x5",
        ),
        (DATED.format("Status", "Active", "Active"), "--status none", "31 151+"),
        (DATED.format("Last check", "", "2023-01-09"), "--suspensions 3", "31 8+"),
        (DATED.format("Last check", "", "2023-01-09"), "--suspensions none", "31 151+"),
        (DATED.format("Entered on", "2023-01-09", "2023-01-05"), "--entry 3", "8|31 4|151+"),
        (DATED.format("Entered on", "2023-01-09", "2023-01-05"), "--entry none", "31 151+"),
    ],
)
def test_the_flags_in_a_question_settle_it(read_rows, units, text, flags, expected):
    options = {"as_of": "2023-06-01"} if text.startswith("Installed") else {}
    with pytest.raises(InputError, match=flags):
        read_rows(text, **options)
    words = flags.replace("--", "").split()
    assert units(read_rows(text, columns=dict(zip(words[::2], words[1::2], strict=True)), **options)) == expected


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
        ("Month,At risk,Failures,New units / 1,100,10,0 / 2,85,8,5 / 3,77,5,3", "that join"),
        ("Asset,Installed,Removed / A,21/02/11,23/06/12 / B,22/04/13,24/06/14", "--date-order ymd"),
        ("T,L / 80,3000 / 80,2500 / 100,900 / 100,1100", "--time"),
        ("Installed,Failed / 2023-01-01,2203-02-01", "a date to come"),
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


def test_a_cumulative_time_that_only_rises_may_be_one_systems(tmp_path):
    (file := tmp_path / "data.csv").write_text("Failure no,Cumulative hours\n1,1409\n2,2275\n3,3415\n4,4142\n")
    with pytest.raises(InputError, match=r"one system.*--status none"):
        numeric.read(file)
    assert numeric.read(file, columns={"status": "none"}).data.failures == 4
