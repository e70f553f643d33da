from contextlib import suppress

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from codegen import functions as fn
from derive import InputError
from derive.notation.formula import parse, positive, t

a, b, c = map(positive, "abc")
seeded = settings(max_examples=150, deadline=None, derandomize=True, database=None)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("1-(1-exp(-(t/b)^c))^a", 1 - (1 - sp.exp(-((t / b) ** c))) ** a),
        ("e^(−a·t) × 2t", 2 * t * sp.exp(-a * t)),
        ("-t^2", -(t**2)),
        ("a^b^c", a ** (b**c)),
        ("t**-a", t**-a),
        ("a/b/c", a / b / c),
        ("0.1t + 1e-3", t / 10 + sp.Rational(1, 1000)),
        ("t² + t⁻¹", t**2 + 1 / t),
        ("αβt", positive("α") * positive("β") * t),
        ("a(1 + t)[b + t]", a * (1 + t) * (b + t)),
        ("gamma*gamma(a) + lambda*beta", positive("gamma") * sp.gamma(a) + positive("lambda_") * positive("beta")),
        ("√t + Φ(ln(t)) + π", sp.sqrt(t) + fn.Phi(sp.log(t)) + sp.pi),
        ("expm1(t) - log1p(t)", sp.exp(t) - 1 - sp.log(1 + t)),
        ("exp(-9000*log(t)/t^2)", sp.exp(-9000 * sp.log(t) / t**2)),
        ("a√t", a * sp.sqrt(t)),
        ("binomial(a, t)/factorial(t)", sp.binomial(a, t) / sp.gamma(t + 1)),
        ("digamma(a) + euler()*besseli(b, t)", sp.polygamma(0, a) + sp.EulerGamma * sp.besseli(b, t)),
        ("lambertw(t) - lambertw(-a, -1)", sp.LambertW(t) - sp.LambertW(-a, -1)),
        ("G*x*mode*euler*binomial", sp.Mul(*map(positive, ["G", "x", "mode", "euler", "binomial"]))),
        ("euler (1 + t)", positive("euler") * (1 + t)),
        ("E*I*N*S", sp.Mul(*map(positive, "EINS"))),
    ],
)
def test_what_people_paste(text, meaning):
    assert parse(text) == meaning


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("exp(-t", 7, "close the bracket at column 4"),
        ("1 + * t", 5, "was expected"),
        ("1/2t", 4, "ambiguous"),
        ("e^-2t", 5, "ambiguous"),
        ("epx(-t)", 1, "not a known function"),
        ("exp t", 1, "is a function"),
        ("S = exp(-t)", 3, "right-hand side"),
        ("0,5*t", 2, "decimals"),
        ("t/(a - a)", 2, "divides by zero"),
        ("sqrt(-1)*t", 1, "not a real number"),
        ("uppergamma(t)", 1, "takes 2 arguments"),
        ("lambertw(t, 1)", 1, "two branches"),
        ("lambertw(-1)*t", 1, "not a real number"),
        ("besseli(t, 1)", 1, "in the order"),
        ("exp()", 1, "takes 1 argument, not 0"),
        ("__import__('os')", 1, "no meaning"),
        ("t.real", 2, "no meaning"),
        ("9^9^9^9", 4, "at most 1000"),
        ("exp(1e30*a*log(2))*t", 1, "at most 1000"),
        ("1e999*t", 1, "between"),
        ("gamma(1e9)*t", 1, "at most 1000"),
        ("(" * 40 + "t" + ")" * 40, 31, "nested"),
    ],
)
def test_an_error_points_at_its_column(text, column, words):
    with pytest.raises(InputError, match=f"column {column}: .*{words}"):
        parse(text)


def test_a_caller_may_add_functions():
    def at(arguments, keywords):
        if not arguments:
            raise ValueError("at needs a formula.")
        return arguments[0].subs({positive(name): value for name, value in keywords.items()})

    assert parse("at*at(a*t + b, a=2, b=c)", calls={"at": at}) == positive("at") * (2 * t + c)
    with pytest.raises(InputError, match="column 3: at needs a formula"):
        parse("1+at()", calls={"at": at})


def test_length_is_limited():
    with pytest.raises(InputError, match="limit is 2000"):
        parse("t+" * 1000 + "t")


PIECES = [
    *[
        "t",
        "a",
        "e",
        "2",
        "9",
        "0",
        ".5",
        "+",
        "-",
        "*",
        "/",
        "^",
        "(",
        ")",
        "(",
        ")",
        ",",
        "²",
        "−",
        "α",
        "1e300",
        "999",
    ],
    " ",
    "exp(",
    "log(",
    "gamma(",
    "sqrt(",
    "√",
]


@seeded
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_a_formula_or_a_clear_error(text):
    with suppress(InputError):
        e = parse(text)
        assert all(symbol.name.isidentifier() for symbol in e.free_symbols)
        assert not e.has(sp.Float, sp.I, sp.zoo, sp.nan)


trees = st.recursive(
    st.sampled_from([t, a, b, sp.Integer(2), sp.Rational(3, 4)]),
    lambda inner: (
        st.builds(lambda x, y: x + y, inner, inner)
        | st.builds(lambda x, y: x * y, inner, inner)
        | st.builds(lambda x, y: x / y, inner, inner)
        | st.builds(lambda x: x**a, inner)
        | st.builds(lambda x: sp.exp(-x), inner)
    ),
    max_leaves=7,
)


@seeded
@given(trees)
def test_what_sympy_prints_is_read_back(e):
    point = {t: 0.7, a: 1.3, b: 2.1}
    found = parse(sp.sstr(e.xreplace({sp.E: sp.Symbol("e")})))
    assert float(found.xreplace(point)) == pytest.approx(float(e.xreplace(point)), rel=1e-12)


@pytest.mark.parametrize(
    "formula", ["phi*(1 + t)", "phi (1 + t)", "cot (1 + t)/cot*phi", "phi*phi(0)*sqrt(2*pi)*(1 + t)"]
)
def test_a_parameter_may_have_a_rare_function_s_name(formula):
    assert sp.expand(parse(formula)) == sp.expand(sp.Symbol("phi", positive=True) * (1 + t))
