"""Dates, warranty tables, life tables and stresses side by side. The ages were worked out from a calendar."""

from datetime import date

import pytest

from numeric.errors import InputError


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%y", "%Y%m%d", '"%B %d, %Y"', "%Y/%m/%d"]
)
@pytest.mark.parametrize("clock", ["", " 08:30", " 8:30:00 PM"])
def test_each_form_of_date(read_rows, units, form, clock):
    form = form.replace('Y"', f'Y{clock}"') if '"' in form else form + clock
    rows = [(date(2023, 1, 5), date(2023, 8, 17), "F"), (date(2023, 2, 11), date(2024, 6, 1), "S")]
    lines = [f"{1001 + i},{start:{form}},{end:{form}},{status}" for i, (start, end, status) in enumerate(rows)]
    reading = read_rows(" / ".join(["Serial,Install date,Removal date,Status", *lines]))
    assert (units(reading), reading.unit) == ("224 476+", "days")


@pytest.mark.parametrize("no_date", ["", "---", "NULL", "9999-12-31", "1900-01-01", "0000-00-00", "active"])
def test_a_unit_with_no_end_needs_the_day_when_watching_ended(read_rows, units, no_date):
    text = f"In-service date,Failure date / 2023-01-01,2023-02-01 / 2023-01-04,{no_date}"
    with pytest.raises(InputError, match=r"line 3.*--as-of"):
        read_rows(text)
    assert units(read_rows(text, as_of="2023-06-01")) == "31 148+"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("From,To / 01/02/2023,03/04/2023", {"date_order": "dmy"}, "61"),
        ("From,To / 01/02/2023,03/04/2023 / 01/02/2023,01/13/2023", {}, "61 11"),
        ("Start date,Start time,End date,End time / 2020-01-01,08:00,2020-01-02,20:00", {}, "1.5"),
        ("installed_at,failed_at / 1672531200,1672704000", {}, "2"),
        ("Installed,Failed / 45000,45100 / 45010,45300", {}, "100 290"),
        ("Diagnosis,Death date,Last contact / 2020-01-01,2020-03-01, / 2020-01-01,,2021-01-01", {}, "60 366+"),
        ("Installed,Removed / 2023-01-01,2023-01-01 / 2023-01-01,2023-01-09", {}, "(0,1] 8"),
        (
            "Installed,Removed / 2023-01-01,2023-02-01 / 2023-03-01,2023-04-01 / 2023-03-02,2023-04-01",
            {"as_of": date(2023, 4, 1)},
            "31 31+ 30+",
        ),
        ("failure_date,days / 2020-03-01,60 / ,400", {"columns": {"status": "failure_date"}}, "60 400+"),
    ],
)
def test_dates(read_rows, units, text, options, expected):
    assert units(read_rows(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("From,To / 01/02/2023,03/04/2023", {}, "--date-order dmy or --date-order mdy"),
        ("From,To / 13/02/2023,03/14/2023", {}, "another order"),
        ("Installed,Failed / 2023-01-01,2023-02-01 / 2023-01-04,2022-06-01", {}, "line 3.*comes before"),
        ("Installed,Failed / 2023-01-01,2023-02-01 / 2023-01-04,2023-02-30", {}, "line 3.*as a date"),
        ("Installed,Failed / 2023-01-01,2023-02-01 / 1970-01-01,2023-02-01", {}, "line 3.*no date"),
        ("Installed,Failed / 2023-01-01,2203-02-01", {"as_of": "2024-01-01"}, "line 2.*after --as-of"),
        ("Installed,Failed / 2023-01-01,2023-02-01", {"as_of": "03/04/2024"}, "one clear date"),
        ("Installed,Removed / 2023-01-01,2023-02-01 / 2023-03-01,2023-04-01 / 2023-03-02,2023-04-01", {}, "2 units"),
        ("Installed,Removed,Reason / 2023-01-01,2023-02-01,Leak / 2023-01-01,2023-03-01,Planned", {}, "--status"),
        ("Installed,Failed,Status / 2023-01-01,,Removed / 2023-01-01,2023-02-01,F", {}, "line 2.*when it left"),
        ("Hours / 5 / 7", {"as_of": "2024-01-01"}, "needs ages from dates"),
    ],
)
def test_dates_in_doubt(read_rows, text, options, message):
    with pytest.raises(InputError, match=message):
        read_rows(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Month,Shipped,Feb,Mar,Apr / Jan,100,1,2,3 / Feb,200,,4,5 / Mar,300,,,6",
        "Month,Shipped,Jan,Feb,Mar / Jan,100,1,2,3 / Feb,200,,4,5 / Mar,300,,,6",
        "Month,Shipped,Feb,Mar,Apr / Jan,100,1,2,3 / Feb,200,0,4,5 / Mar,300,0,0,6",
        "Month,Shipped,Feb,Mar,Apr,Total / Jan,100,1,2,3,6 / Feb,200,,4,5,9 / Mar,300,,,6,6 / Total,600,1,6,14,21",
        "Month,Shipped,Feb,Mar,Apr / Jan,100,1,2,3 / Feb,200,-,4,5 / Mar,300,-,-,6 / ,600,1,6,14",
        "Month,Shipped,Returns,, / ,,Feb,Mar,Apr / Jan,100,1,2,3 / Feb,200,,4,5 / Mar,300,,,6",
        "Period,Quantity In-Service,Nov-22,Dec-22,Jan-23 / Oct-22,100,1,2,3 / Nov-22,200,,4,5 / Dec-22,300,,,6",
        "Year,Sold,2020,2021,2022 / 2019,100,1,2,3 / 2020,200,,4,5 / 2021,300,,,6",
        "Lot,Size,1,2,3 / A,100,1,2,3 / B,200,4,5, / C,300,6,,",
        "Lot,Size,Feb,Mar,Apr / All lots,600,1,6,14 / A,100,1,2,3 / B,200,,4,5 / C,300,,,6",
        "Lot,Size,Feb,Mar,Apr / A,100,1,2,3 / B,200,,4,5 / C,300,,,6 / Total returns,,1,6,14 / Cumulative,,1,7,21",
        "Week,Sold,2022-W52,2023-W01,2023-W02 / 2022-W51,100,1,2,3 / 2022-W52,200,,4,5 / 2023-W01,300,,,6",
        "Month,Shipped,Apr,Mar,Feb / Jan,100,3,2,1 / Feb,200,5,4, / Mar,300,6,,",
        "Apr,Mar,Feb,Shipped,Month / 3,2,1,100,Jan / 5,4,0,200,Feb / 6,0,0,300,Mar",
        "Year,Sold,FY21,FY22,FY23 / FY20,100,1,2,3 / FY21,200,,4,5 / FY22,300,,,6",
    ],
)
def test_warranty_tables(read_rows, units, text):
    assert units(read_rows(text)) == "(0,1] (1,2]x2 (2,3]x3 (0,1]x4 (1,2]x5 (0,1]x6 3+x94 2+x191 1+x294"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Month,Shipped,Feb,Mar / Jan,5,4,2 / Feb,200,,4", "line 2.*more returns"),
        ("Month,Shipped,Feb,Apr,May / Jan,50,4,2,1 / Feb,200,,4,1", "evenly"),
        ("Month,Shipped,Feb,Mar,Apr / Jan,100,1,2, / Feb,200,,4,", "'Apr'.*still to come"),
        ("Month,Shipped,Feb,Mar,Apr,May / Jan,100,1,2,, / Feb,200,,4,5, / Mar,300,,,6,2", "line 2.*run out"),
        ("Lot,Size,1,2,3+ / A,100,3,2,7 / B,200,4,,", r"'3\+' may count more returns"),
        ("Cumulative returns / Lot,Size,Feb,Mar / Jan,100,3,5 / Feb,200,,4", "may be cumulative"),
        ("Month,Feb,Mar / Jan,1,2 / Feb,,4", "size of each lot"),
        ("Lot,Size,1,2,3 / A,100,1,2,3 / B,200,4,5,0 / C,300,6,0,0", "have not reached"),
        ("Lot,Size,1,2,3 / C,300,6,0,0 / B,200,4,5,0 / A,100,1,2,3", "have not reached"),
    ],
)
def test_warranty_tables_in_doubt(read_rows, text, message):
    with pytest.raises(InputError, match=message):
        read_rows(text)


