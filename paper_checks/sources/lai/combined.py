"""Lai (2014), chapter 3: models of two or more Weibulls. A model of n parts is tested with two."""

from dataclasses import replace

from paper_checks.claims import holds, misprint, refuted
from paper_checks.family import Family
from paper_checks.sources.families import MIXTURE, SHARE, WEIBULL, pair, weibull_like

ADDITIVE = pair("additive-weibull", "S1*S2")
PARALLEL = pair("parallel(weibull, weibull)", "S1 + F1*S2")
SECTIONAL = pair("sectional(weibull, weibull)", "S1(min(t, t1))*S2(max(t, t1))/S2(t1)", {"join": "t1"})
THREE_SECTIONS = pair(
    "sectional(weibull, weibull, weibull)",
    "S1(min(t, t1))*S2(min(max(t, t1), t2))/S2(t1)*exp((t2/β3)^α3 - (max(t, t2)/β3)^α3)",
    {"shape_3": "α3", "scale_3": "β3", "join_1": "t1", "join_2": "t2"},
    domain="t1 < t2, β1 = 1, β2 = 1, β3 = 1",
)
REDUCED = weibull_like("reduced-additive-weibull", "exp(-z - (t/β)^(1/α))")
LIFTED = Family(
    "series(reduced-additive-weibull, exponential)",
    {"shape_1": "α", "scale_1": "β", "scale_2": "1/h0"},
    "exp(-(t/β)^α - (t/β)^(1/α) - h0*t)",
)
LIFTED_FLEXIBLE = Family(
    "series(flexible-weibull, exponential)",
    {"c_1": "sqrt(α*β)", "scale_1": "sqrt(β/α)", "scale_2": "1/γ"},
    "exp(-exp(α*t - β/t) - γ*t)",
)
_TWO = "inverse-weibull, inverse-weibull"
INVERSE_MIXTURE = pair(f"mixture({_TWO})", "p*S1 + (1 - p)*S2", {"weight": "p"}, inverse=True, ranges={"p": SHARE})
INVERSE_SERIES = pair(f"series({_TWO})", "S1*S2", inverse=True)
INVERSE_PARALLEL = pair(f"parallel({_TWO})", "S1 + F1*S2", inverse=True)
COMPOSITE = pair("composite-weibull", "exp(-H1 - H2)", {"join_1": "t1", "loc_2": "t2"}, domain="t1 < t2").using(
    H1="(min(t, t1)/β1)^α1", H2="(max(t - t2, 0)/β2)^α2"
)
# X has the shape α2 and the scale β2, and Y has α1 and β1.
TWO = replace(WEIBULL, domain="α = α1, β = β1").using(
    ratio="hazard(t, α=α2, β=β2)/hazard(t)", m2="moment(2, α=α2, β=β*Γ(1 + 1/α)/Γ(1 + 1/α2))"
)

