"""A parent from what a user wrote: a formula, a support, and the ranges of its parameters."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import sympy as sp

from codegen.functions import Expr
from derive.laws import stepwise
from derive.laws.ends import with_implied_ends
from derive.laws.kinks import with_kink
from derive.laws.parent import Parent
from derive.notation.expression import latex_names, read, spelled_as_in
from derive.notation.formula import parameter_name, signed_t, t
from derive.notation.latex import is_latex
from derive.notation.parameters import RESERVED, Parameter, declared, with_typical
from numeric.errors import InputError

MOST_PARAMETERS = 24
TYPICAL_SCALES = (0.01, 10_000.0)
TYPICAL_LATER_END = (5.0, 20.0)  # above the usual values of a parameter, which the earlier end takes
INFINITY_WORDS = ("inf", "oo", "∞", r"\infty")
INFINITIES = {sign + word: value for word in INFINITY_WORDS for sign, value in (("", sp.oo), ("-", -sp.oo))}
BASELINE = Parameter("G")  # a generator's argument
# Papers write it G(x), or with the baseline's parameters, as G(x; ξ). A power may come between, as in G^a(x).
BASELINE_CALLED = re.compile(
    r"""
    (?P<name> G | \{ \s* G \s* \} ) \s*
    (?P<power> \^ \s* (?: \{ (?: [^{}] | \{ [^{}]* \} )* \} | \\ [A-Za-z]+ | \w ) )? \s*
    (?: \\left )? \( \s* [tx] \s* (?: [;,] [^()]*? )? (?: \\right )? \)
    """,
    re.VERBOSE,
)


class Declarations:
    """Reads formulas, and gives each parameter in them the range that the user declared for it.

    `inherited` are parameters that the formulas may use, but do not own.
    """

    def __init__(
        self, ranges: Mapping[str, object], typical: Mapping[str, object], inherited: Sequence[Parameter] = ()
    ) -> None:
        self.ranges = {parameter_name(name): span for name, span in ranges.items()}
        self.typical = {parameter_name(name): span for name, span in typical.items()}
        self.inherited = {one.name: one for one in inherited}
        self.spellings: set[str] = set()  # names that may be spelled another way, once LaTeX has been met

    @classmethod
    def for_formulas(
        cls, formulas: Sequence[object], ranges: Mapping[str, object] | None, typical: Mapping[str, object] | None
    ) -> "Declarations":
        """The user may spell out a name that these formulas have as a Greek letter."""
        return cls(spelled_as_in(formulas, ranges), spelled_as_in(formulas, typical))

    def beside(self, inherited: Sequence[Parameter]) -> "Declarations":
        return Declarations(self.ranges, self.typical, inherited)

    def parameter(self, name: str) -> Parameter:
        return self.inherited.get(name) or declared(name, self.ranges.get(name), self.typical.get(name))

    def read(self, given: object, what: str, time: Expr = t) -> Expr:
        self.note_spellings(given)
        expression = read(given, what, lambda name: self.parameter(name).symbol, time, self.spellings)
        return expression.replace(sp.binomial, lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)))

    def note_spellings(self, formula: object) -> None:
        if names := latex_names(formula, known={*self.inherited, *self.spellings}):
            self.spellings |= {*self.inherited, *names} - {"t"}

    def parameters_of(self, *expressions: Expr) -> tuple[Parameter, ...]:
        """Those that are not inherited: in the order of their declarations, then of the alphabet, with scale last."""
        names = {symbol.name for e in expressions for symbol in e.free_symbols - {t}} - set(self.inherited)
        if len(names) > MOST_PARAMETERS:
            raise InputError(f"there are {len(names)} parameters; the limit is {MOST_PARAMETERS}.")
        listed = [*self.typical, *self.ranges, *sorted(names)]
        return tuple(map(self.parameter, sorted(names, key=lambda name: (name == "scale", listed.index(name)))))

    def applied_to(self, parent: Parent) -> Parent:
        """A parent that is already defined, with new typical values, and new ranges where it allows them."""
        fixed = [one for one in parent.parameters if one.name not in parent.adjustable]
        Declarations(self.ranges, {}).refuse_for(fixed)
        parameters = tuple(map(self._redeclared, parent.parameters))
        return parent if parameters == parent.parameters else parent.with_parameters(parameters)

    def _redeclared(self, old: Parameter) -> Parameter:
        new = old
        if old.name in self.ranges:
            new = declared(old.name, self.ranges[old.name])
            if all(map(new.allows, old.typical)):
                new = replace(new, typical=old.typical)
            if not (new.low < old.low or new.high > old.high or new.allows(old.low) or new.allows(old.high)):
                new = replace(new, role=old.role)
        return with_typical(new, self.typical[old.name]) if old.name in self.typical else new

    def refuse_for(self, fixed: Iterable[Parameter]) -> None:
        for one in fixed:
            if one.name in self.ranges or one.name in self.typical:
                raise InputError(
                    f"the range of {one.name} is already set. To change a parent's, type it or put it in a TOML file."
                )

    def refuse_strangers(self, parameters: Sequence[Parameter]) -> None:
        known = [one.name for one in parameters]
        for name in (*self.ranges, *self.typical):
            if name not in known:
                listed = ", ".join(known) or "none"
                raise InputError(f"a range is given for {name!r}, but the parameters are: {listed}.")


def define(name: str, form: str, formula: object, declarations: Declarations, support: object = None) -> Parent:
    """The parent whose `form`, such as its cdf, is this formula."""
    declarations.note_spellings(formula)
    if form in stepwise.FORMS and support is not None:
        raise InputError("a parent given by its steps takes no support: it lives on 1, 2, ...")
    low, high = _ends(support, declarations)
    expression = declarations.read(formula, f"the {form} formula", t if low.is_nonnegative else signed_t)
    is_endless_density = form in ("pdf", "pmf") and sp.oo in (-low, high)
    if not expression.has(t) and (form in ("survival", "cdf", "cumhazard") or is_endless_density):
        hint = " A uniform law needs its --support." if is_endless_density else ""
        raise InputError(f"the {form} formula does not depend on t. {_how_to_write_time(formula)}{hint}")
    parameters = declarations.parameters_of(expression, low, high)
    _refuse_reserved(parameters)
    parent = Parent(name, form, expression, parameters, low, high)
    if form == "pmf":
        return stepwise.ByPmf.of(parent, first=low if support else sp.S.One)
    if form in stepwise.FORMS:
        return stepwise.Stepwise(**parent.definition)
    parent = with_implied_ends(parent, may_start_later=not support)
    with_roles = tuple(_with_role(one, parent, one.name in declarations.typical) for one in parameters)
    return with_kink(replace(parent, parameters=with_roles))


def _how_to_write_time(formula: object) -> str:
    if isinstance(formula, str) and is_latex(formula):
        return "Write time as t or x, or name its letter in an opening such as f(y) =."
    advice = "Write time as t, not x, and a*t, not at."
    if isinstance(formula, str) and "^{" in formula:
        advice += r" A formula is LaTeX only if it has a backslash: if this one is, put \, before it."
    return advice


def with_bare_baseline(generator: object) -> object:
    return BASELINE_CALLED.sub(r"\g<name>\g<power> ", generator) if isinstance(generator, str) else generator


def define_generator(name: str, formula: object, declarations: Declarations) -> Parent:
    """A generator is the cdf of a law on (0, 1), whose t is the baseline's cdf."""
    declarations = declarations.beside([BASELINE])
    expression = declarations.read(with_bare_baseline(formula), "the generator")
    if expression.has(t) or not expression.has(BASELINE.symbol):
        raise InputError("a generator must be a formula in the baseline's cdf G, and not in t: 1 - (1 - G^a)^b.")
    if any(one.has(BASELINE.symbol) for one in expression.atoms(sp.Abs)):
        raise InputError("a generator must be smooth, and an absolute value or the root of a square has a kink.")
    parameters = declarations.parameters_of(expression)
    _refuse_reserved(parameters)
    return Parent(name, "cdf", expression.xreplace({BASELINE.symbol: t}), parameters, high=sp.S.One)


