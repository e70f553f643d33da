"""The families of Baker (2019), in the paper's letters: α is a rate and β a shape."""

from dataclasses import replace

from paper_checks.family import Family
from paper_checks.sources.families import EXTENSION, ODD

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
GENERALIZED = Family(
    "lambda-generalized-gamma",
    {"shape": "β", "c": "c", "scale": "1/α", "xi": "ξ"},
    "(Γ(c, (α*t)^β) - (α*t)^(1/ξ)*Γ(c - 1/(β*ξ), (α*t)^β))/Γ(c)",
)
LOGNORMAL = Family(
    "lambda-lognormal",
    {"sigma": "σ", "scale": "exp(μ)", "xi": "ξ"},
    "S - t^λ*exp(-μ*λ + λ^2*σ^2/2)*Φ(-(log(t) - μ + λ*σ^2)/σ)",
    {"λ": "1/ξ", "S": "Φ(-(log(t) - μ)/σ)", "f": "-diff(S, t)", "v": "pdf(t)/(λ*t^(λ - 1))"},
    ranges={"μ": "real"},
)
# One model serves for the whole appendix: β = 1 gives the exponentiated exponential, and κ = 1 the Weibull.
CDF_POWER = Family(
    "cdf-power-exponentiated-weibull",
    {"shape": "β", "nu": "κ", "scale": "1/α", "lam": "λ"},
    "1 - F + F*log(F)*exprel((λ - 1)*log(F))",
    {"F": "(1 - exp(-(α*t)^β))^κ", "f": "α*β*κ*(α*t)^(β - 1)*exp(-(α*t)^β)*F^(1 - 1/κ)"},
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
    "sum(p(j)*(1 - t/j), j, t + 1, inf)",
    {"p": "(1 - r)*r^(t - 1)"},
    ranges={"r": "(0, 1)"},
    discrete=True,
)
