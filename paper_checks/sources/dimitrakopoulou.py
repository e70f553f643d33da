"""Dimitrakopoulou, Adamidis and Loukas (2007)."""

from functools import cache, partial
from typing import Any

from scipy import stats

import derive
import numeric
from numeric import datasets
from paper_checks.claims import Claim, fact, figure, holds, misprint
from paper_checks.family import Family
from paper_checks.figures import shape_of

MODEL = Family(
    "power-weibull",
    {"theta": "α", "shape": "β", "scale": "λ^(-1/β)"},
    "exp(1 - w^α)",
    # l is the log-likelihood of one time. The paper's sums are of such terms, with n = 1 for each.
    {"w": "1 + λ*t^β", "l": "log(pdf(t))"},
)
RISKS = MODEL.using(γ="binomial(α, r + 1)*λ^(r + 1)", b="β*(r + 1)")
WHOLE = "α = 1 + n"
FLAT = "The likelihood is nearly level between the two: the gap in λ is far below its standard error."


@cache
def _fitted(table: str) -> numeric.Fit:
    return numeric.fit(derive.load(MODEL.model), datasets.load(table))


def _estimates(table: str) -> tuple[float, float, float]:
    found = _fitted(table).estimates
    return found["theta"], found["shape"], found["scale"] ** -found["shape"]


def _test(table: str) -> Any:
    data = datasets.load(table)
    return stats.kstest(data.upper.repeat(data.count.astype(int)), _fitted(table).law.cdf, method="asymp")


def _example(table: str, estimates: str, shape: str, distance: str, p_value: str, unlike: str = "") -> list[Claim]:
    """`unlike` is a note on estimates that are not expected to be ours."""
    where, model = f"VI, {table}", MODEL.model
    return [
        figure(where, "α, β, λ", estimates, partial(_estimates, table), model, differs=unlike),
        fact(where, f"the fitted hazard is {shape}", lambda: shape_of(_fitted(table).law, shape), model),
        figure(where, "Kolmogorov-Smirnov distance", distance, lambda: _test(table).statistic, model),
        figure(
            where,
            "Kolmogorov-Smirnov p-value",
            p_value,
            lambda: _test(table).pvalue,
            model,
            differs="Ours is from Kolmogorov's limiting law; the paper names no method. The fit passes either way.",
        ),
    ]


