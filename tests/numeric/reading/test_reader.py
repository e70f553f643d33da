import io
import sys
from pathlib import Path

import numpy as np
import pytest

import numeric
from numeric import datasets
from numeric.errors import InputError
from numeric.reading.sources import table

INF = float("inf")
WORKBOOKS = Path(__file__).with_name("workbooks")
THREE = [(1.5, 1.5, 1), (20, 20, 1), (300.25, 300.25, 1)]
MIXED = [(1.5, 1.5, 1), (20, INF, 1), (300.25, 300.25, 1)]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        file = tmp_path / "data.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return numeric.read(file, **options)

    return read


def rows(reading):
    return sorted(zip(reading.data.lower, reading.data.upper, reading.data.count, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n20\n300.25",
        "1.5, 20, 300.25\n",
        "1.5 20   300.25\n",
        "[1.5, 20, 300.25]\n",
        "c(1.5, 20, 300.25)",
        "time,side,load\n1.5,left,average\n20,right,average\n300.25,left,high\n",
        "1,5 20 300,25\n",
        "1,5\n20\n300,25\n",
        "time\n1,5\n20\n300,25\n",
        "Failure time (h)\r\n1.5\r\n\r\n20\r\n3.0025e2\r\n",
        "Widget test\n\nWidgets\n1.5\n20\n300.25\n",
        "Failed\n1.5\n20\n300.25\n",
        'Rig,4\nOperator,Kim\n\nid,hours,note\n1,1.5,a\n2,20,\n3,300.25,"b, c"\n',
        "Nr;Lebensdauer\n1;1,5\n2;20\n3;300,25\n",
        "sep=|\nid|life\n1|1.5\n2|20\n3|300.25\n",
        "# from rig 4\ntime\tsite\n(h)\t\n1.5\tA\n20\tB\n300.25\tA\n",
        '"time"\n"1.5"\n"20"\n"300.25"\n',
        'time,note\n1.5,"two\nlines"\n20,\n300.25,\n',
    ],
)
def test_times_alone(read, text):
    assert rows(read(text)) == THREE


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n20+\n300.25\n",
        "1.5, >20, 300.25\n",
        "1.5,F\n20,S\n300.25,F\n",
        "time status\n1.5 1\n20 0\n300.25 1\n",
        "time,event\n1.5,TRUE\n20,FALSE\n300.25,TRUE\n",
        "time,failed\n1.5,T\n20,F\n300.25,T\n",
        "time,observed\n1.5,1.0\n20,0.0\n300.25,1.0\n",
        "time,censored\n1.5,0\n20,1\n300.25,0\n",
        "time,censored\n1.5,F\n20,T\n300.25,F\n",
        "Failure time,Suspended\n1.5,no\n20,yes\n300.25,no\n",
        "Zustand;Stunden\nfailed;1,5\nsuspended;20\nFailed;300,25\n",
        "Number in State,State F or S,State End Time\n1,F,1.5\n1,S,20\n1,F,300.25\n",
        "time,status\n1.5,Failed.\n20,susp.\n300.25,F\n",
        "time,failure mode\n1.5,wear\n20+,\n300.25,crack\n",
        "Category,Time\nF,1.5\nC,20\nF,300.25\n",
        "failures,suspensions\n1.5,20\n300.25,\n",
        "Failure times,Suspension times\n1.5,20\n300.25\n",
        "failed,censored\n1.5,20\n300.25,\n",
        "time,failures,suspensions\n1.5,1,0\n20,0,1\n300.25,1,\n",
        "start,end\n1.5,1.5\n20,*\n300.25,300.25\n",
    ],
)
def test_survivors(read, text):
    assert rows(read(text)) == MIXED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"])
def test_encodings(read, encoding):
    assert rows(read("Prüfung à 20°\ndurée;état\n1,5;F\n20;S\n300,25;F\n".encode(encoding))) == MIXED


