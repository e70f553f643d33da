"""Read a typed formula into a SymPy expression. The text is data: it is parsed here, and never run."""

import difflib
import keyword
import math
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, NoReturn

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.notation.budget import within
from numeric.errors import InputError

t = sp.Symbol("t", positive=True)

MOST_CHARACTERS = 2000
MOST_NESTING = 30
MOST_DIGITS = 300  # a constant lies between 1e-300 and 1e300
MOST_POWER = 1000  # the size of a constant exponent

FUNCTIONS: dict[str, tuple[int, Callable[..., Expr]]] = {
    **{f.__name__: (1, f) for f in (sp.exp, sp.log, sp.sinh, sp.cosh, sp.tanh, sp.erf, sp.sin, sp.cos, sp.atan)},
    "ln": (1, sp.log),
    "sqrt": (1, lambda w: w**sp.S.Half),
    "expm1": (1, lambda w: sp.exp(w) - 1),
    "log1p": (1, lambda w: sp.log(1 + w)),
    "tan": (1, lambda w: sp.sin(w) / sp.cos(w)),
    "arctan": (1, sp.atan),
    "erfc": (1, sp.erfc),
    "Phi": (1, fn.Phi),
    "gamma": (1, sp.gamma),
    "uppergamma": (2, fn.uppergamma),
    "lowergamma": (2, fn.lowergamma),
    "expint": (2, fn.expint),
    "beta": (2, lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)),
    "incbeta": (3, fn.betainc),
    "betainc": (3, lambda a, b, x: fn.betainc(a, b, x) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))),
}
CONSTANTS = {"t": t, "e": sp.E, "pi": sp.pi, "π": sp.pi}
SIGNS = (
    dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("·×⋅∙∗•", "*") | dict.fromkeys("÷∕⁄", "/") | {"ˆ": "^", "√": "sqrt "}
)
HINTS = {"=": " Give only the right-hand side.", "!": " Write n! as gamma(n + 1).", "\\": " LaTeX is not read."}
CLOSERS = {"(": ")", "[": "]", "{": "}"}
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
GREEK = "Α-Ωα-ω"
LATIN = rf"[^\W\d_{GREEK}]"
TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>(?:[{GREEK}][0-9]*|{LATIN}(?:{LATIN}|[0-9])*)(?:_[^\W_]+)*_?)"
    rf"|(?P<sign>\*\*|[-+*/^(),\[\]{{}}])|(?P<space>\s+)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


def parameter_name(text: str) -> str:
    """A name as it appears in code."""
    name = unicodedata.normalize("NFKC", text.strip())
    return f"{name}_" if keyword.iskeyword(name) else name


def positive(name: str) -> Expr:
    return sp.Symbol(name, positive=True)


