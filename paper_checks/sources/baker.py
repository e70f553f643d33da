"""Baker (2019): the method, the new distributions and the appendix."""

from dataclasses import replace

import numpy as np
from scipy import stats

import derive
import numeric
from paper_checks.claims import fact, holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.judges import Finding
from paper_checks.sources.families import BURR, EXTENSION, MIXTURE, MUDHOLKAR, ODD, STACY

# S, f and m are the parent's survival function, pdf and mean. The paper's λ is a term, since ξ is the parameter here.
WEIBULL = Family(
    "lambda-weibull",
    {"shape": "β", "scale": "1/α", "xi": "ξ"},
    "S - (α*t)^(1/ξ)*Γ(1 - 1/(β*ξ), (α*t)^β)",
    {
        "λ": "1 - β + 1/ξ",
        "S": "exp(-(α*t)^β)",
        "f": "α*β*(α*t)^(β - 1)*S",
        "m": "Γ(1 + 1/β)/α",
        "u": "β*(α*t)^(β + λ - 1)",
        "v": "Γ((1 - λ)/β, (α*t)^β)/β",
    },
)
# Section 3 sets α = 1, and writes the parent's pdf as -t^(β - 1) times the slope of v0.
UNIT = replace(WEIBULL, domain="α = 1").using(
    u="t^(β + λ - 1)", v="Γ((1 - λ)/β, t^β)", dv0="-β*exp(-t^β)", dv="dv0/t^λ", gap="-ξ*t*pdf(t)"
)
EXPONENTIAL = Family(
    "lambda-weibull",
    {"shape": "1", "scale": "1/α", "xi": "ξ"},
    "exp(-α*t) - (α*t)^λ*Γ(1 - λ, α*t)",
    {"λ": "1/ξ", "A": "moment(2)/moment(1)^2 - 1"},
)
EXPONENTIAL_FORMS = replace(EXPONENTIAL, model="lambda-exponential")
GAMMA = Family(
    "lambda-gamma",
    {"shape": "β", "scale": "1/α", "xi": "ξ"},
    "S - (α*t)^(1/ξ)*Γ(1 - λ, α*t)/Γ(β)",
    {"λ": "1 - β + 1/ξ", "S": "Γ(β, α*t)/Γ(β)"},
)
LOGNORMAL = Family(
    "lambda-lognormal",
    {"sigma": "σ", "scale": "exp(μ)", "xi": "ξ"},
    "S - t^λ*exp(-μ*λ + λ^2*σ^2/2)*Φ(-(log(t) - μ + λ*σ^2)/σ)",
    {"λ": "1/ξ", "S": "Φ(-(log(t) - μ)/σ)", "f": "-diff(S, t)", "v": "pdf(t)/(λ*t^(λ - 1))"},
    grid={"μ": (0, -1, 2), "σ": (0.1, 0.25, 0.5, 1, 1.5, 2)},
)
# One model serves for the whole appendix: β = 1 gives the exponentiated exponential, and κ = 1 the Weibull.
CDF_POWER = Family(
    "cdf-power-exponentiated-weibull",
    {"shape": "β", "nu": "κ", "scale": "1/α", "lam": "λ"},
    "1 - F + F*log(F)*exprel((λ - 1)*log(F))",
    {"F": "(1 - exp(-(α*t)^β))^κ", "f": "α*β*κ*(α*t)^(β - 1)*exp(-(α*t)^β)*F^(1 - 1/κ)"},
    let={"α": "1/scale", "β": "shape", "κ": "nu", "λ": "lam"},
)
SURVIVAL_POWER = Family(
    "survival-power-weibull",
    {"shape": "β", "scale": "1/α", "lam": "λ"},
    "S - S*log(S)*exprel((λ - 1)*log(S))",
    {"S": "exp(-(α*t)^β)", "f": "α*β*(α*t)^(β - 1)*S"},
)
# An example of eqs. 1 and 2 in which u is no power.
OTHER_U = Family(
    "exponential",
    {"scale": "1/α"},
    "exp(-α*t) - u*v",
    {"u": "exp(α*t) - 1", "v": "-log(1 - exp(-α*t)) - exp(-α*t)"},
    request={"u": "exp(t/scale) - 1"},
)
DHILLON = replace(EXTENSION, domain="λ = 1/β")
LOGISTIC = replace(ODD, domain="α = 1")
BISSINGER = Family(
    "lambda-geometric",
    {"scale": "-1/log(r)", "xi": "1"},
    "sum(p(j)*(1 - t/j), j, t + 1, 1000)",
    {"p": "(1 - r)*r^(t - 1)"},
    grid={"r": (0.1, 0.5, 0.9)},
    discrete=True,
)

