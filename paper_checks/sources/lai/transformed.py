"""Lai (2014), sections 2.3 to 2.14: the Weibull bounded, transformed or compounded."""

import derive
import numeric
from paper_checks.claims import fact, holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.figures import Finding
from paper_checks.sources.families import BETA, STACY, weibull_like

KIES = Family(
    "kies",
    {"shape": "α", "a": "λ", "low": "a", "high": "b"},
    "exp(-λ*((t - a)/(b - t))^α)",
    domain="a < b",
    support=("a", "b"),
)
PHANI = Family(
    "phani",
    {"shape_1": "α1", "shape_2": "α2", "a": "λ*(b - a)^(α1 - α2)", "low": "a", "high": "b"},
    "exp(-λ*(t - a)^α1/(b - t)^α2)",
    domain="a < b",
    support=("a", "b"),
)
TRUNCATED = weibull_like(
    "truncated-weibull",
    "(exp(-z) - exp(-z(b)))/(exp(-z(a)) - exp(-z(b)))",
    {"low": "a", "high": "b"},
    domain="a < b",
    support=("a", "b"),
)
RIGHT_TRUNCATED = weibull_like(
    "truncated-weibull", "(exp(-z) - exp(-z(b)))/G(b)", {"low": "0", "high": "b"}, support=("0", "b")
)
INVERSE = weibull_like("inverse-weibull", "-expm1(-z)").using(z="(β/t)^α")
GENERALIZED_INVERSE = Family("inverse-weibull", {"shape": "α", "scale": "β*γ^(1/α)"}, "-expm1(-γ*(β/t)^α)")
REFLECTED = weibull_like("reflected-weibull", "-expm1(-z)", {"loc": "τ"}, support=("-inf", "τ")).using(
    z="((τ - t)/β)^α"
)
LOG = Family("log-weibull", {"loc": "a", "scale": "b"}, "exp(-exp((t - a)/b))", support=("-inf", "inf"))
EXPONENTIATED = weibull_like("exponentiated-weibull", "-expm1(ν*log1p(-exp(-z)))", {"nu": "ν"})
TILTED = weibull_like("marshall-olkin-weibull", "ν/(expm1(z) + ν)", {"nu": "ν"}).using(ψ="(α - 1)/α*exp(1/α)")
GEOMETRIC = weibull_like("marshall-olkin-weibull", "(1 - p)/(exp(z) - p)", {"nu": "1 - p"}, ranges={"p": "(-inf, 1)"})
POISSON = weibull_like("weibull-poisson", "expm1(λ*exp(-z))/expm1(λ)", {"c": "λ"})

# Section 2.13.5: thousands of cycles to failure of Alloy T7987, from Meeker and Escobar (1998).
ALLOY = (
    *(94, 118, 139, 159, 171, 189, 227, 96, 121, 140, 159, 172, 190, 256, 99, 121, 141, 159, 173, 196, 257, 99, 123),
    *(141, 159, 176, 197, 269, 104, 129, 143, 162, 177, 203, 271, 108, 131, 144, 168, 180, 205, 274, 112, 133, 149),
    *(168, 180, 211, 291, 114, 135, 149, 169, 184, 213, 117, 136, 152, 170, 187, 224, 117, 139, 153, 170, 188, 226),
)


def _alloy() -> Finding:
    """Both rivals are special cases, so the likelihood alone could not say otherwise. AICc charges for a parameter."""
    model = derive.load(GEOMETRIC.model)
    full, *rivals = (numeric.fit(model, ALLOY, fixed=fixed).aicc for fixed in ({}, {"shape": 1}, {"nu": 1}))
    return Finding(full < min(rivals), f"its AICc is {full:.1f}, against {rivals[0]:.1f} and {rivals[1]:.1f}")


