"""What is printed, read back as LaTeX, has the value of what was derived."""

import pytest
import sympy as sp

from codegen.functions import standard
from derive.laws.descendant import UNEVALUATED
from derive.laws.request import descendant_of
from derive.notation.formula import parse, t
from derive.notation.printing import text
from derive.writeup.latex import latex_terms
from derive.writeup.letters import Letters
from derive.writeup.typesetter import Typesetter

PARENTS = ["weibull", "gamma", "lognormal", "log-logistic", "gompertz", "exponentiated-weibull", "weibull-mixture"]


def value_of_latex(written, values):
    e = standard(parse(r"\," + written))
    return float(e.xreplace({symbol: values[symbol.name] for symbol in e.free_symbols}))


def name_of(letter):
    return parse(r"\," + letter).name


@pytest.mark.parametrize("by", ["none", "power"])
@pytest.mark.parametrize("parent", PARENTS)
def test_printed_formulas_have_the_derived_values(parent, by):
    d = descendant_of(parent, by=by)
    typeset = Typesetter(d)
    point = {**d.samples()[0], t: 1.37}
    values = {"t": point[t]} | {name_of(typeset(one.symbol)): point[one.symbol] for one in d.parameters}
    for definition in typeset.definitions():
        values[name_of(definition.left)] = value_of_latex(" ".join(definition.terms), values)
    formulas = [d.parent.pdf, d.pdf, d.survival, d.cdf, d.hazard, d.variance, d.mrl, *d.computing_forms.values()]
    for e in [e for e in formulas if not e.has(*UNEVALUATED)]:
        written = " ".join(typeset.equation("", e).terms)
        assert value_of_latex(written, values) == pytest.approx(float(standard(e).xreplace(point)), rel=1e-9), written


def test_positive_terms_come_first_on_the_page_and_in_the_terminal():
    e = parse("exp(-t) - a*t + b - 1")
    assert text(e) == "b + exp(-t) - a*t - 1"
    assert latex_terms(e, {}) == ["b", "+ e^{-t}", "- a t", "- 1"]


def test_a_sum_under_a_minus_sign_keeps_its_brackets():
    a, b, c = sp.symbols("a b c", positive=True)
    assert latex_terms(-c * (a + b), {}) == ["-c (a + b)"]
    assert latex_terms(-(a - b) / c, {}) == [r"\frac{b - a}{c}"]


@pytest.mark.parametrize(
    ("names", "source", "letters"),
    [
        (["shape", "scale", "xi"], {"α": "1/scale", "β": "shape"}, [r"\beta", r"\sigma", r"\xi"]),
        (["shape", "scale"], {"α": "shape", "β": "scale"}, [r"\alpha", r"\beta"]),
        (["sigma", "scale"], {}, [r"\sigma", r"\theta"]),
        (["shape_1", "shape_2", "weight", "p"], {}, [r"\beta_{1}", r"\beta_{2}", "w", "p"]),
        (["lam", "lambda_", "α_1", "x_min"], {}, [r"\kappa", r"\lambda", r"\alpha_{1}", r"x_{\mathrm{min}}"]),
        (["beta", "shape"], {"β": "shape"}, [r"\beta", r"\alpha"]),
        (["длина"], {}, [r"\alpha"]),
    ],
)
def test_each_parameter_has_its_own_letter(names, source, letters):
    given = Letters(names, source).of_parameter
    assert [given[name] for name in names] == letters
