"""Lai (2014), sections 2.15 to 2.26: the Weibull extended by further shapes."""

from dataclasses import replace

from paper_checks.claims import holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.sources.families import BETA, BURR, EXTENSION, MUDHOLKAR, NEGATIVE, ODD, WEIBULL, weibull_like
from paper_checks.sources.lai.transformed import LOG

_SCALED = {"shape": "α", "scale": "a^(-1/α)", "c": "λ*a^(-1/α)"}
MODIFIED = Family("modified-weibull", _SCALED, "exp(-a*t^α*exp(λ*t))")
GENERALIZED_MODIFIED = Family(
    "generalized-modified-weibull", {**_SCALED, "nu": "β"}, "-expm1(β*log1p(-exp(-a*t^α*exp(λ*t))))"
)
# The book has a for two things here, so we write κ for the one in G.
BETA_MODIFIED = Family(
    "beta-modified-weibull",
    {"shape": "α", "scale": "κ^(-1/α)", "c": "λ*κ^(-1/α)", "a": "a", "b": "b"},
    "betainc(b, a, exp(-κ*t^α*exp(λ*t)))",
    {"G": "1 - exp(-κ*t^α*exp(λ*t))", "g": "diff(G, t)"},
)
JEONG = weibull_like("jeong-weibull", "exp(-θ*((1 + z/θ)^τ - 1)/τ)", {"theta": "θ", "tau": "τ"})
POWER = weibull_like("power-weibull", "exp(1 - (1 + z)^θ)", {"theta": "θ"})
SLYMEN = Family(
    "slymen-lachenbruch",
    {"shape": "α", "a": "exp(c)", "c": "β/(2*α)", "scale": "1"},
    "exp(-exp(y))",
    {"y": "c + β*(t^α - t^-α)/(2*α)"},
)
FLEXIBLE = Family("flexible-weibull", {"c": "sqrt(α*β)", "scale": "sqrt(β/α)"}, "exp(-exp(α*t - β/t))")
INVERSE_ODD = weibull_like(
    "inverse-odd-weibull",
    ODD.survival,
    {"shape": "-α", "theta": "-θ"},
    ranges={"α": NEGATIVE, "θ": NEGATIVE},
)
FRAILTY = weibull_like("logistic-frailty", "(1 + s*A*β*expm1(z))^(-1/s)", {"a": "A*β", "s": "s"})
VAUPEL = replace(FRAILTY, domain="α = 1")
GOMPERTZ = Family(
    "weibull-gompertz",
    {"shape": "d", "scale": "c^(-1/d)", "a": "a*c^(-b/d)", "b": "b"},
    "exp(-a*t^b*expm1(c*t^d))",
)
WHEN_NO_GROWTH = "The hazard can fall for ever only when λ = 0, so this is tested on the beta-Weibull."

