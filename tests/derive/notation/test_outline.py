"""Conditions, pieces and chains, as papers print them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive.laws.request import descendant_of
from derive.notation.printing import text
from numeric.errors import InputError

DECAY = r"\lambda e^{-\lambda x}"
POWER = r"ax^{a-1}"


def parent_of(**request):
    return descendant_of(by="none", **request).parent


def cases(*rows):
    return r"\begin{cases}" + r" \\ ".join(rows) + r"\end{cases}"


@pytest.mark.parametrize(
    ("pdf", "support"),
    [
        (rf"f(x) = {POWER}, \quad 0 < x < 1,\ a > 0.", "0, 1"),
        (rf"{POWER} \qquad a > 0 \;\; 1 \ge x \ge 0 \qquad (2.1)", "0, 1"),
        (rf"{POWER}\text{{, for }} x \in \left(0, 1\right] \text{{ and }} a \in \mathbb{{R}}^+", "0, 1"),
        (r"f(y) = ay^{a-1} \quad (0 < y < 1;\ a > 0)", "0, 1"),
        (rf"f(x) = {POWER} I_{{(0,1)}}(x)", "0, 1"),
        (rf"{POWER}\,\,\,\, 0 < x < 1, a^2 > 0, \\ = 0 \quad \text{{otherwise}}", "0, 1"),
        (r"\left\{\begin{aligned} &1/b, && 0 < x < b \\ &0, && x \le 0 \end{aligned}\right.", "0, b"),
        (rf"{DECAY} \mathbf{{1}}_{{\mathbb{{R}}_+}}(x)", "0, inf"),
        ("a*t^(a-1), 0 <= t <= 1 and a > 0", "0, 1"),
        (rf"{DECAY} \quad \lambda, x > 0", "0, inf"),
        (r"e^{\mu-x} \cdot \mathbb{1}_{\{x > \mu\}}", "μ, inf"),
        ("f(x)=1,0<x<1", "0, 1"),
        (rf"f(x) = {POWER} I(x > 0) I(x < 1), x, a^2 > 0", "0, 1"),
        ("f(x) = e^x, x < 0", "-inf, 0"),
        (r"\frac{1}{2a}, |x - m| \le a", "m - a, a + m"),
        (r"a x^{-a-1}, \ln x > 0", "1, inf"),
        (r"\frac{1}{\pi(1+x^2)}, -\infty < x < +\infty", "-inf, inf"),
        (cases(rf"{POWER}, & 0 < x < 1,", r"0, & \text{otherwise}."), "0, 1"),
        (cases(r"0 & \mbox{if } x < 0 \text{ or } x > 1", rf"{POWER} & \mbox{{if }} 0 \le x \le 1"), "0, 1"),
        (r"\left\{ {\begin{array}{*{20}{l}} {1/b,}&{0<x<b}\\ {0,}&{{\rm{elsewhere}}} \end{array}} \right.", "0, b"),
        (r"\frac12" + cases("e^{x-m} & x < m", r"e^{m-x} & x \ge m"), "-inf, inf"),
        (r"\frac12" + cases("1 & x < 1", r"x^{-2} & \text{otherwise}"), "0, inf"),
    ],
)
def test_the_support(pdf, support):
    parent = parent_of(pdf=pdf)
    assert f"{text(parent.low)}, {text(parent.high)}" == support


@pytest.mark.parametrize(
    ("conditions", "first", "last"),
    [
        (r"k = 0, 1, 2, \ldots,\ 0 < p < 1", 0, "inf"),
        (r"k = 2,3,...,20; p > 0", 2, "20"),
        (r"k \in \{1, 2\dots\}", 1, "inf"),
        (r"k \in \mathbb{N}_0", 0, "inf"),
        ("1 < k < 9", 2, "8"),
    ],
)
def test_whole_times(conditions, first, last):
    parent = parent_of(pmf=f"P(X = k) = p^k, {conditions}")
    assert (parent.first, text(parent.high)) == (first, last)


@pytest.mark.parametrize(
    ("conditions", "a", "b"),
    [
        ("x, a, b > 0", "(0, inf)", "(0, inf)"),
        (r"0 < a, b \le 1", "(0, 1]", "(0, 1]"),
        (r"x > 0, a \ge 1, 2 < b < 3", "[1, inf)", "(2, 3)"),
        (r"|a| \leq 1 \quad b < \pi/2", "[-1, 1]", "(-inf, 1.5708)"),
        (r"a \in \mathbb{R} \setminus \{0\}; b \in [2, \infty)", "(-inf, inf)", "[2, inf)"),
        (r"a \ne 0, b \neq 1", "(-inf, inf)", "(0, inf)"),
        ("0 < a < b < 1", "(0, 1)", "(0, 1)"),
        (r"a < x < \infty, b = 2, 3, \ldots", "(0, inf)", "[2, inf)"),
        ("a < x < 1, a + b > 0", "(0, 1)", "(0, inf)"),
    ],
)
def test_the_ranges(conditions, a, b):
    parent = parent_of(hazard=rf"h(x) = e^{{ax}} + b^2, \quad {conditions}")
    assert {one.name: one.span for one in parent.parameters} == {"a": a, "b": b}


def test_a_cdf_may_be_called_h():
    assert text(parent_of(cdf="H(x) = x/(1+x)").formula) == text(parent_of(cdf="t/(1+t)").formula)


def test_an_end_is_not_as_free_as_the_time():
    assert parent_of(survival=r"S(z) = k/z, \; k \le z < \infty").parameters[0].span == "(0, inf)"


def test_flags_overrule_conditions():
    parent = parent_of(hazard=r"\theta x, x > 0, \theta > 0", support="1, inf", ranges={"theta": "(2, 3)"})
    assert (parent.low, parent.parameters[0].span) == (1, "(2, 3)")


def test_a_generator_takes_ranges():
    parent = parent_of(parent="exponential", generator=r"F(x) = (1+\lambda)G(x) - \lambda G(x)^2, |\lambda| \le 1")
    assert "[-1, 1]" in [one.span for one in parent.parameters]


def test_parameters_in_order():
    assert parent_of(hazard=r"b - a + cx, \; c > b > a > 0").increasing == [["a", "b", "c"]]


@pytest.mark.parametrize(
    ("printed", "plain"),
    [
        (r"F(x) = P(X \le x) = 1 - S(x) = \frac{x}{1+x} = 1 - (1+x)^{-1}", "t/(1+t)"),
        (
            r"\begin{aligned} F(x) &= (1 - e^{-x}) \\ &\quad \times (1 + e^{-x}), \quad x > 0 \end{aligned}",
            "(1-e^-t)*(1+e^-t)",
        ),
        (r"1 - e^{-z}, \text{ where } z = (x/b)^a", "1 - exp(-(t/b)^a)"),
        (r"\frac{x}{\bar{p} + x}, \bar p = 1 - p", "t/(1 - p + t)"),
        (cases(r"1 - (1 + kx)^{-1/k} & k > 0", r"1 - e^{-x} & k = 0"), "1 - (1 + k*t)^(-1/k)"),
        (cases(r"\frac{a^x - 1}{a - 1} & a \ne 1", r"x & \text{otherwise}") + ", 0 < x < 1", "(a^t - 1)/(a - 1)"),
    ],
)
def test_what_is_taken(printed, plain):
    assert parent_of(cdf=printed).formula == parent_of(cdf=plain).formula


@pytest.mark.parametrize(
    ("form", "printed", "cause"),
    [
        ("cdf", r"F(x) = \frac{x}{1+x} = 1 - (1+x)^{-2}", "do not agree: they are"),
        ("cdf", r"F(x) = \frac{x}{1+x} = 1 - (1+x)^{-a}", "only one has a"),
        ("cdf", cases(r"1 - (1 + kx)^{-1/k} & k > 0", r"1 - e^{-2x} & k = 0"), "not the limit"),
        ("cdf", cases(r"1 - e^{-kx} & k > 1", r"1 - e^{-x} & \text{otherwise}"), "stretches of time"),
        ("cdf", cases("x/3 & 0 < x < 1", "x/2 & 1 < x < 2"), "jumps at 1"),
        ("pdf", cases("1 & 0 < x < 2", "x & 1 < x < 3"), "follow one another"),
        ("pdf", cases("1 & 0 < x < 1", "x & 2 < x < 3"), "between 1 and 2"),
        ("pdf", cases("1 & 0 < x < 1", "0"), "needs a condition"),
        ("pmf", cases("p & x = 0", r"p^x & x = 1, 2, \ldots"), "one formula"),
        ("pmf", r"p^x, x = 1, 3, \ldots", "in a row"),
        ("pdf", rf"{DECAY}, x = 0, 1, \ldots", "--pmf"),
        ("pdf", rf"{DECAY} x > 0", "put a comma"),
        ("cdf", r"1 - e^{-abx} \; a, b > 0", "could be a factor"),
        ("cdf", r"1 - e^{-x} I(x > 0)", "whole formula"),
        ("pdf", rf"{DECAY}, \lambda > 0, \beta > 0", "'β'"),
        ("pdf", rf"{DECAY}, \lambda > 2, \lambda < 1", "is empty"),
        ("pdf", rf"{DECAY}, \lambda \in \Theta", "set is not read"),
        ("pdf", rf"{DECAY}, \sin x > 0", "stretch of time"),
        ("hazard", r"h(t) = \lambda + 0,5 t, \quad t>0", "cannot hold a comma"),
        ("hazard", "h(t)=t/1,000, t>0", "cannot hold a comma"),
        ("hazard", "a*t + 1,000, t>0", "cannot hold a comma"),
        ("hazard", r"h(t)=2,5\lambda t \; t>0", "cannot hold a comma"),
        ("hazard", cases("1 & t<1", "2,5 & t>1"), "cannot hold a comma"),
        ("hazard", cases("1 & t<1", r"2,5 & \text{otherwise}"), "cannot hold a comma"),
        ("hazard", cases("1 & t<1", "a,t & a>0, t>1"), "cuts this off"),
        ("hazard", "h(t) = 2, 5t, t>0", "cuts this off"),
        ("hazard", "h(t) = a,bt, t>0", "cuts this off"),
        ("hazard", "h(t) = a,t, t>0", "cuts this off"),
        ("hazard", r"h(t) = a,t, \quad a>0", "cuts this off"),
        ("hazard", "h(t) = a, t > 1,5, a > 0", "cuts this off"),
        ("hazard", "h(t) = a, 0,5 < t", "cuts this off"),
        ("hazard", "h(t) = a I(t>1) t, a>0", "after the whole formula"),
        ("hazard", r"h(t) = a I_{(1,\infty)}(t) t, a>0", "after the whole formula"),
        ("hazard", "h(t) = a + b(t>1)", "whole formula"),
        ("hazard", r"h(t) = a, t \in \mathbb{R}^+ \setminus [1, 2]", "set is not read"),
        ("pmf", r"p^x, x \in \mathbb{N}_0 \setminus \{0\}", "set is not read"),
        ("pmf", r"p^x, x \in \{1, \ldots, 5, 9\}", "in a row"),
        ("hazard", r"H(t)=(t/\alpha)^\beta, t>0", "as --cumhazard"),
        ("pdf", r"$F_X(x; a) = 1 - e^{-ax}$", "as --cdf"),
        ("cdf", r"\bar{F}(x) = e^{-ax}", "as --survival"),
        ("cdf", rf"f(x) = {DECAY}", "as --pdf"),
        ("hazard", r"abx, \, ab > 1", "cannot be kept"),
        ("hazard", r"z x, \, z = w + 1, w = 2z", "in terms of itself"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_doubtful_is_refused(form, printed, cause):
    with pytest.raises(InputError, match=cause):
        parent_of(**{form: printed})


SIGNS = r"x x a b 0 1 -1 \infty < < > \le = \ne \in , , ; \quad & \\ ( ) | { } \ldots \text{for} otherwise or I"
FRAGMENTS = [*SIGNS.split(), r"\mathbb{R}", "0 < x < 1", "a > 0", "x > a", "e^{-x}", r"\begin{cases}", r"\end{cases}"]


@pytest.mark.slow
@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.sampled_from(["f(x) = ae^{-ax}, %s", r"\begin{cases} ae^{-ax} & %s \end{cases}", cases("a & x < 1", "b & %s")]),
    st.lists(st.sampled_from(FRAGMENTS), max_size=8),
    st.sampled_from(["hazard", "pmf"]),
)
def test_any_conditions_give_a_parent_or_a_clear_error(frame, fragments, form):
    try:
        parent = parent_of(**{form: frame % " ".join(fragments)})
    except InputError as error:
        assert str(error)
    else:
        assert {symbol.name for symbol in parent.formula.free_symbols} <= {
            "t",
            *(one.name for one in parent.parameters),
        }
