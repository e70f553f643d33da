"""What claims are about: a law, and the names in which they speak of it."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant
from derive.notation.expression import read
from derive.notation.formula import parameter_name
from derive.notation.greek import respelled, stem_and_subscript
from derive.notation.parameters import Parameter, declared
from numeric.errors import InputError


def plain(name: str) -> Expr:
    """A claim's symbols have no sign, so that reading one can take no step that needs it."""
    return sp.Symbol(name, real=True)


TIME = plain("t")
USUAL_COUNTS = 30  # the typical values of a whole variable are its first so many
_WHOLE_NUMBERS = re.compile(r"\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9}|inf|oo|∞)\s*")


@dataclass(frozen=True, eq=False)
class Subject:
    """`variables` are what is varied, and `parameters` are those of `d` in terms of them.

    `counts` are the variables that take only whole numbers. `terms` are abbreviations, as text in t. `defined` are the
    letters that the user gave, and `usual` those of the law's sources, which yield to any other meaning.
    """

    d: Descendant
    variables: Mapping[str, Parameter]
    parameters: tuple[Expr, ...]
    counts: frozenset[str] = frozenset()
    terms: Mapping[str, str] = field(default_factory=dict)
    defined: Mapping[str, Expr] = field(default_factory=dict)
    usual: Mapping[str, Expr] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        """All that have a meaning. A letter goes by its Greek form too."""
        letters = [*self.defined, *self.usual]
        greek = ["".join(stem_and_subscript(letter)) for letter in letters]
        return {*self.variables, *self.terms, *letters, *greek}

    def knows(self, name: str) -> bool:
        return name in self.variables or name in self.terms or spelled(name) in self.defined


def subject_of(d: Descendant, let: Mapping[str, object], free: Mapping[str, object]) -> Subject:
    """A descendant in its own parameters. `let` defines a paper's letters, and `free` gives the ranges of others."""
    variables = {one.name: one for one in d.parameters}
    parameters = tuple(map(plain, variables))
    counts = set()
    for given, span in free.items():
        name = parameter_name(given)
        if not name.isidentifier() or respelled(name, variables) in ("t", *variables):
            raise InputError(f"{given!r} cannot be a free variable. Choose a name that is not t or a parameter's.")
        whole = _whole_variable(name, span)
        variables[name] = whole or declared(name, span)
        counts |= {name} if whole else set()
    defined = {spelled(name): read(e, f"the formula for {name}", plain, TIME, variables) for name, e in let.items()}
    for e in defined.values():
        if strangers := _names(e) - {"t", *variables}:
            raise InputError(
                f"a letter is defined by {min(strangers)}, but the parameters are: {', '.join(variables)}."
            )
    return Subject(d, variables, parameters, frozenset(counts), defined=defined, usual=_usual_letters(d))


def _whole_variable(name: str, span: object) -> Parameter | None:
    """One whose range is written as 1..30, or 0..inf."""
    ends = _WHOLE_NUMBERS.fullmatch(str(span))
    if ends is None:
        return None
    first, last = float(ends[1]), float(ends[2]) if ends[2][-1].isdigit() else math.inf
    if not first < last:
        raise InputError(f"the range of {name} must rise, as 1..30 does.")
    return Parameter(name, first, last, (True, last < math.inf), (first, min(last, first + USUAL_COUNTS - 1)))


def without_signs(e: Expr) -> Expr:
    """One of the law's own formulas, in a claim's symbols."""
    return e.xreplace({symbol: plain(symbol.name) for symbol in e.free_symbols})


def spelled(name: str) -> str:
    """One key for α and alpha."""
    name = parameter_name(name).rstrip("_")
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(name[0], "")) if name else None
    return letter[1].lower().replace("lamda", "lambda") + name[1:] if letter else name


def _names(e: Expr) -> set[str]:
    return {symbol.name for symbol in e.free_symbols}


def _usual_letters(d: Descendant) -> dict[str, Expr]:
    """The letters of the parent's source, and Baker's. One that has two meanings is left out."""
    names = [one.name for one in d.parameters]
    baker = {name: without_signs(e) for name, e in d.baker.items()}
    baker |= {name: plain(ours) for name, ours in (("xi", "xi"), ("lambda", "lam")) if ours in names}
    own = {spelled(name): plain(name) for name in names}
    source = {spelled(name): read(e, f"the letter {name}", plain, TIME) for name, e in d.parent.letters.items()}
    source = {name: e for name, e in source.items() if _names(e) <= set(names)}
    clashes = {name for name in source if name in baker and source[name] != baker[name]}
    return {name: e for name, e in (baker | own | source).items() if name not in clashes}