@pytest.mark.parametrize(
    ("header", "failed", "running", "encoding"),
    [("Наработка;Состояние", "отказ", "работает", "cp1251"), ("時間;状態", "故障", "打ち切り", "shift_jis")],
)
def test_other_scripts(read, header, failed, running, encoding):
    assert rows(read(f"{header}\n1,5;{failed}\n20;{running}\n300,25;{failed}\n".encode(encoding))) == MIXED


@pytest.mark.parametrize(("name", "encoding"), [("Temp (°C)", "cp1252"), ("Duração", "cp1252"), ("Done ✓", "utf-8")])
def test_a_few_letters_do_not_mislead_the_encoding(read, name, encoding):
    text = f"Hours,{name}\n" + "120,80\n300,90\n" * 4
    assert f"covariate from column {name!r}" in read(text.encode(encoding), covariates=["2"]).notes[1]


def test_a_tiny_file_keeps_its_degree_sign(read):
    assert "not used: column '°C'" in read("hrs,°C\n10,80\n25,90\n".encode("cp1252")).notes


def test_marks_do_not_mislead_the_encoding(read):
    assert rows(read("5+\n6+\n")) == [(5, INF, 1), (6, INF, 1)]


def test_intervals_counts_and_entry(read):
    reading = read("start,end,frequency\n*,20,2\n0,30,1\n20,200,3\n200,,7\n5,6,0\n")
    assert rows(reading) == [(0, 20, 2), (0, 30, 1), (20, 200, 3), (200, INF, 7)]
    assert "rows with a count of 0: 1" in reading.notes
    assert read("entry,time\n0,5\n2,7\n").data.entry.tolist() == [0, 2]


