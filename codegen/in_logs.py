"""Rewrite a formula as its logarithm, in plain floats: products become sums, and sums are added in logarithms.

The result costs a few array operations and takes arrays of parameters. It keeps its digits in the tails for the
common forms, such as 1 - (1 - e^-z)^a; where it does not, the kernels see that in their bound on the rounding error.
"""

import functools
from collections.abc import Mapping

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.rules import spelled

Sign = int | None  # None where it may vary


class NoLogFormError(Exception):
    """The formula holds a function that has no kernel in logarithms."""


def _head(name: str, **assumptions: bool) -> Expr:
    return type(sp.Function)(name, (sp.Function,), {"is_real": True, "__module__": __name__, **assumptions})


# Each is NumPy's function of that name, or else a kernel in `dual_functions`.
expm1, logaddexp, absolute = _head("expm1"), _head("logaddexp"), _head("absolute", is_positive=True)
log_difference, log_minus_log, switch = map(_head, ("log_difference", "log_minus_log", "switch"))
log_gamma_function, log_gamma_tails, log_beta_tails = map(
    _head, ("log_gamma_function", "log_gamma_tails", "log_beta_tails")
)
log_complement, log_failed, log_normal_cdf = (
    _head(name, is_negative=True) for name in ("log_complement", "log_failed", "log_normal_cdf")
)
log_prentice_pdf, log_prentice_tails = map(_head, ("log_prentice_pdf", "log_prentice_tails"))
log_scaled_besseli, log_lambertw = map(_head, ("log_scaled_besseli", "log_lambertw"))
log_scaled_besselk, probit_of_logs = map(_head, ("log_scaled_besselk", "probit_of_logs"))
softplus = _head("softplus", is_positive=True)  # ln(1 + e^w), which is printed as a logaddexp
one_tail = _head("one_tail", is_negative=True)  # (a pair of tails, 0 or 1), which is printed as an index
OWN = (
    *(expm1, logaddexp, absolute, softplus, log_difference, log_minus_log, log_gamma_function, switch),
    *(log_complement, log_failed, log_normal_cdf, log_gamma_tails, log_beta_tails, one_tail),
    *(log_prentice_pdf, log_prentice_tails, log_scaled_besseli, log_lambertw, log_scaled_besselk, probit_of_logs),
)
PROBABILITIES = (fn.Phi, fn.gamma_p, fn.gamma_q, fn.beta_i, fn.prentice_cdf, fn.prentice_pdf)


def _known_complement(log_p: Expr) -> Expr | None:
    """ln(1 - p) from ln p, where that is another call of a kernel."""
    arguments = log_p.args
    if log_p.func == log_failed:
        return -sp.exp(arguments[0])
    if log_p.func == log_normal_cdf:
        return log_normal_cdf(-arguments[0])
    if log_p.func == one_tail:
        return one_tail(arguments[0], 1 - arguments[1])
    if (-log_p).func == softplus:
        return -softplus(-(-log_p).args[0])
    return None


def _added(log_a: Expr, log_b: Expr, variable: Expr) -> Expr:
    for constant, other in ((log_a, log_b), (log_b, log_a)):
        if constant == 0 or (constant.is_number and other.has(variable)):
            return constant + softplus(other - constant)
    return logaddexp(log_a, log_b)


