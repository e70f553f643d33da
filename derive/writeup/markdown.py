"""The report of a derivation, in Markdown with LaTeX. Each function gives the blocks of one section."""

import html
import re
from collections.abc import Iterable, Sequence

import sympy as sp

from codegen.functions import Expr
from derive.laws import names
from derive.laws.descendant import Descendant
from derive.laws.moments import n
from derive.notation.formula import t
from derive.verification.cases import Case
from derive.verification.formula_checks import Check
from derive.writeup import baker
from derive.writeup.latex import latex
from derive.writeup.results import level_symbol


def report(d: Descendant, checks: Sequence[Check], tested: Sequence[str]) -> str:
    """`tested` says where the checks were made, one line for each set of parameters."""
    blocks = [
        f"# {escaped(d.name)}",
        escaped(d.summary),
        *_parent(d),
        *_construction(d),
        *_results(d),
        *_near_zero(d),
        *_in_bakers_letters(d),
        *_verification(checks, tested),
        f"The module is `{names.module_name(d.name)}.py`.",
    ]
    return "\n\n".join(blocks) + "\n"


def where_tested(case: Case) -> str:
    times = list(case.reference.points)
    return f"{case.where()}: {len(times)} times from {times[0]:.3g} to {times[-1]:.3g}"


def escaped(words: str) -> str:
    """A user's words, safe to put in Markdown."""
    printable = "".join(c if c.isprintable() else " " for c in words)
    one_line = " ".join(printable.split())
    return html.escape(re.sub(r"[\\`*_\[\]|$#!~]", r"\\\g<0>", one_line), quote=False)


def _equation(left: str, e: Expr) -> str:
    return f"$$ {left} = {latex(e)} $$"


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(cells)} |" for cells in (titles, *rows))
    return "\n".join([head, "|---" * len(titles) + "|", *body])


def _parent(d: Descendant) -> list[str]:
    parent = d.parent
    blocks = ["## The parent"]
    if parent.source:
        blocks.append(f"Source: {escaped(parent.source)}.")
    if parent.letters:
        letters = ", ".join(f"{letter} = {meaning}" for letter, meaning in parent.letters.items())
        blocks.append(f"Its letters there: {escaped(letters)}.")
    if parent.discrete:
        blocks.append(r"On $1, 2, \ldots$:")
    else:
        blocks.append(f"On $({latex(parent.low)}, {latex(parent.high)})$:")
    rows = [(f"`{one.name}`", one.span, f"{one.typical[0]:g} to {one.typical[1]:g}") for one in d.parameters]
    return [
        *blocks,
        _equation(r"\bar F(t)", parent.survival),
        _equation("p(t)" if parent.discrete else "f(t)", parent.pdf),
        _table(("Parameter", "Range", "Typical"), rows),
    ]


def _construction(d: Descendant) -> list[str]:
    if not d.moves_mass:
        return []
    if d.parent.discrete:
        steps = [r"$$ q(t) = (u(t) - u(t-1)) \sum_{j \ge t} p(j)/u(j), \qquad u(t) = t^{1/\xi} $$"]
    elif d.leftward:
        steps = [
            r"Write $f = -u v'$. Then $g = v u'$ is a pdf, with survival $\bar G = \bar F - u v$ (eqs. 1, 2).",
            _equation("u(t)", d.u),
            _equation(r"v(t) = \int_t^\infty f/u", d.v),
        ]
    else:
        steps = [
            r"Write $f = v u'$. Then $g = -u v'$ is a pdf, with survival $\bar G = \bar F + u v$.",
            _equation("v(t)", d.v),
            _equation(r"u(t) = \int_0^t f/v", d.u),
        ]
    return ["## The construction", *steps]


def _results(d: Descendant) -> list[str]:
    blocks = ["## Results", *_functions(d), *_moments(d), _existence(d)]
    if not d.closed:
        blocks.append(
            "No closed form was found for what is left unevaluated above, so the module computes it numerically."
        )
    if forms := d.computing_forms:
        blocks += [
            "For computing, in forms whose difference is taken under the integral or in logarithms:",
            _equation("g(t)", forms["pdf"]),
            _equation(r"\bar G(t)", forms["sf"]),
        ]
    return blocks


