"""The formulas of a claim: those of a parent, and also `inf`, the law's quantities, series, integrals and slopes."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp

from codegen.functions import Expr
from derive.claims.printed import FUNCTION_LETTERS
from derive.claims.subject import TIME, Subject, in_greek, plain, spelled
from derive.claims.values.formulas import BINDERS, Area, LawParameters, Precisely, Product, Slope, Total, free_symbols
from derive.claims.values.quantities import QUANTITIES
from derive.notation.formula import Call, parse_source
from derive.notation.greek import respelled
from derive.notation.latex import is_latex
from derive.notation.sizes import MOST_POWER
from derive.notation.tokens import Source
from numeric.errors import InputError

MOST_LETTERS_READ = 300  # in one claim, since each may use several others
INFINITIES = ("inf", "oo")
_INFINITY = sp.Symbol("∞", real=True)  # while it is being read, since the parser refuses what is not finite
_BINDERS = {"sum": Total, "product": Product, "integral": Area}
# By name: the class that the reference knows it as, and how many arguments it may take. No count is two or more.
_FUNCTIONS: dict[str, tuple[str, tuple[int, ...]]] = {
    "min": ("least", ()),
    "max": ("greatest", ()),
    "floor": ("floor", (1,)),
    "ceil": ("ceil", (1,)),
    "round": ("round", (2,)),
    "rising": ("rising", (2,)),
    "exprel": ("exprel", (1,)),
    "zeta": ("zeta", (1, 2)),
    "polygamma": ("polygamma", (2,)),
    "polylog": ("polylog", (2,)),
    "Ei": ("Ei", (1,)),
    "hyp1f1": ("hyp1f1", (3,)),
    "hyp2f1": ("hyp2f1", (4,)),
}


class Reader:
    """Reads the formulas of one claim, and notes in `letters` how it took each of a paper's letters.

    `arguments` are names that the claim has declared, as the k of `moment(k)`. `time` is what t stands for in the
    formula of a letter. In a claim that `is_printed`, a formula may be LaTeX though it has no backslash.
    """

    def __init__(
        self, subject: Subject, arguments: tuple[str, ...] = (), time: Expr = TIME, is_printed: bool = False
    ) -> None:
        self.subject, self.arguments, self.time, self.is_printed = subject, arguments, time, is_printed
        self.letters: dict[str, Expr] = {}
        self._open: dict[str, dict[str, Expr]] = {}  # the letters being read, each with the values of its arguments
        self._letters_read = 0
        calls: dict[str, Call] = {
            **{name: partial(self.quantity, name) for name in QUANTITIES},
            **{name: partial(self._bound, name) for name in _BINDERS},
            **{name: partial(_function, name) for name in _FUNCTIONS},
            "diff": _slope,
        }
        self._calls = {name: call for name, call in calls.items() if not subject.knows(name)}
        for letter, name in FUNCTION_LETTERS.items():
            if not (subject.has_meaning(letter) or letter in arguments):
                self._calls[letter] = partial(self.quantity, name)
        self._calls |= {name: partial(self._term_at, name) for name in subject.terms}
        for key in (key for key, letter in subject.defined.items() if letter.arguments):
            self._calls |= dict.fromkeys((key, in_greek(key)), partial(self._letter_at, key))

    def formula(self, text: str, what: str = "the claim") -> Expr:
        return self._parsed(text.strip(), what, TIME).xreplace({_INFINITY: sp.oo})

    def quantity(self, name: str, arguments: list[Expr], changes: dict[str, Expr]) -> Expr:
        """A quantity of the law, or of the law with some of its parameters changed."""
        kind = QUANTITIES[name].argument
        if len(arguments) != (1 if kind else 0):
            takes = f"one argument, the {kind}" if kind else "no argument"
            raise ValueError(f"{name} takes {takes}. Give another value of a parameter by its name, as in a=2*a.")
        return sp.Function(name, real=True)(*arguments, self.law(changes))

    def law(self, changes: dict[str, Expr]) -> Expr:
        if endless := [name for name, value in changes.items() if value.has(_INFINITY)]:
            raise ValueError(f'{endless[0]} cannot be inf. Claim a limit, as in "mean -> inf as {endless[0]} -> inf".')
        by_symbol = {self._parameter(name): value for name, value in changes.items()}
        values = [e.xreplace(by_symbol) for e in self.subject.parameters]
        return LawParameters(*(e if e.is_Symbol else Precisely(e) for e in values))

    def _parameter(self, name: str) -> Expr:
        """By its own name, or by any letter that stands for just that."""
        own = [one for one in self.subject.variables if spelled(one) not in self.subject.free]
        symbol = plain(name) if name in own else self._named(name)
        if symbol not in map(plain, own):
            raise ValueError(f"{name} is not a parameter. They are: {', '.join(own)}.")
        return symbol

    def _parsed(self, text: str, what: str, time: Expr) -> Expr:
        """Where a paper may have printed it, text that has no meaning as it is typed is LaTeX, as abx^{a-1} is."""
        known = {*self.subject.names, *self.arguments, *self._values, "euler"}

        def read(is_printed: bool) -> Expr:
            source = Source(text, what, is_printed=is_printed)
            return parse_source(source, self._named, time, self._calls, known if is_printed else ())

        if is_latex(text) or not (self.is_printed or "^{" in text or "_{" in text):
            return read(is_latex(text))
        try:
            typed = read(is_printed=False)
        except InputError as fault:
            try:
                return read(is_printed=True)
            except InputError as printed_fault:
                raise (fault if "*" in text else printed_fault) from None
        if any(
            symbol.name not in {*known, "t", _INFINITY.name} for symbol in free_symbols(typed) if not symbol.is_Dummy
        ):
            with suppress(InputError):
                return read(is_printed=True)
        return typed

    @property
    def _values(self) -> dict[str, Expr]:
        """Of the arguments of the letter that is being read."""
        return next(reversed(self._open.values()), {})

    def _named(self, name: str) -> Expr:
        subject, key = self.subject, spelled(name)
        if (formal := respelled(name, self._values)) in self._values:
            return self._values[formal]
        if (argument := respelled(name, self.arguments)) in self.arguments:
            return plain(argument)
        is_parameter = respelled(name, subject.variables) in subject.variables
        if key in subject.defined and not (self._open and is_parameter):  # so that two letters can change places
            return self._noted(name, self._letter_at(key, [], {}))
        if name in subject.variables:
            return plain(name)
        if name in subject.terms:
            return self._parsed(subject.terms[name], f"the term {name}", TIME)
        if key in subject.usual and not (self._open and is_parameter):
            return self._noted(name, subject.usual[key].xreplace({TIME: self.time}))
        if name in INFINITIES:
            return _INFINITY
        if name == "euler":
            return sp.EulerGamma
        if name in QUANTITIES and QUANTITIES[name].argument is None:
            return self.quantity(name, [], {})
        return plain(respelled(name, subject.variables))

    def _noted(self, name: str, meaning: Expr) -> Expr:
        if meaning.has(LawParameters, *BINDERS):  # these are shown as they were given
            self.letters[name.rstrip("_")] = sp.Symbol(self.subject.defined[spelled(name)].formula)
        elif meaning != plain(name):
            self.letters[name.rstrip("_")] = meaning
        return meaning

    def _letter_at(self, key: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
        """A letter's formula is read where it is used, so it may have the index of a sum, or the claim's argument."""
        letter = self.subject.defined[key]
        if keywords or len(arguments) != len(letter.arguments):
            raise InputError(f"{key} was defined as {key}({', '.join(letter.arguments)}). Write it so.")
        self._letters_read += 1
        if key in self._open or self._letters_read > MOST_LETTERS_READ:
            raise InputError(f"{key} is defined in terms of itself, or of too many other letters.")
        # The arguments go in last, or a sum or an integral in the formula would bind any that has its variable's name.
        self._open[key] = formals = {name: sp.Dummy(name, real=True) for name in letter.arguments}
        try:
            formula = self._parsed(letter.formula, f"the formula for {key}", formals.get("t", self.time))
            return formula.xreplace(dict(zip(formals.values(), arguments, strict=True)))
        finally:
            del self._open[key]

    def _term_at(self, name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
        if len(arguments) != 1 or keywords:
            raise ValueError(f"{name} takes one argument, the time.")
        return self._named(name).xreplace({TIME: arguments[0]})

    def _bound(self, name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
        if len(arguments) != 4 or keywords or not arguments[1].is_Symbol or self._is_taken(arguments[1]):
            raise ValueError(f"write {name}(FORMULA, NAME, FROM, TO), with a name that has no other meaning.")
        body, variable, *ends = arguments
        hints = [self.law({})] if name == "integral" else []
        return _binding(_BINDERS[name], body, variable, *ends, *hints)

    def _is_taken(self, variable: Expr) -> bool:
        """An index k would bind the parameter for which the letter k stands."""
        return variable in self.subject.parameters and variable in self.letters.values()


def _slope(arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
    if len(arguments) != 2 or keywords or not arguments[1].is_Symbol:
        raise ValueError("write diff(FORMULA, NAME), with the name of the time or of a parameter.")
    body, variable = arguments
    return _binding(Slope, body, variable, variable)


def _binding(form: Callable[..., Expr], body: Expr, variable: Expr, *rest: Expr) -> Expr:
    bound = sp.Dummy(variable.name, real=True)
    return form(body.xreplace({variable: bound}), bound, *rest)


def _function(name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
    head, counts = _FUNCTIONS[name]
    if keywords or (len(arguments) not in counts if counts else len(arguments) < 2):
        takes = " or ".join(map(str, counts)) or "two or more"
        raise ValueError(f"{name} takes {takes} argument{'' if takes == '1' else 's'}.")
    if name == "zeta" and len(arguments) == 1 and arguments[0].is_Integer and 1 < arguments[0] < MOST_POWER:
        return sp.zeta(*arguments)  # as derived formulas have it
    return sp.Function(head, real=True)(*arguments)
