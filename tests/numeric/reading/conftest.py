import pytest

import numeric


@pytest.fixture
def read_rows(tmp_path):
    """Read a text file whose lines are given with " / " between them."""

    def read_rows(text, **options):
        file = tmp_path / "data.csv"
        file.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return numeric.read(file, **options)

    return read_rows


@pytest.fixture
def units():
    """A reading's rows, in order, as "entry|time", "time+" or "(start,end]", with "xcount" after."""

    def row(lower, upper, count, entry):
        age = f"{lower:g}" if lower == upper else f"{lower:g}+" if upper == float("inf") else f"({lower:g},{upper:g}]"
        return (f"{entry:g}|" if entry else "") + age + (f"x{count:g}" if count != 1 else "")

    def units(reading):
        data = reading.data
        return " ".join(map(row, data.lower, data.upper, data.count, data.entry))

    return units
