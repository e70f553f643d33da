from dataclasses import replace

import pytest
import sympy as sp
from scipy import stats

import derive
from codegen.functions import standard
from derive.laws.features import Features, features_of, s
from derive.laws.request import descendant_of
from derive.notation.formula import parse, t
from derive.verification.feature_checks import confirmed
from derive.writeup.markdown import markdown
from derive.writeup.report import report
from derive.writeup.tex import tex_document
from derive.writeup.tidying import tidied, with_positive_factors
from tests.tex import compiled

NORMAL = {"pdf": "exp(-(t-mu)^2/(2s^2))/(s*sqrt(2pi))", "support": "-inf,inf", "ranges": {"mu": "real"}}


@pytest.fixture(scope="module")
def weibull():
    return derive.derive("weibull")


def test_the_report_reads_as_a_paper_would(weibull):
    page = weibull.report
    assert r"$$ z = (t/\sigma)^{\beta} $$" in page
    assert r"$$ \bar G(t) = e^{-z} - (t/\sigma)^{1/\xi} \Gamma(1 - 1/(\beta \xi), z) $$" in page
    assert r"$$ h(t) = \frac{g(t)}{\bar G(t)} $$" in page
    assert r"\mathrm{shape}" not in page
    assert all(word in page for word in ("mode", "skewness", "kurtosis", "entropy", "generating function"))


@pytest.mark.parametrize(
    ("request_", "values", "peer", "mode"),
    [
        ({"parent": "gamma"}, {"shape": 2.7, "scale": 3}, stats.gamma(2.7, scale=3), 5.1),
        ({"parent": "lognormal"}, {"sigma": 0.5, "scale": 3}, stats.lognorm(0.5, scale=3), 2.336402349214215),
        (NORMAL, {"mu": -1.5, "s": 2}, stats.norm(-1.5, 2), -1.5),
    ],
)
def test_closed_features_are_those_of_scipy(request_, values, peer, mode):
    d = descendant_of(by="none", **request_)
    found = features_of(d)
    point = {one.symbol: values[one.name] for one in d.parameters}
    ours = [found.stationary_point, *found.standardised_moments.values(), found.entropy]
    expected = [mode, peer.stats("s"), peer.stats("k") + 3, peer.entropy()]
    assert [float(e.subs(point)) for e in ours] == pytest.approx(expected, rel=1e-12)


def _page(**request):
    d = descendant_of(name="typed", **request)
    return markdown(report(d, Features(None, {}, None, None), [], [], []))


def test_sums_start_where_a_pmf_does():
    page = _page(pmf="exp(-m)*m^t/factorial(t)", support="0, inf", by="none")
    assert "For $t = 0, 1" in page
    assert r"E(e^{s T}) = \sum_{t = 0}" in page


def test_an_end_that_turns_on_a_sign_is_named_once():
    page = _page(survival="(1 + k*t/scale)^(-1/k)", ranges={"k": "real"})
    assert r"For $0 < t < t_{\max}$" in page
    assert page.count(r"-\frac{\sigma}{k}") + page.count(r"-\sigma/k") == 1


def test_tidying_changes_the_look_and_not_the_value():
    d = descendant_of(pdf="c^2/(1 + c)*(1 + t)*exp(-c*t)")
    (c,) = (one.symbol for one in d.parent.parameters)
    assert tidied(d.parent.survival) == (c * t + c + 1) * sp.exp(-c * t) / (c + 1)
    point = {t: 0.7, **d.samples(1)[0]}
    for e in (d.pdf, d.cdf, d.excess):
        assert float(standard(tidied(e)).subs(point)) == pytest.approx(float(standard(e).subs(point)), rel=1e-12)


def test_only_forms_that_the_module_confirms_are_kept(model):
    d = descendant_of("gamma", by="none")
    found = features_of(d)
    shape, scale = (one.symbol for one in d.parameters)
    assert sp.simplify(found.mgf - (1 - scale * s) ** -shape) == 0
    assert confirmed(found, d, model("gamma")) == found

    slip = sp.Rational(1001, 1000)
    wrong = replace(
        found,
        stationary_point=slip * found.stationary_point,
        standardised_moments={order: slip * e for order, e in found.standardised_moments.items()},
        entropy=slip * found.entropy,
        mgf=found.mgf**slip,
    )
    kept = confirmed(wrong, d, model("gamma"))
    assert (kept.stationary_point, kept.standardised_moments, kept.entropy, kept.mgf) == (None, {}, None, None)


@pytest.mark.slow
def test_the_tex_document_compiles_within_its_margins(weibull, tmp_path):
    module = weibull.write(tmp_path, tex=True)
    assert "Overfull" not in compiled(module.with_suffix(".tex"))


