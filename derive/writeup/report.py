"""The report of a derivation. Each function gives the blocks of one section."""

from collections.abc import Sequence

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws import names
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.features import Features
from derive.laws.parent import Parent
from derive.notation.formula import parse, t
from derive.notation.parameters import XI, Parameter
from derive.theorems.conditions import Row
from derive.verification.cases import Case
from derive.verification.formula_checks import Check
from derive.writeup import moment_sections, shapes
from derive.writeup.baker import in_bakers_letters
from derive.writeup.document import (
    Block,
    Bullets,
    Code,
    Document,
    Equation,
    Heading,
    Math,
    Paragraph,
    Span,
    Table,
    listed,
    prose,
    spans,
)
from derive.writeup.letters import written_letter
from derive.writeup.tidying import tidied
from derive.writeup.typesetter import Typesetter
from numeric.errors import InputError


def report(
    d: Descendant, features: Features, table: Sequence[Row], checks: Sequence[Check], tested: Sequence[str]
) -> Document:
    """`table` has the hazard's shapes. `tested` says where the checks were made, a line for each set of parameters."""
    typeset = Typesetter(d)
    mathematics = [
        *_parent(d, typeset),
        *_construction(d, typeset),
        *_distribution(d, typeset),
        *_near_zero(d, typeset),
        *shapes.section(table, typeset),
        *moment_sections.moments(d, features, typeset),
        *moment_sections.mode_entropy_and_mgf(d, features, typeset),
        *in_bakers_letters(d, typeset),
    ]
    blocks = [_opening(d, typeset), *_notation(d, typeset), *mathematics, *_verification(d, checks, tested)]
    return Document(d.name, blocks)


def where_tested(case: Case) -> str:
    times = list(case.reference.points)
    return f"{case.where()}: {len(times)} times from {times[0]:.3g} to {times[-1]:.3g}"


def _opening(d: Descendant, typeset: Typesetter) -> Paragraph:
    if not d.moves_mass:
        return Paragraph([f"The law {d.name} as it is defined: no construction is applied to it."])
    way = "left" if d.leftward else "right"
    opening = f"The descendant of {d.parent.name} by parts (Baker 2019, section 2), which moves mass to the {way}."
    if XI not in d.own:
        return Paragraph([opening])
    gain = typeset(XI.symbol)
    life = rf"\lceil U^{{{gain}}} X \rceil" if d.parent.discrete else f"U^{{{gain}}} X"
    meaning = f" It is the law of $T = {life}$, with $U$ uniform and $X$ a life of the parent, which is ${gain} = 0$."
    if not d.parent.discrete:
        meaning += f" Eliminating flawed units multiplies the mean life by $1 + {gain}$."
    return Paragraph([opening, *spans(meaning)])


def _notation(d: Descendant, typeset: Typesetter) -> list[Block]:
    blocks: list[Block] = [Heading("Notation")]
    if d.parameters:
        rows = [_parameter_row(one, typeset) for one in d.parameters]
        blocks.append(Table(("Letter", "Parameter", "Range", "Typical"), rows))
    if definitions := typeset.definitions():
        blocks += [prose("Throughout,"), *definitions]
    if glossary := typeset.glossary():
        blocks.append(prose(f"Below, {listed(glossary)}."))
    return blocks if len(blocks) > 1 else []


def _parameter_row(parameter: Parameter, typeset: Typesetter) -> list[Span]:
    span = Math(parameter.span.replace("inf", r"\infty"))
    low, high = parameter.typical
    return [Math(typeset(parameter.symbol)), Code(parameter.name), span, f"{low:g} to {high:g}"]


def _parent(d: Descendant, typeset: Typesetter) -> list[Block]:
    parent = d.parent
    blocks: list[Block] = [Heading("The parent")]
    if parent.source:
        blocks.append(Paragraph([f"Source: {parent.source.rstrip('.')}.", *_source_letters(d, typeset)]))
    if d.moves_mass:
        blocks += [
            prose(f"{_support(parent.discrete, parent.low, parent.high, typeset, _has_zero(parent))},"),
            typeset.equation(r"\bar F(t)", parent.survival),
            typeset.equation("f(t)", parent.pdf),
        ]
    return blocks if len(blocks) > 1 else []