@pytest.mark.parametrize(
    "text",
    [
        "Months in service,Units at risk,Failures / 1,100,10 / 2,85,8",
        "Year,At risk,Deaths,Withdrawn / 0-1,100,10,5 / 1-2,85,8,77",
        "Start,End,Number entering,Failed / 0,1,100,10 / 1,2,85,8",
        "Age,At risk,Deaths / 0,100,10 / 1,85,8 / Total,,18",
    ],
)
def test_life_tables(read_rows, units, text):
    assert units(read_rows(text)) == "(0,1]x10 (1,2]x8 1+x5 2+x77"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Month,At risk,Failures / 1,100,10 / 2,95,8", "line 3.*more than were left"),
        ("Month,At risk,Failures / 1,100,10 / 2,5,8", "line 3.*more units fail"),
        ("Month,At risk,Failures,Withdrawn / 1,100,10,2 / 2,85,8,0", "line 2.*do not account"),
        ("Lot,Month,At risk,Failures / A,1,100,10 / B,1,85,8", "--group"),
        ("Month,At risk,Failures / Total,100,10", "line 2.*Total"),
    ],
)
def test_life_tables_that_do_not_add_up(read_rows, text, message):
    with pytest.raises(InputError, match=message):
        read_rows(text)


@pytest.mark.parametrize(
    ("header", "stress"),
    [
        ("failures,failure_stresses,right_censored,right_censored_stresses", "failure_stresses"),
        ("Failure time,Temp,Suspension time,Temp", "Temp"),
        ("Failure hours,Failure temp (C),Survivor hours,Survivor temp (C)", "temp"),
        ("Failures,,Suspensions, / Hours,Temp,Hours,Temp", "Temp"),
    ],
)
def test_each_side_has_its_own_stresses(read_rows, units, header, stress):
    reading = read_rows(f"{header} / 100,80,500,60 / 200,60,600,40 / 50,100,,", covariates=[stress])
    assert units(reading) == "100 200 50 500+ 600+"
    assert reading.data.covariates[stress].tolist() == [80, 60, 100, 60, 40]
    with pytest.raises(InputError, match="the time is missing"):
        read_rows(f"{header} / 100,80,500,60 / 200,60,,40", covariates=[stress])