@pytest.mark.slow
def test_users_words_stay_words_in_tex(tmp_path):
    d = descendant_of(survival="exp(-(t/длина)^x_1)", by="none", name="odd_name")
    source = r"\input{nothing} 100% $x^2 & {Müller} ~ #1 [a] *β* 小时 \end{document}"
    d = replace(d, parent=replace(d.parent, source=source, letters={r"\bad{": "}$", "α": "x_1"}))
    path = tmp_path / "odd.tex"
    path.write_text(tex_document(report(d, features_of(d), [], [], [source])), encoding="ascii")
    assert path.read_text().count(r"\end{document}") == 1
    assert r"M\"{u}ller" in path.read_text()
    compiled(path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "by"),
    [
        ("weibull-mixture", "power"),
        ("exponentiated-weibull", "power"),
        ("discrete-weibull", "power"),
        ("defective-weibull", "none"),
        ("sectional(weibull, exponential)", "none"),
        ("prentice", "none"),
        ("weibull", "cdf-power"),
        ("gompertz", "survival-power"),
    ],
)
def test_every_kind_of_law_compiles(parent, by, tmp_path):
    d = descendant_of(parent, by=by, name="mine")
    path = tmp_path / "mine.tex"
    path.write_text(tex_document(report(d, features_of(d), [], [], ["nowhere"])), encoding="ascii")
    compiled(path)


def test_a_logarithm_at_zero_is_not_passed_over():
    log_lindley = _page(pdf="s^2/(1 + c*s)*(c - log(t))*t^(s - 1)", support="0, 1", by="none")
    assert r"with $m = s$, but for a possible factor in $\ln t$" in log_lindley
    assert "have a finite limit." in _page(survival="1/(1 + log(1 + t))^a", by="none")


def test_a_hazard_is_written_out_where_it_cancels():
    page = _page(survival="(1 + k*t/scale)^(-1/k)", ranges={"k": "real"}, by="none")
    assert r"$$ h(t) = \frac{1}{\sigma z} $$" in page
    assert r"\operatorname{var}(T) = \frac{\sigma^{2}}{(1 - 2 k) (1 - k)^{2}}" in page
    assert "$$ y =" not in page


def test_a_moment_has_a_value_at_order_zero():
    page = _page(pdf="c^2/(1 + c)*(1 + c*t^2/2)*exp(-c*t)", by="none")
    assert r"\Gamma(n + 1)" in page
    assert r"\Gamma(n)" not in page


def test_a_ratio_is_named_whichever_way_up_it_stands():
    page = _page(cdf="exp(-(c/t)^b)")
    assert page.count("c/t") == 1
    assert "(t/c)^{-" not in page


def test_terms_that_cancel_over_one_denominator_are_put_there():
    d = descendant_of(cdf="(1 - exp(-t))/(1 - p*exp(-t))", ranges={"p": "(0,1)"}, by="none")
    (p,) = (one.symbol for one in d.parameters)
    assert tidied(d.pdf) == (1 - p) * sp.exp(-t) / (1 - p * sp.exp(-t)) ** 2


def test_only_a_factor_that_is_known_to_be_positive_loses_its_bars():
    k = sp.Symbol("k", real=True)
    skewness = abs(k - 1) * abs(k + 2) / ((k - 1) * (3 * k - 1))
    assert with_positive_factors(skewness, [1 - k, 1 - 3 * k]) == abs(k + 2) / (1 - 3 * k)


def test_a_uniform_law_reads_as_in_a_textbook():
    page = _page(pdf="1/(b - a)", support="a, b", by="none")
    assert r"\frac{a}{b - a}" not in page
    assert "a^{n + 1}" in page


def _equation(page, left):
    return next(line for line in page.splitlines() if line.startswith(f"$$ {left} = ")).strip("$ ").partition(" = ")[2]


def test_eulers_constant_is_not_taken_for_a_parameter():
    d = descendant_of(cdf=r"1 - e^{-(x/\alpha)^\gamma}", by="none")
    entropy = _equation(markdown(report(d, features_of(d), [], [], [])), r"\operatorname{entropy}(T)")
    read = parse(entropy)
    values = {"α": 3, "γ": 1.7, "γ_E": sp.EulerGamma}
    found = read.subs({symbol: values[symbol.name] for symbol in read.free_symbols})
    assert float(found) == pytest.approx(stats.weibull_min(1.7, scale=3).entropy(), rel=1e-12)


def test_a_parameter_does_not_share_the_letter_of_the_life():
    page = _page(survival="exp(-t/T)", by="none")
    assert r"| $\alpha$ | `T` |" in page
    assert _equation(page, "E(T)") == r"\alpha"


def test_only_a_construction_is_sure_to_bring_a_logarithm():
    """Two Weibulls of one shape mix to a pdf like t^(shape - 1), while Γ(0, z) is like -ln z."""
    mixture = _page(parent="mixture(weibull, weibull)", by="none")
    assert r"m = \min\left(\beta_{1}, \beta_{2}\right)$" in mixture
    assert "there is also a factor" not in mixture
    assert "there is also a factor" in _page(parent="weibull")


@pytest.mark.parametrize(
    ("cdf", "peer"), [("1/(1 + exp((mu - t)/b))", stats.logistic), ("exp(-exp((mu - t)/b))", stats.gumbel_r)]
)
def test_a_law_on_the_whole_line_has_its_skewness_and_kurtosis(cdf, peer):
    d = descendant_of(cdf=cdf, support="-inf, inf", ranges={"mu": "real"}, by="none")
    found = features_of(d).standardised_moments
    assert [float(found[3]), float(found[4]) - 3] == pytest.approx(peer().stats("sk"), rel=1e-12)