CLAIMS = [
    holds("2.3, eq. 2.1", KIES, "survival = exp(-λ*((t - a)/(b - t))^α)"),
    holds("2.4, eq. 2.2", PHANI, "survival = exp(-λ*(t - a)^α1/(b - t)^α2)"),
    holds("2.5, eq. 2.3", TRUNCATED, "pdf(t) = g/(G(b) - G(a))"),
    holds("2.5, eq. 2.4", TRUNCATED, "cdf(t) = (G - G(a))/(G(b) - G(a))"),
    holds("2.5, eq. 2.5", TRUNCATED, "pdf = α/β*(t/β)^(α - 1)*exp(-z)/(exp(-(a/β)^α) - exp(-(b/β)^α))"),
    misprint(
        "2.5.1, mean",
        RIGHT_TRUNCATED,
        "moment(1) = β*Γ(1 + 1/α)/(1 - exp(-(b/β)^α))",
        ("Γ(1 + 1/α)", "lowergamma(1 + 1/α, (b/β)^α)"),
        at="α = 2, β = 1, b = 1",
        note="The gamma function must be the incomplete one. As printed, the mean can exceed b.",
        matters="The truncated Weibull's mean and variance need the incomplete gamma function.",
    ),
    misprint(
        "2.5.1, variance",
        RIGHT_TRUNCATED,
        "moment(2) - moment(1)^2 = β^2*(Γ(1 + 2/α)*G(b) - Γ(1 + 1/α)^2)/G(b)^2",
        ("Γ(1 + 2/α)", "lowergamma(1 + 2/α, (b/β)^α)"),
        ("Γ(1 + 1/α)", "lowergamma(1 + 1/α, (b/β)^α)"),
        at="α = 2, β = 1, b = 1",
    ),
    holds("2.5.2, eq. 2.6", RIGHT_TRUNCATED, "hazard(t) = g/(G(b) - G)"),
    holds("2.5.2", RIGHT_TRUNCATED, "hazard(b - x) -> inf as x -> 0"),
    holds("2.5.2, case 1(i)", RIGHT_TRUNCATED, "hazard is increasing if α >= 1"),
    misprint("2.5.2, case 1(ii)", RIGHT_TRUNCATED, "hazard(t) -> 0 as t -> 0 if α > 0", ("α > 0", "α > 1"), at="α = 1"),
    misprint(
        "2.5.2, case 1(ii), a finite start",
        RIGHT_TRUNCATED,
        "hazard(t) -> 1/(β - β*exp(-b/β)) as t -> 0 if β = 1",
        ("β = 1", "α = 1"),
        at="α = 2",
    ),
    holds("2.5.2, case 2(i)", RIGHT_TRUNCATED, "hazard(t) -> inf as t -> 0 if α < 1"),
    holds("2.5.2, case 2(ii)", RIGHT_TRUNCATED, "hazard is bathtub if α < 1"),
    holds("2.6, eq. 2.7", INVERSE, "survival(β^2/x) = 1 - exp(-(x/β)^α)"),
    holds("2.6, eq. 2.8", INVERSE, "cdf = exp(-(β/t)^α)"),
    holds("2.6, eq. 2.9", INVERSE, "cdf = exp(-(t/β)^-α)"),
    holds("2.6.1, eq. 2.10", INVERSE, "pdf = α*β^α*t^(-α - 1)*exp(-z)"),
    holds("2.6.2", INVERSE, "moment = β^k*Γ(1 - k/α)"),
    holds("2.6.2", INVERSE, "moment(k) = inf if k >= α"),
    holds("2.6.3, eq. 2.11", INVERSE, "hazard = α*β^α*t^(-α - 1)*exp(-z)/(1 - exp(-z))"),
    holds("2.6.3", INVERSE, "hazard is unimodal"),
    holds("2.6.3", INVERSE, "pdf is unimodal"),
    holds("2.6.3, eq. 2.12", INVERSE, "z(turn())/(1 - exp(-z(turn()))) = 1 + 1/α"),
    *(holds("2.6.3, eq. 2.13", INVERSE, f"hazard(t) -> 0 as t -> {end}") for end in ("0", "inf")),
    holds("2.6.4, eq. 2.15", INVERSE, "-log(-log(cdf(t))) = α*(log(t) - log(β))"),
    holds("2.6.7, eq. 2.16", GENERALIZED_INVERSE, "survival(t) = 1 - exp(-γ*(β/t)^α)"),
    holds("2.6.7, eq. 2.17", GENERALIZED_INVERSE, "pdf(t) = γ*α*β^α*t^-(α + 1)*exp(-γ*(β/t)^α)"),
    misprint(
        "2.6.7, moments",
        GENERALIZED_INVERSE,
        "moment(k) = γ*(k/α)*β^k*Γ(1 - k/α) if k < α",
        ("γ*(k/α)", "γ^(k/α)"),
        at="α = 2.5, k = 1",
    ),
    holds(
        "2.6.7, eq. 2.18", GENERALIZED_INVERSE, "hazard(t) = γ*α*β^α*t^-(α + 1)*exp(-γ*(β/t)^α)/(1 - exp(-γ*(β/t)^α))"
    ),
    misprint(
        "2.6.7, the hazard's peak",
        GENERALIZED_INVERSE,
        "γ*(β/turn())*(1 - exp(-γ*(β/turn())^α)) = 1 + 1/α",
        ("(β/turn())*", "(β/turn())^α/"),
    ),
    holds("2.7, the reflection", REFLECTED, "cdf(τ - x) = exp(-(x/β)^α)", note="Here X starts at -τ."),
    holds("2.7, eq. 2.19", REFLECTED, "cdf = exp(-((τ - t)/β)^α)"),
    holds("2.7, eq. 2.20", REFLECTED, "pdf = α/β*((τ - t)/β)^(α - 1)*exp(-z)"),
    misprint(
        "2.7, range of eq. 2.20",
        REFLECTED,
        "pdf(t) = α/β*((τ - t)/β)^(α - 1)*exp(-z) if t = τ + x",
        ("τ + x", "τ - x"),
        at="α = 2, β = 1, τ = 1, x = 1",
        note="The range is given as all t. It is t < τ, as in eq. 2.19.",
    ),
    holds("2.7, eq. 2.21", REFLECTED, "hazard = α/β*((τ - t)/β)^(α - 1)*exp(-z)/(1 - exp(-z))"),
    holds("2.7", REFLECTED, "survival(0) > 0.999 if (τ/β)^α >= 9", at="α = 2, τ = 3*β"),
    holds("2.8, eq. 2.22", LOG, "cdf = 1 - exp(-exp((t - a)/b))"),
    holds("2.8", LOG, "cdf(log(x), a=log(β), b=1/α) = 1 - exp(-(x/β)^α)"),
    holds("2.8, eq. 2.23", LOG, "pdf = exp((t - a)/b)*exp(-exp((t - a)/b))/b"),
    holds("2.8, eq. 2.24", LOG, "hazard = exp((t - a)/b)/b"),
    holds("2.9, eq. 2.25", STACY, "pdf = α*β^(-α*c)/Γ(c)*t^(α*c - 1)*exp(-z)"),
    holds("2.9, eq. 2.26", STACY, "cdf = lowergamma(c, z)/Γ(c)"),
    holds("2.9.1, Weibull", STACY, "cdf(t) = G if c = 1"),
    holds("2.9.1, gamma", STACY, "pdf(t) = t^(c - 1)*exp(-t/β)/(β^c*Γ(c)) if α = 1"),
    holds("2.9.1, lognormal", STACY, "cdf(β*(c*exp(y/sqrt(c)))^(1/α)) -> Φ(y) as c -> inf"),
    holds("2.9.1, half-normal", STACY, "survival(t) = 2*Φ(-sqrt(2)*t/β) if c = 1/2, α = 2"),
    holds("2.9.1, chi-square", STACY, "pdf(t) = t^(n/2 - 1)*exp(-t/2)/(2^(n/2)*Γ(n/2)) if α = 1, β = 2, c = n/2"),
    holds("2.9.2, eq. 2.27", STACY, "hazard = α*β^(-α*c)*t^(α*c - 1)*exp(-z)/(Γ(c) - lowergamma(c, z))"),
    holds("2.9.2, case 1(a)", STACY, "hazard is decreasing if α*c < 1, α < 1"),
    holds("2.9.2, case 1(b)", STACY, "hazard is bathtub if α*c < 1, α > 1"),
    holds("2.9.2, case 2(a)", STACY, "hazard is increasing if α*c > 1, α > 1"),
    holds("2.9.2, case 2(b)", STACY, "hazard is unimodal if α*c > 1, α < 1"),
    holds("2.9.2, case 3(a)", STACY, "hazard is constant if α = 1, c = 1"),
    holds("2.9.2, case 3(b)", STACY, "hazard is decreasing if c = 1/α, α < 1"),
    holds("2.9.2, case 3(c)", STACY, "hazard is increasing if c = 1/α, α > 1"),
    misprint(
        "2.9.3",
        STACY,
        "cdf(y^(1/c)) = lowergamma(c, y/β^α)/Γ(c)",
        ("1/c", "1/α"),
        note="It is X^α, and not X^c, that has a gamma law.",
    ),
    holds("2.10, eq. 2.28", EXPONENTIATED, "cdf = G^ν"),
    holds("2.10, Weibull", EXPONENTIATED, "cdf(t) = G if ν = 1"),
    holds("2.10.1, eq. 2.29", EXPONENTIATED, "pdf = ν*G^(ν - 1)*g"),
    holds("2.10.1, eq. 2.30", EXPONENTIATED, "pdf = α*ν/β^α*t^(α - 1)*exp(-z)*(1 - exp(-z))^(ν - 1)"),
    holds("2.10.1, eq. 2.31", EXPONENTIATED, "pdf(t) = ν/β*exp(-t/β)*(1 - exp(-t/β))^(ν - 1) if α = 1"),
    misprint(
        "2.10.1, eq. 2.32",
        EXPONENTIATED,
        "pdf(t) = 2*ν/β^2*exp(-(t/β)^2)*(1 - exp(-(t/β)^2))^(ν - 1) if α = 2",
        ("2*ν/", "2*ν*t/"),
    ),
    holds("2.10.1, eq. 2.33", EXPONENTIATED, "pdf(t) -> 0 as t -> 0 if α*ν > 1"),
    misprint(
        "2.10.1, eq. 2.33", EXPONENTIATED, "pdf(t) -> β^-α as t -> 0 if α*ν = 1", ("β^-α", "1/β"), at="α = 2, β = 2"
    ),
    holds("2.10.1, eq. 2.33", EXPONENTIATED, "pdf(t) -> inf as t -> 0 if α*ν < 1"),
    holds("2.10.2, eq. 2.34", EXPONENTIATED, "hazard = ν*α/β*(t/β)^(α - 1)*G^(ν - 1)*exp(-z)/(1 - G^ν)"),
    holds("2.10.2, eq. 2.35", EXPONENTIATED, "hazard(t) -> α*ν/β*(t/β)^(α*ν - 1) as t -> 0"),
    holds("2.10.2, before eq. 2.36", EXPONENTIATED, "exp(cumhazard(t) - z) -> 1/ν as t -> inf"),
    holds("2.10.2, eq. 2.36", EXPONENTIATED, "hazard(t) -> α/β*(t/β)^(α - 1) as t -> inf"),
    holds("2.10.2", EXPONENTIATED, "hazard is decreasing or constant if α <= 1, α*ν <= 1"),
    holds("2.10.2", EXPONENTIATED, "hazard is increasing or constant if α >= 1, α*ν >= 1"),
    holds("2.10.2", EXPONENTIATED, "hazard is unimodal if α < 1, α*ν > 1"),
    holds("2.10.2", EXPONENTIATED, "hazard is bathtub if α > 1, α*ν < 1"),
    misprint(
        "2.10.3, eq. 2.37",
        EXPONENTIATED,
        "mrl(t) = ν*sum((-1)^j*binomial(ν - 1, j)/((j + 1)*survival(t))*(β*Γ(1/β + 1)*((j + 1)^(-1/α) "
        "- (j + 1)^-1*lowergamma(1/β, (j + 1)*z)/Γ(1/β)) + t*exp(-(j + 1)*z)), j, 0, ν - 1) - t if ν = n",
        ("1/β", "1/α"),
        ("(j + 1)^-1", "(j + 1)^(-1/α)"),
        at="α = 2, β = 1, n = 2",
    ),
    misprint(
        "2.10.3, eq. 2.38",
        EXPONENTIATED,
        "moment(1) = ν*Γ(1/α + 1)*sum((-1)^j*binomial(ν - 1, j)/(j + 1)^(-1/α), j, 0, ν - 1) if ν = n",
        ("ν*Γ", "ν*β*Γ"),
        ("^(-1/α)", "^(1 + 1/α)"),
        at="α = 2, β = 1, n = 2",
    ),
    misprint("2.10.3, (i)", EXPONENTIATED, "mrl(t) = α if α = 1, ν = 1", ("mrl(t) = α", "mrl(t) = β"), at="β = 2"),
    holds("2.10.3, (ii)", EXPONENTIATED, "mrl is decreasing or constant if α >= 1, α*ν >= 1"),
    holds("2.10.3, (ii)", EXPONENTIATED, "mrl is increasing or constant if α <= 1, α*ν <= 1"),
    holds("2.10.3, (iii)", EXPONENTIATED, "mrl is bathtub if α < 1, α*ν > 1"),
    holds("2.10.3, (iv)", EXPONENTIATED, "mrl is unimodal if α > 1, α*ν < 1"),
    *(
        misprint(
            f"2.10.3, eq. {number}",
            EXPONENTIATED,
            f"moment(k) = ν*β^k*Γ(k/α)*sum(rising(1 - ν, j)/(factorial(j)*(j + 1)^((k + α)/α)), j, 0, {end}",
            ("Γ(k/α)", "Γ(k/α + 1)"),
            at="α = 2, β = 1, k = 1",
            matters=matters,
        )
        for number, end, matters in (
            ("2.39", "inf)", "The exponentiated Weibull's k-th moment lacks a factor k/α, here and in eq. 2.40."),
            ("2.40", "ν - 1) if ν = n", ""),
        )
    ),
    misprint(
        "2.10.3, after eq. 2.39",
        EXPONENTIATED,
        "rising(1 - ν, n) = (1 - ν)*product(1 - ν + j, j, 0, n - 1)",
        ("(1 - ν)*product", "product"),
        at="ν = 0.5, n = 3",
        note="The rising factorial is printed with a stray a before its last factor.",
    ),
    holds("2.11, eq. 2.41", BETA, "cdf(t) = integral(u^(a - 1)*(1 - u)^(b - 1), u, 0, G)/beta(a, b)"),
    holds("2.11", BETA, "cdf(t) = G^a if b = 1"),
    holds("2.11.1, eq. 2.42", BETA, "pdf = α/β*(t/β)^(α - 1)*G^(a - 1)*exp(-b*z)/beta(a, b)"),
    holds("2.11.1, (a)", BETA, "hazard(t) = b/β if a = 1, α = 1"),
    holds("2.11.1, (b)", BETA, "hazard is decreasing or constant if a*α <= 1, α <= 1"),
    holds("2.11.1, (c)", BETA, "hazard is increasing or constant if a*α >= 1, α >= 1"),
    holds("2.11.1, (d)", BETA, "hazard is bathtub if a*α < 1, α > 1"),
    holds("2.11.1, (e)", BETA, "hazard is unimodal if a*α > 1, α < 1"),
    holds("2.12, eq. 2.43", TILTED, "survival = ν*(1 - G)/(G + ν*(1 - G))"),
    holds("2.12, Weibull", TILTED, "cdf(t) = G if ν = 1"),
    holds("2.12.1, eq. 2.44", TILTED, "cdf = 1 - ν*exp(-z)/(1 - (1 - ν)*exp(-z))"),
    holds("2.12.1, compounding", TILTED, "survival(t) = integral(exp(-x*(exp(z) - 1))*ν*exp(-ν*x), x, 0, inf)"),
    holds("2.12.1, eq. 2.45", TILTED, "pdf = α*ν/β*(t/β)^(α - 1)*exp(-z)/(1 - (1 - ν)*exp(-z))^2"),
    holds("2.12.2, eq. 2.46", TILTED, "hazard = α/β*(t/β)^(α - 1)/(1 - (1 - ν)*exp(-z))"),
    holds("2.12.2", TILTED, "hazard is increasing or constant if ν >= 1, α >= 1"),
    holds("2.12.2", TILTED, "hazard is decreasing or constant if ν <= 1, α <= 1"),
    holds("2.12.2, case (i) 1", TILTED, "hazard is increasing or modified-bathtub if α > 1"),
    holds("2.12.2, case (ii) 1", TILTED, "hazard is decreasing or reflected-n if α < 1"),
    holds("2.12.2", TILTED, "hazard is modified-bathtub if α = 2, ν = 0.05 or α = 2, ν = 0.1"),
    holds("2.12.2, case (i) 2", TILTED, "hazard is increasing if α > 1, ν >= 1 - ψ", at="α = 2, ν = 1.001 - ψ"),
    misprint(
        "2.12.2, case (i) 3",
        TILTED,
        "hazard is modified-bathtub if α > 1, ν > 1 - ψ",
        ("ν >", "ν <"),
        at="α = 2, ν = 1",
    ),
    holds("2.12.2, case (ii) 2", TILTED, "hazard is decreasing if α < 1, ν <= 1 - ψ", at="α = 0.5, ν = 0.999 - ψ"),
    misprint(
        "2.12.2, case (ii) 3", TILTED, "hazard is reflected-n if α < 1, ν < 1 - ψ", ("ν <", "ν >"), at="α = 0.5, ν = 1"
    ),
    holds("2.12.2, case (iii) 1", TILTED, "hazard is decreasing if α = 1, ν < 1"),
    misprint(
        "2.12.2, case (iii) 2",
        TILTED,
        "hazard is increasing if α > 1",
        ("α > 1", "α = 1, ν > 1"),
        at="α = 2, β = 1, ν = 0.05",
        note="This case has α = 1, so the condition is on ν.",
    ),
    holds("2.12.2, after case (iii)", TILTED, "hazard is constant if α = 1, ν = 1"),
    holds("2.13, eq. 2.47", GEOMETRIC, "survival(t) = sum((1 - p)*p^(j - 1)*exp(-j*z), j, 1, inf) if 0 < p < 1"),
    holds("2.13, eq. 2.48", GEOMETRIC, "pdf = α*β^-α*(1 - p)*t^(α - 1)*exp(-z)/(1 - p*exp(-z))^2"),
    holds("2.13.1, eq. 2.49", GEOMETRIC, "cdf = (1 - exp(-z))/(1 - p*exp(-z))"),
    holds("2.13.1, eq. 2.50", GEOMETRIC, "survival = (1 - p)*exp(-z)/(1 - p*exp(-z))"),
    holds("2.13.2, eq. 2.51", GEOMETRIC, "hazard = α*β^-α*t^(α - 1)/(1 - p*exp(-z))"),
    refuted(
        "2.13.2",
        GEOMETRIC,
        "hazard is decreasing if α < 1, p < 1",
        at="α = 0.8, β = 1, p = -9",
        instead="hazard is decreasing if α < 1, 0 <= p < 1",
        note="Section 2.13 extends p to every value under 1.",
    ),
    holds("2.13.2, Figure 2.8", GEOMETRIC, "hazard is modified-bathtub if α = 1.5, β = 2, p = 0.9"),
    holds("2.13.3, eq. 2.52", GEOMETRIC, "quantile = β*log((1 - p*q)/(1 - q))^(1/α)"),
    misprint(
        "2.13.3, eq. 2.53",
        GEOMETRIC,
        "moment(k) = (1 - p)*β^k*Γ(k/α + 1)*integral(x^(k/α - 1)*exp(-x)/(1 - p*exp(x)), x, 0, inf)/Γ(k/α)",
        ("p*exp(x)", "p*exp(-x)"),
        at="α = 2, β = 1, k = 2, p = -0.5",
        note="The slip is in the definition of Lerch's function.",
    ),
    fact(
        "2.13.5",
        "on the 67 alloy lives, this model fits better than the extended exponential-geometric and the Weibull",
        _alloy,
        GEOMETRIC.model,
    ),
    holds("2.14, eq. 2.54", POISSON, "survival(t) = sum(exp(-λ)*λ^j/(1 - exp(-λ))/factorial(j)*exp(-j*z), j, 1, inf)"),
    holds("2.14, eq. 2.55", POISSON, "pdf = λ*α/(β*(1 - exp(-λ)))*(t/β)^(α - 1)*exp(-λ - z + λ*exp(-z))"),
    misprint("2.14, eq. 2.56", POISSON, "survival = (1 - exp(λ*exp(-z)))/(1 - exp(-λ))", ("exp(-λ)", "exp(λ)")),
    holds("2.14", POISSON, "cdf(t) -> G as λ -> 0"),
    misprint(
        "2.14.1, eq. 2.57",
        POISSON,
        "hazard = α*λ*(1 - exp(-λ))*(t/β)^(α - 1)*exp(-λ - z + λ*exp(-z))/(β*(1 - exp(-λ))*(1 - exp(λ*exp(-z))))",
        ("λ*(1 - exp(-λ))", "λ*(1 - exp(λ))"),
    ),
    holds("2.14.1", POISSON, "hazard is increasing, decreasing or modified-bathtub"),
    holds("2.14.1", POISSON, "hazard can be increasing, decreasing and modified-bathtub"),
]