LAI_LETTERS = "Here α is the shape and β the scale."
_DRAWS = 100_000


def _follows(sample: np.ndarray, **parameters: float) -> Finding:
    p_value = stats.kstest(sample, numeric.law(derive.load("lambda-weibull"), **parameters).cdf).pvalue
    return Finding(bool(p_value > 0.001), f"{_DRAWS:,} draws pass a Kolmogorov-Smirnov test with p = {p_value:.2f}")


def _flawed_draws() -> Finding:
    rng, shape, lam = np.random.default_rng(1), 2.5, -0.75
    flaws = rng.random(_DRAWS) ** (1 / (shape + lam - 1))
    return _follows(flaws * rng.weibull(shape, _DRAWS), shape=shape, xi=1 / (shape + lam - 1))


def _exponential_draws() -> Finding:
    (first, second), rate, xi = np.random.default_rng(2).random((2, _DRAWS)), 0.4, 0.6
    return _follows(-(first**xi) * np.log(second) / rate, shape=1, scale=1 / rate, xi=xi)


CLAIMS = [
    holds("1, Dhillon", DHILLON, "hazard is increasing if α > 1", note=LAI_LETTERS),
    holds("1, Dhillon", DHILLON, "hazard is bathtub if α < 1", note=LAI_LETTERS),
    holds("1, Dhillon", DHILLON, "hazard is never decreasing", note=LAI_LETTERS),
    holds("1, Weibull mixtures", MIXTURE, "hazard is never bathtub", note=LAI_LETTERS),
    refuted(
        "1, Chen",
        EXTENSION,
        "hazard can be increasing, decreasing and bathtub",
        instead="hazard(t) -> inf as t -> inf",
        note="Chen's hazard always rises in the end, as Dhillon's does.",
    ),
    holds("1, logistic-exponential", LOGISTIC, "hazard can be unimodal, bathtub and constant", note=LAI_LETTERS),
    holds("1, logistic-exponential", LOGISTIC, "hazard(t) -> θ/β as t -> inf", note=LAI_LETTERS),
    holds("1, q-Weibull with q < 1", MUDHOLKAR, "hazard can be increasing and bathtub", note=LAI_LETTERS),
    holds("1, q-Weibull with q > 1", BURR, "hazard can be decreasing", note=LAI_LETTERS),
    holds("1, generalized gamma", STACY, "hazard can be increasing, decreasing, bathtub and unimodal", note=LAI_LETTERS),
    holds("2, eq. 1", WEIBULL, "pdf(t) = v*diff(u, t)"),
    holds("2, eq. 1", OTHER_U, "pdf = v*α*exp(α*t)"),
    holds("2, eq. 1, example", EXPONENTIAL, "pdf(t) = integral(exp(-x)/sqrt(x), x, t, inf)/(2*sqrt(t)) if α = 1, ξ = 2"),
    holds("2, eq. 2", WEIBULL, "survival = S - u*v"),
    holds("2, eq. 2", OTHER_U, "survival = exp(-α*t) - u*v"),
    holds("2, dominance", WEIBULL, "survival(t) < S"),
    holds("2, eq. 3", WEIBULL, "moment(1) = m - integral(u*v, t, 0, inf)"),
    holds("2, smearing to the left", WEIBULL, "cdf(t) = 1 - S + integral(f(x)*u/u(x), x, t, inf)"),
    holds("2, smearing to the right", SURVIVAL_POWER, "survival(t) = S + integral(f(x)*(S/S(x))^λ, x, 0, t)"),
    holds("2, shapes from an IFR parent", WEIBULL, "hazard can be increasing, bathtub and modified-bathtub if β > 1"),
    holds("2, eq. 4", CDF_POWER, "pdf = λ/(λ - 1)*(1 - F^(λ - 1))*f"),
    holds("2, eq. 5", CDF_POWER, "cdf = (λ*F - F^λ)/(λ - 1)"),
    holds("2, eq. 6", CDF_POWER, "cdf(t) = (1 - log(F))*F if λ = 1"),
    holds("2, eq. 6", CDF_POWER, "pdf(t) = log(1/F)*f if λ = 1"),
    holds("2, limit", CDF_POWER, "cdf(t) -> F as λ -> inf"),
    misprint(
        "2, left to right, u",
        SURVIVAL_POWER,
        "(survival(t) - S)/S^λ = (S^(λ - 1) - 1)/(λ - 1) if λ != 1",
        ("S^(λ - 1)", "S^(1 - λ)"),
        note="The left side is u, by eq. 2. The survival function that follows it is right.",
    ),
    holds("2, left to right", SURVIVAL_POWER, "survival = (λ*S - S^λ)/(λ - 1)"),
    holds("2, left to right", SURVIVAL_POWER, "survival(t) = (1 - log(S))*S if λ = 1"),
    holds("2, left to right", SURVIVAL_POWER, "survival(t) > S"),
    holds("3, eq. 7", UNIT, "pdf(t) = (β + λ - 1)*t^(β + λ - 2)*v"),
    misprint(
        "3.1, before eq. 8",
        UNIT,
        "moment(n) = -(β + λ - 1)*integral(t^(β - 2 + λ + n)*v, t, 0, inf)",
        ("-(β + λ - 1)", "(β + λ - 1)"),
    ),
    misprint(
        "3.1, eq. 8, middle",
        UNIT,
        "moment(n) = (β - 1 + λ)/(β - 1 + λ + n)*integral(t^(β - 1 + λ + n)*dv, t, 0, inf)",
        ("*dv", "*(-dv)"),
        note="dv is v′. The minus sign belongs here, and not in the line before. The result is right.",
    ),
    holds("3.1, eq. 8", WEIBULL, "moment = (β - 1 + λ)/(β - 1 + λ + k)*Γ(1 + k/β)/α^k"),
    holds("3.1, eq. 8", GAMMA, "moment = (β - 1 + λ)/(β - 1 + λ + k)*Γ(β + k)/Γ(β)/α^k"),
    holds("3.1, eq. 8", LOGNORMAL, "moment = λ/(λ + k)*exp(k*μ + k^2*σ^2/2)"),
    holds("3.1, MRL", WEIBULL, "mrl(t) = integral(pdf(x)*(x - t), x, t, inf)/survival(t)"),
    *(
        holds("3.1, eq. 9", family, "mrl(t) = (β + λ - 1)/(β + λ)*S/survival(t)*mrl(t, ξ=0) - t/(β + λ)")
        for family in (WEIBULL, GAMMA)
    ),
    holds("3.2, before eq. 10", UNIT, "pdf(t) = -(β + λ - 1)*t^(β + λ - 2)*integral(dv0(x)/x^λ, x, t, inf)"),
    holds("3.2, eq. 10", UNIT, "pdf(t) = -integral((β + λ - 1)*(t/ω)^(β - 1)*dv0(t/ω)/ω*ω^(β + λ - 2), ω, 0, 1)"),
    holds("3.2, mixture", WEIBULL, "pdf(t) = integral(f(t/ω)/ω*diff(ω^(β + λ - 1), ω), ω, 0, 1)"),
    fact("3.2, random numbers", "U^(1/(β + λ - 1)) times a parent life has the new law", _flawed_draws, WEIBULL.model),
    holds("3.2, tail", WEIBULL, "hazard(t) -> hazard(t, ξ=0) as t -> inf"),
    holds("3.2, tail", WEIBULL, "mrl(t) -> mrl(t, ξ=0) as t -> inf"),
    holds("3.2, limit", UNIT, "survival(t) - S = t^(β + λ - 1)*integral(dv0(x)/x^λ, x, t, inf)"),
    holds("3.2, limit", UNIT, "survival(t) - S = gap"),
    misprint(
        "3.2, limit, first term",
        UNIT,
        "gap/t^(β - 1) -> -t*dv0/(λ - 1) as ξ -> 0",
        ("-t*dv0", "t*dv0"),
        note="The left side is t^λ times the integral that is expanded. dv0 is the text's v′.",
    ),
    misprint(
        "3.2, limit, second term",
        UNIT,
        "gap - t^β*dv0/(λ - 1) -> -t^β*diff(dv0, t)/((λ - 1)*(λ - 2)) as ξ -> 0",
        ("-t^β*diff", "t^(β + 1)*diff"),
        note="The left side is the difference of the survival functions, less its first term. The limit is unaffected.",
    ),
    *(holds("3.2, limit", family, "survival(t) -> S as ξ -> 0") for family in (WEIBULL, GAMMA, LOGNORMAL)),
    *(holds("3.2, modes", family, "pdf is decreasing or unimodal") for family in (WEIBULL, GAMMA, LOGNORMAL)),
    holds("3.3", WEIBULL, "hazard(2*t)/hazard(t) -> 2^(β + λ - 2) as t -> 0 if λ < 1"),
    misprint(
        "3.3, v for small t",
        UNIT,
        "ξ*pdf(t)/t^(β + λ - 2) -> dv0(0)*t^(1 - λ)/(λ - 1) as t -> 0 if λ > 1",
        ("dv0(0)", "-dv0(0)"),
        note="The left side is v, by eq. 7. The hazard that follows has the right sign.",
    ),
    holds("3.3", UNIT, "hazard(t) -> -(β + λ - 1)/(λ - 1)*t^(β - 1)*dv0(0) as t -> 0 if λ > 1"),
    *(holds("3.3", family, "hazard is never bathtub if λ > 1") for family in (WEIBULL, GAMMA)),
    misprint(
        "3.3, lognormal",
        LOGNORMAL.using(β="1"),
        "hazard(2*t)/hazard(t) -> 2^(β + λ - 1) as t -> 0",
        ("β + λ - 1", "β + λ - 2"),
        note="This tests the power of t in the initial hazard. The paper's next sentence has it right.",
    ),
    *(
        holds("3.3", family, "hazard starts decreasing if β + λ < 2", note="We read DFR as initially DFR.")
        for family in (WEIBULL, GAMMA, LOGNORMAL.using(β="1"))
    ),
    holds("3.3, Weibull parent", WEIBULL, "hazard is bathtub if β > 1, β + λ < 2"),
    refuted(
        "3.3, gamma parent",
        GAMMA,
        "hazard is bathtub if β > 1, β + λ < 2",
        at="α = 1, β = 1.5, ξ = 2",
        instead="hazard is bathtub if β > 2, β + λ < 2",
        note="The claim is for any IFR parent. Section 5.3 itself finds this case DFR.",
    ),
    holds("4, mean", WEIBULL, "mean = (β - 1 + λ)/(β + λ)*m"),
    holds("4, gain", WEIBULL, "(m - moment(1))/moment(1) = ξ"),
    holds("4, loss", WEIBULL, "(m - moment(1))/m = ξ/(ξ + 1)"),
    holds("4, small ξ", WEIBULL, "hazard can be increasing if ξ < 1/2"),
    holds("5.1, u and v", WEIBULL, "f = -u*(-α*exp(-(α*t)^β)/(α*t)^λ)"),
    holds("5.1, v", WEIBULL, "v = integral(α*exp(-(α*x)^β)/(α*x)^λ, x, t, inf)"),
    misprint(
        "5.1, pdf",
        WEIBULL,
        "pdf = α*(β + 1 - λ)*(α*t)^(β + λ - 2)*Γ((1 - λ)/β, (α*t)^β)",
        ("β + 1 - λ", "β + λ - 1"),
    ),
    holds("5.1, survival", WEIBULL, "survival = exp(-(α*t)^β) - (α*t)^(β + λ - 1)*Γ((1 - λ)/β, (α*t)^β)"),
    holds("5.1, Figure 1", WEIBULL, "hazard is bathtub if β = 2.5, ξ > 1"),
    holds("5.2, pdf", EXPONENTIAL_FORMS, "pdf = α*λ*(α*t)^(λ - 1)*Γ(1 - λ, α*t)"),
    holds("5.2, survival", EXPONENTIAL_FORMS, "survival = exp(-α*t) - (α*t)^λ*Γ(1 - λ, α*t)"),
    holds("5.2, moments", EXPONENTIAL_FORMS, "moment = α^-k*λ*Γ(k + 1)/(λ + k)"),
    holds("5.2, mean", EXPONENTIAL_FORMS, "mean = λ/(λ + 1)/α"),
    holds("5.2, variance", EXPONENTIAL_FORMS, "variance = α^-2*λ*(λ^2 + 2*λ + 2)/((λ + 1)^2*(λ + 2))"),
    holds("5.2, moment estimator", EXPONENTIAL, "λ = (2/(A - 1))/(1 + sqrt(1 + 2/(A - 1)))"),
    holds("5.2, moment estimator", EXPONENTIAL, "α = λ/((λ + 1)*moment(1))"),
    holds("5.2, moment estimator", EXPONENTIAL, "A > 1"),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard(t) -> 1/(1 - ξ) as t -> 0 if α = 1, ξ < 1", note="We take α = 1."),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard is decreasing"),
    holds(
        "5.2, Figure 2",
        EXPONENTIAL,
        "hazard(t) -> -α*(log(α*t) + euler) as t -> 0 if ξ = 1",
        note="This implies the printed -α ln(αt), which is approached too slowly to be seen.",
    ),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard(t) -> inf as t -> 0 if ξ > 1"),
    fact("5.2, random numbers", "-U^ξ ln(V)/α has the λ-exponential law", _exponential_draws, WEIBULL.model),
    holds("5.2, tail", EXPONENTIAL, "hazard(t) -> α as t -> inf"),
    holds("5.2, λ = 1/2", EXPONENTIAL, "Γ(1/2, α*t) = 2*sqrt(pi)*Φ(-sqrt(2*α*t))"),
    holds("5.2, λ = 1/2", EXPONENTIAL, "pdf(t) = α*sqrt(pi)*(α*t)^(-1/2)*Φ(-sqrt(2*α*t)) if ξ = 2"),
    holds("5.3, v", GAMMA, "integral(α*exp(-α*x)/(Γ(β)*(α*x)^λ), x, t, inf) = Γ(1 - λ, α*t)/Γ(β)"),
    holds("5.3, pdf", GAMMA, "pdf = α*(β + λ - 1)*(α*t)^(β + λ - 2)*Γ(1 - λ, α*t)/Γ(β)"),
    holds("5.3, survival", GAMMA, "survival = Γ(β, α*t)/Γ(β) - (α*t)^(β + λ - 1)*Γ(1 - λ, α*t)/Γ(β)"),
    refuted(
        "5.3, Figure 3",
        GAMMA,
        "hazard is increasing if β = 1.5, ξ < 0.9",
        at="α = 1, ξ = 0.5",
        instead="hazard is unimodal if β = 1.5, ξ < 1",
        note="The text says ξ < 1, and sets ξ = 0.9 apart. For small ξ the fall is slight, and comes after the figure ends.",
    ),
    holds("5.3, Figure 3", GAMMA, "hazard is decreasing if β = 1.5, ξ > 1"),
    holds("5.3, Figure 3", GAMMA, "hazard is unimodal if β = 1.5, ξ = 0.9"),
    misprint(
        "5.4, lognormal pdf",
        LOGNORMAL,
        "f = 1/x*exp(-(log(t) - μ)^2/(2*σ^2))/sqrt(2*pi*σ^2)",
        ("1/x", "1/t"),
    ),
    misprint(
        "5.4, v",
        LOGNORMAL,
        "v = integral(x^(-λ - 1)*exp(-(log(t) - μ)^2/(2*σ^2)), x, t, inf)/sqrt(2*pi*σ^2)",
        ("log(t)", "log(x)"),
    ),
    misprint(
        "5.4, change of variable",
        LOGNORMAL.using(w="exp(-(t - μ)^2/(2*σ^2) - λ*t)/sqrt(2*pi*σ^2)"),
        "f/t^λ = w(exp(t))*diff(exp(t), t)",
        ("exp(t)", "log(t)"),
        at="μ = 0, σ = 1, ξ = 1, t = 1",
        note="w is the integrand in y. The text has y = exp(x) for y = ln x.",
    ),
    holds("5.4, v", LOGNORMAL, "v = exp(-μ*λ + λ^2*σ^2/2)*Φ(-(log(t) - μ + λ*σ^2)/σ)"),
    holds("5.4, pdf", LOGNORMAL, "pdf = λ*t^(λ - 1)*exp(-μ*λ + λ^2*σ^2/2)*Φ(-(log(t) - μ + λ*σ^2)/σ)"),
    holds("5.4, survival", LOGNORMAL, "survival = S - t^λ*exp(-μ*λ + λ^2*σ^2/2)*Φ(-(log(t) - μ + λ*σ^2)/σ)"),
    holds("5.4, survival", LOGNORMAL, "survival = S - exp(λ*(log(t) - μ + λ*σ^2/2))*Φ(-(log(t) - μ + λ*σ^2)/σ)"),
    holds("5.4, Figure 4", LOGNORMAL, "hazard is unimodal if ξ <= 1"),
    refuted(
        "5.4, Figure 4",
        LOGNORMAL,
        "hazard is decreasing if ξ > 1",
        at="μ = 0, σ = 0.5, ξ = 2",
        instead="hazard is decreasing or reflected-n if ξ > 1",
    ),
    holds("5.4, λ = 1", LOGNORMAL, "hazard(t) -> exp(-μ + σ^2/2) as t -> 0 if ξ = 1"),
    holds(
        "5.5, Bissinger",
        BISSINGER,
        "pdf(t) = sum(p(j)/j, j, t, 1000)",
        note="The parent is geometric on 1, 2, ..., and t is the paper's i + 1.",
    ),
    holds("5.5, Bissinger", BISSINGER, "pdf(t + 1) < pdf(t)", at="t = 1"),
    holds("6, initial hazard", WEIBULL, "hazard starts decreasing if β > 1, ξ > 1"),
    holds("8", WEIBULL, "hazard(t) > hazard(t, ξ=0) if β = 2.5, ξ < 1, t = 0.1/α"),
    holds("appendix, parent's pdf", CDF_POWER, "diff(F, t) = α*κ*exp(-α*t)*(1 - exp(-α*t))^(κ - 1) if β = 1"),
    holds("appendix, cdf", CDF_POWER, "cdf(t) = (λ*(1 - exp(-α*t))^κ - (1 - exp(-α*t))^(λ*κ))/(λ - 1) if β = 1, λ != 1"),
    holds("appendix, pdf", CDF_POWER, "pdf(t) = λ/(λ - 1)*f - diff(F^λ, t)/(λ - 1) if β = 1, λ != 1"),
    holds(
        "appendix, pdf at λ = 1",
        CDF_POWER,
        "pdf(t) = -α*κ^2*exp(-α*t)*(1 - exp(-α*t))^(κ - 1)*log(1 - exp(-α*t)) if β = 1, λ = 1",
    ),
    misprint(
        "appendix, cdf at λ = 1",
        CDF_POWER,
        "cdf(t) = (1 - exp(-α*t))^κ + κ*(1 - exp(-α*t))^κ*log(1 - exp(-α*t)) if β = 1, λ = 1",
        ("+ κ", "- κ"),
    ),
    holds("appendix, limit", CDF_POWER, "pdf(t) -> f as λ -> inf if β = 1"),
    holds("appendix, tail", CDF_POWER, "hazard(t) -> 2*α as t -> inf if β = 1"),
    holds("appendix, shape", CDF_POWER, "hazard is bathtub if β = 1, κ > 1, λ*κ < 1"),
    holds(
        "appendix, Weibull cdf",
        CDF_POWER,
        "cdf(t) = (λ*(1 - exp(-(α*t)^β)) - (1 - exp(-(α*t)^β))^λ)/(λ - 1) if κ = 1, λ != 1",
    ),
    holds(
        "appendix, Weibull pdf",
        CDF_POWER,
        "pdf(t) = α*β*λ*(1 - (1 - exp(-(α*t)^β))^(λ - 1))*(α*t)^(β - 1)*exp(-(α*t)^β)/(λ - 1) if κ = 1, λ != 1",
    ),
    holds("appendix, Weibull shape", CDF_POWER, "hazard starts decreasing if κ = 1, β*λ < 1"),
    holds("appendix, Weibull shape", CDF_POWER, "hazard is bathtub if κ = 1, β*λ < 1, β > 1"),
    holds("appendix, Weibull tail", CDF_POWER, "hazard(t) -> 2*α*β*(α*t)^(β - 1) as t -> inf if κ = 1"),
]
