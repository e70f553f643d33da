"""A parent from what a user wrote: a formula, a support, and the ranges of its parameters."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws import stepwise
from derive.laws.agreement import disagreement
from derive.laws.ends import with_implied_ends
from derive.laws.kinks import with_kinks
from derive.laws.parent import Parent
from derive.laws.pieces import Pieces
from derive.laws.stated import Read, ranges_of, with_stated_order
from derive.notation.expression import as_text, latex_names, read, spelled_as_in
from derive.notation.formula import parameter_name, signed_t, t
from derive.notation.latex import OPENING, is_latex
from derive.notation.outline import Side, without_layout
from derive.notation.parameters import RESERVED, Parameter, declared, with_typical
from derive.notation.printed import Printed
from numeric.errors import InputError

MOST_PARAMETERS = 24
TYPICAL_SCALES = (0.01, 10_000.0)
TYPICAL_LATER_END = (5.0, 20.0)  # above the usual values of a parameter, which the earlier end takes
INFINITY_WORDS = ("inf", "oo", "∞", r"\infty")
INFINITIES = {sign + word: value for word in INFINITY_WORDS for sign, value in (("", sp.oo), ("-", -sp.oo))}
LETTERS = {"pdf": "f", "cdf": "F", "survival": "S", "hazard": "h", "cumhazard": "H"}
# The name in an opening, and the forms that papers give that name, the usual one first. Beside G and g, H is a cdf.
FORMS_NAMED = {
    "f": ("pdf", "pmf"),
    "F": ("cdf",),
    r"S|\\(?:bar|overline)F": ("survival",),
    "h": ("hazard", "discrete-hazard", "alternative-hazard", "pdf", "pmf"),
    "H": ("cumhazard", "cdf"),
}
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
        return _plainer(read(given, what, self.symbol, time, self.spellings))

    def symbol(self, name: str) -> Expr:
        return self.parameter(name).symbol

    def take_in(self, given: object, what: str) -> tuple[Printed, Read]:
        """A formula that may have conditions and pieces, and what reads its parts. Declared ranges overrule its own."""
        self.note_spellings(given)
        printed = Printed(as_text(given, what), what, self.spellings)
        self.ranges |= {name: span for name, span in ranges_of(printed).items() if name not in self.ranges}
        return printed, cache(lambda side, time: _plainer(printed.read(side, self.symbol, time)))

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


def _plainer(e: Expr) -> Expr:
    """Without binomial coefficients; or ln(e^w), which SymPy keeps unless it can show that w is real."""
    e = e.replace(lambda node: node.func == sp.log and node.args[0].func == sp.exp, lambda node: node.args[0].exp)
    return e.replace(sp.binomial, lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)))


def define(name: str, form: str, formula: object, declarations: Declarations, support: object = None) -> Parent:
    """The parent whose `form`, such as its cdf, is this formula."""
    printed, read_part = declarations.take_in(formula, f"the {form} formula")
    pieces = Pieces(printed, form, read_part)
    ends = _ends(support, declarations) if support else pieces.support
    if form in stepwise.FORMS and (support is not None or ends not in (None, (1, sp.oo))):
        raise InputError("a parent given by its steps takes no support: it lives on 1, 2, ...")
    low, high = _checked(*ends) if ends and form not in stepwise.FORMS else (sp.S.Zero, sp.oo)
    time = t if low.is_nonnegative else signed_t
    expression = pieces.formula(time)
    is_endless_density = form in ("pdf", "pmf") and sp.oo in (-low, high)
    if not expression.has(t) and (form in ("survival", "cdf", "cumhazard") or is_endless_density):
        hint = " A uniform law needs its --support." if is_endless_density else ""
        raise InputError(f"the {form} formula does not depend on t. {_how_to_write_time(form, formula)}{hint}")
    parameters = declarations.parameters_of(expression, low, high)
    _refuse_reserved(parameters)
    parent = _of_its_kind(Parent(name, form, expression, parameters, low, high), declarations, has_ends=bool(ends))
    parent = with_stated_order(parent, printed, read_part)
    _compare_other_forms(parent, expression, printed, pieces, time)
    return parent


def refuse_other_opening(form: str, formula: object) -> None:
    """H(t) = … is no hazard."""
    opening = OPENING.match(formula) if isinstance(formula, str) else None
    if opening is None:
        return
    before = without_layout(opening.string[: opening.start("listed")])
    name = re.sub(r"[\s{}]", "", before).partition("_")[0]
    for pattern, forms in FORMS_NAMED.items():
        if re.fullmatch(pattern, name) and form not in forms:
            raise InputError(
                f"the {form} formula opens with {before.strip()}, which names another function. "
                f"Give it as --{forms[0]}, or leave out the opening if it is the {form}."
            )


def _of_its_kind(parent: Parent, declarations: Declarations, has_ends: bool) -> Parent:
    if parent.form == "pmf":
        return stepwise.ByPmf.of(parent, first=parent.low if has_ends else sp.S.One)
    if parent.form in stepwise.FORMS:
        return stepwise.Stepwise(**parent.definition)
    parent = with_implied_ends(parent, may_start_later=not has_ends)
    in_pieces = with_kinks(parent) if parent.formula.has(fn.switch) else parent  # only then does its unit show
    with_roles = tuple(_with_role(one, in_pieces, one.name in declarations.typical) for one in parent.parameters)
    return with_kinks(replace(parent, parameters=with_roles))


def _compare_other_forms(parent: Parent, taken: Expr, printed: Printed, pieces: Pieces, time: Expr) -> None:
    """The rest of a chain must agree with the form that was taken. So must a special case, with its limit."""
    others: list[tuple[Side, dict[Expr, Expr], str]] = []
    for form in printed.equals:
        others.append((form, {}, "the forms on each side of = do not agree"))
    for row, condition in pieces.special_cases:
        symbol, value = (pieces.read(side, time) for side in (condition.left, condition.right))
        if not symbol.is_Symbol or value.has(symbol):
            condition.span.refuse("a special case must give one parameter a value, as in a = 1.")
        others.append((row.formula, {symbol: value}, f"the piece for {symbol} = {value} is not the limit of the rest"))
    own = {t, *(one.symbol for one in parent.parameters)}
    for source, beside, problem in others:
        other = pieces.read(source, time)
        if strangers := sp.Tuple(other, *beside.items()).free_symbols - own:
            raise InputError(f"{problem}: only one has {min(map(str, strangers))}.")
        if difference := disagreement(parent, taken, other, beside):
            raise InputError(f"{problem}: {difference}.")


def _how_to_write_time(form: str, formula: object) -> str:
    letter = LETTERS.get(form, "p")
    if isinstance(formula, str) and is_latex(formula):
        return f"Write time as t or x, or name its letter in an opening such as {letter}(y) =."
    advice = "Write time as t, not x, and a*t, not at."
    if isinstance(formula, str) and "^{" in formula:
        advice += " A formula is LaTeX only if it has a backslash or an opening: "
        advice += f"if this one is, put {letter}(x) = before it."
    return advice


def with_bare_baseline(generator: object) -> object:
    return BASELINE_CALLED.sub(r"\g<name>\g<power> ", generator) if isinstance(generator, str) else generator


def define_generator(name: str, formula: object, declarations: Declarations) -> Parent:
    """A generator is the cdf of a law on (0, 1), whose t is the baseline's cdf."""
    declarations = declarations.beside([BASELINE])
    printed, read_part = declarations.take_in(with_bare_baseline(formula), "the generator")
    if len(printed.rows) > 1 or printed.equals:
        raise InputError("a generator must be one formula, with no pieces and no second =.")
    expression = read_part(printed.rows[0].formula, t)
    if expression.has(t) or not expression.has(BASELINE.symbol):
        raise InputError("a generator must be a formula in the baseline's cdf G, and not in t: 1 - (1 - G^a)^b.")
    if any(one.has(BASELINE.symbol) for one in expression.atoms(sp.Abs)):
        raise InputError("a generator must be smooth, and an absolute value or the root of a square has a kink.")
    parameters = declarations.parameters_of(expression)
    _refuse_reserved(parameters)
    generator = Parent(name, "cdf", expression.xreplace({BASELINE.symbol: t}), parameters, high=sp.S.One)
    return with_stated_order(generator, printed, read_part)


