"""Lai (2014), chapter 4: discrete Weibull distributions. We write t for the book's whole number k."""

from paper_checks.claims import holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.sources.families import WEIBULL

_ALTERNATIVE = {"h1": "cumhazard(t) - cumhazard(t - 1)"}
FIRST = Family(
    "discrete-weibull",
    {"shape": "α", "scale": "(-log(q))^(-1/α)"},
    "q^(t^α)",
    _ALTERNATIVE,
    discrete=True,
)
SECOND = Family(
    "discrete-weibull-2",
    {"shape": "α", "c": "c"},
    "product(max(0, 1 - c*j^(α - 1)), j, 1, t)",
    {"m": "floor(c^(-1/(α - 1)))"},
    ranges={"c": "(0, 1)"},
    discrete=True,
)
THIRD = Family(
    "discrete-weibull-3", {"shape": "α", "c": "c"}, "exp(-sum(c*j^(α - 1), j, 1, t))", _ALTERNATIVE, discrete=True
)
INVERSE = Family(
    "discrete-inverse-weibull",
    {"shape": "α", "scale": "(-log(q))^(1/α)"},
    "-expm1(log(q)*t^-α)",
    {**_ALTERNATIVE, "A": "1/(1 - q)", "B": "sqrt(1 - q^(2^-α))"},
    discrete=True,
)
_PARTS = {"shape_1": "α", "scale_1": "λ1^(-1/α)", "shape_2": "β", "scale_2": "λ2^(-1/β)"}
_TURN = {"T": "(α*(1 - α)*λ1/(β*(β - 1)*λ2))^(1/(β - α))"}
CONTINUOUS = Family("additive-weibull", _PARTS, "exp(-λ1*t^α - λ2*t^β)", _TURN)
ADDITIVE = Family("discrete-additive-weibull", _PARTS, CONTINUOUS.survival, {**_ALTERNATIVE, **_TURN}, discrete=True)
STEPWISE = Family(
    "series(discrete-weibull-3, discrete-weibull-3)",
    {"shape_1": "α", "c_1": "α*λ1", "shape_2": "β", "c_2": "β*λ2"},
    "exp(-sum(h0(j), j, 1, t))",
    {**_ALTERNATIVE, "h0": "α*λ1*t^(α - 1) + β*λ2*t^(β - 1)"},
    discrete=True,
)
_THEOREMS = {"Theorem 4.1": "hazard", "Theorem 4.2": "h1"}

