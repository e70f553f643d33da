"""What each verdict promises. The true formulas are the textbook ones."""

import json
import re

import pytest

import derive
from derive.cli import main

PARETO = {"survival": "(scale/t)^a", "support": "scale, inf", "by": "none"}
LOMAX = {"survival": "(1 + t/s)^(-a)", "by": "none"}
LEVY = {"pdf": "sqrt(c/(2*pi))*exp(-c/(2t))/t^(3/2)", "by": "none"}
UNIT_NORMAL = {"cdf": "Phi(t)", "support": "-inf, inf", "by": "none"}
NORMAL = {"cdf": "Phi((t - mu)/s)", "support": "-inf, inf", "ranges": {"mu": "real"}, "by": "none"}
GAMMA = {"parent": "gamma", "by": "none"}
WEIBULL = {"parent": "weibull", "by": "none"}
FLAWED = {"parent": "weibull"}
POISSON = {"pmf": "exp(-m)*m^t/factorial(t)", "support": "0, inf", "by": "none"}
BINOMIAL = {"pmf": "binomial(10, t)*p^t*(1 - p)^(10 - t)", "support": "0, 10", "ranges": {"p": "(0, 1)"}, "by": "none"}
ZETA = {"pmf": "6/(pi*t)^2", "by": "none"}
LINDLEY_POWER = {"cdf": "(1 - (1 + b + b*t)/(1 + b)*exp(-b*t))^a", "by": "none"}
TRANSMUTED = {"cdf": "(1 - (1 + t/s)*exp(-t/s))*(1 + (1 + t/s)*exp(-t/s)/2)", "by": "none"}
BETA = {"pdf": "t^(a - 1)*(1 - t)^(b - 1)/beta(a, b)", "support": "0, 1", "by": "none"}
WALD = {"parent": "inverse-gaussian", "by": "none"}
DISCRETE_INVERSE = {"parent": "discrete-inverse-weibull", "by": "none"}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("claim", "law"),
    [
        ("moment(3) = 6*s^3/((a - 1)*(a - 2))", LOMAX),
        ("moment(5) = scale^5", {"parent": "burr-xii", "by": "none", "fix": {"shape": 1}}),
        ("mean = -c", LEVY),
        ("moment(n) = mu^n + (n - 1)*s^n", NORMAL),
        ("mean = scale*(100 - sqrt(10000 - 200*shape + shape^2))", GAMMA),
        ("mean = scale*(6 - ((6 - shape)^(2*shape))^(1/(2*shape)))", GAMMA),
        ("cdf = Phi(sqrt(t^2))", UNIT_NORMAL),
        ("mean = 1e-25", UNIT_NORMAL),
        ("cdf = Phi(max(t, -50))", UNIT_NORMAL),
        ("mean = scale*shape*sum(exp(-500)*500^j/factorial(j) + 1/2^(j + 1), j, 0, inf)", GAMMA),
        ("hazard(0) = 0 if shape >= 1", WEIBULL),
        ("pdf(0) = 1/scale if shape <= 1", WEIBULL),
        ("mean = inf if a <= 1.001", PARETO),
        ("moment(3) = a*scale^3/(a - 3) if a > 2.999", PARETO),
        ("moment(3) = a*scale^3/(a - 3) if a >= 3", PARETO),
        pytest.param("mean = scale*shape*(1 + exp(-1e6*(shape - 7)^2))", GAMMA, marks=slow),
        ("mean = scale*min(shape, 50000)", GAMMA),
        ("moment(n) = scale^n*gamma(1 + n/shape)*(1 + sin(pi*n))", WEIBULL),
        ("mode = scale*(1 - 1/shape)^(1/shape)", WEIBULL),
        ("kurtosis = 6/shape", GAMMA),
        ("mgf(s) = (1 - s*scale)^-shape if s < 2/scale", GAMMA),
        ("mean = scale*sum((-1)^j, j, 0, inf)*2*shape", GAMMA),
        ("hazard(t) -> inf as t -> 0 if xi > 0.9", FLAWED),
        ("hazard is bathtub if shape > 0.9, xi > 1", FLAWED),
        ("hazard is increasing if shape >= 1", WEIBULL),
        ("median < mean", WEIBULL),
        (
            "pdf(t) = pdf(t)*(1 + exp(-3600/sigma^2 - 9e10/scale^2)/1000)",
            {"parent": "prentice", "by": "none"},
        ),
        ("mean = scale*shape*(1 + exp(-9e10/scale^2))", GAMMA),
        ("moment(n) = scale^n*gamma(shape + abs(n))/gamma(shape) if n > -shape", GAMMA),
        ("mean = scale*shape + 0^(shape - 1)", GAMMA),
        ("hazard(t) -> 1.00001*b as t -> inf", LINDLEY_POWER),
        pytest.param(
            "hazard is bathtub if nu > 1, lam*nu < 1, shape = 1",
            {"parent": "cdf-power-exponentiated-weibull"},
            marks=slow,
        ),
        ("pmf = exp(-m)*m^t/factorial(t)*min(1, t + 1/2)", POISSON),
        ("moment(-1) = 1/m", POISSON),
        ("mean = 6/pi^2", ZETA),
        ("pdf is decreasing", DISCRETE_INVERSE),
    ],
)
def test_a_claim_that_is_false_anywhere_is_false(claim, law):
    verdict = derive.check(claim=claim, **law)
    assert (verdict.status, bool(verdict)) == ("false", False)
    assert verdict.factor != "1"


