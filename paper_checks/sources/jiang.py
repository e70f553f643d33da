"""Jiang, Ji and Xiao (2003)."""

import math
from functools import cache
from typing import Any

import derive
import numeric
from paper_checks.claims import Claim, fact, figure, holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.figures import Finding
from paper_checks.sources.families import STACY, WEIBULL, weibull_like

LOGNORMAL = Family("lognormal", {"sigma": "σ", "scale": "exp(μ)"}, "Φ((μ - log(t))/σ)", ranges={"μ": "real"})
INVERSE = Family(
    "inverse-weibull",
    {"shape": "β", "scale": "α"},
    "-expm1(-(α/t)^β)",
    # L0 is eq. 4. It leaves out the first 1e-15 of the lives, where the second opinion runs out of digits.
    {"P": "moment(1)*hazard(turn())", "L0": "integral(t*hazard(t)/cumhazard(t)*pdf(t), t, quantile(10^-15), inf)"},
)
OTHERS = {
    "inverse Gaussian": weibull_like(
        "inverse-gaussian", "Φ(-sqrt(α*β/t)*(t/β - 1)) - exp(2*α)*Φ(-sqrt(α*β/t)*(t/β + 1))"
    ),
    "Birnbaum-Saunders": weibull_like("birnbaum-saunders", "Φ((sqrt(β/t) - sqrt(t/β))/α)"),
    "inverted gamma": weibull_like("inverse-gamma", "lowergamma(α, β/t)/Γ(α)"),
}
GAMMA = STACY.using(L="t*hazard(t)/cumhazard(t)")
# Table 1: the lives of 23 ball bearings in millions of revolutions, from Dumonceaux and Antle (1973).
BEARINGS = (
    *(17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.48, 51.84, 51.96, 54.12, 55.56, 67.80),
    *(68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.40),
)
_SHAPE = {"lognormal": "sigma", "inverse-weibull": "shape"}


def _law(model: str, shape: float) -> Any:
    return numeric.law(derive.load(model), **{_SHAPE[model]: shape})


@cache
def _critical(model: str) -> Any:
    return numeric.critical_values(_law(model, 1.5))


@cache
def _bearings() -> numeric.Fit:
    return numeric.fit(derive.load("lognormal"), BEARINGS)


def _intensities() -> list[float]:
    return [numeric.average_intensity(_law("lognormal", sigma)) * sigma for sigma in (0.3, 1.0, 4.0)]


def _trend(law: Any, wanted: str) -> Finding:
    found = numeric.quasi_trend(law).verdict
    return Finding(found == wanted, f"it is {found}")


def _trend_at(where: str, model: str, letter: str, value: float, name: str) -> Claim:
    return fact(where, f"the hazard is {name} at {letter} = {value:g}", lambda: _trend(_law(model, value), name), model)


CLAIMS = [
    holds("1, lognormal", LOGNORMAL, "hazard is unimodal"),
    holds("1, inverse Weibull", INVERSE, "hazard is unimodal"),
    *(holds(f"1, {name}", family, "hazard is unimodal") for name, family in OTHERS.items()),
    holds("3, eq. 3", GAMMA, "L = t*pdf(t)/(-survival(t)*log(survival(t)))"),
    holds("3, constant hazard", GAMMA, "L = 1 if α = 1, c = 1"),
    holds("3, increasing hazard", GAMMA, "L > 1 if α >= 1, α*c > 1"),
    holds("3, decreasing hazard", GAMMA, "L < 1 if α <= 1, α*c < 1"),
    holds("3, Weibull", WEIBULL, "t*hazard(t)/cumhazard(t) = α", note="Here α is the shape."),
    holds("3, eq. 5, lognormal", LOGNORMAL, "cdf = Φ((log(t) - μ)/σ)"),
    misprint("3, eq. 5, inverse Weibull", INVERSE, "cdf = exp(-(α*t)^β)", ("α*t", "α/t")),
    figure("3, eq. 6", "σ L0 at σ = 0.3, 1 and 4", "1.2434, 1.2434, 1.2434", _intensities, "lognormal"),
    refuted(
        "3, eq. 7",
        INVERSE,
        "round(L0/β, 4) = 0.7218",
        at="α = 1, β = 1",
        instead="round(L0/β, 4) = 1.2577",
        note="L0 is eq. 4. The same integral gives the lognormal's constant as printed.",
        matters="The inverse Weibull's constant is 1.2577, not 0.7218, so its hazard is quasi-constant from "
        "β = 0.7951, not from 1.3854.",
    ),
    holds("4.2, lognormal", LOGNORMAL, "moment(1)*hazard(turn()) > 1"),
    holds("4.2, inverse Weibull", INVERSE, "P > 1 if β > 1"),
    figure("4.4.1", "σ1", "1.2434", lambda: _critical("lognormal").unit_intensity, "lognormal"),
    figure("4.4.1", "σ2", "0.8894", lambda: _critical("lognormal").flattest, "lognormal"),
    figure("4.4.1", "P(σ2)", "1.3471", lambda: _critical("lognormal").least_peakedness, "lognormal"),
    _trend_at("4.4.1", "lognormal", "σ", 0.8, "quasi-increasing"),
    _trend_at("4.4.1", "lognormal", "σ", 1, "quasi-constant"),
    _trend_at("4.4.1", "lognormal", "σ", 1.3, "quasi-decreasing"),
    refuted(
        "4.4.2, β1",
        INVERSE,
        "round(L0, 3) = 1 if α = 1, β = 1.3854",
        instead="round(L0, 3) = 1 if α = 1, β = 0.7951",
        note="This follows from eq. 7. The quasi-constant range starts at 0.7951, and is wider than printed.",
    ),
    figure(
        "4.4.2",
        "β2",
        "1.9379",
        lambda: _critical("inverse-weibull").flattest,
        "inverse-weibull",
        differs="The minimum is so flat that P is the same to seven digits at both.",
    ),
    figure("4.4.2", "P(β2)", "2.0713", lambda: _critical("inverse-weibull").least_peakedness, "inverse-weibull"),
    _trend_at("4.4.2", "inverse-weibull", "β", 0.7, "quasi-decreasing"),
    _trend_at("4.4.2", "inverse-weibull", "β", 1.6, "quasi-constant"),
    _trend_at("4.4.2", "inverse-weibull", "β", 2, "quasi-increasing"),
    holds("4.4.2, a", INVERSE, "moment(2) = inf if β <= 2"),
    holds("4.4.2, a", INVERSE, "moment(2) < inf if β > 2"),
    figure(
        "4.4.3",
        "μ, σ",
        "4.15, 0.522",
        lambda: (math.log(_bearings().estimates["scale"]), _bearings().estimates["sigma"]),
        "lognormal",
    ),
    fact(
        "4.4.3", "the bearings are quasi-increasing", lambda: _trend(_bearings().law, "quasi-increasing"), "lognormal"
    ),
]
