"""Lai (2014), chapter 1: the Weibull distribution."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize, stats

import derive
import numeric
from paper_checks.claims import fact, figure, holds, misprint
from paper_checks.figures import Finding
from paper_checks.sources.families import WEIBULL, weibull_like

# Eq. 1.6 has λ for β^-α.
RATE = WEIBULL.using(λ="β^-α")
MOMENTS = WEIBULL.using(
    m="moment(1)",
    μ2="moment(2) - m^2",
    φ="integral(survival(x), x, 0, quantile(t))",
)
SHIFTED = weibull_like("shifted-weibull", "exp(-z)", {"loc": "τ"}, support=("τ", "inf")).using(
    z="((t - τ)/β)^α", m="moment(1)", mode="β*((α - 1)/α)^(1/α) + τ"
)
# Sr is the survival function of the r-th of n lives, and ω(k) is the book's ω to the k.
RANKED = replace(SHIFTED, domain="r <= n").using(
    Sr="sum(binomial(n, j)*cdf(t)^j*survival(t)^(n - j), j, 0, r - 1)",
    C="factorial(n)/(factorial(r - 1)*factorial(n - r))",
    ω="C*Γ(1 + t/α)*sum((-1)^j*binomial(r - 1, j)/(n - r + j + 1)^(1 + t/α), j, 0, r - 1)",
)
TIMES = np.array([15, 32, 61, 67, 75, 116, 148, 178, 181, 183.0])  # section 1.3.4
_FAILED = 7  # of those, for a censored sample


def _weibull(shape: float) -> Any:
    return numeric.law(derive.load("weibull"), shape=shape)


def _standardised(shape: float, order: int) -> float:
    law = _weibull(shape)
    central = sum(math.comb(order, k) * law.moment(k) * (-law.mean()) ** (order - k) for k in range(order + 1))
    return float(central / law.var() ** (order / 2))


def _least_kurtosis() -> tuple[float, float]:
    least = optimize.minimize_scalar(_standardised, bounds=(2, 6), args=(4,), method="bounded").fun
    return least, _standardised(3.35, 4)


def _likelihood_equations() -> Finding:
    times = np.minimum(TIMES, TIMES[_FAILED - 1])
    fit = numeric.fit(derive.load("weibull"), stats.CensoredData(times[:_FAILED], right=times[_FAILED:]))
    α, β, logs = fit.estimates["shape"], fit.estimates["scale"], np.log(times)
    total, failures = np.sum(times**α), logs[:_FAILED].sum()
    residuals = [
        _FAILED * (math.log(α) - α * math.log(β)) + (α - 1) * failures - total / β**α - fit.loglik,
        times**α @ logs / total - 1 / α - failures / _FAILED,
        (total / _FAILED) ** (1 / α) / β - 1,
    ]
    true = bool(np.abs(residuals).max() < 1e-6)
    verb = "meets" if true else "misses"
    return Finding(true, f"a fit to the times of 1.3.4, censored at the 7th, {verb} them to 1e-6")


def _line(shares: np.ndarray) -> tuple[float, float]:
    """Each height is the log of the unit exponential's quantile."""
    line = stats.linregress(np.log(TIMES), np.log(_weibull(1).ppf(shares)))
    return line.intercept, line.slope