@pytest.mark.parametrize(
    ("claim", "law"),
    [
        ("moment(4) = a*scale^4/(a - 4)", PARETO),
        ("mean = 0", UNIT_NORMAL),
        ("hazard(t) -> 1/scale as t -> 0 if shape = 1", WEIBULL),
        ("hazard is increasing if shape > 1", WEIBULL),
        ("hazard can be increasing, constant and decreasing", WEIBULL),
        ("mode = scale*(1 - 1/shape)^(1/shape) if shape > 1", WEIBULL),
        ("survival(scale) = 1/e", WEIBULL),
        ("pdf(0) = 0 if shape > 1", WEIBULL),
        ("pdf(0) = 0", {"parent": "inverse-weibull", "by": "none"}),
        pytest.param("mgf(s) = inf if s >= 1/scale", GAMMA, marks=slow),
        pytest.param("mgf(s) = exp(shape*(1 - sqrt(1 - 2*scale*s/shape))) if s <= shape/(2*scale)", WALD, marks=slow),
        ("hazard(0) = 1/scale if shape = 1", WEIBULL),
        ("hazard(0) = inf if shape < 1", WEIBULL),
        ("mean != median", {"parent": "exponential", "by": "none"}),
        pytest.param("skewness = 0 if a = b", BETA, marks=slow),
        (r"pdf(x) = \frac{\beta}{x} (\alpha x)^\beta e^{-(\alpha x)^\beta}", WEIBULL),
        ("cdf = sum((-1)^(j + 1)*(t/scale)^j/factorial(j), j, 1, inf) if shape = 1, t < 9*scale", WEIBULL),
        pytest.param("hazard(t) -> b as t -> inf", LINDLEY_POWER, marks=slow),
        pytest.param("hazard(t) -> 1/s as t -> inf", TRANSMUTED, marks=slow),
        ("variance = m", POISSON),
        ("mode = floor(m)", POISSON),
        ("pmf(0) = exp(-m)", POISSON | {"by": "power"}),
        ("mgf(s) = (1 - p + p*exp(s))^10", BINOMIAL),
        ("hazard is increasing", BINOMIAL),
        ("mean = inf", ZETA),
        ("pmf(1) = exp(-scale^shape)", DISCRETE_INVERSE),
        ("mode = scale*exp(-sigma^2)", {"parent": "lognormal", "by": "none"}),
        ("mean = (1/(1 - exp(-1/scale)) + 1)/2 if xi = 1", {"parent": "geometric"}),
        ("survival = 1 - t/scale*log(1 + scale/t) if shape = 1, xi = 1", {"parent": "log-logistic"}),
        pytest.param("integral(pdf(x), x, 0, median) = 1/2", WEIBULL, marks=slow),
        pytest.param("mode = 0", LOMAX | {"by": "power"}, marks=slow),
        pytest.param("moment(n) = scale^n*gamma(shape + n)/gamma(shape) if n > -shape", GAMMA, marks=slow),
        pytest.param("moment(3) = a*scale^3/(a - 3) if a > 3", PARETO, marks=slow),
        pytest.param("mrl is decreasing if shape > 200", WEIBULL, marks=slow),
        ("mrl is bathtub if shape = 0.35, nu = 7.9", {"parent": "exponentiated-weibull", "by": "none"}),
        pytest.param("mean = (m + 1 - exp(-m))/2 if xi = 1", POISSON | {"by": "power"}, marks=slow),
        pytest.param("mean = r/(r - 1) if r > 1", {"pmf": "r*beta(t, r + 1)", "by": "none"}, marks=slow),
        pytest.param("mean = inf", LEVY, marks=slow),
        pytest.param("mean = inf if a <= 1", PARETO, marks=slow),
        pytest.param("skewness = 0", NORMAL, marks=slow),
        pytest.param("kurtosis = 3 + 6/shape", GAMMA, marks=slow),
        pytest.param("entropy = euler*(1 - 1/shape) + log(scale/shape) + 1", WEIBULL, marks=slow),
        pytest.param("mgf(s) = (1 - s*scale)^-shape", GAMMA, marks=slow),
        pytest.param("hazard(t) -> inf as t -> 0 if xi > 1", FLAWED, marks=slow),
        pytest.param("hazard is bathtub if shape > 1, xi > 1", FLAWED, marks=slow),
    ],
)
def test_a_true_claim_passes(claim, law):
    assert derive.check(claim=claim, **law).status in ("proved", "checked")