class InLogs:
    """`ranges` gives the two ends of each parameter's range, which decide signs such as that of 1 - weight."""

    def __init__(self, variable: Expr, ranges: Mapping[Expr, tuple[float, float]]) -> None:
        self.variable = variable
        self.anywhere = {symbol: _anywhere_in(*ends) for symbol, ends in ranges.items()}
        self.size = functools.cache(self._size)
        self.value = functools.cache(self._value)
        self.sign = functools.cache(self._sign)

    def logarithm(self, e: Expr) -> Expr:
        """ln of a formula that is not negative."""
        if e.has(sp.Integral, sp.Sum):
            raise NoLogFormError
        e = self.spelled(e)
        if e.has(sp.nan, sp.zoo):  # as an incomplete beta function is, whose complete one is infinite
            raise NoLogFormError
        return self.size(e)

    def plain(self, e: Expr) -> Expr:
        """A formula itself, in the functions that have kernels here."""
        return self.value(self.spelled(e))

    def spelled(self, e: Expr) -> Expr:
        def spell(node: Expr) -> Expr:
            w = node.args[0]
            return fn.gamma_p(sp.S.Half, w**2) if self.sign(w) == 1 else 2 * fn.Phi(sp.sqrt(2) * w) - 1

        return spelled(e).replace(lambda node: node.func == sp.erf, spell)

    def _sign(self, e: Expr) -> Sign:
        if e.is_nonnegative or e.func in (sp.exp, fn.scaled_besselk, *PROBABILITIES):
            return 1
        if e.is_negative:
            return -1
        if e.is_Mul:
            signs = [self.sign(factor) for factor in e.args]
            return None if None in signs else (-1) ** signs.count(-1)
        if e.is_Pow:
            return self.sign(e.base) if e.exp.is_odd else 1
        if e.func in (expm1, sp.LambertW, sp.asinh):
            return self.sign(e.args[0])
        if e.func == fn.scaled_besseli:
            return 1 if e.args[0].is_nonnegative and self.sign(e.args[1]) == 1 else None
        if e.func == sp.log:
            return self.sign(e.args[0] - 1)
        if e.func == fn.switch:
            signs = [self.sign(branch) for branch in e.args[2:] if branch != 0]
            return signs[0] if len(set(signs)) == 1 else None
        return self._sign_of_sum(e) if e.is_Add else None

    def _sign_of_sum(self, e: Expr) -> Sign:
        signs = {self.sign(term) for term in e.args}
        if len(signs) == 1 and None not in signs:
            return signs.pop()
        if not e.has(self.variable) and e.is_polynomial():
            anywhere = factorized(e.xreplace(self.anywhere))
            return 1 if anywhere.is_positive else -1 if anywhere.is_negative else None
        sides = self.sides(e)
        if sides is None:
            return None
        gap = sides[0] - sides[1]
        return 1 if gap.is_positive else -1 if gap.is_negative else None

    def sides(self, e: Expr) -> tuple[Expr, Expr] | None:
        """ln of all that a sum adds, and of all that it takes away; or None if it is better summed as it stands."""
        if e.has(*OWN) or not _may_leave_the_floats(e) or any(self.sign(term) is None for term in e.args):
            return None
        add = functools.partial(_added, variable=self.variable)
        gains, losses = ([self.size(term) for term in e.args if self.sign(term) == sign] for sign in (1, -1))
        return functools.reduce(add, gains or [-sp.oo]), functools.reduce(add, losses or [-sp.oo])

    def _size(self, e: Expr) -> Expr:
        """ln |e|."""
        if e == 0:
            return -sp.oo
        if e.is_Mul:
            return sp.Add(*map(self.size, e.args))
        if e.func == sp.exp or e.is_Pow:
            base, power = e.as_base_exp()
            return self.value(power) * self.size(base)
        if e.is_Add:
            return self._size_of_sum(e)
        if e.is_Function:
            return self._size_of_function(e)
        return self._size_of_value(e)

    def _size_of_value(self, e: Expr) -> Expr:
        value, sign = self.value(e), self.sign(e)
        return sp.log(sign * value if sign else absolute(value))

    def _size_of_sum(self, e: Expr) -> Expr:
        sides = self.sides(e)
        if sides is None:
            return self._size_of_value(e)
        if -sp.oo in sides:
            return sides[1] if sides[0] == -sp.oo else sides[0]
        sign = self.sign(e)
        if sign is None:
            return log_difference(*sides)
        larger, smaller = sides[::sign]
        return larger + self.complement(smaller - larger)

    def complement(self, log_p: Expr) -> Expr:
        """ln(1 - p) from ln p."""
        known = _known_complement(log_p)
        if known is not None:
            return known
        return log_complement(log_p) if log_p.is_Add else log_failed(self.size(log_p))

    def _size_of_function(self, e: Expr) -> Expr:
        first, *rest = e.args
        if e.func == sp.log:
            return self.size(self.size(first)) if not self.size(first).has(sp.log) else self._size_of_value(e)
        if e.func == expm1 and self.sign(first) == 1:
            return first + self.complement(-first)
        if e.func == expm1 and self.sign(first) == -1:
            return self.complement(first)
        if e.func == fn.Phi:
            return log_normal_cdf(self.value(first))
        if e.func == fn.scaled_besseli and first.is_Rational and self.sign(e) == 1:
            return log_scaled_besseli(first, self.size(rest[0]))
        if e.func == fn.scaled_besselk and first.is_Rational:
            return log_scaled_besselk(first, self.size(rest[0]))
        if e.func == sp.LambertW and self.sign(e) == 1:
            return log_lambertw(self.size(first))
        if e.func == fn.prentice_cdf:
            return one_tail(log_prentice_tails(*map(self.value, e.args)), 0)
        if e.func == fn.prentice_pdf:
            return log_prentice_pdf(*map(self.value, e.args))
        if e.func == sp.gamma and self.sign(first) == 1:
            return log_gamma_function(self.value(first))
        if e.func in (fn.gamma_p, fn.gamma_q):
            return one_tail(log_gamma_tails(self.value(first), self.size(rest[0])), int(e.func == fn.gamma_q))
        if e.func == fn.beta_i:
            return one_tail(log_beta_tails(self.value(first), self.value(rest[0]), *map(self.size, rest[1:])), 0)
        if e.func == fn.switch:
            return switch(self.value(first), self.value(rest[0]), self.size(rest[1]), self.size(rest[2]))
        for log_p in (e, -e):
            if (known := _known_complement(log_p)) is not None:
                return log_minus_log(log_p, known)
        return self._size_of_value(e)

    def _value(self, e: Expr) -> Expr:
        """e itself."""
        if e.is_Atom or e.func in OWN:
            return e
        if isinstance(e, fn.Exact):
            return e.args[0]
        if e.is_Add:
            return self._value_of_sum(e)
        if e.is_Pow and not e.exp.is_Integer and e.has(self.variable):
            return sp.exp(self.size(e))
        if e.is_Mul and e.has(self.variable) and self.sign(e) and sum(map(_may_leave_the_floats, e.args)) > 1:
            return self.sign(e) * sp.exp(self.size(e))  # one factor might overflow as another underflows
        if e.is_Mul or e.is_Pow or e.func in (sp.exp, sp.sin, sp.cos, sp.atan, sp.asinh):
            return e.func(*map(self.value, e.args))
        if e.func == fn.probit:
            return probit_of_logs(*map(self.size, e.args))
        if e.func == sp.log:
            return self.size(e.args[0])
        if e.func == fn.switch:
            return switch(*map(self.value, e.args))
        if e.func in PROBABILITIES or (e.func == sp.gamma and self.sign(e.args[0]) == 1):
            return sp.exp(self.size(e))
        if e.func == sp.LambertW and self.sign(e) == 1:
            return sp.exp(self.size(e))
        raise NoLogFormError

    def _value_of_sum(self, e: Expr) -> Expr:
        """A number less one other term, as in e^z - 1, is written so that it keeps its digits where they are equal."""
        number, other = e.as_coeff_Add()
        if number != 0 and not other.is_Add and _may_leave_the_floats(other) and self.sign(other) == -sp.sign(number):
            return -number * expm1(self.size(other) - sp.log(abs(number)))
        return sp.Add(*map(self.value, e.args))


def _may_leave_the_floats(e: Expr) -> bool:
    return e.has(sp.exp, *PROBABILITIES) or any(not power.exp.is_Integer for power in e.atoms(sp.Pow))


def _anywhere_in(low: float, high: float) -> Expr:
    """An expression that covers a range as its one symbol covers the positive numbers."""
    start, end, z = sp.nsimplify(low, rational=True), sp.nsimplify(high, rational=True), sp.Dummy(positive=True)
    if start.is_finite and end.is_finite:
        return (start + end * z) / (1 + z)
    if start.is_finite:
        return start + z
    return end - z if end.is_finite else z - 1 / z
