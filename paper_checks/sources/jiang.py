"""Jiang, Ji and Xiao (2003)."""

import math
from functools import cache, partial
from typing import Any

import derive
import numeric
from paper_checks.claims import Claim, fact, figure, holds, misprint
from paper_checks.family import Family
from paper_checks.judges import Finding
from paper_checks.sources.families import STACY, WEIBULL, weibull_like

LOGNORMAL = Family("lognormal", {"sigma": "σ", "scale": "exp(μ)"}, "Φ((μ - log(t))/σ)", grid={"μ": (0, -1, 2)})
INVERSE = Family(
    "inverse-weibull",
    {"shape": "β", "scale": "α"},
    "-expm1(-(α/t)^β)",
    {"P": "moment(1)*hazard(turn())"},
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
_VALUES = (0.3, 1.0, 4.0)


def _law(model: str, shape: float) -> Any:
    return numeric.law(derive.load(model), **{_SHAPE[model]: shape})


@cache
def _critical(model: str) -> Any:
    return numeric.critical_values(_law(model, 1.5))


@cache
def _bearings() -> numeric.Fit:
    return numeric.fit(derive.load("lognormal"), BEARINGS)


def _intensities(model: str, power: int) -> list[float]:
    return [numeric.average_intensity(_law(model, shape)) * shape**power for shape in _VALUES]


def _trend(law: Any, wanted: str) -> Finding:
    found = numeric.quasi_trend(law).verdict
    return Finding(found == wanted, f"it is {found}")


def _trends(where: str, model: str, letter: str, *values: float, falling: bool) -> list[Claim]:
    """At a value under, between and over the critical ones."""
    names = ["quasi-increasing", "quasi-constant", "quasi-decreasing"][:: 1 if falling else -1]

    def find(value: float, name: str) -> Finding:
        return _trend(_law(model, value), name)

    return [
        fact(where, f"the hazard is {name} at {letter} = {value:g}", partial(find, value, name), model)
        for value, name in zip(values, names, strict=True)
    ]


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
    figure("3, eq. 6", "σ L0 at σ = 0.3, 1 and 4", "1.2434, 1.2434, 1.2434", partial(_intensities, "lognormal", 1), "lognormal"),
    figure(
        "3, eq. 7",
        "L0/β at β = 0.3, 1 and 4",
        "0.7218, 0.7218, 0.7218",
        partial(_intensities, "inverse-weibull", -1),
        "inverse-weibull",
    ),
    holds("4.2, lognormal", LOGNORMAL, "moment(1)*hazard(turn()) > 1"),
    holds("4.2, inverse Weibull", INVERSE, "P > 1 if β > 1"),
    figure("4.4.1", "σ1", "1.2434", lambda: _critical("lognormal").unit_intensity, "lognormal"),
    figure("4.4.1", "σ2", "0.8894", lambda: _critical("lognormal").flattest, "lognormal"),
    figure("4.4.1", "P(σ2)", "1.3471", lambda: _critical("lognormal").least_peakedness, "lognormal"),
    *_trends("4.4.1", "lognormal", "σ", 0.8, 1, 1.3, falling=True),
    figure("4.4.2", "β1", "1.3854", lambda: _critical("inverse-weibull").unit_intensity, "inverse-weibull"),
    figure("4.4.2", "β2", "1.9379", lambda: _critical("inverse-weibull").flattest, "inverse-weibull"),
    figure("4.4.2", "P(β2)", "2.0713", lambda: _critical("inverse-weibull").least_peakedness, "inverse-weibull"),
    *_trends("4.4.2", "inverse-weibull", "β", 1.3, 1.6, 2, falling=False),
    holds("4.4.2, a", INVERSE, "moment(2) = inf if β <= 2"),
    holds("4.4.2, a", INVERSE, "moment(2) < inf if β > 2"),
    figure(
        "4.4.3",
        "μ, σ",
        "4.15, 0.522",
        lambda: (math.log(_bearings().estimates["scale"]), _bearings().estimates["sigma"]),
        "lognormal",
    ),
    fact("4.4.3", "the bearings are quasi-increasing", lambda: _trend(_bearings().law, "quasi-increasing"), "lognormal"),
]
