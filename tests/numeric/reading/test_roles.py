"""The role of each column, and what is asked where the evidence does not settle it."""

import pytest

from numeric.errors import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T (C),Time to failure (h) / 80,3100 / 100,900", "3100 900"),
        ("kV,Minutes / 26,5.79 / 28,68.85", "5.79 68.85"),
        ("Stress,Nf / 300,52000 / 250,200000", "52000 200000"),
        ("age_at_diagnosis,fu_days,status / 61,120,1 / 47,300,0", "120 300+"),
        ("time,status,No. of units / 100,F,2 / 1000,S,493", "100x2 1000+x493"),
        ("Hours,Status,Frequency (Hz) / 100,F,10 / 400,S,40", "100 400+"),
        ("Cycle count,Status / 1000,F / 4000,S", "1000 4000+"),
        ("Unit,Days from install / a,100 / b,400", "100 400"),
        ("Time to failure,Test hours / 100,1000 / 400,1000", "100 400"),
        ("Unit,Cycles,P/F / a,100,F / b,400,P", "100 400+"),
        ("hours,result / 100,fail / 400,pass", "100 400+"),
        ('hours,remarks / 100, / 400,"suspended, did not fail"', "100 400+"),
        ("hours,status,n_events / 100,F,2 / 400,S,9", "100x2 400+x9"),
        ("Truck,Start km,End km / a,0,250 / b,250,500 / c,250,500", "(0,250] (250,500] (250,500]"),
        ("time,status,survival / 100,1,0.5 / 400,0,0.4", "100 400+"),
        ("time,status,extent / 9,1,1 / 5,1,2 / 8,1,3 / 7,0,3", "9 5 8 7+"),
        ("Hours,Failed,Suspended,Total / 100,2,1,3 / 400,5,0,5", "100x2 400x5 100+"),
        ("Rank,Hours,Median rank / 1,12,0.16 / 2,25,0.39 / 3,40,0.61 / 4,61,0.84", "12 25 40 61"),
        ("Hours / 100 / 200 / 200 / 300 / 300 / 300", "100 200 200 300 300 300"),
        ("start,end,count / 0,1,4 / 1,2,3", "(0,1]x4 (1,2]x3"),
        ("Running hours / 100 / 400", "100 400"),
        ("Entry age,Exit age,Died / 60,71,1 / 65,80,0", "60|71 65|80+"),
        ("Operating hours,P1,P2 / 100,30,40 / 400,50,60", "100 400"),
        ('time,count / 100,"1,200" / 400,3', "100x1200 400x3"),
        ("``` / |Hours|Status| / |---|---| / |100|F| / |400|S| / ```", "100 400+"),
    ],
)
def test_the_one_sensible_reading(read_rows, units, text, expected):
    assert units(read_rows(text)) == expected


@pytest.mark.parametrize(
    "name", ["Widget life", "Lamp hours", "Hours on test", "Time to first crack", "Charge cycles", "Betriebsstunden"]
)
def test_a_name_that_can_only_be_a_life(read_rows, units, name):
    assert units(read_rows(f"Unit,{name} / a,100 / b,400")) == "100 400"


@pytest.mark.parametrize("name", ["Wrench time", "Days open", "Time to close (h)", "Arbeitsstunden", "等待时间"])
def test_any_other_duration_needs_a_status_or_a_flag(read_rows, units, name):
    with pytest.raises(InputError, match="--time 2"):
        read_rows(f"Unit,{name} / a,100 / b,400")
    with pytest.raises(InputError, match="--time 3"):
        read_rows(f"Installed,Removed,{name} / 2023-01-01,2023-02-01,100 / 2023-01-01,2023-03-01,400")
    assert units(read_rows(f"Unit,{name},Status / a,100,F / b,400,S")) == "100 400+"