def test_thousands(read):
    assert rows(read('time\n"1,234.5"\n"12,000"\n')) == [(1234.5, 1234.5, 1), (12000, 12000, 1)]
    assert rows(read("time;n\n1.234,5;1\n12 000;2\n")) == [(1234.5, 1234.5, 1), (12000, 12000, 2)]
    assert rows(read("time\n1,234\n", decimal=".")) == [(1234, 1234, 1)]
    assert rows(read("time\n1,234\n", decimal=",")) == [(1.234, 1.234, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n\ntime\n5\n\n0\n", "line 6.*positive"),
        ("time\n5\n-2\n", "line 3.*positive"),
        ("time\nN/A\n5\n6\n", "line 2.*'N/A'"),
        ("12x\n5\n6\n7\n", "line 1.*'12x'"),
        ("5\n6\ntime\n7\n", "line 3.*'time'"),
        ("time\n5\nnan\n", "line 3.*'nan'"),
        ("time\n5\n1e999\n", "line 3"),
        ("time\n5\n1_0\n", "line 3"),
        ("time\n2024-01-02\n", "line 2.*date"),
        ("time,status\n5,1\n,1\n", "line 3.*missing"),
        ("time,status\n5,1\n6,2\n", "line 3.*--failed"),
        ("time,status\n5,1\n6,\n", "line 3.*status is missing"),
        ("time,status\n5+,1\n", "line 2.*survivor"),
        ("time,status\n5,5,1\n6,0\n", "line 2 has 3 cells"),
        ("time,count\n5,1.5\n", "line 2.*whole number"),
        ("time,count\n5,\n6,\n", "line 2.*missing"),
        ('time,note\n5,"a\n6,b\n7,c\n', "line 2.*quotation"),
        ("start,end\n5,3\n", "line 2.*before its start"),
        ("start,end\n1,2\n*,*\n", "line 3.*both ends"),
        ("start,stop,event\n1,5,0\n2,6,1\n", "--entry and --time"),
        ("entry,time\n6,5\n", "line 2.*entry"),
        ("time,cens\n5,1\n6,0\n", "--failed"),
        ("time,flag\n5,1\n6,0\n", "--status 2.*--failed"),
        ("5,1\n6,0\n", "--decimal.*--separator"),
        ("5.5,1\n6.5,0\n", "--failed"),
        ("time\n999\n1,234\n", "--decimal"),
        ("a,b\n5,7\n6,9\n", "--time"),
        ("hours,cycles\n5,7\n6,9\n", "--time"),
        ("time\n10\n20\n30\n40\n100\n", "line 6.*summary"),
        ("n,time\n1,50\n2,70\n3,90\n4,95\n", "--count none"),
        ("Entry,Hours\n1,50\n2,70\n3,90\n4,95\n", "--entry none"),
        ("hours,remarks\n5,leak\n7,still running\n", "line 3.*--status none"),
        ("failure_date,days\n2020-03-01,60\n,400\n", "line 3.*not every unit failed"),
        ("", "empty"),
        ("time\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither"),
        (b"PK\x03\x04 cut short", "workbook"),
    ],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_options_settle_doubts(read):
    text = "a,b,flag\n9,1.5,0\n9,20,1\n9,300.25,0\n"
    assert rows(read(text, columns={"time": "b", "status": "3"}, failed=["0"])) == MIXED
    assert rows(read(text, columns={"time": "2", "status": "none"})) == THREE
    assert (
        rows(
            read("time,mode\n1.5,wear\n20,other\n300.25,crack\n", columns={"status": "mode"}, failed=["wear", "crack"])
        )
        == MIXED
    )
    numbered = "n,time\n1,50\n2,70\n3,90\n4,95\n"
    assert [read(numbered, columns={"count": name}).data.units for name in ("n", "none")] == [10, 4]
    assert read("1 2\n3 4\n", columns={"time": "all"}).data.lower.tolist() == [1, 2, 3, 4]


def test_covariates(read):
    assert read("time,on\n5,0\n6,1\n", covariates=["on"]).data.covariates["on"].tolist() == [0, 1]
    with pytest.raises(InputError, match=r"line 3.*'volts'.*missing"):
        read("time,volts\n5,1\n6,\n", covariates=["volts"])
    with pytest.raises(InputError, match="no column 'temp'"):
        read("time,volts\n5,1\n", covariates=["temp"])


def test_notes_tell_what_was_passed_over(read):
    notes = " | ".join(read("Report\ntime;status;site\n1,5;F;A\n\n# paused\n20;S;B\n").notes)
    for part in (
        "semicolon",
        "decimal comma",
        "line 1 above",
        "not used: column 'site'",
        "skipped as blank: line 4",
        "skipped as comment: line 5",
    ):
        assert part in notes


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1.5\n20+\n300.25\n")))
    assert rows(numeric.read("-")) == MIXED


def test_size_limit(read, monkeypatch):
    assert table.MOST_ROWS > 10**6
    monkeypatch.setattr(table, "MOST_ROWS", 100)
    with pytest.raises(InputError, match="more than 100 rows"):
        read("5\n" * 1000)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    file = WORKBOOKS / f"pumps.{kind}"
    reading = numeric.read(file)
    assert rows(reading) == [(120.5, 120.5, 1), (1340, INF, 1), (2210.25, 2210.25, 1)]
    assert reading.data.lines.tolist() == [5, 6, 8]
    for sheet in ("bad", "3"):
        with pytest.raises(InputError, match=r"line 4.*positive"):
            numeric.read(file, sheet=sheet)
    with pytest.raises(InputError, match="'Notes', 'Pumps'"):
        numeric.read(file, sheet="Valves")


@pytest.mark.parametrize(("sheet", "message"), [("Errors", "line 3.*#DIV.0! in cell A3"), ("Dates", "line 2.*date")])
def test_workbook_cells_that_are_not_ages(sheet, message):
    with pytest.raises(InputError, match=message):
        numeric.read(WORKBOOKS / "pumps.xlsx", sheet=sheet)


@pytest.mark.parametrize("name", datasets.CREDITS)
def test_bundled_tables_read_as_numpy_reads_them(name):
    read, loaded = numeric.read(datasets.path(name)).data, datasets.load(name)
    assert np.array_equal([read.lower, read.upper, read.count], [loaded.lower, loaded.upper, loaded.count])
    assert f"{loaded.units:,}" in datasets.CREDITS[name].subject