def parse(text: str, what: str = "the formula", symbol: Callable[[str], Expr] = positive) -> Expr:
    """The expression that a formula in t stands for. `symbol` makes each parameter, with its sign."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{what} has {len(text)} characters; the limit is {MOST_CHARACTERS}.")
    expression = within(700_000, _Parser(text, what, symbol).formula)
    if expression is None:
        raise InputError(f"{what} is too intricate to read quickly. Simplify it, or give its constants names.")
    return expression


class _Parser:
    def __init__(self, text: str, what: str, symbol: Callable[[str], Expr]) -> None:
        self.text, self.what, self.symbol, self.depth = text, what, symbol, 0
        self.tokens = self.scan()[::-1]

    def fail(self, column: int, problem: str) -> NoReturn:
        start = max(0, column - 60)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : column + 30])
        raise InputError(f"{self.what}, column {column + 1}: {problem}\n  {shown}\n  {' ' * (column - start)}^")

    def scan(self) -> list[_Token]:
        plain, columns = "", list[int]()
        for column, character in enumerate(self.text):
            piece = unicodedata.normalize("NFKC", character)
            piece = "".join(SIGNS.get(c, c) for c in piece)
            if character in SUPERSCRIPTS:  # NFKC alone would turn t² into t2
                before, after = self.text[column - 1 : column] or " ", self.text[column + 1 : column + 2] or " "
                piece = "^(" * (before not in SUPERSCRIPTS) + piece + ")" * (after not in SUPERSCRIPTS)
            elif unicodedata.decomposition(character).startswith("<fraction>"):
                if self.text[column - 1 : column].isdigit():
                    self.fail(column, "this could be a sum or a product. Write it as a decimal.")
                piece = f"({piece})"
            elif unicodedata.decomposition(character).startswith("<super>"):
                self.fail(column, "write this power with ^.")
            plain, columns = plain + piece, columns + [column] * len(piece)
        tokens, place = [], 0
        while place < len(plain):
            match = TOKEN.match(plain, place)
            if match is None or (match.lastgroup == "name" and not match[0].isidentifier()):
                hint = HINTS.get(plain[place], "")
                self.fail(columns[place], f"{self.text[columns[place]]!r} has no meaning here.{hint}")
            if match.lastgroup != "space":
                tokens.append(_Token(str(match.lastgroup), "^" if match[0] == "**" else match[0], columns[place]))
            place = match.end()
        return [*tokens, _Token("end", "", len(self.text))]

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def adjoins(self) -> bool:
        """Whether a factor follows with no sign before it, as in 2t."""
        return self.next.kind in ("number", "name") or self.next.text in CLOSERS

    def formula(self) -> Expr:
        result = self.sum()
        if self.next.kind != "end":
            hint = " Write decimals with a point." if self.next.text == "," else ""
            self.fail(self.next.column, f"{self.next.text!r} was not expected.{hint}")
        return result

    def sum(self) -> Expr:
        column, terms = self.next.column, [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return self.sound(sp.Add(*terms), column)

    def product(self) -> Expr:
        column, factors, divided = self.next.column, [self.signed()], False
        while self.next.text in ("*", "/") or self.adjoins():
            sign = self.next
            if not self.adjoins():
                divided = self.tokens.pop().text == "/"
            elif divided:
                self.fail(sign.column, "this is ambiguous: a/bc could be a/(b*c) or (a/b)*c. Add brackets or a *.")
            elif sign.kind == "number":
                self.fail(sign.column, "a sign such as * is missing before this number.")
            factor = self.signed()
            factors.append(self.sound(1 / factor, sign.column) if divided else factor)
        return self.sound(sp.Mul(*factors), column)

    def signed(self) -> Expr:
        negative = False
        while self.next.text in ("+", "-"):
            negative ^= self.tokens.pop().text == "-"
        self.depth += 1
        if self.depth > MOST_NESTING:
            self.fail(self.next.column, f"this is nested more than {MOST_NESTING} deep.")
        result = self.atom()
        if self.next.text == "^":
            sign = self.tokens.pop()
            first = next(token for token in reversed(self.tokens) if token.text not in ("+", "-"))
            power = self.signed()
            glued = self.text[self.next.column - 1 : self.next.column].strip()
            if first.text not in CLOSERS and self.next.kind == "name" and (glued or result == sp.E):
                self.fail(self.next.column, "this is ambiguous: a^bc could be a^(b*c) or (a^b)*c. Add brackets or a *.")
            result = self.power(result, power, sign.column)
        self.depth -= 1
        return -result if negative else result

    def power(self, base: Expr, power: Expr, column: int) -> Expr:
        if base == sp.E:
            return self.call("exp", [power], column)
        number = power.as_coeff_Add()[0] if not power.is_number else power
        if abs(number) > MOST_POWER:
            self.fail(column, f"a constant power may be at most {MOST_POWER} in size.")
        if power.is_Rational and power.q > 12:
            power = sp.sign(power) * fn.Exact(abs(power))
        return self.sound(base**power, column)

    def atom(self) -> Expr:
        token = self.tokens.pop()
        if token.kind == "number":
            digits, _, exponent = token.text.lower().partition("e")
            if len(digits) > 60 or len(exponent) > 5 or abs(int(exponent or 0)) > MOST_DIGITS:
                self.fail(
                    token.column, f"a number may have 60 digits, and lie between 1e-{MOST_DIGITS} and 1e{MOST_DIGITS}."
                )
            return sp.Rational(Fraction(token.text))
        if token.text in CLOSERS:
            return self.bracketed(token, several=False)[0]
        if token.kind != "name":
            self.fail(
                token.column, f"a number, a name or a bracket was expected{'' if token.text else ' before the end'}."
            )
        name, called = token.text, self.next.text in CLOSERS
        if called and (name in FUNCTIONS or name in ("Φ", "Γ")):
            arguments = self.bracketed(self.tokens.pop(), several=True)
            name = {"Φ": "Phi", "Γ": "gamma" if len(arguments) == 1 else "uppergamma"}.get(name, name)
            return self.call(name, arguments, token.column)
        if name == "sqrt" and self.text[token.column] == "√":
            root = self.call(name, [self.signed()], token.column)
            if self.adjoins():
                self.fail(self.next.column, "this is ambiguous: is it under the root? Add brackets or a *.")
            return root
        if name in FUNCTIONS and name not in ("gamma", "beta"):
            self.fail(token.column, f"{name} is a function: write {name}(...).")
        if called and name not in CONSTANTS:
            self.refuse_unknown_function(token)
        if len(name) > 40:
            self.fail(token.column, "a name may have at most 40 characters.")
        return CONSTANTS[name] if name in CONSTANTS else self.symbol(parameter_name(name))

    def refuse_unknown_function(self, token: _Token) -> None:
        """a(1 + t) is a product, but f(t) and sinc(1 + t) look like calls."""
        spaced = self.next.column > token.column + len(token.text)
        of_t = [one.text for one in self.tokens[-3:]] == [")", "t", "("]
        short = re.fullmatch(r".[0-9]*(_.*)?|alpha|theta|lambda|lam|sigma|mu|nu|xi|shape|scale", token.text)
        near = difflib.get_close_matches(token.text.lower(), FUNCTIONS, 1, 0.7)
        if of_t or not (short or (spaced and not near)):
            guess = f" Did you mean {near[0]}?" if near else ""
            self.fail(
                token.column, f"{token.text} is not a known function.{guess} For a product, write {token.text}*(...)."
            )

    def bracketed(self, opener: _Token, several: bool) -> list[Expr]:
        items = [self.sum()]
        while several and self.next.text == ",":
            self.tokens.pop()
            items.append(self.sum())
        if self.next.text != CLOSERS[opener.text]:
            hint = " Write decimals with a point." if self.next.text == "," else ""
            wanted = f"{CLOSERS[opener.text]!r} was expected, to close the bracket at column {opener.column + 1}."
            self.fail(self.next.column, wanted + hint)
        self.tokens.pop()
        return items

    def call(self, name: str, arguments: list[Expr], column: int) -> Expr:
        count, function = FUNCTIONS[name]
        if len(arguments) != count:
            self.fail(column, f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}.")
        if any(argument.has(t) for argument in (arguments if name in ("gamma", "beta") else arguments[:-1])):
            self.fail(column, f"t cannot be in the order of {name}.")
        # SymPy works out gamma(n) and exp(n*log(2)) exactly, however long that takes.
        sizes = [
            term.as_coeff_Mul()[0]
            for one in arguments
            for term in sp.Add.make_args(one)
            if term.is_number or term.has(sp.log)
        ]
        if name in ("exp", "expm1", "gamma", "beta", "betainc") and any(abs(size) > MOST_POWER for size in sizes):
            self.fail(column, f"a constant in {name} may be at most {MOST_POWER} in size.")
        if name in ("exp", "expm1"):
            arguments = [sp.Add(*map(_guarded, sp.Add.make_args(arguments[0])))]
        return self.sound(function(*arguments), column)

    def sound(self, e: Expr, column: int) -> Expr:
        if e.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
            self.fail(column, "this divides by zero, or is otherwise not finite.")
        huge = any(max(abs(n.p), n.q).bit_length() > 1200 for n in e.atoms(sp.Rational))
        huge = huge or any(p.exp.is_Rational and abs(p.exp) > MOST_POWER for p in e.atoms(sp.Pow))
        value = fn.standard(e).evalf(15) if e.is_number and not huge else sp.S.One
        if e.has(sp.I) or not value.is_real:
            self.fail(column, "this is not a real number.")
        if huge or (value and not 10.0**-MOST_DIGITS <= abs(value) <= 10.0**MOST_DIGITS * math.nextafter(1, 2)):
            self.fail(
                column,
                f"this makes a constant outside 1e-{MOST_DIGITS} to 1e{MOST_DIGITS}, or a power above {MOST_POWER}.",
            )
        return e


def _guarded(term: Expr) -> Expr:
    """A term of an exponent, safe from being turned into a root of high degree."""
    number, rest = term.as_coeff_Mul()
    return sp.sign(number) * fn.Exact(abs(number)) * rest if rest.has(sp.log) and number.q > 12 else term