@pytest.mark.parametrize(
    "text",
    [
        'Hours,"Status (0=failed, 1=suspended)" / 100,0 / 400,1',
        "Hours,State [0 = failed; 1 = suspended] / 100,0 / 400,1",
        "Hours,State [0 = failed, 1 = suspended] / 100,0 / 400,1",
        "Hours,Status (1=censored) / 100,0 / 400,1",
        "Hours,Status (0/1 = failed/suspended) / 100,0 / 400,1",
        "Hours,Status 0=F 1=S / 100,0 / 400,1",
        "Hours,Censored (0=yes) / 100,1 / 400,0",
        "Hours,Status (1=censored 2=dead) / 100,2 / 400,1",
        "Status: 0 = failed / Hours,Status / 100,0 / 400,1",
        "Hours,Status / 100,0 / 400,1 / Note: 0 = failed",
        "Hours,Status,Legend / 100,0,0 = failed / 400,1,1 = suspended",
    ],
)
def test_a_legend_outweighs_convention(read_rows, units, text):
    assert units(read_rows(text)) == "100 400+"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("week,returned,age / 21,1,27 / 52,0,23", "'week' or column 'age'.*--time"),
        ("Days in service,Miles / 21,270 / 52,2300", "--time"),
        ("T,y / 80,3000 / 80,4000 / 100,1200 / 100,1300", "--time"),
        ("Time,Status / 08:30:00,F / 09:15:00,S", "clock time.*--time"),
        ("Life,Status / 3 h,F / 2 d,F", "line 2.*one unit"),
        ("Asset,Failure date,Downtime (hours) / a,2023-01-10,3.3 / b,2023-02-11,6.2", "another duration.*--time"),
        ("Specimen,log10(cycles) / a,2.5 / b,2.8", "logarithm.*--time"),
        ("Anlage,Stillstandszeit / a,3.3 / b,6.2", "another duration.*--time"),
        ("Equipo,Tiempo de parada / a,3.3 / b,6.2", "another duration.*--time"),
        ("Downtime / 3.3 / 6.2", "another duration.*--time"),
        ("Work order,Asset,Hours / 71,a,3.3 / 72,b,6.2", "not plainly a life.*--time 3"),
        ("ln(hours) / 2.5 / 2.8", "logarithm.*--time"),
        ("Widget,Status / 10231,F / 10877,S / 11002,F / 12001,F", "may be a label"),
        ("Widget,Failure date / 10231,2023-01-04 / 10877,2023-05-04", "may be a label"),
        ("Temp,Status / 80,F / 100,S", r"'Temp' \(stress"),
        ("Time,Status / 1672531200,F / 1675531200,S", r"'Time' \(date\)"),
        ("Installed,Failed / 2015,2019 / 2016,2021", r"'Failed' \(year"),
        ("Start,End / 45000,45200 / 45010,45400", "numbers for dates"),
        ("Age,Visit 1,Visit 2 / 61,2020-01-01,2020-03-01 / 55,2020-01-01,2021-01-01", "--time 1.*--start"),
        ("Year,Failures / 2019,3 / 2020,5", "numbers of units"),
        ("Month,Shipped,Returns / Jan,100,11 / Feb,200,12", "numbers of units"),
        ("Hours,Status,Number of bulbs / 100,F,5 / 400,S,7", "--count 3"),
        ("Hours,Status,Bulbs / 100,F,1 / 250,F,2 / 400,S,40", "--count 3"),
        ("Hours,Cumulative failures / 100,9 / 200,16", "running total"),
        ("Hours,Failed,Survivors / 100,9,391 / 200,7,384 / 300,5,379", "left after each row"),
        ("Hours,Status,Hours at install / 100,F,10 / 400,S,0", "--entry 3"),
        ("Hours,Status (0 failed) / 100,0 / 400,1", "--failed"),
        ("Hours,Status (1=good) / 100,0 / 400,1", "--failed"),
        ("Hours,Status,Comment / 100,0,failed / 400,1,still running", "line 2.*disagrees"),
        ("Hours,Status / 100,Removed / 400,In service", "--failed"),
        ("Failure or suspension time / 100 / 400", "--status none"),
        ("Hours,Status / 100,F / 400,F / Note: the others were still running", "line 4"),
        ("100 200 / 200 300 / 300 400", "one number or several"),
    ],
)
def test_anything_else_is_asked(read_rows, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_rows(text)
    assert "remove" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "expected", "unit"),
    [
        ("Life,Status / 100 h,F / 400 hrs,S", "100 400+", "hours"),
        ("Life / 1.5 days / 4+ days / >7 d", "1.5 4+ 7+", "days"),
        ("Laufzeit;Status / 3,5 h;F / 2 h;S", "3.5 2+", "hours"),
        ("Vida,Estado / 3 horas,fallo / 2 horas,censurado", "3 2+", "hours"),
        ("Pump,Elapsed / 17,30:00:00 / 4,5:15:00", "30 5.25", "hours"),
        ("Life / 2 days 06:00:00 / 0 days 00:30:00", "54 0.5", "hours"),
        ("Hours,Warranty / 100,12 months / 400,2 years", "100 400", None),
    ],
)
def test_cells_may_carry_their_unit(read_rows, units, text, expected, unit):
    reading = read_rows(text)
    assert (units(reading), reading.unit) == (expected, unit)