def _refuse_reserved(parameters: Sequence[Parameter]) -> None:
    for one in parameters:
        if one.name in RESERVED:
            raise InputError(
                f"{one.name} cannot name a parent's parameter: generated code uses it. Choose another name."
            )


def _ends(support: object, declarations: Declarations) -> tuple[Expr, Expr]:
    ends = support.strip("()[] ").split(",") if isinstance(support, str) else support
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError('the support must be two ends, such as "0, scale" or "loc, inf".')
    low = INFINITIES.get(str(ends[0]).strip()) or declarations.read(ends[0], "the support's start")
    high = INFINITIES.get(str(ends[1]).strip()) or declarations.read(ends[1], "the support's end")
    return low, high


def _checked(low: Expr, high: Expr) -> tuple[Expr, Expr]:
    if low.has(t) or high.has(t) or low == sp.oo or high == -sp.oo or (high - low).is_extended_nonpositive:
        raise InputError("the support must run from a lower end to a higher one, and cannot depend on t.")
    return low, high


def _with_role(parameter: Parameter, parent: Parent, has_typical: bool) -> Parameter:
    """The parameter with the role that the formula gives it, and the typical values for that role."""
    role, typical = parameter.role, parameter.typical
    if parameter.symbol == parent.unit:
        role, typical = "scale", TYPICAL_SCALES
    elif parameter.symbol in parent.breaks or parameter.name == "loc":
        role = "location"
        if parameter.symbol == parent.high and parent.low.is_Symbol and parameter.high == math.inf:
            typical = TYPICAL_LATER_END
    elif parameter.name == "scale" and parameter.low == 0:
        role = "scale"
    return replace(parameter, role=role, typical=parameter.typical if has_typical else typical)