def test_a_verdict_says_where_it_was_tried():
    verdict = derive.check(claim="mean = s/(a - 1)", **LOMAX)
    assert (verdict.status, verdict.points >= 24) == ("proved", True)
    assert "for a > 1" in verdict.detail
    least, most = map(float, re.search(r"a from (\S+) to ([^,]+)", verdict.region).groups())
    assert 1 <= least < 1.01
    assert most > 400


def test_sides_that_cross_are_not_said_to_differ():
    # The two are equal at shape = 3.4395.
    assert derive.check(claim="mean != median", **WEIBULL).status == "undecided"


@slow
def test_a_series_whose_terms_fall_very_late_is_not_said_to_diverge():
    claim = "mgf(s) = sum((s*scale)^j*gamma(1 + j/shape)/factorial(j), j, 0, inf) if shape > 1"
    assert derive.check(claim=claim, **WEIBULL).status != "false"


def test_a_sign_that_is_not_established_gives_no_proof():
    # It is true wherever the search goes, and false beyond shape = e^90.
    claim = "mean = scale*shape*((90 - log(shape))^(2*shape))^(1/(2*shape))/(90 - log(shape))"
    assert derive.check(claim=claim, **GAMMA).status != "proved"


@pytest.mark.parametrize("claim", ["mean = scale if shape < 0", pytest.param("pdf can be bimodal", marks=slow)])
def test_too_little_evidence_is_undecided(claim):
    verdict = derive.check(claim=claim, **WEIBULL)
    assert (verdict.status, bool(verdict)) == ("undecided", False)


@pytest.mark.parametrize("law", [{"pdf": "2*exp(-t)"}, {"cdf": "2 - exp(-t)"}, {"pmf": "3^-t"}])
def test_a_formula_that_is_no_law_gets_no_verdict(law):
    with pytest.raises(derive.InputError, match=r"distribution|integrates"):
        derive.check(by="none", claim="pdf(1) > 0", **law)


@pytest.mark.parametrize(
    ("arguments", "status", "exit_status"),
    [
        (["--claim", "mean = scale"], "proved", 0),
        (["--claim", "mean = 2*scale"], "false", 1),
        (["--claim", "mean = scale if scale < 0"], "undecided", 1),
    ],
)
def test_the_command(arguments, status, exit_status, capsys):
    assert main(["check", "exponential", "--by", "none", "--json", *arguments]) == exit_status
    found = json.loads(capsys.readouterr().out)
    assert found["status"] == status
    assert found["detail"][0].isupper()
    assert (found["points"] > 0, "scale" in found["region"]) == (status != "undecided",) * 2