@pytest.mark.parametrize(
    "header",
    [
        "Failure time,Number failed,Suspension time,Number suspended",
        "Failure time,Failure qty,Suspension time,Suspension qty",
        "Failure hours,Failures,Suspension hours,Suspensions",
        "Failures,No. failed,Suspensions,No. suspended",
        "Failures,Qty,Suspensions,Qty",
    ],
)
def test_each_side_has_its_own_counts(read_rows, units, header):
    reading = read_rows(f"{header} / 100,2,500,60 / 200,1,600,40 / 50,1,,")
    assert (units(reading), reading.caveats) == ("100x2 200 50 500+x60 600+x40", ())


def test_only_the_suspensions_are_counted(read_rows, units):
    text = "Failure time,Suspension time,Suspension count / 100,500,60 / 200,,"
    assert units(read_rows(text)) == "100 200 500+x60"
    with pytest.raises(InputError, match=r"line 3.*the time is missing"):
        read_rows(text + "7")


@pytest.mark.parametrize("header", ["Failure hours,Running hours", "Failures,Unfailed", "Failed,Not failed"])
def test_other_names_for_the_suspensions(read_rows, units, header):
    assert units(read_rows(f"{header} / 100,500 / 200,")) == "100 200 500+"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Failures,Suspensions,Stress 1,Stress 2 / 100,,80,5 / ,600,60,7", [80, 60]),
        ("Failures,Stress 1,Stress 2,Suspensions / 100,80,5,500", [80, 80]),
        ("Failures,Stress 1,Suspensions,Stress 2 / 100,80,500,60", [80, 60]),
        ("Failures,Stress 1,Stress 2,Suspensions,Stress 1,Stress 2 / 100,80,5,500,60,7", [80, 60]),
    ],
)
def test_numbered_stresses_are_two_stresses_unless_each_stands_by_a_side(read_rows, text, expected):
    assert read_rows(text, covariates=["Stress 1"]).data.covariates["Stress 1"].tolist() == expected


@pytest.mark.parametrize(
    "text",
    [
        "Monat;Geliefert;Feb;Mär / Jan;1.100;1;2 / Feb;900;;4",
        'Month,Shipped,Feb,Mar / Jan,"1,000",1,2 / Feb,"1,000",,4 / Mar,50,,',
        'Month,At risk,Failures / 1,"2,000",1 / 2,985,8',
    ],
)
def test_thousands_of_units(read_rows, text):
    assert read_rows(text).data.count.sum() == 2000


