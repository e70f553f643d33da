"""Which character separates the cells of a text file."""

import re
from collections.abc import Sequence

from numeric.errors import InputError
from numeric.reading.cells.dates import is_value
from numeric.reading.cells.durations import duration
from numeric.reading.cells.numbers import is_number
from numeric.reading.columns.kinds import Kind, kind_of_name

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

_SAMPLE = 300  # lines from which the separator is judged
_LONGEST_LINE = 100_000  # characters of each that are looked at
_SHARE_OF_NUMBERS = 0.7  # of the lines of a single column; the rest may be mistyped
_STARTS_WITH_A_NUMBER = re.compile(r"[\s,;|]*[-+*>]?[\d.]")
_BRACKETS = re.compile(r"(?<=.)[(\[][^)\]]*=[^)\]]*[)\]]")
_COMMA_PAIR = re.compile(r"[1-9]\d*,(\d|[1-9]\d+)")
_SPACED_GROUPS = re.compile(r"[1-9]\d{0,2}( [1-9]\d\d)+(\.\d+)?\+?")


def separator_named(name: str) -> str:
    separator = SEPARATORS.get(name, name.replace("\\t", "\t"))
    if len(separator) != 1 or separator in '"\n\r':
        raise InputError(f"--separator takes one character, or one of: {', '.join(SEPARATORS)}.")
    return separator


def find_separator(lines: Sequence[str], decimal: str | None) -> str | None:
    """The separator of these lines, or None if they are one column."""
    sample = [line[:_LONGEST_LINE] for line in lines[:_SAMPLE] if line.strip()]
    header, body = _header_and_body([_without_quoted_cells(line) for line in sample])
    header = _BRACKETS.sub("", header)  # a legend's punctuation separates nothing
    if body and "," not in header and all(duration(line.strip()) for line in body):
        return None
    for mark in "\t;|":
        if _most([mark in line.strip(" ") for line in body]) or (
            mark in header.partition("=")[0] and _is_one_column(body)
        ):
            return mark
    body = [line.strip() for line in body]
    if _is_one_column(body):
        settled = decimal is not None or any('"' in line for line in sample)
        return _separator_within_numbers(header, body, settled)
    spaced = _most([len(line.split()) > 1 for line in body])
    if "," in header:
        return ","
    if _most(["," in line for line in body]):
        words = [word for line in body for word in line.split()]
        decimal_commas = all(is_number(word) and word.count(",") < 2 for word in words)
        return " " if decimal_commas and spaced else ","
    return " " if spaced else None


def _without_quoted_cells(line: str) -> str:
    """The line with a 0 for each quoted value, and an x for each other quoted cell."""

    def stand_in(cell: re.Match[str]) -> str:
        return "0" if is_value(cell[1]) else "x"

    return re.sub(r'"([^"]*)"', stand_in, line)


def _header_and_body(lines: list[str]) -> tuple[str, list[str]]:
    for i, line in enumerate(lines):
        if _STARTS_WITH_A_NUMBER.match(line):
            return lines[i - 1].strip() if i else "", lines[i:]
    return "", [line for line in lines if re.search(r"\d", line)]


def _separator_within_numbers(header: str, body: list[str], settled: bool) -> str | None:
    """Each line reads as one number, yet "5,1" and "100 200" may be two cells."""
    if header and {line.count(",") for line in body} == {header.count(",")} != {0}:
        return ","
    full_lines = body[:-1] or body  # a list across the page may end on a short line
    grouped = bool(body) and all(map(_SPACED_GROUPS.fullmatch, full_lines)) and " 0" not in body[-1]
    if header and {len(line.split()) for line in body} == {len(header.split())} != {1}:
        numbered = all(line.startswith(f"{i} ") for i, line in enumerate(body, 1))
        if numbered or Kind.NUMBER not in map(kind_of_name, header.split()):
            return " "
        if not settled:
            raise _one_number_or_more(body[0], "--decimal .", "--separator space")
    elif "," in header and not re.search(r",\s", header):
        return ","
    elif not settled and grouped and kind_of_name(header) is Kind.NUMBER:
        raise _one_number_or_more(body[0], "--decimal .", "--separator space")
    elif not settled and not header and len(body) > 1 and all(map(_COMMA_PAIR.fullmatch, body)):
        raise _one_number_or_more(body[0], "--decimal ,", "--separator ,")
    return None


def _one_number_or_more(line: str, if_one: str, if_more: str) -> InputError:
    return InputError(
        f"{line[:60]!r} could be one number or several columns. If it is one number, give {if_one} "
        f"and otherwise {if_more} or add a header row."
    )


def _is_one_column(body: list[str]) -> bool:
    return sum(is_number(line.strip()) for line in body) >= _SHARE_OF_NUMBERS * len(body)


def _most(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)