@pytest.mark.parametrize("law", [LEVY, {"pdf": "2/(pi*c*(1 + (t/c)^2))", "by": "none"}])
@pytest.mark.parametrize("by", ["none", "power"])
def test_a_mean_that_does_not_exist_is_inf(law, by):
    verdict = derive.check(claim="mean = c", **law | {"by": by})
    assert (verdict.status, verdict.right) == ("false", "inf")


def test_the_rarer_functions():
    ones = [
        "binomial(shape + 1, 1)/(shape + 1)",
        "factorial(shape)/gamma(shape + 1)",
        "-digamma(1)/euler",
        "besseli(1/2, 2)*sqrt(pi)/sinh(2)",
        "lambertw(e)",
        "-lambertw(-2*exp(-2), -1)/2",
    ]
    assert derive.check(claim=f"survival = exp(-(t/scale)^shape)*{'*'.join(f'({one})' for one in ones)}", **WEIBULL)


@pytest.mark.parametrize("name", ["G", "x", "mode", "euler", "inf", "sum"])
def test_a_new_word_may_still_be_a_parameter(name):
    verdict = derive.check(survival=f"exp(-t/{name})", by="none", claim=f"mean = 2*{name}")
    assert (verdict.right, verdict.factor) == (name, "2")


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("mean", "write a claim"),
        ("mean = 1 < 2", "write a claim"),
        ("varaince = 1", "Did you mean variance"),
        ("mean = t", "depends on"),
        ("mean = scale if shape", "not a condition"),
        ("moment(shape) = 1", "another name"),
        ("hazard is wiggly", "not a shape"),
        ("mean is increasing", "function of time"),
        ("hazard(t) -> 0", "write a claim"),
        ("mean = sum(j, 0, inf)", "write sum"),
        ("mean = __import__('os')", "column"),
    ],
)
def test_a_claim_that_cannot_be_read(claim, words):
    with pytest.raises(derive.InputError, match=words):
        derive.check(claim=claim, **WEIBULL)


def test_the_claims_of_a_file(tmp_path, capsys):
    path = tmp_path / "my.toml"
    path.write_text(
        '[one]\nsurvival = "exp(-t/s)"\nclaims = ["median = s*log(2)", "mean = s/(1 + xi)"]\n'
        '[two]\ncdf = "t/b"\nsupport = [0, "b"]\nclaims = ["mean = b/3"]\n'
    )
    assert main(["check", str(path), "--json"]) == 1
    found = [(one["model"], one["status"]) for one in json.loads(capsys.readouterr().out)]
    assert found == [("one", "proved"), ("lambda-one", "proved"), ("two", "false")]
    path.write_text('[one]\nsurvival = "exp(-t/s)"\n')
    with pytest.raises(derive.InputError, match="no claims"):
        derive.check_file(path)


BUMPED = {"hazard": "0.005 + 2*exp(-((t - 100)/0.1)^2)", "by": "none"}
SPIKED = {"pdf": "0.9*exp(-t/10)/10 + 0.1*phi((t - 200)/0.05)/0.05", "support": "0, inf", "by": "none"}


@pytest.mark.parametrize(
    ("claim", "law", "status"),
    [
        ("hazard is constant", BUMPED, "false"),
        ("survival(150) = exp(-0.75)", BUMPED, "false"),
        ("survival(150) = exp(-0.75 - 0.2*sqrt(pi))", BUMPED, "checked"),
        ("mean = 301.8", {"pmf": "0.9*2^(-t) + 0.1*phi((t - 3000)/3)/3", "by": "none"}, "checked"),
        pytest.param(
            "pdf is decreasing", {"pmf": "0.9*2^(-t) + 0.1*phi((t - 3000)/3)/3", "by": "none"}, "false", marks=slow
        ),
        ("pdf is decreasing", SPIKED, "false"),
        ("mean = 0.9*10 + 0.1*200", SPIKED, "checked"),
    ],
)
def test_a_narrow_bump_counts_in_a_claim(claim, law, status):
    assert derive.check(claim=claim, **law).status == status