def _refuse_reserved(parameters: Sequence[Parameter]) -> None:
    for one in parameters:
        if one.name in RESERVED:
            raise InputError(
                f"{one.name} cannot name a parent's parameter: generated code uses it. Choose another name."
            )


def _ends(support: object, declarations: Declarations) -> tuple[Expr, Expr]:
    if not support:
        return sp.S.Zero, sp.oo
    ends = support.strip("()[] ").split(",") if isinstance(support, str) else support
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError('the support must be two ends, such as "0, scale" or "loc, inf".')
    low = INFINITIES.get(str(ends[0]).strip()) or declarations.read(ends[0], "the support's start")
    high = INFINITIES.get(str(ends[1]).strip()) or declarations.read(ends[1], "the support's end")
    if low.has(t) or high.has(t) or low == sp.oo or high == -sp.oo or (high - low).is_extended_nonpositive:
        raise InputError("the support must run from a lower end to a higher one, and cannot depend on t.")
    return low, high


def _with_role(parameter: Parameter, parent: Parent, has_typical: bool) -> Parameter:
    """The parameter with the role that the formula gives it, and the typical values for that role."""
    role, typical = parameter.role, parameter.typical
    if parameter.symbol == parent.unit:
        role, typical = "scale", TYPICAL_SCALES
    elif parameter.symbol in (parent.low, parent.high) or parameter.name == "loc":
        role = "location"
        if parameter.symbol == parent.high and parent.low.is_Symbol and parameter.high == math.inf:
            typical = TYPICAL_LATER_END
    elif parameter.name == "scale" and parameter.low == 0:
        role = "scale"
    return replace(parameter, role=role, typical=parameter.typical if has_typical else typical)