CLAIMS = [
    holds("4.2, eq. 4.2", FIRST, "survival(t) = sum(pdf(j), j, t + 1, inf) if α >= 1"),
    holds("4.2, eq. 4.3", FIRST, "survival(t + 1/2) = survival(t)"),
    holds("4.2, eq. 4.4", FIRST, "hazard(t) = pdf(t)/survival(t - 1)"),
    holds("4.2, eq. 4.5", FIRST, "hazard(t) = (survival(t - 1) - survival(t))/survival(t - 1)"),
    holds("4.2, eq. 4.6", INVERSE, "survival(t) = product(1 - hazard(j), j, 1, t)"),
    holds("4.2, eq. 4.7", INVERSE, "pdf(t) = hazard(t)*product(1 - hazard(j), j, 1, t - 1)"),
    holds("4.2.1, hazards do not add", ADDITIVE, "hazard(1) < (1 - exp(-λ1)) + (1 - exp(-λ2))"),
    holds("4.2.1, eq. 4.8", INVERSE, "sum(hazard(j), j, 1, t) < -log(survival(t))"),
    holds("4.2.2, eqs. 4.9 to 4.11", INVERSE, "sum(log(survival(j - 1)/survival(j)), j, 1, t) = cumhazard(t)"),
    misprint(
        "4.2.2, eq. 4.12",
        INVERSE,
        "h1 = log(1 - hazard(t))",
        ("log(1", "-log(1"),
        note="Eq. 4.35 has it right.",
    ),
    holds("4.2.2, eq. 4.13", INVERSE, "hazard(t) = 1 - exp(-h1)"),
    holds("4.3, eqs. 4.14 and 4.15", WEIBULL.using(λ="β^-α"), "cdf = 1 - exp(-λ*t^α)"),
    misprint("4.3, eq. 4.16", WEIBULL.using(λ="β^-α"), "hazard = α*λ*exp(α - 1)", ("exp(α - 1)", "t^(α - 1)")),
    holds("4.3.1, eq. 4.17", FIRST, "cdf(t) = 1 - q^(t^α)"),
    holds("4.3.1, eq. 4.18", FIRST, "pdf(t) = q^((t - 1)^α) - q^(t^α)"),
    holds("4.3.2, eq. 4.19", SECOND, "hazard(t) = c*t^(α - 1) if c*t^(α - 1) < 1"),
    refuted(
        "4.3.2, eq. 4.20",
        SECOND,
        "cdf(m) = 1 if α >= 2",
        at="α = 2, c = 0.4",
        instead="cdf(m + 1) = 1 if α >= 2",
        note="This is implied by eq. 4.21, which gives probabilities on 1 to m only. They fall short of 1, unless the "
        "hazard at m is 1. The rest belongs at m + 1.",
    ),
    holds("4.3.2, eq. 4.21", SECOND, "pdf(t) = c*t^(α - 1)*product(1 - c*j^(α - 1), j, 1, t - 1) if c*t^(α - 1) < 1"),
    misprint(
        "4.3.3, eq. 4.22",
        THIRD,
        "cdf(t) = 1 - exp(-sum(c*j^(α - 1), j, 0, t))",
        ("j, 0, t", "j, 1, t"),
        at="α = 0.5, c = 1",
        note="The term at 0 is infinite when α < 1, and does no harm when α > 1.",
    ),
    holds("4.3.3", THIRD, "h1 = c*t^(α - 1)"),
    holds("4.4.1, eq. 4.24", INVERSE, "cdf(t) = q^(t^-α)"),
    holds("4.4.1, eq. 4.25", INVERSE, "pdf(1) = q"),
    misprint(
        "4.4.1, eq. 4.25",
        INVERSE,
        "pdf(t) = q^(t - α) - q^((t - 1) - α)",
        ("q^(t - α)", "q^(t^-α)"),
        ("q^((t - 1) - α)", "q^((t - 1)^-α)"),
    ),
    holds("4.4.2, eq. 4.23", INVERSE.using(λ="-log(q)"), "cdf(t) = exp(-λ*t^-α)"),
    misprint(
        "4.4.3",
        INVERSE,
        "pdf is decreasing if log(q) >= log(4.2)/(2^-α - 1)",
        ("4.2", "2"),
        at="α = 1, q = 0.2",
    ),
    holds("4.4.3", INVERSE, "pdf is unimodal if log(q) < log(2)/(2^-α - 1)", note="We read log(2) for log(4.2)."),
    refuted(
        "4.4.3, the mode",
        INVERSE,
        "pdf(2) >= pdf(3) if log(q) < log(4.2)/(2^-α - 1)",
        at="α = 1, q = 0.001",
        note="The mode is said to be 2 whenever it is not 1. It grows without bound as q falls.",
    ),
    misprint(
        "4.4.4, eq. 4.26",
        INVERSE,
        "moment(1) = sum(1 - q^(j^-α), j, 1, inf) if α >= 1.5",
        ("= sum", "= 1 + sum"),
        at="α = 2, q = 0.5",
        note="The term for P(X > 0) is missing. The book has β for α here.",
    ),
    holds("4.4.5, eq. 4.27", INVERSE, "-log(-log(cdf(t))) = α*log(t) - log(-log(q))"),
    misprint(
        "4.4.6, eq. 4.28",
        INVERSE,
        "hazard(t) = (q^(n^-α) - q^((t - 1)^-α))/(1 - q^((n - 1)^-α))",
        ("(n", "(t"),
        at="α = 1, q = 0.5, n = 2, t = 3",
    ),
    holds("4.4.6, eq. 4.29", INVERSE, "h1 = log((1 - q^((t - 1)^-α))/(1 - q^(t^-α)))"),
    holds("4.4.6, Figure 4.2", INVERSE, "h1 is decreasing if q = 0.5, α = 1"),
    holds("4.4.6, Figure 4.2", INVERSE, "h1 is unimodal if q = 0.05, α = 1 or q = 0.001, α = 1"),
    misprint(
        "4.4.6, the condition",
        INVERSE,
        "h1 is decreasing if A >= B",
        ("A >= B", "A >= 1/B"),
        at="α = 1, q = 0.05",
        note="As printed the condition always holds, since A > 1 > B.",
    ),
    holds("4.4.6, otherwise", INVERSE, "h1 is unimodal if A < 1/B", note="We read 1/B for B."),
    holds(
        "4.4.6, the mode",
        INVERSE,
        "h1(2) >= max(h1(1), h1(3)) if A <= min(1/B, (1 - q^(3^-α))/B^4)",
        note="We read 1/B for the first B.",
    ),
    holds("4.4.6, discrete Weibull", FIRST, "h1 is increasing if α > 1"),
    holds("4.4.6, discrete Weibull", FIRST, "hazard is decreasing if α < 1"),
    holds("4.5, eq. 4.30", CONTINUOUS, "survival(t) = exp(-λ1*t^α - λ2*t^β)"),
    holds("4.5, eq. 4.31", CONTINUOUS, "hazard(t) = α*λ1*t^(α - 1) + β*λ2*t^(β - 1)"),
    holds("4.5", CONTINUOUS, "hazard is bathtub if α < 1 < β or β < 1 < α"),
    holds("4.5, eq. 4.32", CONTINUOUS, "turn() = T if α < 1 < β"),
    holds(
        "4.5.1, eq. 4.33",
        ADDITIVE.using(q1="exp(-λ1)", q2="exp(-λ2)"),
        "hazard(t) = 1 - q1^(t^α - (t - 1)^α)*q2^(t^β - (t - 1)^β)",
    ),
    *(
        holds(f"4.5.1, {theorem}", ADDITIVE, f"{curve} is {shape}")
        for theorem, curve in _THEOREMS.items()
        for shape in (
            "increasing if α >= 1, β > 1 or α > 1, β >= 1",
            "constant if α = 1, β = 1",
            "decreasing if α <= 1, β < 1 or α < 1, β <= 1",
        )
    ),
    *(
        holds(
            f"4.5.1, {theorem}",
            ADDITIVE,
            f"{curve} is {shape}",
            note="The theorem says bathtub, and goes on to allow the minimum at the first step where T < 2.",
        )
        for theorem, curve in _THEOREMS.items()
        for shape in ("bathtub if α < 1 < β, T >= 2", "bathtub or increasing if α < 1 < β, T < 2")
    ),
    holds("4.5.1, eq. 4.34", ADDITIVE, "abs(turn() - floor(T) - 1) <= 1 if α < 1 < β, 2 <= T < 1000"),
    holds("4.5.1, eq. 4.35", INVERSE, "log(survival(t - 1)/survival(t)) = -log(1 - hazard(t))"),
    holds("4.5.1, eq. 4.36", ADDITIVE, "h1 = λ1*(t^α - (t - 1)^α) + λ2*(t^β - (t - 1)^β)"),
    holds("4.5.1, eq. 4.37", ADDITIVE, "survival(t) = product(exp(-h1(j)), j, 1, t)"),
    holds("4.5.2, eq. 4.38", STEPWISE, "h1 = h0"),
    holds("4.5.2, eq. 4.39", STEPWISE, "survival(t) = product(exp(-h0(j)), j, 1, t)"),
    holds("4.5.2, not eq. 4.37", STEPWISE, "cumhazard(t) > λ1*t^α + λ2*t^β if α > 1, β > 1"),
]
