"""What claims are about: a law, and the names in which they speak of it."""

import math
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from codegen.functions import Expr
from derive.claims.values.quantities import QUANTITIES
from derive.laws.descendant import Descendant
from derive.notation.expression import as_text, read
from derive.notation.formula import parameter_name
from derive.notation.greek import respelled, stem_and_subscript
from derive.notation.parameters import Parameter, declared
from derive.notation.vocabulary import CONSTANTS
from numeric.errors import InputError


def plain(name: str) -> Expr:
    """A claim's symbols have no sign, so that reading one can take no step that needs it."""
    return sp.Symbol(name, real=True)


TIME = plain("t")
USUAL_COUNTS = 30  # the typical values of a whole variable are its first so many
_WHOLE_NUMBERS = re.compile(r"\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9}|inf|oo|∞)\s*")


@dataclass(frozen=True)
class Letter:
    """What one of a paper's letters stands for. One such as L(p) has `arguments`."""

    formula: str
    arguments: tuple[str, ...] = ()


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
    defined: Mapping[str, Letter] = field(default_factory=dict)
    usual: Mapping[str, Expr] = field(default_factory=dict)

    @cached_property
    def free(self) -> set[str]:
        """The variables on which the law does not depend, as `spelled` has them."""
        return {spelled(name) for name in self.variables if not any(e.has(plain(name)) for e in self.parameters)}

    @property
    def names(self) -> set[str]:
        """All that have a value. A letter goes by its Greek form too."""
        letters = [*(key for key, letter in self.defined.items() if not letter.arguments), *self.usual, *self.free]
        return {*self.variables, *self.terms, *letters, *map(in_greek, letters)}

    def knows(self, name: str) -> bool:
        return name in self.variables or name in self.terms or spelled(name) in (*self.defined, *self.free)

    def has_meaning(self, name: str) -> bool:
        """Even if only as a usual letter."""
        return self.knows(name) or spelled(name) in self.usual

    def with_letters(self, let: Mapping[str, object]) -> "Subject":
        defined = dict(_letter(name, given) for name, given in let.items())
        if twice := self.free & set(defined):
            raise InputError(f"{min(twice)} cannot both be free and stand for a formula.")
        return replace(self, defined={**self.defined, **defined})


def subject_of(d: Descendant, let: Mapping[str, object], free: Mapping[str, object]) -> Subject:
    """A descendant in its own parameters. `let` defines a paper's letters, and `free` gives the ranges of others."""
    variables = {one.name: one for one in d.parameters}
    parameters = tuple(map(plain, variables))
    counts, usual = set(), _usual_letters(d)
    for given, span in free.items():
        name = parameter_name(given)
        if not name.isidentifier() or respelled(name, variables) in ("t", "inf", *CONSTANTS, *variables):
            raise InputError(f"{given!r} cannot be a free variable. Choose a name that has no other meaning.")
        whole = _whole_variable(name, span)
        variables[name] = whole or declared(name, span)
        counts |= {name} if whole else set()
        usual.pop(spelled(name), None)
    return Subject(d, variables, parameters, frozenset(counts), usual=usual).with_letters(let)


def _whole_variable(name: str, span: object) -> Parameter | None:
    """One whose range is written as 1..30, or 0..inf."""
    ends = _WHOLE_NUMBERS.fullmatch(str(span).strip(" []{}"))
    if ends is None:
        return None
    first, last = float(ends[1]), float(ends[2]) if ends[2][-1].isdigit() else math.inf
    if not first < last:
        raise InputError(f"the range of {name} must rise, as 1..30 does.")
    if (first, last) == (0, 1):
        raise InputError(f"0..1 would give {name} only the whole numbers 0 and 1. For those between, write (0, 1).")
    return Parameter(name, first, last, (True, last < math.inf), (first, min(last, first + USUAL_COUNTS - 1)))


def _letter(written: str, given: object) -> tuple[str, Letter]:
    """From mu = mean, L(p) = a formula in p, or G = quantile, which names a function."""
    name, arguments = name_and_arguments(written)
    formula = as_text(given, f"the formula for {written}").strip()
    key, formals = spelled(name), tuple(map(parameter_name, arguments))
    if not all(one.isidentifier() for one in (key, *formals)):
        raise InputError(f"{written!r} cannot be defined. Give a name, as in mu or w_{{i,j}}, or one such as L(p).")
    if not formals and formula in QUANTITIES and QUANTITIES[formula].argument:
        return key, Letter(f"{formula}(u)", ("u",))
    return key, Letter(formula, formals)


def name_and_arguments(written: str) -> tuple[str, list[str]]:
    """Of L(p). Any other text is all name."""
    bare = re.sub(r"\\(?:left|right)(?=[()])", "", written).strip()
    call = re.fullmatch(r"([^()]+)\(([^()]+)\)", bare)
    return (call[1].strip(), [one.strip() for one in call[2].split(",")]) if call else (written.strip(), [])


def without_signs(e: Expr) -> Expr:
    """One of the law's own formulas, in a claim's symbols."""
    return e.xreplace({symbol: plain(symbol.name) for symbol in e.free_symbols})


def spelled(name: str) -> str:
    """One key for α and alpha."""
    name = re.sub(r"_\{([\w,: ]*)\}", lambda label: _subscript(label[1], "\\" in name), name)
    with suppress(InputError):  # a command such as \log is no name, and is left as it is
        name = parameter_name(name).rstrip("_")
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(name[0], "")) if name else None
    return letter[1].lower().replace("lamda", "lambda") + name[1:] if letter else name


def _subscript(label: str, in_braces: bool) -> str:
    """That of w_{i,j} is ij."""
    label = re.sub(r"\W", "", label)
    return f"_{{{label}}}" if in_braces else f"_{label}"


def in_greek(name: str) -> str:
    """As LaTeX gives it: μ_2 for mu_2."""
    stem, subscript = stem_and_subscript(name)
    return f"{stem}_{subscript}" if "_" in name.rstrip("_") else stem + subscript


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
