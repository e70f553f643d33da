"""Turn a formula into a ratio of polynomials, once it is shown to be smooth for all the parameters and times."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial, reduce
from operator import add, mul

import sympy as sp
from flint import arb

from codegen import functions as fn
from codegen.field import Polynomial, Ratio
from codegen.functions import Expr
from codegen.in_balls import InBalls
from derive.theorems import facts
from derive.theorems.algebra import (
    NOUGHT,
    RING,
    UNITY,
    are_equal,
    as_number,
    factors,
    monomial,
    number,
    product,
    rational,
)
from derive.theorems.solver import NEGATIVE, POSITIVE, RELATIONS, ZERO, variables_of
from derive.theorems.variables import UnprovableError, Variable, Variables

MOST_DEGREE = 8  # a higher power of a part is a part of its own
PLACES = 10**6  # a number such as ln 2 is known to lie between two multiples of one over this
_CHOICES = (fn.switch, sp.Min, sp.Max, sp.Abs)
_GAMMAS = {fn.uppergamma: sp.uppergamma, fn.lowergamma: sp.lowergamma}  # SymPy spells them out at whole orders
_SPELLED_OUT: dict[Expr, Callable[[Expr], Expr]] = {
    sp.sinh: lambda w: (sp.exp(w) - sp.exp(-w)) / 2,
    sp.cosh: lambda w: (sp.exp(w) + sp.exp(-w)) / 2,
    sp.tanh: lambda w: (sp.exp(2 * w) - 1) / (sp.exp(2 * w) + 1),
    sp.asinh: lambda w: sp.log(w + sp.sqrt(1 + w**2)),
    sp.atanh: lambda w: sp.log((1 + w) / (1 - w)) / 2,
    fn.Signed: lambda w: w,
    fn.Exact: lambda w: w,
}


class Formulas:
    """`values` are those of some symbols, and `settings` give some in terms of others. Any other is a parameter.

    `other` gives the value of a form that is not known here.
    """

    def __init__(
        self,
        variables: Variables,
        values: Mapping[Expr, Ratio] | None = None,
        settings: Mapping[Expr, Expr] | None = None,
        other: Callable[["Formulas", Expr], Ratio] | None = None,
    ) -> None:
        self.variables, self.values, self.settings, self.other = variables, values or {}, settings or {}, other
        self.parts = Parts(variables)
        self.value: Callable[[Expr], Ratio] = cache(self._value)

    def at(self, values: Mapping[Expr, Ratio]) -> "Formulas":
        return Formulas(self.variables, {**self.values, **values}, self.settings, self.other)

    def holds(self, boolean: Expr) -> bool:
        """Whether one of SymPy's conditions is shown to hold throughout."""
        return boolean is sp.true or self.variables.never(~self.variables.condition(boolean, self.value))

    def chosen(self, e: Expr) -> Expr:
        """The one branch of a formula that is in force throughout."""
        if e.func not in _CHOICES:
            return e
        if e.func == sp.Abs:
            return self._sign(e.args[0]) * e.args[0]
        if e.func == fn.switch:
            time, end, before, after = e.args
            return self.chosen(after if self._exceeds(time, end) else before)
        best = e.args[0]
        for one in e.args[1:]:
            best = one if self._exceeds(one, best) == (e.func == sp.Max) else best
        return self.chosen(best)

    def _exceeds(self, first: Expr, second: Expr) -> bool:
        first, second = self.chosen(first), self.chosen(second)
        if first.is_infinite or second.is_infinite:
            return bool(first != second and (first == sp.oo or second == -sp.oo))
        return self.variables.settled_sign(self.value(first) - self.value(second)) > 0

    def _sign(self, e: Expr) -> int:
        return self.variables.settled_sign(self.value(e))

    def _value(self, e: Expr) -> Ratio:
        parts = self.parts
        if e in self.values:
            return self.values[e]
        if e in self.settings:
            return self.value(self.settings[e])
        if e.is_Rational or e.is_Float:
            return number(e)
        if e.is_Symbol or e.is_NumberSymbol:
            return parts.exp(UNITY) if e == sp.E else parts.named(e)
        if e.is_Add or e.is_Mul:
            return reduce(add if e.is_Add else mul, map(self.value, e.args))
        if e.is_Pow:
            return parts.power(self.value(e.base), self.value(e.exp))
        if e.func in _CHOICES:
            return self.value(self.chosen(e))
        if e.func in _SPELLED_OUT:
            return self.value(_SPELLED_OUT[e.func](*e.args))
        if e.func in _GAMMAS and (order := as_number(self.value(e.args[0]))) in range(1, MOST_DEGREE):
            return self.at({facts.x: self.value(e.args[1])}).value(_GAMMAS[e.func](order, facts.x))
        if e.func in facts.FUNCTIONS:
            return parts.function(e.func, *map(self.value, e.args))
        if self.other is None:
            raise UnprovableError
        return self.other(self, e)


