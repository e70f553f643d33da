"""The formulas of a claim: those of a parent, and also `inf`, the law's quantities, series, integrals and slopes."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from codegen.functions import Expr
from derive.claims.subject import TIME, Subject, plain, spelled
from derive.claims.values.quantities import QUANTITIES
from derive.notation.formula import Call, parse
from derive.notation.greek import respelled
from derive.notation.latex import is_latex
from derive.notation.sizes import MOST_POWER
from derive.reference.formulas import Area, LawParameters, Precisely, Product, Slope, Total

INFINITIES = ("inf", "oo")
_INFINITY = sp.Symbol("∞", real=True)  # while it is being read, since the parser refuses what is not finite
_BINDERS = {"sum": Total, "product": Product, "integral": Area}
# By name: the class that the reference knows it as, and how many arguments it takes. None is two or more.
_FUNCTIONS: dict[str, tuple[str, int | None]] = {
    "min": ("least", None),
    "max": ("greatest", None),
    "floor": ("floor", 1),
    "ceil": ("ceil", 1),
    "round": ("round", 2),
    "rising": ("rising", 2),
    "exprel": ("exprel", 1),
    "zeta": ("zeta", 1),
    "Ei": ("Ei", 1),
    "hyp1f1": ("hyp1f1", 3),
    "hyp2f1": ("hyp2f1", 4),
}


class Reader:
    """Reads the formulas of one claim, and notes in `letters` how it took each of a paper's letters.

    `arguments` are names that the claim has declared, as the k of `moment(k)`.
    """

    def __init__(self, subject: Subject, arguments: tuple[str, ...] = ()) -> None:
        self.subject, self.arguments = subject, arguments
        self.letters: dict[str, Expr] = {}
        calls: dict[str, Call] = {
            **{name: partial(self.quantity, name) for name in QUANTITIES},
            **{name: partial(self._bound, name) for name in _BINDERS},
            **{name: partial(_function, name) for name in _FUNCTIONS},
            "diff": _slope,
        }
        self._calls = {name: call for name, call in calls.items() if not subject.knows(name)}
        self._calls |= {name: partial(self._term_at, name) for name in subject.terms}

    def formula(self, text: str, what: str = "the claim") -> Expr:
        return self._parsed(text.strip(), what).xreplace({_INFINITY: sp.oo})

    def quantity(self, name: str, arguments: list[Expr], changes: dict[str, Expr]) -> Expr:
        """A quantity of the law, or of the law with some of its parameters changed."""
        kind = QUANTITIES[name].argument
        if len(arguments) != (1 if kind else 0):
            raise ValueError(f"{name} takes one argument, the {kind}." if kind else f"{name} takes no argument.")
        return sp.Function(name, real=True)(*arguments, self.law(changes))

    def law(self, changes: dict[str, Expr]) -> Expr:
        if strangers := set(changes) - set(self.subject.variables):
            raise ValueError(f"{min(strangers)} is not a parameter. They are: {', '.join(self.subject.variables)}.")
        by_symbol = {plain(name): value for name, value in changes.items()}
        values = [e.xreplace(by_symbol) for e in self.subject.parameters]
        return LawParameters(*(e if e.is_Symbol else Precisely(e) for e in values))

    def _parsed(self, text: str, what: str) -> Expr:
        known = {*self.subject.names, *self.arguments, "euler"} if is_latex(text) else ()
        return parse(text, what, self._named, TIME, self._calls, known)

    def _named(self, name: str) -> Expr:
        subject, key = self.subject, spelled(name)
        if name in self.arguments:
            return plain(name)
        if key in subject.defined:
            return self._letter(name, subject.defined[key])
        if name in subject.variables:
            return plain(name)
        if name in subject.terms:
            return self._parsed(subject.terms[name], f"the term {name}")
        if key in subject.usual:
            return self._letter(name, subject.usual[key])
        if name in INFINITIES:
            return _INFINITY
        if name == "euler":
            return sp.EulerGamma
        if name in QUANTITIES and QUANTITIES[name].argument is None:
            return self.quantity(name, [], {})
        return plain(respelled(name, [*subject.variables, *self.arguments]))

    def _letter(self, name: str, meaning: Expr) -> Expr:
        if meaning != plain(name):
            self.letters[name.rstrip("_")] = meaning
        return meaning

    def _term_at(self, name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
        if len(arguments) != 1 or keywords:
            raise ValueError(f"{name} takes one argument, the time.")
        return self._named(name).xreplace({TIME: arguments[0]})

    def _bound(self, name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
        if len(arguments) != 4 or keywords or not arguments[1].is_Symbol:
            raise ValueError(f"write {name}(FORMULA, NAME, FROM, TO), with a name that has no other meaning.")
        body, variable, *ends = arguments
        hints = [self.law({})] if name == "integral" else []
        return _binding(_BINDERS[name], body, variable, *ends, *hints)


def _slope(arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
    if len(arguments) != 2 or keywords or not arguments[1].is_Symbol:
        raise ValueError("write diff(FORMULA, NAME), with the name of the time or of a parameter.")
    body, variable = arguments
    return _binding(Slope, body, variable, variable)


def _binding(form: Callable[..., Expr], body: Expr, variable: Expr, *rest: Expr) -> Expr:
    bound = sp.Dummy(variable.name, real=True)
    return form(body.xreplace({variable: bound}), bound, *rest)


def _function(name: str, arguments: list[Expr], keywords: dict[str, Expr]) -> Expr:
    head, count = _FUNCTIONS[name]
    if keywords or (len(arguments) != count if count else len(arguments) < 2):
        raise ValueError(f"{name} takes {count or 'two or more'} argument{'' if count == 1 else 's'}.")
    if name == "zeta" and arguments[0].is_Integer and 1 < arguments[0] < MOST_POWER:  # as derived formulas have it
        return sp.zeta(*arguments)
    return sp.Function(head, real=True)(*arguments)
