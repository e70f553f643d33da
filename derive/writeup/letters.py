"""One letter for each parameter: the user's own, or the source's, or else the usual one for its name."""

import itertools
import string
from collections.abc import Iterable, Mapping, Sequence

from derive.notation import greek

USUAL = {
    "scale": "σθλ",
    "shape": "βακ",
    "loc": "μτ",
    "weight": "pw",
    "rate": "λθ",
    "low": "a",
    "high": "b",
    "join": "τ",
    "λ": "κν",
    "ξ": "ηζ",
}
SPARE = "αβθκνρδηωτφχabcjlrs"
OF_THE_REPORT = set("tdefghuvEFGTUXΓΦπ")  # the time, and functions and constants
NEVER_PARAMETERS = set("TfgFG")  # the life, and the functions that every section names
OF_CONSTRUCTIONS = ("xi", "lam")  # a user's own ξ or λ comes before these


class Letters:
    """Hands out letters, each once. `of_parameter` has those of the parameters, in LaTeX."""

    def __init__(self, names: Sequence[str], source: Mapping[str, str]) -> None:
        """`source` has the letters of the parent's source, each with its meaning in these parameters."""
        self.of_parameter: dict[str, str] = {}
        self.taken = {"t"}
        by_precedence = sorted(names, key=lambda name: name in OF_CONSTRUCTIONS)
        for name in by_precedence:
            if name not in NEVER_PARAMETERS:
                self._give(name, name)
        for letter, meaning in source.items():
            if meaning.strip() in names and letter not in OF_THE_REPORT:
                self._give(meaning.strip(), letter)
        self.taken |= OF_THE_REPORT | {greek.stem_and_subscript(letter)[0] for letter in source}
        self._give_usual([name for name in by_precedence if name not in self.of_parameter])

    def fresh(self, preferred: Iterable[str]) -> str:
        """The first of these letters that means nothing yet, or else any that does not."""
        candidates = itertools.chain(preferred, SPARE, string.ascii_letters)
        letter = next((one for one in candidates if _is_letter(one) and one not in self.taken), None)
        if letter is None:
            letter = next(f"a_{{{i}}}" for i in itertools.count(100) if f"a_{{{i}}}" not in self.taken)
        self.taken.add(letter)
        return in_latex(letter)

    def _give(self, name: str, letter: str) -> None:
        """Give the parameter this letter, if it is one, and neither is spoken for."""
        written = written_letter(letter)
        if written and name not in self.of_parameter and written not in self.of_parameter.values():
            self.of_parameter[name] = written
            self.taken.add(greek.stem_and_subscript(letter)[0])

    def _give_usual(self, names: Sequence[str]) -> None:
        """shape_1 and shape_2 share a letter, and keep their subscripts."""
        letter_of_word: dict[str, str] = {}
        for name in names:
            word, subscript = greek.stem_and_subscript(name)
            if word not in letter_of_word:
                letter_of_word[word] = self.fresh(USUAL.get(word, word[:1]))
            written = _with_subscript(letter_of_word[word], subscript)
            if not _is_label(subscript) or written in self.of_parameter.values():
                written = self.fresh("")
            self.of_parameter[name] = written


def in_latex(stem: str, subscript: str = "") -> str:
    return _with_subscript(f"\\{greek.NAMES[stem]}" if stem in greek.NAMES else stem, subscript)


def written_letter(name: str) -> str | None:
    """A name such as α1 in LaTeX, if it is a letter with perhaps a subscript."""
    stem, subscript = greek.stem_and_subscript(name)
    return in_latex(stem, subscript) if _is_letter(stem) and _is_label(subscript) else None


def _with_subscript(letter: str, subscript: str) -> str:
    if not subscript:
        return letter
    is_word = len(subscript) > 1 and not subscript.isdigit()
    return rf"{letter}_{{\mathrm{{{subscript}}}}}" if is_word else f"{letter}_{{{in_latex(subscript)}}}"


def _is_letter(stem: str) -> bool:
    return stem in greek.NAMES or (len(stem) == 1 and stem in string.ascii_letters)


def _is_label(subscript: str) -> bool:
    return not subscript or subscript in greek.NAMES or (subscript.isascii() and subscript.isalnum())
