"""Baker (2019), section 5 and the appendix: the new distributions."""

from paper_checks.claims import fact, holds, misprint, refuted
from paper_checks.sources.baker.draws import exponential_draws, moment_estimator
from paper_checks.sources.baker.families import (
    BISSINGER,
    CDF_POWER,
    EXPONENTIAL,
    EXPONENTIAL_FORMS,
    GAMMA,
    GENERALIZED,
    LOGNORMAL,
    WEIBULL,
)

_WEIBULL_SURVIVAL = "exp(-(α*t)^β) - (α*t)^(1/ξ)*Γ(1 - 1/(β*ξ), (α*t)^β)"

CLAIMS = [
    holds("5, λ-GG includes the λ-Weibull", GENERALIZED, f"survival(t) = {_WEIBULL_SURVIVAL} if c = 1"),
    holds("5, λ-GG includes the λ-gamma", GENERALIZED, "pdf(t) = α/ξ*(α*t)^(1/ξ - 1)*Γ(c - 1/ξ, α*t)/Γ(c) if β = 1"),
    holds("5.1, u and v", WEIBULL, "f = -u*(-α*exp(-(α*t)^β)/(α*t)^λ)"),
    holds("5.1, v", WEIBULL, "v = integral(α*exp(-(α*x)^β)/(α*x)^λ, x, t, inf)"),
    misprint(
        "5.1, pdf",
        WEIBULL,
        "pdf = α*(β + 1 - λ)*(α*t)^(β + λ - 2)*Γ((1 - λ)/β, (α*t)^β)",
        ("β + 1 - λ", "β + λ - 1"),
        matters="The λ-Weibull's printed pdf has a wrong constant, so a likelihood coded from it gives wrong fits.",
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
    fact("5.2, moment estimator", "it matches a sample's mean and variance", moment_estimator, WEIBULL.model),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard(t) -> 1/(1 - ξ) as t -> 0 if α = 1, ξ < 1", note="We take α = 1."),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard is decreasing"),
    holds(
        "5.2, Figure 2",
        EXPONENTIAL,
        "hazard(t) -> -α*(log(α*t) + euler) as t -> 0 if ξ = 1",
        note="This implies the printed -α ln(αt), which is approached too slowly to be seen.",
    ),
    holds("5.2, Figure 2", EXPONENTIAL, "hazard(t) -> inf as t -> 0 if ξ > 1"),
    fact("5.2, random numbers", "-U^ξ ln(V)/α has the λ-exponential law", exponential_draws, WEIBULL.model),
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
        note="The sentence describes a figure. It says ξ < 1, and sets ξ = 0.9 apart. The fall after the peak is "
        "slight, and for small ξ may come after the plotted curve ends.",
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
    holds(
        "5.4, Figure 4",
        LOGNORMAL,
        "hazard starts decreasing if ξ > 1",
        note="The sentence is about how the hazard starts. Later it may rise for a while, as at σ = 0.5, ξ = 2.",
    ),
    holds("5.4, λ = 1", LOGNORMAL, "hazard(t) -> exp(-μ + σ^2/2) as t -> 0 if ξ = 1"),
    holds(
        "5.5, Bissinger",
        BISSINGER,
        "pdf(t) = sum(p(j)/j, j, t, inf)",
        note="The parent is geometric on 1, 2, ..., and t is the paper's i + 1.",
    ),
    holds("5.5, Bissinger", BISSINGER, "pdf(t + 1) < pdf(t)", at="t = 1"),
    holds("6, initial hazard", WEIBULL, "hazard starts decreasing if β > 1, ξ > 1"),
]

CLOSING = [
    holds("8, Figure 1", WEIBULL, "hazard is never bathtub if β = 2.5, ξ < 1"),
    holds("8, Figure 1", WEIBULL, "hazard(t) > hazard(t, ξ=0) if β = 2.5, ξ < 1"),
    holds("appendix, parent's pdf", CDF_POWER, "diff(F, t) = α*κ*exp(-α*t)*(1 - exp(-α*t))^(κ - 1) if β = 1"),
    holds(
        "appendix, cdf", CDF_POWER, "cdf(t) = (λ*(1 - exp(-α*t))^κ - (1 - exp(-α*t))^(λ*κ))/(λ - 1) if β = 1, λ != 1"
    ),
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
        note="Eq. 6 has the sign right. Here β = 1 stands for this parent.",
    ),
    holds("appendix, limit", CDF_POWER, "pdf(t) -> f as λ -> inf if β = 1"),
    holds("appendix, tail", CDF_POWER, "hazard(t) -> 2*α as t -> inf if β = 1"),
    refuted(
        "appendix, shape",
        CDF_POWER,
        "hazard is bathtub if β = 1, κ > 1, λ*κ < 1",
        at="α = 1, κ = 1.25, λ = 0.5",
        instead="hazard is bathtub if β = 1, λ*κ < 1, κ*(1 + λ) > 3",
        note="Unless κ(1 + λ) > 3, the hazard comes down to 2α from above. Here β = 1 stands for this parent.",
    ),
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
