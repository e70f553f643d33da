"""Read a typed formula into a SymPy expression. The text is data: it is parsed here, and never run."""

import difflib
import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from itertools import pairwise

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.notation import greek, latex, sizes
from derive.notation.budget import within
from derive.notation.tokens import CLOSERS, Source, Token, scan
from derive.notation.vocabulary import CONSTANTS, FUNCTIONS, function_name, is_function
from numeric.errors import InputError

t = sp.Symbol("t", positive=True)
signed_t = fn.Signed(t)  # the time in the formulas of a law that may reach below zero

MOST_CHARACTERS = 2000
MOST_NAME = 40  # characters
MOST_CALLS = 700_000  # under a second
NEARNESS = 0.7  # of a name to a function's, from which it may be a slip
# Names that are so plainly parameters that a bracket after one makes a product.
USUAL_PARAMETER = re.compile(r".[0-9]*(_.*)?|alpha|theta|lambda|lam|sigma|mu|nu|xi|shape|scale")
HINTS = {",": " Write decimals with a point.", "=": " Give only the right-hand side."}

# A function of the caller's own, given its arguments and keywords. It refuses them with a ValueError.
Call = Callable[[list[Expr], dict[str, Expr]], Expr]


def parameter_name(text: str) -> str:
    """A name as it appears in code."""
    name = unicodedata.normalize("NFKC", text.strip())
    if latex.is_latex(name):
        tokens = tokens_of(Source(name, "the name"))
        name = tokens[0].text if len(tokens) == 1 else name
    return f"{name}_" if keyword.iskeyword(name) else name


def positive(name: str) -> Expr:
    return sp.Symbol(name, positive=True)


def at_time(e: Expr, time: Expr) -> Expr:
    """A formula at another time, which keeps its own sign."""
    return e.xreplace({signed_t: time, t: time})


def parse(
    text: str,
    what: str = "the formula",
    symbol: Callable[[str], Expr] = positive,
    time: Expr = t,
    calls: Mapping[str, Call] | None = None,
    known: Collection[str] = (),
) -> Expr:
    """The expression that a formula in t stands for.

    `symbol` makes each parameter, and `time` is t, each with its sign. `calls` are further functions, by name.
    `known` are names that are already parameters, and may be spelled another way here, as α may be `alpha`.
    """
    return parse_source(Source(text, what), symbol, time, calls or {}, known)


def parse_source(
    source: Source, symbol: Callable[[str], Expr], time: Expr, calls: Mapping[str, Call], known: Collection[str]
) -> Expr:
    def known_symbol(name: str) -> Expr:
        return symbol(greek.respelled(name, known))

    parser = _Parser(source, tokens_of(source, known, calls), known_symbol, time, calls)
    expression = within(MOST_CALLS, parser.formula)
    if expression is None:
        raise InputError(f"{source.what} is too intricate to read quickly. Simplify it, or give its constants names.")
    return expression


def tokens_of(source: Source, known: Collection[str] = (), calls: Collection[str] = ()) -> list[Token]:
    """The tokens of a formula, in plain text or in LaTeX."""
    refuse_long(source)
    is_latex = source.is_printed or latex.is_latex(source.typed)
    return latex.translate(source, known, calls) if is_latex else scan(source)


def refuse_long(source: Source) -> None:
    if len(source.text) > MOST_CHARACTERS:
        raise InputError(f"{source.what} has {len(source.text)} characters; the limit is {MOST_CHARACTERS}.")