@pytest.mark.parametrize("periods", ["1-12 13-24", "0-11 12-23"])
def test_ranges_of_whole_months(read_rows, units, periods):
    text = "Months,At risk,Failures / {},100,10 / {},90,8".format(*periods.split())
    assert units(read_rows(text)) == "(0,12]x10 (12,24]x8 24+x82"


def test_a_life_table_with_an_idle_row_at_0(read_rows, units):
    text = "Month,At risk,Failures / 0,100,0 / 1,100,10 / 2,90,8"
    with pytest.raises(InputError, match=r"line 2.*--start 1.*--end 1"):
        read_rows(text)
    assert units(read_rows(text, columns={"end": 1})) == "(0,1]x10 (1,2]x8 2+x82"
    assert units(read_rows(text, columns={"start": 1})) == "(1,2]x10 (2,3]x8 3+x82"


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("Built,Warranty start date,Claim date", "2022-01-01,2023-01-01,2023-02-01 / 2022-01-01,2023-05-01,", "31 31+"),
        ("Installed,Last OK,Failed by", "2023-01-01,2023-01-11,2023-02-01 / 2023-05-01,2023-06-01,", "(10,31] 31+"),
        ("Installed,Removed", "2023-01-01,2023-02-01 / 2023-05-01,2023-06-01", "31 31+"),
        ("Installed,Removed", "2023-01-01,2023-02-01 / 2023-05-01,present", "31 31+"),
        ("Installed,Failed", "20230101,20230201 / 20230501,0", "31 31+"),
        ("N°,Mise en service,Panne", "7,2023-01-01,2023-02-01 / 3,2023-05-01,", "31 31+"),
        ("Installed,Failed,Predicted failure", "2023-01-01,2023-02-01,2023-03-01 / 2023-05-01,,", "31 31+"),
        ("Installed,Failed,Scheduled removal", "2023-01-01,2023-02-01,2023-03-01 / 2023-05-01,,2023-05-09", "31 31+"),
        ("Installed,Failed,Data entry date", "2023-01-01,2023-02-01,2023-01-09 / 2023-05-01,,2023-05-09", "31 31+"),
    ],
)
def test_which_dates_bound_the_life(read_rows, units, header, rows, expected):
    assert units(read_rows(f"{header} / {rows}", as_of="2023-06-01")) == expected


@pytest.mark.parametrize(
    ("text", "message", "remedy", "expected"),
    [
        (
            "Built,Handover,Failed / 2022-01-01,2023-01-01,2023-02-01 / 2022-01-01,2023-05-01,",
            "'Built' or column 'Handover'.*--start",
            {"start": 2},
            "31 31+",
        ),
        (
            "Installed,Failed,Disposal / 2023-01-01,2023-02-01, / 2023-01-01,,2023-01-11",
            "--suspensions 3",
            {"suspensions": 3},
            "31 10+",
        ),
        (
            "Installed,Removed,Returned / 2023-01-01,2023-02-01,2023-04-01 / 2023-05-01,,",
            "line 2.*--failures none --status 3",
            {"failures": "none", "status": 3},
            "31 31+",
        ),
    ],
)
def test_a_third_date_that_may_bound_the_life(read_rows, units, text, message, remedy, expected):
    with pytest.raises(InputError, match=message):
        read_rows(text, as_of="2023-06-01")
    assert units(read_rows(text, as_of="2023-06-01", columns=remedy)) == expected


def test_numbers_beside_the_dates(read_rows, units):
    text = "Installed,Removed,{},Status / 2023-01-01,2023-02-01,8,F / 2023-01-01,2023-01-11,24,S"
    for usage in ("Daily hours", "Hours/day", "Annual mileage", "Contract months"):
        assert units(read_rows(text.format(usage))) == "31 10+"
    assert units(read_rows(text.format("Hours"))) == "8 24+"


@pytest.mark.parametrize("rows", ["202301,202306 / 202302,202401", "230105,230617 / 230211,240103"])
def test_short_dates_are_not_ages(read_rows, rows):
    with pytest.raises(InputError, match="as in 2023-12-31"):
        read_rows(f"Start,End / {rows}")
