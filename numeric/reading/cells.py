"""Reading cells as numbers and as status codes."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats

Cell = str | float  # only a workbook has cells that are numbers already

FAILED, RUNNING, FOUND_FAILED = 0, 1, 2
OPEN_END = frozenset({"", "*", "-", "inf", "+inf", "-inf", "infinity", "∞", "na", "n/a", "nan"})

_WORDS = {
    FAILED: "f fail fails failed failure failures event dead death died broken broke exact uncensored observed",
    RUNNING: "s c r + * rc susp suspended suspension cens censor censored right rightcensored running stillrunning "
    "run runout survived survivor surviving alive working ok inservice removed withdrawn unfailed notfailed",
    FOUND_FAILED: "l lc left leftcensored",
}
_CODES = {word: state for state, words in _WORDS.items() for word in words.split()}
_YES = "1 true t yes y wahr vrai verdadero verdadeiro vero ja j oui si sí sì sim tak ano igen evet kyllä да 是 はい 예"
_NO = "0 false no n falsch faux falso nein nee nej nei non não nao nie ne nem hayır ei нет 否 いいえ 아니오 아니요"
_TRUTHS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_MARKS = frozenset("x×✓✔☑✅✗✘❌√•*+fs")
_BLANK = "blank"
_IF_BLANK = (
    "If a blank means still running, name the codes of failure with --failed. If it means failed, give --failed blank."
)


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"  # the last is Indian
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?")


_GRAMMARS = {".": _grammar(r"\.", ","), ",": _grammar(",", r"\.")}
_PLAIN = re.compile(r"[-+.\deE\n]*")
_TYPOGRAPHY = str.maketrans({"−": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None})


def shown(cell: Cell) -> str:
    """A cell as text, a whole number without its point."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number in either convention, perhaps marked as a survivor."""
    if not isinstance(cell, str):
        return True
    text, _ = _unmarked(cell)
    return any(grammar.fullmatch(text) for grammar in _GRAMMARS.values())


def _unmarked(cell: str) -> tuple[str, bool]:
    """The text of a number, and whether it was written as a survivor: 120+ or >120."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip()
    text = text.removeprefix("'")  # a spreadsheet's mark for a number kept as text
    bare = text.removesuffix("+").removeprefix(">")
    return bare.strip(), bare != text


@dataclass(frozen=True)
class Column:
    """One column's cells below the header, and the line of each."""

    name: str
    cells: Sequence[Cell]
    lines: Sequence[int]

    def complain(self, row: int, complaint: str) -> InputError:
        return InputError(f"line {self.lines[row]}, {self.name}: {complaint}")

    def numbers(self, decimal: str, *, blanks: Collection[str] = ()) -> Floats:
        """The numbers, with nan for each cell among `blanks`."""
        values, marked = self.times(decimal, blanks=blanks)
        if marked.any():
            row = int(marked.argmax())
            raise self.complain(row, f"{self.cells[row]!r} marks a survivor, which has no meaning in this column.")
        return values

    def times(self, decimal: str, *, blanks: Collection[str] = ()) -> tuple[Floats, Flags]:
        """The numbers, and which of them are marked as survivors."""
        with suppress(ValueError, TypeError):  # the usual case, at the speed of NumPy
            text = "\n".join(self.cells)  # type: ignore[arg-type]
            plain = _PLAIN.fullmatch(text) and (decimal == "." or "." not in text)
            if plain and np.isfinite(values := np.array(self.cells, dtype=float)).all():
                return values, np.zeros(values.size, dtype=bool)
        known = {cell: _number(cell, decimal, blanks) for cell in set(self.cells)}
        if None in known.values():
            rows = [row for row, cell in enumerate(self.cells) if known[cell] is None]
            more = f" ({len(rows) - 1} more like it)" if rows[1:] else ""
            raise self.complain(rows[0], _unreadable(shown(self.cells[rows[0]]), decimal) + more)
        pairs = np.array([known[cell] for cell in self.cells], dtype=float).reshape(-1, 2)
        return pairs[:, 0], pairs[:, 1] == 1

    def codes(self, most: int | None = None) -> dict[Cell, str]:
        """Each distinct cell, as a code to look up."""
        return {cell: code(cell) for cell in list(dict.fromkeys(self.cells))[:most]}


def _number(cell: Cell, decimal: str, blanks: Collection[str]) -> tuple[float, bool] | None:
    if not isinstance(cell, str):
        return cell, False
    if cell.lower() in blanks:
        return np.nan, False
    text, marked = _unmarked(cell)
    if not _GRAMMARS[decimal].fullmatch(text):
        return None
    value = float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return (value, marked) if np.isfinite(value) else None


def _unreadable(text: str, decimal: str) -> str:
    if not text:
        return "the value is missing. Fill it in, or remove the row."
    if re.search(r"\d[-/:]\d+[-/:]\d|\d:\d\d", text):
        return f"{text!r} is a date or a clock time. Give each age as a plain number, such as hours in service."
    mark = f" with the decimal mark {decimal!r}" if is_number(text) else ""
    return f"cannot read {text[:60]!r} as a number{mark}. Correct it, or remove the row."