class _Parser:
    """Recursive descent. A formula is a sum of products of signed powers of atoms."""

    def __init__(
        self, source: Source, tokens: list[Token], symbol: Callable[[str], Expr], time: Expr, calls: Mapping[str, Call]
    ) -> None:
        self.source, self.symbol, self.calls = source, symbol, calls
        self.constants = CONSTANTS | {"t": time}
        self.unread = [Token("end", "", len(source.text)), *reversed(tokens)]
        self.depth = 0
        self.bare_names = {
            one.text for one, following in pairwise(reversed(self.unread)) if following.text not in CLOSERS
        }

    @property
    def next(self) -> Token:
        return self.unread[-1]

    def take(self) -> Token:
        return self.unread.pop()

    def adjoins(self) -> bool:
        """Whether a factor follows with no sign before it, as in 2t."""
        return self.next.kind not in ("sign", "end") or self.next.text in CLOSERS

    def formula(self) -> Expr:
        result = self.sum()
        if self.next.kind != "end":
            self.refuse_next(f"{self.next.text!r} was not expected.")
        return result

    def sum(self) -> Expr:
        column = self.next.column
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return self.sound(sp.Add(*terms), column)

    def product(self) -> Expr:
        column = self.next.column
        factors = [self.signed()]
        dividing = False
        while self.next.text in ("*", "/") or self.adjoins():
            sign = self.next
            if not self.adjoins():
                dividing = self.take().text == "/"
            elif dividing:
                self.refuse_next("this is ambiguous: a/bc could be a/(b*c) or (a/b)*c. Add brackets or a *.")
            elif sign.kind == "number":
                self.refuse_next("a sign such as * is missing before this number.")
            factor = self.signed()
            factors.append(self.sound(1 / factor, sign.column) if dividing else factor)
        return self.sound(sp.Mul(*factors), column)

    def signed(self) -> Expr:
        negative = False
        while self.next.text in ("+", "-"):
            if self.take().text == "-":
                negative = not negative
        self.depth += 1
        if self.depth > sizes.MOST_NESTING:
            self.refuse_next(f"this is nested more than {sizes.MOST_NESTING} deep.")
        result = self.atom()
        if self.next.text == "^":
            result = self.power_of(result)
        self.depth -= 1
        return -result if negative else result

    def power_of(self, base: Expr) -> Expr:
        column = self.take().column
        first = next(token for token in reversed(self.unread) if token.text not in ("+", "-"))
        power = self.signed()
        name_follows = first.text not in CLOSERS and self.next.kind in ("name", "root")
        if name_follows and (base == sp.E or not self.source.has_space_before(self.next)):
            self.refuse_next("this is ambiguous: a^bc could be a^(b*c) or (a^b)*c. Add brackets or a *.")
        if base == sp.E:
            return self.call("exp", [power], column)
        if not sizes.power_fits(power):
            self.source.fail(column, f"a constant power may be at most {sizes.MOST_POWER} in size.")
        return self.sound(base ** sizes.guarded_power(power), column)

    def atom(self) -> Expr:
        token = self.take()
        if token.kind == "number":
            return self.number(token)
        if token.kind == "root":
            return self.root(token)
        if token.kind == "name":
            return self.named(token)
        if token.text in CLOSERS:
            return self.bracketed(token, several=False)[0]
        where = " before the end" if token.kind == "end" else ""
        self.source.fail(token.column, f"a number, a name or a bracket was expected{where}.")

    def number(self, token: Token) -> Expr:
        if not sizes.number_fits(token.text):
            span = f"1e-{sizes.MOST_DECADES} and 1e{sizes.MOST_DECADES}"
            self.source.fail(token.column, f"a number may have {sizes.MOST_DIGITS} digits, and lie between {span}.")
        return sp.Rational(Fraction(token.text))

    def root(self, token: Token) -> Expr:
        if self.next.text in CLOSERS:
            return self.call("sqrt", self.bracketed(self.take(), several=True), token.column)
        root = self.call("sqrt", [self.signed()], token.column)
        if self.adjoins():
            self.refuse_next("this is ambiguous: is it under the root? Add brackets or a *.")
        return root

    def named(self, token: Token) -> Expr:
        name = token.text
        if name in self.constants:
            return self.constants[name]
        if self.next.text in CLOSERS and name in self.calls:
            return self.own_call(token)
        if self.next.text in CLOSERS and is_function(name) and not self.is_product(token):
            arguments = self.arguments()
            return self.call(function_name(name, len(arguments)), arguments, token.column)
        if name in FUNCTIONS and not FUNCTIONS[name].may_be_parameter:
            self.source.fail(token.column, f"{name} is a function: write {name}(...).")
        if self.next.text in CLOSERS:
            self.refuse_unknown_function(token)
        if len(name) > MOST_NAME:
            self.source.fail(token.column, f"a name may have at most {MOST_NAME} characters.")
        return self.symbol(parameter_name(name))

    def is_product(self, token: Token) -> bool:
        """Whether this is like phi (1 + t), or like euler (1 + t), where only euler() is the constant."""
        name = token.text
        if name in FUNCTIONS and FUNCTIONS[name].is_rare:
            stands_apart = self.next.column > token.column + len(name)  # never in LaTeX, where a product has its sign
            return stands_apart and (name in greek.LETTERS or name in self.bare_names)
        takes_none = name in FUNCTIONS and FUNCTIONS[name].takes(0)
        return takes_none and not self.opens_empty_brackets()

    def opens_empty_brackets(self) -> bool:
        return self.unread[-2].text == CLOSERS[self.next.text]

    def arguments(self) -> list[Expr]:
        if not self.opens_empty_brackets():
            return self.bracketed(self.take(), several=True)
        self.close(self.take())
        return []

    def refuse_unknown_function(self, token: Token) -> None:
        """a(1 + t) is a product, but f(t) and sinc(1 + t) look like calls."""
        name = token.text
        near = difflib.get_close_matches(name.lower(), sorted(FUNCTIONS.keys() - {name}), n=1, cutoff=NEARNESS)
        is_of_t = [one.text for one in reversed(self.unread[-3:])] == ["(", "t", ")"]
        common = [other for other, function in FUNCTIONS.items() if not function.is_rare and other != name]
        is_misspelt = difflib.get_close_matches(name.lower(), common, cutoff=NEARNESS)
        stands_apart = self.source.has_space_before(self.next) and not is_misspelt
        if is_of_t or not (USUAL_PARAMETER.fullmatch(name) or stands_apart):
            guess = f" Did you mean {near[0]}?" if near else ""
            self.source.fail(token.column, f"{name} is not a known function.{guess} For a product, write {name}*(...).")

    def bracketed(self, opener: Token, several: bool) -> list[Expr]:
        items = [self.sum()]
        while several and self.next.text == ",":
            self.take()
            items.append(self.sum())
        self.close(opener)
        return items

    def close(self, opener: Token) -> None:
        closer = CLOSERS[opener.text]
        if self.next.text != closer:
            self.refuse_next(f"{closer!r} was expected, to close the bracket at column {opener.column + 1}.")
        self.take()

    def own_call(self, name: Token) -> Expr:
        opener = self.take()
        arguments: list[Expr] = []
        keywords: dict[str, Expr] = {}
        more = self.next.text != CLOSERS[opener.text]
        while more:
            if self.next.kind == "name" and self.unread[-2].text == "=":
                key, _ = self.take(), self.take()
                keywords[parameter_name(key.text)] = self.sum()
            else:
                arguments.append(self.sum())
            more = self.next.text == ","
            if more:
                self.take()
        self.close(opener)
        try:
            return self.calls[name.text](arguments, keywords)
        except ValueError as fault:
            self.source.fail(name.column, str(fault))

    def call(self, name: str, arguments: list[Expr], column: int) -> Expr:
        function = FUNCTIONS[name]
        if not function.takes(len(arguments)):
            self.source.fail(column, f"{name} takes {function.signature}, not {len(arguments)}.")
        if any(order.has(t) for order in arguments[: function.orders]):
            self.source.fail(column, f"t cannot be in the order of {name}.")
        if function.grows_fast and not sizes.arguments_fit(arguments, function.is_exponential):
            self.source.fail(column, f"a constant in {name} may be at most {sizes.MOST_POWER} in size.")
        if function.is_exponential:
            arguments = [sizes.guarded_exponent(arguments[0])]
        try:
            result = function.build(*arguments)
        except ValueError as fault:
            self.source.fail(column, str(fault))
        return self.sound(result, column)

    def sound(self, e: Expr, column: int) -> Expr:
        if fault := sizes.fault_in(e):
            self.source.fail(column, fault)
        return e

    def refuse_next(self, problem: str) -> None:
        self.source.fail(self.next.column, problem + HINTS.get(self.next.text, ""))