def _support(discrete: bool, low: Expr, high: Expr, typeset: Typesetter, has_zero: bool) -> str:
    if not discrete:
        return f"For ${typeset(low)} < t < {typeset(high)}$"
    last = "" if high == sp.oo else f", {typeset(high)}"
    first = sp.S.Zero if has_zero else low + 1
    return rf"For $t = {typeset(first)}, {typeset(first + 1)}, \ldots{last}$"


def _has_zero(parent: Parent) -> bool:
    return parent.discrete and parent.first == 0


def _source_letters(d: Descendant, typeset: Typesetter) -> list[Span]:
    """What the source's letters mean, where they are not the ones used here."""
    symbols = {one.name: one.symbol for one in d.parameters}
    sentence: list[Span] = []
    for letter, meaning in d.parent.letters.items():
        try:
            ours: Span = Math(typeset(parse(meaning, symbol=symbols.__getitem__, known=symbols)))
        except (InputError, KeyError):  # it is a user's note, not a formula in the parameters
            ours = meaning
        written = written_letter(letter)
        theirs = Math(written) if written else letter
        if theirs != ours:
            sentence += ["; its " if sentence else " Its ", theirs, " is ", ours]
    return [*sentence, " here."] if sentence else []


def _construction(d: Descendant, typeset: Typesetter) -> list[Block]:
    if not d.moves_mass:
        return []
    steps: list[Block]
    if d.parent.discrete:
        steps = [
            prose("Summation by parts gives the probabilities"),
            Equation("g(t)", [r"[u(t) - u(t - 1)] \sum_{j \ge t} \frac{f(j)}{u(j)}"]),
            typeset.equation("u(t)", d.u),
        ]
    elif d.leftward:
        steps = [
            prose(r"Write $f = -u v'$. Then $g = v u'$ is a pdf, with survival $\bar G = \bar F - u v$ (eqs. 1, 2)."),
            typeset.equation("u(t)", d.u),
            typeset.equation(rf"v(t) = \int_t^{{{typeset(d.parent.high)}}} \frac{{f}}{{u}}", d.v),
        ]
    else:
        steps = [
            prose(r"Write $f = v u'$. Then $g = -u v'$ is a pdf, with survival $\bar G = \bar F + u v$."),
            typeset.equation("v(t)", d.v),
            typeset.equation(rf"u(t) = \int_{{{typeset(d.parent.low)}}}^t \frac{{f}}{{v}}", d.u),
        ]
    return [Heading("The construction"), *steps]


def _distribution(d: Descendant, typeset: Typesetter) -> list[Block]:
    blocks: list[Block] = [
        Heading("The distribution"),
        prose(f"{_support(d.parent.discrete, *d.support, typeset, _has_zero(d.parent) and not d.moves_mass)},"),
        typeset.equation("g(t)", _with_integral_named(d, d.pdf, typeset)),
        typeset.equation(r"\bar G(t)", _with_integral_named(d, d.survival, typeset)),
        typeset.equation("G(t)", _with_integral_named(d, d.cdf, typeset)),
        _hazard(d, typeset),
    ]
    if _has_zero(d.parent) and d.moves_mass:
        blocks.append(prose("A life of 0 keeps its probability: $g(0) = f(0)$."))
    level = typeset.symbol("qpu")
    if (quantile := d.quantile(level)) is not None:
        blocks.append(typeset.equation(f"G^{{-1}}({typeset(level)})", quantile))
    if (limit := d.pdf_at_pole) is not None:
        pole = f"At ${typeset(d.own[0].symbol)} = 1$ these are $0/0$, and their limit is (eq. 6):"
        blocks += [prose(pole), typeset.equation("g(t)", limit)]
    if not d.closed:
        blocks.append(prose("No closed form was found for what is left unevaluated, so the module computes it."))
    if forms := d.computing_forms:
        blocks += [
            prose("For computing, in forms whose difference is taken under the integral or in logarithms:"),
            typeset.equation("g(t)", forms["pdf"]),
            typeset.equation(r"\bar G(t)", forms["sf"]),
        ]
    return blocks


