"""The sections of a report on moments, and on the mode, the entropy and the mgf."""

import sympy as sp

from codegen.functions import Expr
from derive.laws import features as found
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.features import Features
from derive.laws.moments import n
from derive.writeup.document import Block, Equation, Heading, prose
from derive.writeup.tidying import shortest, with_gamma_recurrence, with_positive_factors
from derive.writeup.typesetter import Typesetter

STANDARDISED = {
    3: (r"\operatorname{skewness}(T)", r"\frac{E(T^3) - 3 E(T) E(T^2) + 2 E(T)^3}{\operatorname{var}(T)^{3/2}}"),
    4: (
        r"\operatorname{kurtosis}(T)",
        r"\frac{E(T^4) - 4 E(T) E(T^3) + 6 E(T)^2 E(T^2) - 3 E(T)^4}{\operatorname{var}(T)^2}",
    ),
}


def moments(d: Descendant, features: Features, typeset: Typesetter) -> list[Block]:
    if d.parent.total != 1:
        infinite = "Some units never fail, so every moment of positive order, and the mean residual life, is infinite."
        return [Heading("Moments"), prose(infinite)]
    blocks: list[Block] = [
        Heading("Moments"),
        prose(*_existence(d, typeset)),
        _moment(d, n, typeset),
        _moment(d, sp.S.One, typeset),
        _variance(d, typeset),
    ]
    for order, (left, from_moments) in STANDARDISED.items():
        if d.moment_condition(sp.S(order)) is sp.false:
            continue
        closed = features.standardised_moments.get(order)
        if closed is None:
            blocks.append(Equation(left, [from_moments]))
        else:
            blocks.append(typeset.equation(left, with_positive_factors(closed, _margins(d, order))))
    return [*blocks, _mean_residual_life(d, typeset)]


def _margins(d: Descendant, order: int) -> list[Expr]:
    """What is positive wherever the moment of this order exists, and so those of lower orders."""
    conditions = (d.moment_condition(sp.S(lower)) for lower in range(1, order + 1))
    known = sp.And(*(condition for condition in conditions if condition is not None))
    return [one.gts - one.lts for one in sp.And.make_args(known) if one.is_Relational]


def _moment(d: Descendant, order: Expr, typeset: Typesetter) -> Equation:
    power = "" if order == 1 else f"^{{{typeset(order)}}}"
    moment = d.infinity(order) if d.moment_condition(order) is sp.false else d.moment(order)
    if isinstance(moment, UNEVALUATED):
        return Equation(f"E(T{power})", [_expectation(d, typeset, f"t{power} g(t)")])
    moment = sp.powsimp(shortest(moment), combine="exp", deep=True)
    return typeset.equation(f"E(T{power})", with_gamma_recurrence(moment))


def _variance(d: Descendant, typeset: Typesetter) -> Equation:
    left, variance = r"\operatorname{var}(T)", d.variance
    if variance.has(*UNEVALUATED):
        return Equation(left, ["E(T^2)", "- E(T)^2"])
    return typeset.equation(left, with_positive_factors(shortest(variance), _margins(d, 2)))


def _mean_residual_life(d: Descendant, typeset: Typesetter) -> Equation:
    left = r"\operatorname{MRL}(t)"
    if d.excess.has(*UNEVALUATED):
        end = typeset(d.support[1])
        area = rf"\sum_{{j = t}}^{{{end}}} \bar G(j)" if d.parent.discrete else rf"\int_t^{{{end}}} \bar G"
        return Equation(left, [rf"\frac{{1}}{{\bar G(t)}} {area}"])
    if d.excess == sp.oo:
        return typeset.equation(left, d.excess)
    if not d.survival.is_Add:
        return typeset.equation(left, sp.Add(*(term / d.survival for term in sp.Add.make_args(d.excess))))
    survival = typeset.function(r"\bar G(t)")
    terms = sp.Add.make_args(d.excess.xreplace({d.survival: survival}))
    multiples, rest = sp.sift(terms, lambda term: term.has(survival), binary=True)
    return typeset.equation(left, sp.Add(*rest) / survival + sp.Add(*(term / survival for term in multiples)))