class Parts:
    """Powers and functions of ratios. Equal parts become one variable, as far as their form shows it."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables

    def named(self, e: Expr) -> Ratio:
        known = next((value for value, _ in self._known(e)), None)
        return known or self._enclosed(self.variables.added(Variable(e)))

    def function(self, head: Expr, *arguments: Ratio) -> Ratio:
        special: dict[Expr, Callable[[Ratio], Ratio]] = {sp.exp: self.exp, sp.log: self.log, sp.gamma: self._gamma}
        if head in special:
            return special[head](*arguments)
        if (
            all(as_number(one) is not None for one in arguments)
            and (value := head(*map(as_number, arguments))).is_Number
        ):
            return number(value)
        return self._variable(head, *arguments)

    def exp(self, argument: Ratio) -> Ratio:
        result = UNITY
        for term in self._terms(argument):
            logs = [place for place in variables_of(term.top) if self._is_power_in(term, place)]
            if logs:
                exponent = term / Ratio.whole(RING.gen(logs[0]))
                result *= self.power(self.variables.all[logs[0]].arguments[0], exponent)
            else:
                result *= self._multiple(sp.exp, (), term)
        return result

    def log(self, argument: Ratio) -> Ratio:
        self._require_positive(argument)
        logs = (number(power) * self._log_of_piece(piece) for piece, power in self._pieces(argument))
        return reduce(add, logs, NOUGHT)

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        whole = as_number(exponent)
        if whole is not None and whole.is_Integer and (abs(whole) <= MOST_DEGREE or as_number(base) is not None):
            if whole < 0 and not self.variables.settled_sign(base):
                raise UnprovableError
            return base ** int(whole)
        if base.top == 0 and self.variables.settled_sign(exponent) > 0:
            return NOUGHT
        if self.variables.varies(exponent):
            return self.exp(exponent * self.log(base))
        self._require_positive(base)
        return reduce(
            mul, (self._of_piece(piece, number(power) * exponent) for piece, power in self._pieces(base)), UNITY
        )

    # Products and sums, taken apart.

    def _pieces(self, base: Ratio) -> list[tuple[Ratio, int]]:
        """Positive factors of a positive base: each exponential or power in it, and the rest."""
        variables, pieces = self.variables, []
        content, powers = factors(base)
        places = [max(variables_of(factor)) for factor, _ in powers]
        is_product = all(len(factor) == 1 and variables.sign_of_factor(factor) == 1 for factor, _ in powers)
        varying = [place for place in places if variables.all[place].varies]
        if is_product and (not varying or any(variables.all[place].arguments for place in varying)):
            pieces = [(Ratio.whole(factor), power) for factor, power in powers]
            base = number(content)
        return pieces if are_equal(base, UNITY) else [*pieces, (base, 1)]

    def _terms(self, value: Ratio) -> Iterator[Ratio]:
        if len(value.bottom) > 1 and self.variables.varying(value.bottom):
            yield value
        else:
            yield from (Ratio.of(monomial(powers) * one, value.bottom) for powers, one in value.top.terms())

    def _is_power_in(self, term: Ratio, place: int) -> bool:
        """Whether a term is this variable, a logarithm, times a constant."""
        rest = term / Ratio.whole(RING.gen(place))
        is_linear = place not in variables_of(rest.top) | variables_of(rest.bottom)
        return self.variables.all[place].head == sp.log and is_linear and not self.variables.varies(rest)

    def _alone(self, piece: Ratio) -> Variable | None:
        """The variable that a piece is, if it is just that."""
        places = variables_of(piece.top)
        is_alone = len(places) == 1 and are_equal(piece, Ratio.whole(RING.gen(min(places))))
        return self.variables.all[min(places)] if is_alone else None

    def _log_of_piece(self, piece: Ratio) -> Ratio:
        own = self._alone(piece)
        if own and own.head == sp.exp:
            return own.arguments[0]
        if own and own.head == sp.Pow:
            return own.arguments[1] * self.log(own.arguments[0])
        for value, (argument,) in self._known(sp.log):
            for side in (1, -1):
                if self._is_stretched(piece, argument**side):
                    return number(side) * value + self.log(piece / argument**side)
        return self._variable(sp.log, piece)

    def _of_piece(self, piece: Ratio, exponent: Ratio) -> Ratio:
        own = self._alone(piece)
        if own and own.head == sp.exp:
            return self.exp(own.arguments[0] * exponent)
        if own and own.head == sp.Pow:
            return self.power(own.arguments[0], own.arguments[1] * exponent)
        return reduce(mul, (self._to_a_term(piece, term) for term in self._terms(exponent)), UNITY)

    def _to_a_term(self, piece: Ratio, term: Ratio) -> Ratio:
        fraction = as_number(term)
        if fraction is not None and not 0 < fraction < 1 and abs(fraction) <= MOST_DEGREE:
            return piece ** int(sp.floor(fraction)) * self._of_piece(piece, number(fraction % 1))
        for _, (base, exponent) in self._known(sp.Pow):
            for side in (1, -1):
                if as_number(term / exponent) is not None and self._is_stretched(piece, base**side):
                    return self._multiple(sp.Pow, (base,), number(side) * term) * self.power(piece / base**side, term)
        # A base that stays on one side of 1 is worth having alone, since its powers do too.
        bare = product([pair for pair in factors(piece)[1] if self.variables.varying(pair[0])])
        if self._is_stretched(piece, bare) and self.variables.sign(bare - UNITY) and not are_equal(piece, bare):
            return self._multiple(sp.Pow, (bare,), term) * self.power(piece / bare, term)
        return self._multiple(sp.Pow, (piece,), term)

    def _is_stretched(self, piece: Ratio, other: Ratio) -> bool:
        """Whether it is the other, or varies just as the other does."""
        ratio, variables = piece / other, self.variables
        is_like = variables.varies(piece) and not variables.varies(ratio) and variables.sign(ratio) == 1
        return is_like or are_equal(ratio, UNITY)

    def _multiple(self, head: Expr, base: tuple[Ratio, ...], exponent: Ratio) -> Ratio:
        """An exponential or a power. It may be a whole power, or a root, of one that is known."""
        kin = [(value, own[-1]) for value, own in self._known(head) if all(map(are_equal, base, own))]
        kin += [(base[0], UNITY)] if base else []
        multiples = [(value, as_number(exponent / own)) for value, own in kin]
        near = [(value, one) for value, one in multiples if one is not None and max(abs(one.p), one.q) <= MOST_DEGREE]
        for value, multiple in near:
            if multiple.is_Integer:
                return value ** int(multiple)
        side = 1 if (exponent.top * exponent.bottom).leading_coefficient() > 0 else -1
        new = self._variable(head, *base, number(side) * exponent)
        for value, multiple in near[:1]:
            self.variables.note((new**multiple.q - value ** (side * multiple.p)).top, ZERO)
        return new**side

    def _gamma(self, argument: Ratio) -> Ratio:
        if (value := as_number(argument)) is not None and value.is_Integer and 0 < value <= MOST_DEGREE:
            return number(sp.gamma(value))
        self._require_positive(argument)
        for known, (other,) in self._known(sp.gamma):
            steps = as_number(argument - other)
            if steps is not None and steps.is_Integer and abs(steps) <= MOST_DEGREE:
                lower = other if steps > 0 else argument
                rising = reduce(mul, (lower + number(step) for step in range(abs(steps))), UNITY)
                return known * rising if steps > 0 else known / rising
        return self._variable(sp.gamma, argument)

    # New variables.

    def _known(self, head: Expr) -> Iterator[tuple[Ratio, tuple[Ratio, ...]]]:
        for place, variable in enumerate(self.variables.all):
            if variable.head == head:
                yield Ratio.whole(RING.gen(place)), variable.arguments

    def _require_positive(self, value: Ratio) -> None:
        if self.variables.settled_sign(value) != 1:
            raise UnprovableError

    def _variable(self, head: Expr, *arguments: Ratio) -> Ratio:
        variables, function = self.variables, facts.FUNCTIONS[head]
        for value, own in self._known(head):
            if all(map(are_equal, arguments, own)):
                return value
        values = dict(zip(function.arguments, arguments, strict=True))
        for relation in () if function.domain is sp.true else sp.And.make_args(function.domain):
            self._require_positive(rational(relation.gts - relation.lts, values))
        inner_slope = variables.slope(values[facts.x])
        has_varying_order = any(variables.varies(one) for letter, one in values.items() if letter != facts.x)
        if has_varying_order or (head == sp.gamma and inner_slope.top != 0):
            raise UnprovableError
        new = variables.added(Variable(head, arguments, inner_slope))
        place = len(variables.all) - 1
        self._note_bounds(function, partial(rational, values=variables.values_of(place)))
        if inner_slope.top != 0:
            try:
                slope = self._derivative(head, new, values) * inner_slope
            except BaseException:  # a later case must not find it with the wrong slope
                variables.all[place] = replace(variables.all[place], head=sp.Dummy(), arguments=())
                raise
            variables.all[place] = replace(variables.all[place], slope=slope)
        return self._enclosed(new)

    def _derivative(self, head: Expr, new: Ratio, values: Mapping[Expr, Ratio]) -> Ratio:
        itself, derivative = _with_derivative(head)
        return Formulas(self.variables, {**values, itself: new}).value(derivative)

    def _note_bounds(self, function: facts.Function, value_of: Callable[[Expr], Ratio]) -> None:
        for given, then in function.bounds:
            if self.variables.truth(given, value_of):
                for relation in sp.And.make_args(then):
                    self.variables.note(
                        (value_of(relation.lhs) - value_of(relation.rhs)).top, RELATIONS[relation.rel_op]
                    )

    def _enclosed(self, new: Ratio) -> Ratio:
        """If it is a mere number, it gets bounds."""
        own = self.variables.all[max(variables_of(new.top))]
        if own.varies or isinstance(own.head, sp.Symbol) or any(as_number(one) is None for one in own.arguments):
            return new
        scaled = InBalls(self.variables.formula(new))({}) * PLACES
        if abs(scaled) < PLACES**2:
            self.variables.note(_less(new, scaled.lower().floor() - 1), POSITIVE)
            self.variables.note(_less(new, scaled.upper().ceil() + 1), NEGATIVE)
        return new


@cache
def _with_derivative(head: Expr) -> tuple[Expr, Expr]:
    """A function of the letters of its facts, and its derivative in x."""
    itself = head(*facts.FUNCTIONS[head].arguments)
    return itself, itself.diff(facts.x)


def _less(value: Ratio, whole: arb) -> Polynomial:
    return (value - number(Fraction(int(float(whole)), PLACES))).top
