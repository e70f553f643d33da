"""Read a claim such as `mean = scale/(1 + xi)`: which quantity it is of, and its formula in the model's symbols."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant
from derive.notation.expression import read
from derive.notation.formula import parameter_name, t
from numeric.errors import InputError

QUANTITIES = {
    "pdf": ("density", "pmf", "f", "g"),
    "cdf": ("F", "G"),
    "survival": ("sf", "reliability", "S", "R"),
    "hazard": ("h",),
    "cumhazard": ("H",),
    "mrl": ("MRL",),
    "mean": (),
    "variance": ("var",),
    "moment": (),
    "quantile": ("ppf", "Q"),
    "median": (),
}
# The names that a moment's order and a quantile's probability may go by, unless the claim gives one.
ARGUMENTS = {"moment": ("n", "order", "r", "k"), "quantile": ("q", "p", "u")}


@dataclass(frozen=True)
class Statement:
    """A mean or median is a `quantity` of moment or quantile. `letters` are the paper's, as they were read.

    `argument` is t, an order or a probability: a symbol, a number, or None.
    """

    title: str
    quantity: str
    argument: Expr
    formula: Expr
    letters: dict[str, Expr]


def statement(claim: str, d: Descendant, let: Mapping[str, Any]) -> Statement:
    left, sign, right = str(claim).partition("=")
    left = re.sub(r"^\s*E\s*[(\[]\s*[TX]\s*(?:\^(.+))?[)\]]\s*$", lambda m: f"moment({m[1] or 1})", left)
    head = re.fullmatch(r"\s*(\w+)\s*(?:\((.*)\))?\s*", left)
    known = {alias: name for name, aliases in QUANTITIES.items() for alias in (name, *aliases)}
    if not (sign and head and (title := known.get(head[1]) or known.get(head[1].lower()))):
        raise InputError(f'write a claim as "QUANTITY = FORMULA". The quantities are: {", ".join(QUANTITIES)}.')
    formula = read(right, "the claim", _real)
    own = {symbol.name: symbol for symbol in d.samples(1)[0]}
    given = read(head[2], "the claim's argument") if head[2] else None
    letters = {_spelled(name): _in_symbols(read(e, f"the formula for {name}", _real), own) for name, e in let.items()}
    used = {symbol.name for symbol in formula.free_symbols if _spelled(symbol.name) not in letters} - set(own)
    quantity, argument = _argument(title, given, used)
    if argument is not None and argument.is_Symbol:
        if argument.name in own:
            raise InputError(f"{argument} is a parameter of {d.name}. Give the claim's argument another name.")
        own[argument.name] = t if quantity not in ARGUMENTS else argument
        argument = own[argument.name]
    usual = {name: e for name, e in _usual_letters(d, own).items() if name not in letters}
    change = {}
    for symbol in formula.free_symbols:
        name = _spelled(symbol.name)
        change[symbol] = letters.get(name, own.get(symbol.name, usual.get(name)))
        if change[symbol] is None:
            raise InputError(
                f"the claim has {symbol}, but the {title} of {d.name} depends on: {', '.join(own) or 'nothing'}.\n"
                f'If it is a letter of the paper, say what it stands for, as in --let "{symbol}=1/scale".'
            )
    relied = {
        str(symbol).rstrip("_"): change[symbol]
        for symbol in sorted(change, key=str)
        if str(change[symbol]) != str(symbol)
    }
    return Statement(title, quantity, argument, formula.xreplace(change), relied)


def _real(name: str) -> Expr:
    """A letter may turn out to be negative."""
    return sp.Symbol(name, real=True)


def _argument(quantity: str, given: Expr | None, free: set[str]) -> tuple[str, Expr | None]:
    if quantity in ("mean", "median", "variance"):
        if given is not None and not given.is_Symbol:
            raise InputError(f"the {quantity} takes no argument.")
        return {"mean": ("moment", sp.S.One), "median": ("quantile", sp.S.Half)}.get(quantity, (quantity, None))
    if given is None:
        names = ARGUMENTS.get(quantity, ("t",))
        given = sp.Symbol(next((name for name in names if name in free), names[0]), positive=True)
    fixed = given.is_Rational and 0 < given < {"moment": 50, "quantile": 1}.get(quantity, 0)
    if not (given.is_Symbol or fixed):
        raise InputError("the argument must be a name, as in pdf(t), an order up to 50, or a probability.")
    return quantity, given


def _spelled(name: str) -> str:
    """One key for α and alpha."""
    name = parameter_name(name).rstrip("_")
    letter = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(name[0], "")) if name else None
    return letter[1].lower().replace("lamda", "lambda") + name[1:] if letter else name


def _in_symbols(e: Expr, own: Mapping[str, Expr]) -> Expr:
    if strangers := {symbol.name for symbol in e.free_symbols - {t}} - set(own):
        raise InputError(f"a letter is defined by {min(strangers)}, but the parameters are: {', '.join(own)}.")
    return e.xreplace({symbol: own[symbol.name] for symbol in e.free_symbols - {t}})


def _usual_letters(d: Descendant, own: Mapping[str, Expr]) -> dict[str, Expr]:
    """The letters of the parent's source, and Baker's. One that has two meanings is left out."""
    baker = d.baker | {name: own[ours] for name, ours in (("xi", "xi"), ("lambda", "lam")) if ours in own}
    found = {_spelled(name): e for name, e in own.items()}
    source = {_spelled(name): read(e, f"the letter {name}", _real) for name, e in d.parent.letters.items()}
    source = {name: _in_symbols(e, own) for name, e in source.items() if {s.name for s in e.free_symbols} <= set(own)}
    clashes = {name for name in source if name in baker and source[name] != baker[name]}
    return {name: e for name, e in (baker | found | source).items() if name not in clashes}