CLAIMS = [
    holds("2.15, eq. 2.58", MODIFIED, "cdf = 1 - exp(-a*t^α*exp(λ*t))"),
    holds("2.15", MODIFIED, "survival(t) -> exp(-a*t^α) as λ -> 0"),
    holds("2.15.1, eq. 2.59", MODIFIED, "pdf = a*(α + λ*t)*t^(α - 1)*exp(λ*t)*exp(-a*t^α*exp(λ*t))"),
    holds("2.15.3, eq. 2.60", MODIFIED, "hazard = a*(α + λ*t)*t^(α - 1)*exp(λ*t)"),
    holds("2.15.3, case (i) 1", MODIFIED, "hazard is increasing if α >= 1"),
    holds("2.15.3, case (i) 2", MODIFIED, "hazard(t) -> 0 as t -> 0 if α > 1"),
    holds("2.15.3, case (i) 2", MODIFIED, "hazard(t) -> a as t -> 0 if α = 1"),
    holds("2.15.3, both cases", MODIFIED, "hazard(t) -> inf as t -> inf"),
    holds("2.15.3, case (ii) 1", MODIFIED, "hazard is bathtub if α < 1"),
    holds("2.15.3, case (ii) 2", MODIFIED, "hazard(t) -> inf as t -> 0 if α < 1"),
    holds("2.15.3, eq. 2.61", MODIFIED, "turn() = (sqrt(α) - α)/λ if α < 1"),
    holds("2.15.3, after eq. 2.61", MODIFIED, "turn(λ=0.9*λ) > turn() if α < 1"),
    holds("2.15.9, eq. 2.62", BETA_MODIFIED, "cdf(t) = integral(u^(a - 1)*(1 - u)^(b - 1), u, 0, G)/beta(a, b)"),
    misprint(
        "2.15.9, eq. 2.63",
        BETA_MODIFIED,
        "pdf(t) = G^(a - 1)*(1 - G)^(b - 1)*g(u)/beta(a, b)",
        ("g(u)", "g(t)"),
        note="The du that follows it is left over from eq. 2.62. We write κ for the a of eq. 2.58.",
    ),
    holds("2.15.9, beta-Weibull", BETA_MODIFIED, "cdf(t) -> betainc(a, b, 1 - exp(-κ*t^α)) as λ -> 0"),
    holds("2.15.9", BETA_MODIFIED, "hazard can be bathtub and increasing"),
    holds("2.15.9", BETA, "hazard can be decreasing and unimodal", note=WHEN_NO_GROWTH),
    holds("2.15.10, eq. 2.64", GENERALIZED_MODIFIED, "survival = 1 - (1 - exp(-a*t^α*exp(λ*t)))^β"),
    holds("2.15.10, modified Weibull", GENERALIZED_MODIFIED, "survival(t) = exp(-a*t^α*exp(λ*t)) if β = 1"),
    holds("2.15.10, exponentiated Weibull", GENERALIZED_MODIFIED, "cdf(t) -> (1 - exp(-a*t^α))^β as λ -> 0"),
    misprint(
        "2.16, eq. 2.65",
        MUDHOLKAR,
        "quantile = β*(θ*1 - (1 - q)^(1/θ))^(1/α)",
        ("θ*1 - (1 - q)^(1/θ)", "θ*(1 - (1 - q)^(1/θ))"),
        at="α = 2, β = 1, θ = 2, q = 0.5",
    ),
    holds("2.16, eq. 2.65", MUDHOLKAR, "quantile(q) -> β*(-log(1 - q))^(1/α) as θ -> inf"),
    holds("2.16, eq. 2.66, θ > 0", MUDHOLKAR, "survival = (1 - z/θ)^θ"),
    holds("2.16, eq. 2.66, θ < 0", BURR, "survival = (1 - z/θ)^θ"),
    holds("2.16, support", MUDHOLKAR, "quantile(1) = β*θ^(1/α)"),
    holds("2.16, log-logistic", BURR, "survival(t) = 1/(1 + z) if θ = -1"),
    *(
        holds(f"2.16.1, eq. 2.67, θ {sign} 0", one, "hazard = α*(t/β)^(α - 1)/(β*(1 - z/θ))")
        for sign, one in ((">", MUDHOLKAR), ("<", BURR))
    ),
    holds("2.16.1, 1", MUDHOLKAR, "hazard is bathtub if α < 1, θ > 0"),
    holds("2.16.1, 2", BURR, "hazard is decreasing if α <= 1, θ < 0"),
    holds("2.16.1, 3", BURR, "hazard is unimodal if α > 1, θ < 0"),
    holds("2.16.1, 4", MUDHOLKAR, "hazard is increasing if α >= 1, θ > 0"),
    holds("2.16.1, 5", MUDHOLKAR, "hazard(t) -> 1/β as θ -> inf if α = 1"),
    holds("2.16.1, proportional hazards", MUDHOLKAR, "survival(t)^ν = survival(t, θ=θ*ν, β=β*ν^(-1/α))"),
    holds("2.17, eq. 2.68", JEONG, "survival = exp(-(θ^(1 - τ)*(z + θ)^τ - θ)/τ)"),
    holds("2.17", JEONG, "cdf(t) = G if τ = 1"),
    holds("2.17", JEONG, "survival(t) -> (1 + z/θ)^-θ as τ -> 0", note="This is eq. 2.66 with -θ for θ."),
    holds("2.17.1, eq. 2.69", JEONG, "hazard = α*z*θ^(1 - τ)/(t*(z + θ)^(1 - τ))"),
    holds("2.17.1", JEONG, "turn() = β*(θ*(1 - α)/(α*τ - 1))^(1/α) if (1 - α)*(α*τ - 1) > 0"),
    holds("2.17.1, (a)", JEONG, "hazard is bathtub if α < 1, α*τ > 1"),
    holds("2.17.1, (b)", JEONG, "hazard is unimodal if α > 1, α*τ < 1"),
    holds("2.17.1", JEONG, "hazard is constant, decreasing or increasing if α <= 1, α*τ <= 1 or α >= 1, α*τ >= 1"),
    holds("2.18, eq. 2.70", POWER, "survival = exp(1 - (1 + z)^θ)"),
    holds("2.18, Weibull", POWER, "cdf(t) = G if θ = 1"),
    holds("2.18, eq. 2.71", POWER, "quantile = β*((1 - log(1 - q))^(1/θ) - 1)^(1/α)"),
    misprint(
        "2.18.1, eq. 2.72",
        POWER,
        "pdf = α*θ/β^(α - 1)*t^α*(1 + z)^(θ - 1)*exp(1 - (1 + z)^θ)",
        ("β^(α - 1)*t^α", "β^α*t^(α - 1)"),
    ),
    misprint(
        "2.18.2, eq. 2.73", POWER, "hazard = α*θ/β^(α - 1)*t^α*(1 + z)^(θ - 1)", ("β^(α - 1)*t^α", "β^α*t^(α - 1)")
    ),
    holds("2.18.2", POWER, "hazard is increasing if α > 1, α*θ > 1 or α = 1, θ > 1"),
    holds("2.18.2", POWER, "hazard is decreasing if α < 1, α*θ <= 1"),
    holds("2.18.2", POWER, "hazard is unimodal if α > 1, α*θ < 1"),
    holds("2.18.2", POWER, "hazard is bathtub if α < 1, α*θ > 1"),
    holds("2.19, eq. 2.74", SLYMEN, "survival(t) = exp(-exp(y))"),
    holds("2.19, eq. 2.75", SLYMEN, "log(-log(survival(t))) = y"),
    misprint("2.19, eq. 2.76", SLYMEN, "hazard(t) = β/2*(t^(α - 1) - t^(-α - 1))*exp(y)", ("- t^(-α", "+ t^(-α")),
    refuted(
        "2.19",
        SLYMEN,
        "hazard can be bathtub",
        instead="hazard is increasing or modified-bathtub",
        note="The text makes this conditional on a function being bounded, which it always is once the sign of eq. "
        "2.76 is corrected in it. The hazard can fall and then rise, but only after a first rise from 0.",
    ),
    holds("2.20, eq. 2.77", FLEXIBLE, "survival = exp(-exp(α*t - β/t))"),
    holds("2.20, extreme value", FLEXIBLE, "survival(t) -> exp(-exp(α*t)) as β -> 0"),
    holds("2.20, Slymen-Lachenbruch", SLYMEN, "survival(t) = exp(-exp(x*t - x/t)) if α = 1, c = 0, β = 2*x"),
    holds("2.20, eq. 2.78", FLEXIBLE, "cumhazard = exp(α*t - β/t)"),
    holds("2.20.1, eq. 2.79", FLEXIBLE, "pdf = (α + β/t^2)*exp(α*t - β/t)*exp(-exp(α*t - β/t))"),
    holds("2.20.2, eq. 2.80", FLEXIBLE, "hazard = (α + β/t^2)*exp(α*t - β/t)"),
    holds("2.20.2, IFR", FLEXIBLE, "hazard is increasing if α*β >= 27/64", at="α = 1, β = 27/64"),
    holds("2.20.2, IFRA", FLEXIBLE, "cumhazard(t)/t is increasing if α*β >= 1/4", at="α = 1, β = 1/4"),
    holds("2.20.2, not IFRA", FLEXIBLE, "cumhazard(t)/t is never increasing if α*β < 1/4", at="α = 1, β = 0.24"),
    misprint(
        "2.20.2, IFRA but not IFR",
        FLEXIBLE,
        "hazard is never increasing if 1/4 < α*β <= 27/64",
        ("<=", "<"),
        at="α = 1, β = 27/64",
        note="The sentence before it has the boundary right.",
    ),
    holds("2.20.2", FLEXIBLE, "hazard is modified-bathtub if α*β < 27/64", at="α = 1, β = 0.421"),
    holds("2.21, eq. 2.81", EXTENSION, "cdf = 1 - exp(-λ*β*(exp(z) - 1))"),
    holds("2.21, Weibull limit", EXTENSION, "cumhazard(y, β=x, λ=x^(α - 1)) -> y^α as x -> inf"),
    misprint(
        "2.21, exponential power",
        EXTENSION,
        "survival(t) = exp(1 - exp(z)) if λ = 1",
        ("λ = 1", "λ = 1/β"),
        at="α = 2, β = 2",
        note="The right side is the usual form of Smith and Bain's law, which the book names but does not print.",
    ),
    holds("2.21, Chen", EXTENSION, "survival(t) = exp(λ*(1 - exp(t^α))) if β = 1"),
    holds("2.21.1, eq. 2.82", EXTENSION, "pdf = λ*α*(t/β)^(α - 1)*exp(z + λ*β*(1 - exp(z)))"),
    misprint("2.21.2, eq. 2.83", EXTENSION, "hazard = λ*α*(t/β)^(α - 1)*exp(-z)", ("exp(-z)", "exp(z)")),
    holds("2.21.2", EXTENSION, "hazard is increasing if α >= 1"),
    holds("2.21.2", EXTENSION, "hazard(t) -> 0 as t -> 0 if α > 1"),
    holds("2.21.2", EXTENSION, "hazard(t) -> λ as t -> 0 if α = 1"),
    holds("2.21.2", EXTENSION, "hazard(t) -> inf as t -> inf"),
    holds("2.21.2", EXTENSION, "hazard is bathtub if α < 1"),
    holds("2.21.2, eq. 2.84", EXTENSION, "turn() = β*(1/α - 1)^(1/α) if α < 1"),
    holds("2.21.2", EXTENSION, "hazard(t) -> inf as t -> 0 if α < 1"),
    holds("2.21.2", EXTENSION, "turn(α=0.9*α) > turn() if α < 1"),
    *(holds("2.21.3", EXTENSION, f"mrl is unimodal if α = {α}, β = 100, λ = 2") for α in (0.45, 0.5, 0.6)),
    *(holds("2.22.1, eq. 2.85", one, "cdf = 1 - 1/(1 + (exp(z) - 1)^θ)") for one in (ODD, INVERSE_ODD)),
    holds("2.22.1, Weibull", ODD, "cdf(t) = G if θ = 1"),
    holds("2.22.1, inverse Weibull", INVERSE_ODD, "cdf(t) = exp(-z) if θ = -1"),
    holds("2.22.1, logit", ODD, "log(cdf(t)/survival(t)) = θ*log(G/(1 - G))"),
    holds("2.22.1, logit", INVERSE_ODD, "log(cdf(t)/survival(t)) = -θ*log(exp(-z)/(1 - exp(-z)))"),
    misprint(
        "2.22.1, eq. 2.86",
        ODD,
        "pdf = α*θ/t*(t/β)*exp(z)*(exp(z) - 1)^(θ - 1)/(1 + (exp(z) - 1)^θ)^2",
        ("(t/β)", "(t/β)^α"),
    ),
    misprint(
        "2.22.2, eq. 2.87",
        ODD,
        "quantile = β*log(1 + (q/(1 - q))^(1/θ))",
        ("(1/θ))", "(1/θ))^(1/α)"),
        matters="The odd Weibull's quantile lacks the power 1/α, so lives simulated from it all have α = 1.",
    ),
    misprint(
        "2.22.3, eq. 2.88",
        ODD,
        "hazard = α*θ/t*(t/β)*exp(z)*(exp(z) - 1)^(θ - 1)/(1 + (exp(z) - 1)^θ)",
        ("(t/β)", "(t/β)^α"),
    ),
    refuted(
        "2.22.3, (1)",
        INVERSE_ODD,
        "hazard is unimodal if α < 0, θ < 0",
        at="α = -20, β = 1, θ = -0.3",
        instead="hazard is unimodal or bimodal if α < 0, θ < 0",
        note="The caveat that follows it is only for α > 1, αθ > 1 and for α < 1, αθ < 1.",
        matters="With both shapes negative, the odd Weibull's hazard can have two humps.",
    ),
    holds("2.22.3, (1)", ODD, "hazard is unimodal if α < 1, α*θ >= 1"),
    holds("2.22.3, (2) and its caveat", ODD, "hazard is increasing or modified-bathtub if α > 1, α*θ > 1"),
    holds("2.22.3, (3) and its caveat", ODD, "hazard is decreasing or reflected-n if α < 1, α*θ < 1"),
    holds("2.22.3, (4)", ODD, "hazard is bathtub if α > 1, α*θ <= 1"),
    holds("2.22.3, near αθ = 1", ODD, "hazard can be modified-bathtub and reflected-n if 0.8 <= α*θ <= 1.25"),
    holds("2.23, eq. 2.89", VAUPEL, "hazard(t) = A*exp(t/β)/(1 + s*A*β*(exp(t/β) - 1))"),
    holds("2.23, eq. 2.90", VAUPEL, "survival(t) = (1 + s*A*β*(exp(t/β) - 1))^(-1/s)"),
    holds(
        "2.23, eq. 2.91",
        VAUPEL,
        "diff(hazard(t), t) = A*exp(t/β)*(1/β - s*A)/(1 + s*A*β*(exp(t/β) - 1))^2",
    ),
    holds("2.23", VAUPEL, "hazard is increasing if s*A*β < 1"),
    holds("2.23", VAUPEL, "hazard is decreasing if s*A*β > 1"),
    holds("2.23", VAUPEL, "hazard(t) -> 1/(s*β) as t -> inf"),
    holds("2.23.1, eq. 2.92", FRAILTY, "survival = (1 + s*A*β*(exp(z) - 1))^(-1/s)"),
    holds("2.23.2, eq. 2.93", FRAILTY, "cumhazard(t) -> A*β*(exp(z) - 1) as s -> 0"),
    holds("2.23.2", EXTENSION, "hazard is increasing, decreasing or bathtub"),
    refuted(
        "2.23.4, s = 0",
        EXTENSION,
        "hazard can be increasing, decreasing and bathtub",
        instead="hazard(t) -> inf as t -> inf",
        note="This is the limit s = 0, with λ for A. Section 2.21.2 has it right.",
    ),
    holds("2.23.3, eq. 2.94", FRAILTY, "pdf = A*α*(t/β)^(α - 1)*exp(z)*(1 + s*A*β*(exp(z) - 1))^(-(s + 1)/s)"),
    misprint(
        "2.23.4, eq. 2.95", FRAILTY, "hazard = A*β*(t/β)^(α - 1)*exp(z)/(1 + s*A*β*(exp(z) - 1))", ("= A*β", "= A*α")
    ),
    holds("2.23.4, eq. 2.96", FRAILTY, "hazard = A*α*(t/β)^(α - 1)*exp(z)/(s*A*β)/(exp(z) + (1 - s*A*β)/(s*A*β))"),
    holds("2.23.4", FRAILTY, "hazard is increasing if s*A*β < 1, α > 1"),
    holds("2.24, eq. 2.97", GOMPERTZ, "survival = exp(-a*t^b*(exp(c*t^d) - 1))"),
    holds("2.24, Gompertz", GOMPERTZ, "hazard(t) -> a*c*exp(c*t) as b -> 0 if d = 1"),
    holds("2.24, Weibull extension", GOMPERTZ, "cumhazard(t) -> a*(exp(c*t^d) - 1) as b -> 0"),
    holds("2.25, modified Weibull", MODIFIED, "cumhazard = a*t^α*exp(λ*t)"),
    misprint(
        "2.25, Weibull extension",
        EXTENSION.using(a="λ*β"),
        "cumhazard = a*(α*exp(z) - 1)",
        ("α*exp(z)", "exp(z)"),
    ),
    holds("2.25, log Weibull", LOG, "cumhazard = exp((t - a)/b)"),
    holds("2.25, Nadarajah and Kotz", GOMPERTZ, "cumhazard = a*t^b*(exp(c*t^d) - 1)"),
    holds("2.26.3, eq. 2.106", WEIBULL, "exp(-integral(ψ*hazard(x), x, 0, t)) = survival(t)^ψ"),
]