def _existence(d: Descendant, typeset: Typesetter) -> list[str]:
    order = sp.Dummy(positive=True)
    letter = typeset.written[order] = typeset(n)
    condition = d.moment_condition(order)
    if condition is None:
        sentences = [
            rf"The moment of order ${letter} > 0$ exists where $\bar G$ falls faster than $t^{{-{letter}}}$, and the "
            "mean residual life where the mean does. No formula was found for that condition, so the module tests it "
            "at the parameters it is given."
        ]
    elif condition is sp.true:
        sentences = ["Every moment of positive order exists, and so does the mean residual life."]
    elif condition is sp.false:
        sentences = ["No moment of positive order exists."]
    else:
        where = typeset.inequalities(condition, order)
        sentences = [f"The moment of order ${letter} > 0$ exists only for {where}.", _mrl_existence(d, typeset)]
    if d.start_order not in (None, sp.oo) and not d.parent.discrete:
        sentences.append(f"A moment of negative order exists for ${letter} > {typeset(-d.start_order)}$.")
    if condition is not sp.true:
        sentences.append("A moment that does not exist is infinite.")
    if d.moment_condition(sp.S(4)) is not sp.false:
        sentences.append("The kurtosis is not the excess.")
    return sentences


def _mrl_existence(d: Descendant, typeset: Typesetter) -> str:
    condition = d.mrl_condition
    if condition in (sp.true, sp.false):
        return f"The mean residual life is {'finite' if condition else 'infinite'}."
    return f"The mean residual life needs {typeset.inequalities(condition)}."


def mode_entropy_and_mgf(d: Descendant, features: Features, typeset: Typesetter) -> list[Block]:
    if d.parent.total != 1:
        return []
    return [
        Heading("Mode, entropy and moment generating function"),
        *_mode(d, features, typeset),
        _entropy(d, features, typeset),
        *_mgf(d, features, typeset),
    ]


def _mode(d: Descendant, features: Features, typeset: Typesetter) -> list[Block]:
    if d.parent.discrete:
        return [prose(r"A mode is a $t$ at which $g(t - 1) \le g(t) \ge g(t + 1)$.")]
    if features.stationary_point is None:
        slope = "g'(t) = 0"
        if (ratio := d.pdf_ratio_at_mode) is not None:
            slope = "f(t) = " + typeset(ratio * typeset.function("g(t)"))
        return [prose(f"A mode is at an end of the support, at a kink, or at a root of ${slope}$.")]
    peak = r"t_{\ast}"
    return [
        prose("The pdf can be stationary only at"),
        typeset.equation(peak, features.stationary_point),
        prose(f"This is the mode if it is in the support and $g''({peak}) < 0$. Otherwise $g$ is greatest at an end."),
    ]


def _expectation(d: Descendant, typeset: Typesetter, integrand: str) -> str:
    low, high = d.support
    if d.parent.discrete:
        return rf"\sum_{{t = {0 if d.parent.first == 0 else typeset(low + 1)}}}^{{{typeset(high)}}} {integrand}"
    return rf"\int_{{{typeset(low)}}}^{{{typeset(high)}}} {integrand} \, dt"


def _entropy(d: Descendant, features: Features, typeset: Typesetter) -> Equation:
    left = r"\operatorname{entropy}(T)"
    if features.entropy is None:
        return Equation(left, ["-" + _expectation(d, typeset, r"g(t) \ln g(t)")])
    return typeset.equation(left, features.entropy)


def _mgf(d: Descendant, features: Features, typeset: Typesetter) -> list[Block]:
    s = typeset.written[found.s] = typeset.letters.fresh("sr")
    left = f"E(e^{{{s} T}})"
    if features.mgf is not None:
        extent = f"This holds on each side of ${s} = 0$ as far as any singularity, and beyond one it is infinite."
        if not any(end.has(sp.oo, -sp.oo) for end in d.support):
            extent = f"It is finite for every ${s}$, since the support is bounded."
        return [typeset.equation(left, features.mgf), prose(extent)]
    blocks: list[Block] = [Equation(left, [_expectation(d, typeset, f"e^{{{s} t}} g(t)")])]
    if d.tail_order is not None and d.tail_order.is_finite:
        blocks.append(prose(f"It is infinite for ${s} > 0$, since the tail falls only as a power."))
    return blocks