CLAIMS = [
    holds("1.1, eq. 1.1", WEIBULL, "hazard(t) = pdf(t)/(1 - cdf(t))"),
    holds("1.1, eqs. 1.2 and 1.3", WEIBULL, "survival(t) = exp(-integral(hazard(x), x, 0, t))"),
    holds("1.1, MRL", WEIBULL, "mrl(t) = integral(survival(x), x, t, inf)/survival(t)"),
    holds("1.2.1", RATE, "survival(x^(1/α)) = exp(-λ*x)"),
    holds("1.2.2, eq. 1.4", WEIBULL, "cdf = 1 - exp(-(t/β)^α)"),
    holds("1.2.2, eq. 1.5", WEIBULL, "survival = exp(-(t/β)^α)"),
    holds("1.2.2, eq. 1.6", RATE, "survival = exp(-λ*t^α)"),
    holds("1.2.2, eq. 1.7", WEIBULL, "exp(y)*pdf(exp(y)) = α*exp(α*(y - log(β)) - exp(α*(y - log(β))))"),
    holds("1.2.3, skewness", WEIBULL, "skewness(α=1.01*α) < skewness"),
    figure("1.2.3", "α of no skewness", "3.6", lambda: optimize.brentq(_standardised, 2, 6, args=(3,)), "weibull"),
    figure("1.2.3", "the least kurtosis, and that at α = 3.35", "2.71, 2.71", _least_kurtosis, "weibull"),
    holds("1.2.3, kurtosis", WEIBULL, "kurtosis(α=1.01*α) < kurtosis if α < 3.3"),
    holds("1.2.3, kurtosis", WEIBULL, "kurtosis(α=1.01*α) > kurtosis if α > 3.4"),
    holds("1.2.4, eq. 1.8", WEIBULL, "pdf = α/β*(t/β)^(α - 1)*exp(-(t/β)^α)"),
    holds("1.2.4", WEIBULL, "pdf is decreasing if α <= 1"),
    holds("1.2.4", WEIBULL, "diff(diff(pdf(t), t), t) > 0 if α <= 1"),
    holds("1.2.4", WEIBULL, "pdf is unimodal if α > 1"),
    holds("1.2.5, eq. 1.9", WEIBULL, "moment(k) = Γ(k/α + 1) if β = 1"),
    holds("1.2.5, eq. 1.10", WEIBULL, "moment(1) = Γ(1/α + 1) if β = 1"),
    holds("1.2.5, eq. 1.11", MOMENTS, "μ2 = Γ(2/α + 1) - Γ(1/α + 1)^2 if β = 1"),
    misprint(
        "1.2.5, eq. 1.12",
        MOMENTS,
        "sqrt(μ2)/m = sqrt(Γ(2/α + 1)/Γ(1/α + 1)^2) - 1",
        ("^2) - 1", "^2 - 1)"),
        note="The root covers the whole right side.",
    ),
    holds("1.2.5, eq. 1.13", WEIBULL, "moment = β^k*Γ(k/α + 1)"),
    holds("1.2.6, eq. 1.14", WEIBULL, "hazard = α/β*(t/β)^(α - 1)"),
    holds("1.2.6", WEIBULL, "hazard is decreasing if α < 1"),
    holds("1.2.6", WEIBULL, "hazard is constant if α = 1"),
    holds("1.2.6", WEIBULL, "hazard is increasing if α > 1"),
    misprint(
        "1.2.6, hazard of eq. 1.6",
        RATE,
        "hazard = α*λ*(λ*t)^(α - 1)",
        ("(λ*t)", "t"),
        note="As printed, it and its two derivatives are those of the survival function exp(-(λt)^α).",
    ),
    misprint("1.2.6, its slope", RATE, "diff(hazard(t), t) = α*(α - 1)*λ^2*(λ*t)^(α - 2)", ("λ^2*(λ*t)", "λ*t")),
    misprint(
        "1.2.6, its second derivative",
        RATE,
        "diff(diff(hazard(t), t), t) = α*(α - 1)*(α - 2)*λ^3*(λ*t)^(α - 3) if α != 1, α != 2",
        ("λ^3*(λ*t)", "λ*t"),
    ),
    holds("1.2.6", WEIBULL, "diff(diff(hazard(t), t), t) < 0 if 1 < α < 2"),
    holds("1.2.6", WEIBULL, "hazard(t) -> inf as t -> inf if 1 < α < 2"),
    holds("1.2.7, eq. 1.15", WEIBULL, "mrl = β*exp(z)*Γ(1 + 1/α)*(1 - lowergamma(1/α, z)/Γ(1/α))"),
    holds("1.2.7, eq. 1.16", WEIBULL, "mrl(t) = sqrt(2*pi)*exp(t^2/2)*(1 - Φ(t)) if α = 2, β = sqrt(2)"),
    holds("1.2.7", WEIBULL, "mrl is decreasing if α > 1"),
    holds("1.2.7", WEIBULL, "mrl is increasing or constant if α <= 1"),
    holds("1.2.8, TTT plot", MOMENTS, "φ(q)/m = q if α = 1"),
    holds("1.2.8, TTT plot", MOMENTS, "φ(q/2) + φ(q) > 2*φ(3*q/4) if α < 1"),
    holds("1.2.8, TTT plot", MOMENTS, "φ(q/2) + φ(q) < 2*φ(3*q/4) if α > 1"),
    fact(
        "1.2.10, eqs. 1.20 to 1.23",
        "the log-likelihood, less its constant, and the equations of its maximum",
        _likelihood_equations,
        "weibull",
    ),
    holds("1.3, eq. 1.24", SHIFTED, "cdf = 1 - exp(-((t - τ)/β)^α)"),
    holds("1.3, eq. 1.25", SHIFTED, "survival = exp(-((t - τ)/β)^α)"),
    holds("1.3, eq. 1.26", SHIFTED.using(λ="β^-α"), "cdf = 1 - exp(-λ*(t - τ)^α)"),
    holds("1.3.1, eq. 1.27", SHIFTED, "pdf = α*β^-α*(t - τ)^(α - 1)*exp(-z)"),
    holds("1.3.2, mode", SHIFTED, "pdf(mode) > max(pdf(mode - (mode - τ)/100), pdf(mode + (mode - τ)/100)) if α > 1"),
    holds("1.3.2, mode", SHIFTED, "pdf is decreasing if α <= 1"),
    holds("1.3.2, median", SHIFTED, "median = β*log(2)^(1/α) + τ"),
    holds("1.3.3, eq. 1.28", SHIFTED, "mean = β*Γ(1/α + 1) + τ"),
    holds("1.3.3, eq. 1.29", SHIFTED, "variance = β^2*Γ(2/α + 1) - β^2*Γ(1/α + 1)^2"),
    holds("1.3.4, eqs. 1.30 and 1.31", SHIFTED, "log(-log(survival(t))) = α*log(t - τ) - α*log(β)"),
    figure(
        "1.3.4, example",
        "intercept and slope",
        "-6.892, 1.437",
        lambda: _line((np.arange(TIMES.size) + 0.5) / TIMES.size),
        "weibull",
        note="We use the plotting positions (i - 0.5)/n.",
    ),
    holds("1.3.5, eq. 1.32", SHIFTED, "cumhazard = ((t - τ)/β)^α"),
    misprint("1.3.5, eq. 1.33", SHIFTED, "cumhazard(t)^(1/α)/β = t - τ", ("/β", "*β")),
    holds("1.3.5, eq. 1.34", SHIFTED, "exp(log(β) + log(cumhazard(t))/α) = t - τ"),
    holds(
        "1.3.6, eq. 1.35",
        SHIFTED,
        "moment(3) - 3*m*moment(2) + 2*m^3 = β^3*(Γ(1 + 3/α) - 3*Γ(1 + 1/α)*Γ(1 + 2/α) + 2*Γ(1 + 1/α)^3)",
    ),
    holds("1.3.7, eq. 1.36", SHIFTED, "n*(1 - cdf(t))^(n - 1)*pdf(t) = n*α/β*((t - τ)/β)^(α - 1)*exp(-n*z)"),
    misprint(
        "1.3.7, the least of n lives",
        SHIFTED,
        "survival(t)^n = survival(t, α=β*n^(-1/α))",
        ("α=", "β="),
        note="It is the scale that changes, and not the shape.",
    ),
    holds(
        "1.3.7, eq. 1.37",
        RANKED,
        "-diff(Sr(τ + x), x) = C*(1 - exp(-(x/β)^α))^(r - 1)*exp(-(x/β)^α*(n - r + 1))*α*β^-α*x^(α - 1)",
        note="Here x is t - τ.",
    ),
    misprint(
        "1.3.7, eq. 1.38",
        RANKED,
        "τ^k + integral(k*(τ + x)^(k - 1)*Sr(τ + x), x, 0, inf) = sum(τ^l*β^(k - l)*ω(k - l), l, 0, k)",
        ("τ^l", "binomial(k, l)*τ^l"),
        at="α = 2, β = 1, τ = 1, k = 2, n = 2, r = 1",
        note="The left side is the k-th moment of the r-th of n lives.",
    ),
    holds("1.3.8, eq. 1.39", SHIFTED, "hazard = α/β*((t - τ)/β)^(α - 1)"),
]