def _functions(d: Descendant) -> list[str]:
    blocks = [
        _equation("q(t)" if d.parent.discrete else "g(t)", d.pdf),
        _equation(r"\bar G(t)", d.survival),
        _equation("G(t)", d.cdf),
        _equation("h(t)", d.hazard),
    ]
    level = level_symbol(d)
    if (quantile := d.quantile(level)) is not None:
        blocks.append(_equation(f"G^{{-1}}({latex(level)})", quantile))
    if (limit := d.pdf_at_pole) is not None:
        blocks += [r"At $\lambda = 1$ these are $0/0$, and their limit is (eq. 6):", _equation("g(t)", limit)]
    return blocks


def _moments(d: Descendant) -> list[str]:
    mrl = d.mrl.xreplace({d.survival: sp.Function("Gbar")(t)}) if d.survival.is_Add else d.mrl
    return [
        _equation("E(T^n)", d.moment(n)),
        _equation("E(T)", d.moment(sp.S.One)),
        _equation(r"\operatorname{var}(T)", d.variance),
        _equation(r"\mathrm{MRL}(t)", mrl),
    ]


def _existence(d: Descendant) -> str:
    if d.parent.total != 1:
        return "Some units never fail, so every moment of positive order, and the mean residual life, is infinite."
    order = sp.Dummy("n", positive=True)
    condition = d.moment_condition(order)
    if condition is None:
        sentences = [
            r"The moment of order $n > 0$ exists where $\bar G$ falls faster than $t^{-n}$, and the mean residual life "
            "where the mean does. No formula was found for that condition, so the module tests it at the parameters it "
            "is given."
        ]
    elif condition is sp.true:
        sentences = ["Every moment of positive order exists, and so does the mean residual life."]
    else:
        sentences = [f"The moment of order $n$ exists only for {_inequalities(condition, order)}.", _mrl_existence(d)]
    if d.start_order not in (None, sp.oo):
        sentences.append(f"A negative order needs $n > {latex(-d.start_order)}$.")
    return " ".join([*sentences, "Where one does not exist, it is infinite, and the module gives `inf`."])


def _inequalities(condition: Expr, order: Expr | None = None) -> str:
    turned = (one.reversed if one.rhs == order else one for one in sp.And.make_args(condition))
    return " and ".join(sorted(f"${latex(one)}$" for one in turned))


def _mrl_existence(d: Descendant) -> str:
    condition = d.mrl_condition
    if condition in (sp.true, sp.false):
        return f"The mean residual life is {'finite' if condition else 'infinite'}."
    return f"The mean residual life needs {_inequalities(condition)}."


def _near_zero(d: Descendant) -> list[str]:
    order = d.start_order
    if order is None or d.parent.discrete:
        return []
    if order == sp.oo:
        return ["## Near t = 0", "The pdf and the hazard vanish faster than any power of $t$."]
    sentences = [f"The pdf and the hazard are proportional to $t^{{m-1}}$, with $m = {latex(order)}$."]
    if order.has(sp.Min):
        sentences.append(r"Where two of its terms are equal, there is also a factor $-\ln t$.")
    sentences.append("So the hazard starts from infinity if $m < 1$, and from 0 if $m > 1$.")
    return ["## Near t = 0", " ".join(sentences)]


def _in_bakers_letters(d: Descendant) -> list[str]:
    equations = [_equation(left, e) for left, e in baker.equations(d).items()]
    return ["## In Baker's letters", *equations] if equations else []


def _verification(checks: Sequence[Check], tested: Sequence[str]) -> list[str]:
    rows = [(escaped(check.name), check.status, escaped(check.detail)) for check in checks]
    return [
        "## Verification",
        _table(("What", "Status", "How"), rows),
        "*Proved*: SymPy reduced the residual to zero. *Checked*: it agrees with a reference at these points.",
        "\n".join(f"- {escaped(line)}" for line in tested),
    ]