def decimal_mark(columns: Iterable[Column], separator: str | None) -> str:
    """The decimal mark that these columns use. Where 1,234 could be either, refuse to guess."""
    votes = {".": 0, ",": 0}
    doubts: dict[str, tuple[Column, str]] = {}
    for column in columns:
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        if "," not in (joined := "\n".join(texts)) and not re.search(r"^[1-9]\d{0,2}\.\d{3}\b", joined, re.MULTILINE):
            votes["."] += "." in joined and 2000
            continue
        for cell in [cell for cell in texts if "," in cell or "." in cell][:2000]:
            fits = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(_unmarked(cell)[0])]
            if len(fits) == 1:
                votes[fits[0]] += 1
            # Beside whole numbers in the hundreds, or between semicolons, 1.234 may well be over a thousand.
            elif fits and ("," in cell or separator == ";" or re.search(r"^[1-9]\d\d\+?$", joined, re.MULTILINE)):
                doubts.setdefault("," if "," in cell else ".", (column, cell))
    if doubts and not any(votes.values()):
        column, cell = next(iter(doubts.values()))
        raise column.complain(
            column.cells.index(cell),
            f"{cell!r} could have a decimal mark or a thousands mark. Say which mark is the decimal one: "
            "--decimal . or --decimal ,",
        )
    return max(votes, key=lambda mark: votes[mark])


def code(cell: Cell) -> str:
    """A status cell in one spelling: "Right-censored" is "rightcensored", and 1.0 is "1"."""
    text = unicodedata.normalize("NFKC", shown(cell)).casefold().removeprefix("'").rstrip(".:")
    return re.sub(r"[\s_]|(?<=\w)-", "", re.sub(r"^\+?0*(\d+)([.,]0*)?$", r"\1", text))


def state_named(word: str) -> int | None:
    """The state that a code names, if it could hardly mean anything else."""
    return _CODES.get(word) if len(word) > 3 and word not in ("left", "right", "exact", "event", "observed") else None


def is_ticked(codes: Collection[str]) -> bool:
    """Whether these are blanks and one mark, such as x or "yes"."""
    words = set(codes) - {""}
    marks = [word for word in words if word in _MARKS or word in _TRUTHS or state_named(word) is not None]
    return "" in codes and len(words) == len(marks) == 1


def is_status(codes: Collection[str]) -> bool:
    """Whether these look like the codes of a status column, of words or of 0 and 1."""
    words = set(codes) - {""}
    truths = {_TRUTHS.get(word) for word in words - {"f"}} | ({False} if "f" in words else set())
    return truths == {True, False} or is_worded(codes)


def is_worded(codes: Collection[str]) -> bool:
    """Whether these hold both a word for a failure and one for a survivor."""
    return {FAILED, RUNNING} <= {_CODES.get(word) for word in codes} and len(set(codes)) < 8


def states(column: Column, true_means: int | None, failed: Collection[str]) -> dict[Cell, int]:
    """What each distinct cell of a status column means. `true_means` is what the column's name says of a 1."""
    codes = column.codes()
    if failed:
        return _states_given(column, codes, failed)
    truths = _TRUTHS | ({"f": False} if "t" in codes.values() else {})
    meanings = {}
    for cell, word in codes.items():
        if word in truths and true_means is not None:
            meanings[cell] = true_means if truths[word] else FAILED + RUNNING - true_means
        elif word in truths:
            raise InputError(
                f"{column.name} holds {listed(codes)}, and tools disagree on which means a failure. "
                f"Say which with --failed, as in --failed {shown(cell)}."
            )
        elif word in _CODES:
            meanings[cell] = _CODES[word]
        else:
            what = f"the status {shown(cell)[:60]!r} is not known" if word else "the status is missing"
            remedy = "Name the codes that mean a failure with --failed; all others then mean still running."
            raise column.complain(column.cells.index(cell), f"{what}. {remedy if word else 'Fill it in. ' + _IF_BLANK}")
    return meanings


def _states_given(column: Column, codes: Mapping[Cell, str], failed: Collection[str]) -> dict[Cell, int]:
    """The codes in `failed` are failures, and "blank" among them stands for an empty cell. The rest are survivors."""
    words = {word or _BLANK for word in codes.values()}
    if absent := [word for word in failed if code(word) not in words]:
        raise InputError(
            f"no row of {column.name} has {listed(absent)}, which was given to --failed. It has: {listed(codes)}."
        )
    chosen = {code(word) for word in failed}
    meanings = {cell: FAILED if (word or _BLANK) in chosen else RUNNING for cell, word in codes.items()}
    for blank in [cell for cell, word in codes.items() if not word and meanings[cell] == RUNNING]:
        for cell, word in codes.items():
            if meanings[cell] == RUNNING and (word in _TRUTHS or _CODES.get(word) == RUNNING):
                raise column.complain(
                    column.cells.index(blank),
                    f"the status is missing, where other rows have {shown(cell)!r} for a survivor. Fill it in.",
                )
    return meanings


def listed(cells: Collection[Cell]) -> str:
    """The first few cells, quoted."""
    names = [repr(shown(cell)[:30]) if cell != "" else "a blank" for cell in list(cells)[:8]]
    return ", ".join(names) + ", …" * (len(cells) > 8)
