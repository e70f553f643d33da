"""Workbooks, data frames, and the limits on size."""

import io
import re
import tracemalloc
import zipfile
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

import numeric
from numeric.errors import InputError

INTERVALS = [["start", "end"], [10, 20], [15, None], [30, 40]]


@pytest.fixture
def workbook(tmp_path):
    """Save these rows, after `edit` has changed the sheet, and with a pattern replaced throughout its XML."""

    def workbook(rows, edit=None, replace=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        if edit:
            edit(book.active)
        book.save(saved := io.BytesIO())
        file = tmp_path / "data.xlsx"
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                text = old.read(name).decode()
                new.writestr(name, re.sub(*replace, text) if replace else text)
        return file

    return workbook


def test_a_merged_cell_holds_for_each_of_its_rows(workbook, units):
    reading = numeric.read(workbook(INTERVALS, lambda sheet: sheet.merge_cells("B2:B3")))
    assert (units(reading), reading.caveats) == ("(10,20] (15,20] (30,40]", ())
    with pytest.raises(InputError, match=r"lines 2 to 3.*Unmerge"):
        numeric.read(workbook([["Hours"], [10], [None], [30]], lambda sheet: sheet.merge_cells("A2:A3")))


def test_comments_mark_survivors_or_are_asked_about(workbook, units):
    def commented(text):
        return workbook([["Hours"], [10], [30]], lambda sheet: setattr(sheet["A3"], "comment", Comment(text, "Kim")))

    assert units(numeric.read(commented("Kim:\nsuspended, did not fail"))) == "10 30+"
    assert units(numeric.read(commented("seal leaked"))) == "10 30"
    with pytest.raises(InputError, match="--status 2"):
        numeric.read(file := commented("rig broke, so suspended"))
    assert units(numeric.read(file, columns={"status": 2}, failed="blank")) == "10 30+"


def test_a_row_that_is_struck_out_is_asked_about(workbook):
    with pytest.raises(InputError, match=r"line 3.*struck out"):
        numeric.read(workbook([["Hours"], [10], [30]], lambda sheet: setattr(sheet["A3"], "font", Font(strike=True))))


@pytest.mark.parametrize("style", [{"font": Font(color="FF0000")}, {"fill": PatternFill("solid", fgColor="339966")}])
def test_colours_may_be_the_status(workbook, units, style):
    def coloured(*lines):
        def edit(sheet):
            sheet["A2"].font = Font(color="000000")
            for line in lines:
                for part, value in style.items():
                    setattr(sheet.cell(line, 1), part, value)

        return workbook([["Hours"], [10], [30], [45], [70]], edit)

    assert units(numeric.read(coloured(1, 3, 5))) == "10 30 45 70"
    with pytest.raises(InputError, match=r"cell formats.*--status 2.*'plain'"):
        numeric.read(file := coloured(4))
    assert units(numeric.read(file, columns={"status": 2}, failed="plain")) == "10 30 45+ 70"


def test_durations_are_in_hours(workbook, units):
    reading = numeric.read(workbook([["Run time"], [timedelta(days=2, minutes=30)], [timedelta(hours=3)]]))
    assert (units(reading), reading.unit) == ("48.5 3", "hours")


def test_xls_is_read_as_it_is_shown(units):
    file = Path(__file__).with_name("workbooks") / "shown.xls"
    reading = numeric.read(file)
    assert units(reading) == "10 20+ 35"
    assert re.search("hidden rows.*line 4", reading.caveats[0])
    assert units(numeric.read(file, sheet="Dates")) == "31"
    with pytest.raises(InputError, match="#N/A in cell B3"):
        numeric.read(file, sheet="Errors")


def test_ods_is_read_as_it_is_shown(tmp_path, units):
    number = '<table:table-cell office:value-type="float" office:value="{}">{}<text:p>{}</text:p></table:table-cell>'
    comment = "<office:annotation><text:p>checked</text:p></office:annotation>"
    cells = [number.format(10, comment, "10"), number.format(20, "", "20+"), number.format(35.5, "", "&gt;36")]
    rows = "".join(f"<table:table-row>{cell}</table:table-row>" for cell in cells)
    spaces = [
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    ]
    with zipfile.ZipFile(file := tmp_path / "data.ods", "w") as archive:
        archive.writestr("content.xml", f"<table:table {' '.join(spaces)}>{rows}</table:table>")
    assert units(numeric.read(file)) == "10 20+ 35.5+"


def test_a_hidden_row_is_mentioned(workbook):
    file = workbook(INTERVALS, lambda sheet: sheet.row_dimensions.group(4, hidden=True))
    assert re.search("hidden rows.*line 4", numeric.read(file).caveats[0])


@pytest.mark.parametrize("cell", ['<c r="B3" t="e">', '<c t="e" r="B3">', "<c t='e'\n r='B3' >", '<c t="e">'])
def test_an_error_is_found_however_it_is_written(workbook, cell):
    rows = [["start", "end"], [10, 20], [15, "#N/A"]]
    with pytest.raises(InputError, match="#N/A in cell B3"):
        numeric.read(workbook(rows, replace=('<c r="B3" t="e">', cell)))


def test_strays_and_odd_unused_values_cost_nothing(workbook, units):
    def edit(sheet):
        sheet["XFD1048576"] = sheet["F50"] = "x"
        sheet["C1"], sheet["C2"], sheet["C3"] = "when", 1e300, "#N/A"
        sheet["C2"].number_format = "[h]:mm:ss"
        sheet.parent.create_sheet("other")["A1"] = "#REF!"

    file = workbook(INTERVALS, edit, replace=("#REF!", "#SPILL!"))
    assert units(numeric.read(file)) == "(10,20] 15+ (30,40]"


def test_a_workbook_with_no_sheets(workbook):
    with pytest.raises(InputError, match="no sheets"):
        numeric.read(workbook(INTERVALS, replace=("<sheets>.*</sheets>", "<sheets/>")))


def test_dates_and_formats(workbook, units):
    rows = [["Installed", "Failed"], [date(2023, 1, 5), date(2023, 8, 17)], [date(2023, 2, 11), None]]
    assert units(numeric.read(workbook(rows), as_of="2024-06-01")) == "224 476+"
    marked = workbook([["Life"], [100], [200]], lambda sheet: setattr(sheet["A3"], "number_format", '0"+"'))
    assert units(numeric.read(marked)) == "100 200+"
    with pytest.raises(InputError, match="--decimal"):
        numeric.read(workbook([["Life"], [100], ["1.200"]]))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames(units, library):
    frame = pytest.importorskip(library).DataFrame
    dated = {"serial": [1001, 1002], "installed": [date(2023, 1, 1)] * 2, "failed": [date(2023, 2, 1), None]}
    assert units(numeric.read(frame(dated), as_of=date(2023, 3, 1))) == "31 59+"
    timed = {"life": [timedelta(hours=36), timedelta(days=2)], "failed": [True, False]}
    assert units(numeric.read(frame(timed))) == "1.5 2+"
    assert units(numeric.read(frame({"start": [1, 2], "end": [3, None]}))) == "(1,3] 2+"
    assert units(numeric.read(frame({"hours": [1.5, 2]})["hours"])) == "1.5 2"
    with pytest.raises(InputError, match=r"line 2.*missing"):
        numeric.read(frame({"time": [1.0, float("nan")]}))


def test_what_is_no_frame_is_refused():
    with pytest.raises(InputError, match="its type is list"):
        numeric.read([1, 2, 3])


def test_memory_follows_the_size_of_the_file(tmp_path):
    (small := tmp_path / "small.csv").write_text("5\n7\n")
    (long := tmp_path / "long.csv").write_text("5\n" * 5_000_000)
    numeric.read(small)  # which imports the reader
    tracemalloc.start()
    try:
        numeric.read(small)
        assert tracemalloc.get_traced_memory()[1] < 5e6
        with pytest.raises(InputError, match="more than 2,000,000 rows"):
            numeric.read(long)
        assert tracemalloc.get_traced_memory()[1] < 4 * long.stat().st_size
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("first", "second"), [("Failures", "Suspensions"), ("Summary", "Pumps")])
def test_the_units_may_be_on_another_sheet(workbook, first, second):
    def edit(sheet):
        sheet.title = first
        sheet.parent.create_sheet(second).append([70, 80])

    file = workbook(INTERVALS, edit)
    with pytest.raises(InputError, match=f"{second}.*--sheet"):
        numeric.read(file)
    assert numeric.read(file, sheet=1).caveats == ()


def test_an_index_with_no_name_may_hold_the_times():
    frame = pytest.importorskip("pandas").DataFrame({"failures": [3, 1], "suspensions": [1, 20]}, index=[100, 200])
    with pytest.raises(InputError, match="--time"):
        numeric.read(frame)
    assert numeric.read(frame, columns={"time": 3}).data.failures == 4
    assert numeric.read(frame.rename_axis("time")).data.failures == 4
