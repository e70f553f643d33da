"""Cut LaTeX into the pieces that have a meaning, and look ahead among them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple, NoReturn

from derive.notation import greek
from derive.notation.latex import vocabulary as tex
from derive.notation.tokens import SIGNS, Source
from derive.notation.vocabulary import FUNCTIONS

Kind = Literal["number", "letter", "word", "mark", "end"]

_PIECE = re.compile(
    r"""
      (?P<unseen>  \s+ | : (?= = ) | \\ (?: left | right ) \s* \. | \\ (?: label | tag | hspace ) \{ [^{}]* \}
                 | \\mkern \s* -? [0-9.]+ \s* mu
                 | \\ (?: mathrm | mathit | rm ) (?= \s* \{? \s* \\ [A-Za-z] | \s+ [A-Za-z] (?! [A-Za-z] ) )
                 | \\ (?: begin | end ) \{ (?: equation | align | aligned | split | eqnarray ) \*? \} )
    | (?P<bar>     \\ (?P<side> left | right ) \s* (?: \| | \\vert \b ) )
    | \\ (?: mathrm | mathit | operatorname | text | textrm | mbox ) \s* \{ \s* (?P<upright> [A-Za-z] [\w\\]* ) \s* \}
    | \{ \s* \\rm \s* \{? (?P<roman> [A-Za-z]+ ) (?: (?<= \{ . ) \} )? \s* \}
    | (?: \{ \s* \} \s* | (?<! [\w}] ) ) _ (?: (?P<upper> [12] ) | \{ (?P<upper_in_braces> [12] ) \} )
      \s* F _ (?: 1 | \{ 1 \} )
    | (?P<exponent> [0-9]* \.? [0-9]+ [eE] [-+]? [0-9] )
    | (?P<number>  [0-9]+ (?: \. [0-9]+ )? | \. [0-9]+ )
    | (?P<letters> [A-Za-z]+ )
    | (?P<other>   \\ [A-Za-z]+ | \\ . | . )
    """,
    re.VERBOSE | re.DOTALL,
)
_ACCENTED = re.compile(r"\\(bar|overline|hat|tilde)\s*(\{\s*)?(\\[A-Za-z]+|[A-Za-z])(?(2)\s*\})(?P<defined>\s*=)?")
_NAMES_OF_FUNCTIONS = {*tex.OPERATORS, *tex.HYPERGEOMETRIC.values()}
_OPENERS = {*tex.BRACKETS, "{"}
_CLOSERS = {*tex.BRACKETS.values(), "}"}


class Piece(NamedTuple):
    kind: Kind
    text: str
    column: int


def _unwrapped(pieces: Iterable[Piece]) -> list[Piece]:
    r"""Without braces around one letter or operator. Publishers write {\Gamma}(a) and {\lambda}_{1}."""
    kept: list[Piece] = []
    for piece in pieces:
        closes_one = piece.text == "}" and len(kept) > 1 and kept[-2].text == "{"
        if closes_one and (kept[-1].kind == "letter" or kept[-1].text in _NAMES_OF_FUNCTIONS):
            del kept[-2]
        else:
            kept.append(piece)
    return kept


def _with_accents(pieces: Iterable[Piece], source: Source) -> list[Piece]:
    r"""\bar\alpha is a name of its own if the text goes on to define it."""
    defined = {(match[1], match[3]) for match in _ACCENTED.finditer(source.typed) if match["defined"]}
    kept: list[Piece] = []
    for piece in pieces:
        accent = _ACCENTED.match(source.text, kept[-1].column) if kept and kept[-1].kind == "mark" else None
        if accent and piece.kind == "letter" and (accent[1], accent[3]) in defined:
            kept[-1] = Piece("letter", f"{piece.text}_{accent[1]}", accent.start())
        else:
            kept.append(piece)
    return kept


class Pieces:
    """The pieces of a formula, and the place that has been reached among them."""

    def __init__(self, source: Source, words: Collection[str]) -> None:
        """`words` are the runs of letters that are one name, besides the functions'."""
        self.source, self.words = source, {*words, *FUNCTIONS}
        self.spellings: dict[str, str] = {}
        pieces = (piece for match in _PIECE.finditer(source.text) for piece in self._pieces_of(match))
        self.all = _with_accents(_unwrapped(pieces), source)
        if self.all and self.all[-1].text in (".", ",", ";"):  # the formula ended a sentence or a clause
            self.all.pop()
        self.place = 0

    def at(self, place: int) -> Piece:
        return self.all[place] if place < len(self.all) else Piece("end", "", len(self.source.text))

    @property
    def next(self) -> Piece:
        return self.at(self.place)

    def take(self) -> Piece:
        self.place += 1
        return self.at(self.place - 1)

    def takes(self, text: str) -> bool:
        """Move past the next piece if it is this one."""
        found = self.next.text == text
        if found:
            self.place += 1
        return found

    def after(self, place: int) -> int:
        """The place after the piece here, or after the whole bracket that it opens."""
        depth = 0
        for index in range(place, len(self.all)):
            if self.all[index].text in _OPENERS:
                depth += 1
            elif self.all[index].text in _CLOSERS:
                depth -= 1
            if depth <= 0:
                return index + 1
        return len(self.all)

    def directly_inside(self, opener: int) -> Iterator[Piece]:
        """The pieces in the bracket at this place, but not those in brackets inside it."""
        place, end = opener + 1, self.after(opener)
        while place < end:
            yield self.at(place)
            place = self.after(place)

    def separators(self, opener: int) -> str:
        """The commas and semicolons directly inside the bracket at this place."""
        return "".join(piece.text for piece in self.directly_inside(opener) if piece.text in (",", ";"))

    def refuse(self, problem: str, piece: Piece | None = None) -> NoReturn:
        self.source.fail((piece or self.next).column, problem)

    def refuse_stranger(self, problem: str) -> NoReturn:
        """Refuse the next piece, with advice if it is one that papers often have."""
        self.refuse(f"{problem} {tex.HINTS.get(self.next.text, '')}".strip())

    def _pieces_of(self, match: re.Match[str]) -> Iterator[Piece]:
        column = match.start()
        if match["bar"]:
            yield Piece("mark", r"\lvert" if match["side"] == "left" else r"\rvert", column)
        elif upright := match["upright"] or match["roman"]:
            yield self._upright(upright.replace(r"\_", "_"), column)
        elif upper := match["upper"] or match["upper_in_braces"]:
            yield Piece("word", tex.HYPERGEOMETRIC[upper], column)
        elif match["exponent"]:
            self.source.fail(column, r"this is ambiguous: in LaTeX, e is a factor. Write 2 \cdot 10^{-3}, or 2\,e - 3.")
        elif match["number"]:
            yield Piece("number", match[0], column)
        elif match["letters"]:
            yield from self._letters(match[0], column)
        elif match["other"] and match[0] not in tex.LAYOUT:
            yield self._other(match[0], column)

    def _upright(self, name: str, column: int) -> Piece:
        if not (name.isidentifier() and name.isascii()):
            self.source.fail(column, "a name may have only letters, digits and _.")
        return Piece("letter" if len(name) == 1 else "word", name, column)

    def _letters(self, run: str, column: int) -> Iterator[Piece]:
        if len(run) > 1 and (run in self.words or run.lower() in tex.FUNCTION_WORDS):
            yield Piece("word", run, column)
            return
        holds_function = any(name in run for name in (*tex.OPERATORS, "erf"))
        if holds_function or run in tex.USUAL_WORDS or len(run) > tex.LONGEST_PRODUCT:
            name = f"\\{run}" if run in greek.LETTERS else rf"\mathrm{{{run[:40]}}}"
            advice = f"Write {name} for a name, and put spaces between factors."
            self.source.fail(column, f"this is ambiguous: in LaTeX, letters side by side are a product. {advice}")
        for offset, letter in enumerate(run):
            yield self._letter(letter, letter, column + offset)

    def _other(self, written: str, column: int) -> Piece:
        text = tex.SYNONYMS.get(written) or SIGNS.get(written, written)
        if text in tex.WORDS:
            return Piece("word", tex.WORDS[text], column)
        if text in tex.LETTERS:
            return self._letter(tex.LETTERS[text], text, column)
        letter = unicodedata.normalize("NFKC", text)
        if letter in greek.NAMES:
            return self._letter(letter, "\\" + greek.NAMES[letter], column)
        return Piece("mark", text, column)

    def _letter(self, letter: str, spelling: str, column: int) -> Piece:
        earlier = self.spellings.setdefault(letter, spelling)
        if earlier != spelling:
            self.source.fail(column, f"{earlier} and {spelling} would both be {letter}. Give one another letter.")
        return Piece("letter", letter, column)