CLAIMS = [
    holds("II, eq. 1", MODEL, "pdf = α*β*λ*t^(β - 1)*w^(α - 1)*exp(1 - w^α)"),
    holds("II", MODEL, "pdf is decreasing if β <= 1"),
    holds("II", MODEL, "pdf is unimodal if β > 1"),
    holds("II", MODEL, "pdf(t) -> inf as t -> 0 if β < 1"),
    holds("II", MODEL, "pdf(t) -> α*λ as t -> 0 if β = 1"),
    holds("II", MODEL, "pdf(t) -> 0 as t -> 0 if β > 1"),
    holds("II", MODEL, "pdf(t) -> 0 as t -> inf"),
    holds("III.A, Weibull", MODEL, "survival(t) = exp(-λ*t^β) if α = 1"),
    holds("III.A, Gurvich", MODEL, "cumhazard = w^α - 1"),
    holds("III.A, i", MODEL, "survival(((y - 1)/λ)^(1/β)) = exp(-y^α)/exp(-1) if y > 1"),
    holds("III.A, ii", MODEL, "survival((((1 + y)^(1/α) - 1)/λ)^(1/β)) = exp(-y)"),
    holds("III.A, iii", MODEL, "survival(((exp(y) - 1)/λ)^(1/β)) = exp(1 - exp(α*y))"),
    holds("III.A, iv", MODEL, "survival(((exp(y^β) - 1)/λ)^(1/β)) = exp(1 - exp(α*y^β))"),
    holds("III.B, eq. 2", MODEL, "survival = exp(1 - (1 + λ*t^β)^α)"),
    holds("III.B, quantile", MODEL, "quantile = (((1 - log(1 - q))^(1/α) - 1)/λ)^(1/β)"),
    holds("III.B, median", MODEL, "median = (((1 + log(2))^(1/α) - 1)/λ)^(1/β)"),
    holds("III.B, moments", MODEL, "moment(k) = k*integral(t^(k - 1)*exp(1 - w^α), t, 0, inf)"),
    holds("III.B, eq. 3", MODEL, "hazard = α*β*λ*t^(β - 1)*w^(α - 1)"),
    holds("III.B, a", MODEL, "hazard is constant if α = 1, β = 1"),
    holds("III.B, b", MODEL, "hazard is increasing if α > 1, β >= 1"),
    holds("III.B, b", MODEL, "hazard is decreasing if α < 1, β <= 1"),
    holds("III.B, c(i)", MODEL, "hazard is decreasing if α >= 1, β < 1, α*β <= 1"),
    holds("III.B, c(ii)", MODEL, "hazard is bathtub if α >= 1, β < 1, α*β > 1"),
    holds("III.B, d(i)", MODEL, "hazard is unimodal if α <= 1, β > 1, α*β < 1"),
    holds("III.B, d(ii)", MODEL, "hazard is increasing if α <= 1, β > 1, α*β >= 1"),
    holds("III.B, turning point", MODEL, "turn() = ((1 - β)/(λ*(α*β - 1)))^(1/β) if (1 - β)*(α*β - 1) > 0"),
    holds("IV, eq. 4", RISKS, f"hazard(t) = sum(γ*b*t^(b - 1), r, 0, α - 1) if {WHOLE}"),
    holds("IV, series system", RISKS, f"survival(t) = product(exp(-γ*t^b), r, 0, α - 1) if {WHOLE}"),
    holds("IV, risks", RISKS, f"sum(integral(γ*b*t^(b - 1)*survival(t), t, 0, inf), r, 0, α - 1) = 1 if {WHOLE}"),
    holds("IV, wear-out", RISKS, f"hazard is increasing if {WHOLE}, β > 1"),
    holds("IV, work hardening", RISKS, f"b - 1 < 0 if {WHOLE}, α*β < 1, r < α"),
    holds("IV, bathtub", RISKS, f"hazard is bathtub if {WHOLE}, β < 1, α*β > 1"),
    holds("V, score in α", MODEL, "diff(l, α) = 1/α + log(w)*(1 - w^α)"),
    holds("V, score in β", MODEL, "diff(l, β) = 1/β + log(t) + λ*t^β/w*log(t)*(α - 1 - α*w^α)"),
    holds("V, score in λ", MODEL, "diff(l, λ) = 1/λ + t^β/w*(α - 1 - α*w^α)"),
    holds("V, I11", MODEL, "-diff(diff(l, α), α) = 1/α^2 + w^α*log(w)^2"),
    holds("V, I22", MODEL, "-diff(diff(l, β), β) = 1/β^2 - λ*t^β*log(t)^2/w^2*(α - 1 - α*w^α*(1 + α*λ*t^β))"),
    holds("V, I33", MODEL, "-diff(diff(l, λ), λ) = 1/λ^2 + (α - 1)*t^(2*β)/w^2*(1 + α*w^α)"),
    holds("V, I12", MODEL, "-diff(diff(l, α), β) = -λ*t^β*log(t)/w*(1 - w^α - α*w^α*log(w))"),
    holds("V, I13", MODEL, "-diff(diff(l, α), λ) = -t^β/w*(1 - w^α - α*w^α*log(w))"),
    misprint(
        "V, I23",
        MODEL,
        "-diff(diff(l, β), λ) = t^β*log(t)/w^2*(α - 1 - α*w^α*(1 + α*λ*t^β))",
        ("= t^β", "= -t^β"),
        note="l is the log-likelihood of one time, so this is one term of the paper's sum.",
        matters="One entry of the information matrix has the wrong sign, which changes every standard error.",
    ),
    *_example("transceiver", "0.1226, 3.3643, 12.4828", "unimodal", "0.073", "0.999", FLAT),
    *_example("kevlar", "1.3082, 0.8618, 0.6925", "bathtub", "0.086", "0.439"),
]
