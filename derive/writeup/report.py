"""A derivation in words and formulas: for the terminal, the module's docstring, and the Markdown report."""

import re
from collections.abc import Sequence

import sympy as sp

from codegen.functions import Expr
from derive.laws import names
from derive.laws.descendant import Descendant, xi
from derive.laws.parent import n
from derive.notation.formula import t
from derive.notation.printing import term_order
from derive.verification.formula_checks import Check


def latex(e: Expr) -> str:
    spelled = {"lam": r"\lambda", "lambda_": r"\lambda"}
    symbols = {
        s: spelled.get(s.name) or r"\mathrm{" + s.name.replace("_", r"\_") + "}"
        for s in e.atoms(sp.Symbol)
        if s.name in spelled or (len(s.name.split("_")[0]) > 1 and not sp.latex(s).startswith("\\"))
    }
    return str(sp.latex(e, symbol_names=symbols, ln_notation=True, order=term_order(e)))


def escaped(words: str) -> str:
    """A user's words, safe to put in Markdown."""
    words = " ".join("".join(c if c.isprintable() else " " for c in words).split())
    return (
        re.sub(r"[\\`*_\[\]|$#!~]", r"\\\g<0>", words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    )


def main_formulas(d: Descendant) -> dict[str, Expr]:
    formulas = {"pmf(t)" if d.parent.discrete else "pdf(t)": d.pdf, "sf(t)": d.survival}
    if not (mean := d.moment(sp.S.One)).has(sp.Integral, sp.Sum):
        formulas["mean"] = mean
    return formulas | ({"Baker's lambda": d.baker["lambda"]} if "lambda" in d.baker else {})


def _equation(left: str, e: Expr) -> str:
    return f"$$ {left} = {latex(e)} $$"


def _steps(d: Descendant) -> list[str]:
    if not d.moves_mass:
        return []
    if d.parent.discrete:
        return [
            "## The construction",
            r"$$ q(t) = (u(t) - u(t-1)) \sum_{j \ge t} p(j)/u(j), \qquad u(t) = t^{1/\xi} $$",
        ]
    if d.leftward:
        words = r"Write $f = -u v'$. Then $g = v u'$ is a pdf, with survival $\bar G = \bar F - u v$ (eqs. 1, 2)."
        return ["## The construction", words, _equation("u(t)", d.u), _equation(r"v(t) = \int_t^\infty f/u", d.v)]
    words = r"Write $f = v u'$. Then $g = -u v'$ is a pdf, with survival $\bar G = \bar F + u v$."
    return ["## The construction", words, _equation("v(t)", d.v), _equation(r"u(t) = \int_0^t f/v", d.u)]


def _existence(d: Descendant) -> str:
    if d.parent.total != 1:
        return "Some units never fail, so every moment of positive order, and the mean residual life, is infinite."
    high, low = d.tail_order, d.start_order
    if high is None:
        words = (
            r"The moment of order $n > 0$ exists where $\bar G$ falls faster than $t^{-n}$, and the mean residual life "
            "where the mean does. No formula was found for that condition, so the module tests it at the parameters it "
            "is given."
        )
    elif high == sp.oo:
        words = "Every moment of positive order exists, and so does the mean residual life."
    else:
        bound = latex(high)
        words = f"The moment of order $n$ exists only for $n < {bound}$, and the mean residual life for ${bound} > 1$."
    if low not in (None, sp.oo):
        words += f" A negative order needs $n > {latex(-low)}$."
    return f"{words} Where one does not exist, the module gives `inf`."


def _near_zero(d: Descendant) -> list[str]:
    order = d.start_order
    if order is None:
        return []
    if order == sp.oo:
        return ["## Near t = 0", "The pdf and the hazard vanish faster than any power of $t$."]
    tie = " Where two of its terms are equal, there is also a factor $-\\ln t$." * order.has(sp.Min)
    return [
        "## Near t = 0",
        f"The pdf and the hazard are proportional to $t^{{m-1}}$, with $m = {latex(order)}$.{tie} "
        "So the hazard starts from infinity if $m < 1$, and from 0 if $m > 1$.",
    ]


def _in_letters(d: Descendant) -> list[str]:
    """The results in Baker's alpha, beta and lambda."""
    alpha, beta, big = sp.symbols("alpha beta lambda", positive=True)
    taken = {one.name for one in d.parameters} & {"alpha", "beta", "lambda_", "α", "β", "λ"}
    if "lambda" not in d.baker:
        return []
    lines = ["## In Baker's letters", _equation(r"\lambda", d.baker["lambda"])]
    if taken or not d.closed:
        return lines
    change = {symbol: beta for symbol in d.pdf.free_symbols if symbol.name == "shape"}
    if d.unit.is_Symbol:
        change[d.unit] = 1 / alpha
    lines += [
        _equation(latex(new if new == beta else alpha), old if new == beta else 1 / old) for old, new in change.items()
    ]
    k = big - (d.baker["lambda"] - 1 / xi)

    def lettered(e: Expr) -> Expr:
        e = e.xreplace({xi: 1 / k}).xreplace(change)
        return e.replace(
            lambda node: node.is_Function and len(node.args) > 1,
            lambda node: node.func(sp.factor(node.args[0]), *node.args[1:]),
        )

    results = {"g(t)": d.pdf, r"\bar G(t)": d.survival, "E(T^n)": sp.factor(d.moment(n).xreplace({xi: 1 / k}))}
    return lines + [_equation(left, lettered(e)) for left, e in results.items()]


def _at_one(d: Descendant) -> list[str]:
    if (limit := d.pdf_at_pole) is None:
        return []
    return [r"At $\lambda = 1$ these are $0/0$, and their limit is (eq. 6):", _equation("g(t)", limit)]


def markdown(d: Descendant, checks: Sequence[Check], tested: Sequence[str]) -> str:
    parent = d.parent
    blocks = [f"# {escaped(d.name)}", escaped(d.summary), "## The parent"]
    blocks += [f"Source: {escaped(parent.source)}."] * bool(parent.source)
    if parent.letters:
        blocks.append(
            "Its letters there: "
            + escaped(", ".join(f"{key} = {value}" for key, value in parent.letters.items()))
            + "."
        )
    blocks += [f"On $({latex(parent.low)}, {latex(parent.high)})$:" if not parent.discrete else "On $1, 2, \\ldots$:"]
    blocks += [_equation(r"\bar F(t)", parent.survival), _equation("p(t)" if parent.discrete else "f(t)", parent.pdf)]
    rows = (f"| `{one.name}` | {one.span} | {one.typical[0]:g} to {one.typical[1]:g} |" for one in d.parameters)
    blocks += ["\n".join(["| Parameter | Range | Typical |", "|---|---|---|", *rows]), *_steps(d), "## Results"]
    results = {"q(t)" if parent.discrete else "g(t)": d.pdf, r"\bar G(t)": d.survival, "G(t)": d.cdf, "h(t)": d.hazard}
    blocks += [_equation(left, e) for left, e in results.items()] + _at_one(d)
    survival = sp.Function("Gbar")(t)
    results = {
        "E(T^n)": d.moment(n),
        "E(T)": d.moment(sp.S.One),
        r"\operatorname{var}(T)": d.variance,
        r"\mathrm{MRL}(t)": d.mrl.xreplace({d.survival: survival}) if d.survival.is_Add else d.mrl,
    }
    blocks += [*(_equation(left, e) for left, e in results.items()), _existence(d)]
    if not d.closed:
        blocks.append(
            "No closed form was found for what is left unevaluated above, so the module computes it numerically."
        )
    if forms := d.computing_forms:
        blocks += ["For computing, in forms whose difference is taken under the integral or in logarithms:"]
        blocks += [_equation("g(t)", forms["pdf"]), _equation(r"\bar G(t)", forms["sf"])]
    rows = (f"| {escaped(check.name)} | {check.status} | {escaped(check.detail)} |" for check in checks)
    blocks += [
        *_near_zero(d),
        *_in_letters(d),
        "## Verification",
        "\n".join(["| What | Status | How |", "|---|---|---|", *rows]),
    ]
    blocks += ["*Proved*: SymPy reduced the residual to zero. *Checked*: it agrees with a reference at these points."]
    blocks += ["\n".join(f"- {escaped(line)}" for line in tested), f"The module is `{names.module_name(d.name)}.py`."]
    return "\n\n".join(blocks) + "\n"