def _with_integral_named(d: Descendant, e: Expr, typeset: Typesetter) -> Expr:
    """An integral that the construction has just shown is not written out again."""
    name, other = ("v(t)", d.v) if d.leftward else ("u(t)", d.u)
    if not d.moves_mass or d.parent.discrete or not isinstance(other, UNEVALUATED):
        return e
    return e.xreplace({other: typeset.function(name)})


def _hazard(d: Descendant, typeset: Typesetter) -> Equation:
    at_risk = tidied(d.survival.xreplace({t: t - 1}) if d.parent.discrete else d.survival)
    ratio = sp.powsimp(tidied(d.pdf) / at_risk, combine="exp")
    hazard = min(tidied(d.hazard), ratio, key=sp.count_ops)
    nothing_cancels = set(sp.Mul.make_args(1 / at_risk)) <= set(sp.Mul.make_args(hazard))
    if nothing_cancels or hazard.has(*UNEVALUATED):
        return Equation("h(t)", [rf"\frac{{g(t)}}{{\bar G({'t - 1' if d.parent.discrete else 't'})}}"])
    return typeset.equation("h(t)", hazard)


def _near_zero(d: Descendant, typeset: Typesetter) -> list[Block]:
    order = d.start_order
    if order is None or d.parent.discrete:
        return []
    opening = "Near $t = 0$, the pdf and the hazard"
    if order == sp.oo:
        return [prose(f"{opening} vanish faster than any power of $t$.")]
    logs = r", but for a possible factor in $\ln t$" if _may_have_log_at_zero(d) else ""
    if order == 1:
        return [prose(f"{opening} have a finite limit{logs}.")]
    if order.is_number:
        return [prose(f"{opening} are proportional to ${typeset(t ** (order - 1))}${logs}.")]
    m = typeset(typeset.symbol("mk"))
    return [
        prose(
            f"{opening} are proportional to $t^{{{m} - 1}}$, with ${m} = {typeset(order)}${logs}.",
            _where_orders_meet(d) if order.has(sp.Min) else "",
            f"So the hazard starts from infinity if ${m} < 1$, and from 0 if ${m} > 1$.",
        )
    ]


def _where_orders_meet(d: Descendant) -> str:
    """A construction brings a logarithm where its order is the parent's. Equal terms of a sum bring none."""
    parent_order = d.parent.order_at(sp.S.Zero)
    if parent_order is None or parent_order.has(sp.Min):
        return r"Where two of its terms are equal, there may also be a factor in $\ln t$."
    return r"Where two of its terms are equal, there is also a factor $-\ln t$."


def _may_have_log_at_zero(d: Descendant) -> bool:
    """The order of a pdf leaves logarithms aside, and these functions can be like one."""
    if d.factor_is_typed:  # its order may equal the parent's
        return True
    for function in d.parent.pdf.atoms(sp.log, fn.expint, fn.uppergamma):
        if not function.has(t) or (function.func == fn.uppergamma and function.args[0].is_positive):
            continue
        start = function.args[-1].xreplace(d.parent.sample).subs(t, 0)
        if start == 0 or start.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
            return True
    return False


def _verification(d: Descendant, checks: Sequence[Check], tested: Sequence[str]) -> list[Block]:
    return [
        Heading("Verification"),
        Table(("What", "Status", "How"), [(check.name, check.status, check.detail) for check in checks]),
        prose("Proved: SymPy reduced the residual to zero. Checked: it agrees with a reference at these points."),
        Bullets([[line] for line in tested]),
        Paragraph(["The module is ", Code(f"{names.module_name(d.name)}.py"), "."]),
    ]