CLAIMS = [
    holds("3.1, eqs. 3.2 and 3.3", MIXTURE, "hazard = (p*S1*h1 + (1 - p)*S2*h2)/(p*S1 + (1 - p)*S2)"),
    holds(
        "3.1, with an exponential",
        MIXTURE,
        "hazard ends decreasing if α1 >= 1.5, α2 = 1, β1 = 1, 0.2 <= β2 <= 5",
        note="The claim is for any α1 > 1, but nearer to 1 the last turn can lie too far out to follow.",
    ),
    holds("3.1, with an exponential", MIXTURE, "hazard(t) -> 1/β2 as t -> inf if α1 > 1, α2 = 1"),
    holds(
        "3.1, with an exponential",
        MIXTURE,
        "hazard can be unimodal if α1 > 1, α2 = 1",
        note="The sentence reports what one study found, and does not say always. For α1 > 2 the hazard falls first.",
    ),
    holds("3.2, eq. 3.4", ADDITIVE, "cdf = 1 - (1 - F1)*(1 - F2)"),
    holds("3.2, mean", ADDITIVE, "moment(1) = integral(S1*S2, t, 0, inf)"),
    holds("3.2, eq. 3.5", ADDITIVE, "hazard = h1 + h2"),
    holds("3.2.1", ADDITIVE, "survival(t) = exp(-(β1^-α1 + β2^-α1)*t^α1) if α2 = α1"),
    holds("3.3, eq. 3.6", PARALLEL, "cdf = F1*F2"),
    holds("3.3, like parts", PARALLEL, "cdf(t) = (1 - exp(-(t/β1)^α1))^2 if α2 = α1, β2 = β1"),
    holds("3.3", PARALLEL, "hazard can be decreasing, increasing, unimodal and modified-bathtub"),
    holds("3.3", PARALLEL, "hazard is decreasing, increasing, unimodal or modified-bathtub"),
    holds("3.3", PARALLEL, "hazard is never bathtub"),
    holds("3.4, eq. 3.7", SECTIONAL, "cdf(t) = F1 if t <= t1", note="Continuity fixes k2, once k1 is 1."),
    holds("3.4, eq. 3.7", SECTIONAL, "cdf(t) = 1 - S1(t1)/S2(t1)*S2 if t > t1"),
    holds("3.4, two sections", SECTIONAL, "hazard can be bathtub"),
    holds(
        "3.4, three sections",
        THREE_SECTIONS,
        "hazard can be increasing, decreasing, bathtub, unimodal and roller-coaster",
    ),
    holds("3.4, a flat bottom", THREE_SECTIONS, "hazard(t) = 1/β2 if α2 = 1, t1 < t < t2"),
    holds("3.5, eq. 3.8", ADDITIVE, "survival = exp(-(t/β1)^α1 - (t/β2)^α2)"),
    holds("3.5.1", ADDITIVE, "pdf = f1*S2 + f2*S1"),
    holds("3.5.2, eq. 3.9", ADDITIVE, "hazard = α1/β1*(t/β1)^(α1 - 1) + α2/β2*(t/β2)^(α2 - 1)"),
    holds("3.5.2", ADDITIVE, "hazard is increasing if α1 > 1, α2 > 1"),
    holds("3.5.2", ADDITIVE, "hazard is decreasing if α1 < 1, α2 < 1"),
    holds("3.5.2", ADDITIVE, "hazard is bathtub if α1 < 1, α2 > 1"),
    *(
        misprint(
            f"3.5.2, {size} t",
            ADDITIVE,
            f"hazard(t) -> α{i}/β{i}*(t/β{i})^(α{i} - 1) as t -> {end} if α1 < 1, α2 > 1",
            (f"α{i}/β{i}*(t/β{i})^(α{i} - 1)", f"α{j}/β{j}*(t/β{j})^(α{j} - 1)"),
            at="α1 = 0.5, α2 = 2, β1 = 1, β2 = 1",
            note="The text names the two terms the wrong way round.",
        )
        for size, end, i, j in (("small", "0", 2, 1), ("large", "inf", 1, 2))
    ),
    holds("3.5.2", ADDITIVE, "hazard is never unimodal"),
    holds("3.5.3, eq. 3.10", REDUCED, "hazard = α/β*(t/β)^(α - 1) + (t/β)^(1/α - 1)/(α*β)"),
    holds("3.5.3, eq. 3.11", LIFTED, "hazard = α/β*(t/β)^(α - 1) + (t/β)^(1/α - 1)/(α*β) + h0"),
    holds("3.5.3", REDUCED, "hazard is bathtub if α != 1"),
    *(
        misprint(
            f"3.5.4, the part with α{i}",
            ADDITIVE,
            f"cumhazard(t) -> (t/β{i})^α{i} as t -> {end} if α1 > 1, α2 < 1",
            (f"t -> {end}", f"t -> {other}"),
            at="α1 = 2, α2 = 0.5, β1 = 1, β2 = 1",
            note="The two limits are exchanged. Eqs. 3.12 and 3.13 have them right.",
        )
        for i, end, other in ((2, "inf", "0"), (1, "0", "inf"))
    ),
    *(
        misprint(
            f"3.5.4, eq. {number}",
            ADDITIVE,
            f"log(cumhazard(t)) - α{i}*log(t) -> α{i}*log(β{i}) as t -> {end} if α1 > 1, α2 < 1",
            (f"α{i}*log(β{i})", f"-α{i}*log(β{i})"),
            at="α1 = 2, α2 = 0.5, β1 = 2, β2 = 2",
        )
        for number, i, end in (("3.12", 2, "0"), ("3.13", 1, "inf"))
    ),
    holds("3.5.4, eq. 3.14", ADDITIVE.using(λ1="1/β1^α1", λ2="1/β2^α2"), "survival = exp(-λ1*t^α1 - λ2*t^α2)"),
    holds("3.5.6", REDUCED, "mrl is unimodal if α != 1"),
    holds("3.5.6, a constant risk", ADDITIVE, "mrl(t) < integral(S1(x), x, t, inf)/S1 if α2 = 1"),
    holds("3.6, eq. 3.15", MIXTURE, "cdf = p*F1 + (1 - p)*F2"),
    holds("3.6, eq. 3.16", MIXTURE, "pdf = p*f1 + (1 - p)*f2"),
    holds("3.6, eq. 3.17", MIXTURE, "hazard = p*S1/(p*S1 + (1 - p)*S2)*h1 + (1 - p)*S2/(p*S1 + (1 - p)*S2)*h2"),
    holds("3.6, moments", MIXTURE, "moment = p*β1^k*Γ(1 + k/α1) + (1 - p)*β2^k*Γ(1 + k/α2)"),
    holds("3.6.1", MIXTURE, "pdf can be decreasing, unimodal, reflected-n and bimodal"),
    holds("3.6.1", MIXTURE, "pdf is decreasing, unimodal, reflected-n or bimodal"),
    holds(
        "3.6.2",
        MIXTURE,
        "hazard can be decreasing, increasing, modified-bathtub, reflected-n and bimodal then increasing",
    ),
    holds("3.6.2", MIXTURE, "hazard is never bathtub"),
    holds("3.7.1, eqs. 3.18 and 3.19", INVERSE_MIXTURE, "cdf = p*F1 + (1 - p)*F2"),
    holds("3.7.1, eq. 3.20", INVERSE_MIXTURE, "pdf = p*α1*β1^α1*t^(-α1 - 1)*F1 + (1 - p)*α2*β2^α2*t^(-α2 - 1)*F2"),
    holds("3.7.1", INVERSE_MIXTURE, "pdf is unimodal or bimodal"),
    *(holds("3.7.1", INVERSE_MIXTURE, f"{curve} can be unimodal and bimodal") for curve in ("pdf", "hazard")),
    refuted(
        "3.7.1",
        INVERSE_MIXTURE,
        "hazard is unimodal or bimodal",
        at="p = 0.33, α1 = 2, β1 = 2, α2 = 1400, β2 = 1.8",
        note="A very narrow part can split the hump of the other in two.",
    ),
    holds("3.7.2, eq. 3.21", INVERSE_SERIES, "survival = S1*S2"),
    holds("3.7.2, after eq. 3.21", INVERSE_SERIES, "cdf = F1 + F2 - F1*F2"),
    holds("3.7.2, eq. 3.22", INVERSE_SERIES, "pdf = f1*S2 + f2*S1"),
    holds("3.7.2, eq. 3.23", INVERSE_SERIES, "hazard(t) = h1 + h2"),
    holds("3.7.2", INVERSE_SERIES, "hazard is unimodal or bimodal"),
    holds("3.7.3, eq. 3.24", INVERSE_PARALLEL, "cdf = F1*F2"),
    misprint("3.7.3, eq. 3.25", INVERSE_PARALLEL, "pdf = f1*F1 + f2*F2", ("f1*F1 + f2*F2", "f1*F2 + f2*F1")),
    *(
        refuted(
            "3.7.3",
            INVERSE_PARALLEL,
            f"{curve} is unimodal",
            at="α1 = 1, β1 = 1, α2 = 20, β2 = 0.25",
            instead=f"{curve} is unimodal or bimodal",
            note="The book reports this from a survey of plots. A second mode needs very unequal shapes.",
        )
        for curve in ("hazard", "pdf")
    ),
    holds("3.8, eq. 3.26", LIFTED_FLEXIBLE, "survival = exp(-exp(α*t - β/t) - γ*t)"),
    holds("3.8, eq. 3.27", LIFTED.using(a="1/β", b="α", c="h0"), "survival = exp(-(a*t)^b - (a*t)^(1/b) - c*t)"),
    holds("3.9, eqs. 3.28 to 3.30", COMPOSITE, "cumhazard(t) = H1 + H2"),
    holds(
        "3.9, eq. 3.31",
        COMPOSITE,
        "hazard(t) = α1/β1*(t/β1)^(α1 - 1) if t < t1",
        note="The book leaves the subscripts off α and β.",
    ),
    holds("3.9, between the parts", COMPOSITE, "hazard(t) = 0 if t = (t1 + t2)/2"),
    holds("3.9, eq. 3.32", COMPOSITE, "hazard(t) = α2/β2*((t - t2)/β2)^(α2 - 1) if t > t2"),
    holds("3.10, eq. 3.34", TWO, "ratio = β1*α2/(β2*α1)*β1^(α1 - 1)/β2^(α2 - 1)*t^(α2 - α1)"),
    holds("3.10", TWO, "diff(ratio, t) > 0 if α2 > α1"),
    holds("3.10, variances", TWO, "m2 <= moment(2) if α2 > α1", note="m2 is the second moment of X, at equal means."),
]
