"""Baker (2019), sections 1 to 4: the method."""

from paper_checks.claims import fact, holds, misprint, refuted
from paper_checks.sources.baker.draws import flawed_draws
from paper_checks.sources.baker.families import (
    CDF_POWER,
    DHILLON,
    EXPONENTIAL,
    GAMMA,
    LOGISTIC,
    LOGNORMAL,
    OTHER_U,
    SURVIVAL_POWER,
    UNIT,
    WEIBULL,
)
from paper_checks.sources.families import BURR, EXTENSION, MIXTURE, MUDHOLKAR, STACY

LAI_LETTERS = "Here α is the shape and β the scale, as in Lai's book."

CLAIMS = [
    holds("1, Dhillon", DHILLON, "hazard is increasing if α > 1", note=LAI_LETTERS),
    holds("1, Dhillon", DHILLON, "hazard is bathtub if α < 1", note=LAI_LETTERS),
    holds("1, Dhillon", DHILLON, "hazard is never decreasing", note=LAI_LETTERS),
    holds("1, Weibull mixtures", MIXTURE, "hazard is never bathtub", note=LAI_LETTERS),
    refuted(
        "1, Chen",
        EXTENSION,
        "hazard can be increasing, decreasing and bathtub",
        instead="hazard(t) -> inf as t -> inf",
        note=f"Chen's hazard always rises in the end, as Dhillon's does. {LAI_LETTERS}",
    ),
    holds("1, logistic-exponential", LOGISTIC, "hazard can be unimodal, bathtub and constant", note=LAI_LETTERS),
    holds("1, logistic-exponential", LOGISTIC, "hazard(t) -> θ/β as t -> inf", note=LAI_LETTERS),
    holds("1, q-Weibull with q < 1", MUDHOLKAR, "hazard can be increasing and bathtub", note=LAI_LETTERS),
    holds("1, q-Weibull with q > 1", BURR, "hazard can be decreasing", note=LAI_LETTERS),
    holds(
        "1, generalized gamma", STACY, "hazard can be increasing, decreasing, bathtub and unimodal", note=LAI_LETTERS
    ),
    holds("2, eq. 1", WEIBULL, "pdf(t) = v*diff(u, t)"),
    holds("2, eq. 1", OTHER_U, "pdf = v*α*exp(α*t)"),
    holds("2, example", EXPONENTIAL, "pdf(t) = integral(exp(-x)/sqrt(x), x, t, inf)/(2*sqrt(t)) if α = 1, ξ = 2"),
    holds("2, eq. 2", WEIBULL, "survival = S - u*v"),
    holds("2, eq. 2", OTHER_U, "survival = exp(-α*t) - u*v"),
    holds("2, dominance", WEIBULL, "survival(t) < S"),
    holds("2, eq. 3", WEIBULL, "moment(1) = m - integral(u*v, t, 0, inf)"),
    holds("2, smearing to the left", WEIBULL, "cdf(t) = 1 - S + integral(f(x)*u/u(x), x, t, inf)"),
    holds("2, smearing to the right", SURVIVAL_POWER, "survival(t) = S + integral(f(x)*(S/S(x))^λ, x, 0, t)"),
    holds("2, shapes from an IFR parent", WEIBULL, "hazard can be increasing, bathtub and modified-bathtub if β > 1"),
    holds("2, eq. 4", CDF_POWER, "pdf = λ/(λ - 1)*(1 - F^(λ - 1))*f"),
    holds("2, eq. 5", CDF_POWER, "cdf = (λ*F - F^λ)/(λ - 1)"),
    holds("2, eq. 6", CDF_POWER, "cdf(t) = (1 - log(F))*F if λ = 1"),
    holds("2, eq. 6", CDF_POWER, "pdf(t) = log(1/F)*f if λ = 1"),
    holds("2, limit", CDF_POWER, "cdf(t) -> F as λ -> inf"),
    misprint(
        "2, left to right, u",
        SURVIVAL_POWER,
        "(survival(t) - S)/S^λ = (S^(λ - 1) - 1)/(λ - 1) if λ != 1",
        ("S^(λ - 1)", "S^(1 - λ)"),
        note="The left side is u, by eq. 2. The survival function that follows it is right.",
    ),
    holds("2, left to right", SURVIVAL_POWER, "survival = (λ*S - S^λ)/(λ - 1)"),
    holds("2, left to right", SURVIVAL_POWER, "survival(t) = (1 - log(S))*S if λ = 1"),
    holds("2, left to right", SURVIVAL_POWER, "survival(t) > S"),
    holds("3, eq. 7", UNIT, "pdf(t) = (β + λ - 1)*t^(β + λ - 2)*v"),
    misprint(
        "3.1, before eq. 8",
        UNIT,
        "moment(n) = -(β + λ - 1)*integral(t^(β - 2 + λ + n)*v, t, 0, inf)",
        ("-(β + λ - 1)", "(β + λ - 1)"),
        at="β = 1, ξ = 2, n = 1",
    ),
    misprint(
        "3.1, eq. 8, middle",
        UNIT,
        "moment(n) = (β - 1 + λ)/(β - 1 + λ + n)*integral(t^(β - 1 + λ + n)*dv, t, 0, inf)",
        ("*dv", "*(-dv)"),
        at="β = 1, ξ = 2, n = 1",
        note="dv is v′. The minus sign belongs here, and not in the line before. The result is right.",
    ),
    holds("3.1, eq. 8", WEIBULL, "moment = (β - 1 + λ)/(β - 1 + λ + k)*Γ(1 + k/β)/α^k"),
    holds("3.1, eq. 8", GAMMA, "moment = (β - 1 + λ)/(β - 1 + λ + k)*Γ(β + k)/Γ(β)/α^k"),
    holds("3.1, eq. 8", LOGNORMAL, "moment = λ/(λ + k)*exp(k*μ + k^2*σ^2/2)"),
    holds("3.1, MRL", WEIBULL, "mrl(t) = integral(pdf(x)*(x - t), x, t, inf)/survival(t)"),
    *(
        holds("3.1, eq. 9", family, "mrl(t) = (β + λ - 1)/(β + λ)*S/survival(t)*mrl(t, ξ=0) - t/(β + λ)")
        for family in (WEIBULL, GAMMA)
    ),
    holds("3.2, before eq. 10", UNIT, "pdf(t) = -(β + λ - 1)*t^(β + λ - 2)*integral(dv0(x)/x^λ, x, t, inf)"),
    holds("3.2, eq. 10", UNIT, "pdf(t) = -integral((β + λ - 1)*(t/ω)^(β - 1)*dv0(t/ω)/ω*ω^(β + λ - 2), ω, 0, 1)"),
    holds("3.2, mixture", WEIBULL, "pdf(t) = integral(f(t/ω)/ω*diff(ω^(β + λ - 1), ω), ω, 0, 1)"),
    fact("3.2, random numbers", "U^(1/(β + λ - 1)) times a parent life has the new law", flawed_draws, WEIBULL.model),
    holds("3.2, tail", WEIBULL, "hazard(t) -> hazard(t, ξ=0) as t -> inf"),
    holds("3.2, tail", WEIBULL, "mrl(t) -> mrl(t, ξ=0) as t -> inf"),
    holds("3.2, limit", UNIT, "survival(t) - S = t^(β + λ - 1)*integral(dv0(x)/x^λ, x, t, inf)"),
    misprint(
        "3.2, limit, first term",
        UNIT,
        "gap/t^(β - 1) -> -t*dv0/(λ - 1) as ξ -> 0",
        ("-t*dv0", "t*dv0"),
        note="`gap` is the difference of the two survival functions, by eqs. 2 and 7, and `dv0` is the text's v′.",
    ),
    misprint(
        "3.2, limit, second term",
        UNIT,
        "gap - t^β*dv0/(λ - 1) -> -t^β*diff(dv0, t)/((λ - 1)*(λ - 2)) as ξ -> 0",
        ("-t^β*diff", "t^(β + 1)*diff"),
        note="The left side is the difference of the survival functions, less its first term. The limit is unaffected.",
    ),
    *(holds("3.2, limit", family, "survival(t) -> S as ξ -> 0") for family in (WEIBULL, GAMMA, LOGNORMAL)),
    *(holds("3.2, modes", family, "pdf is decreasing or unimodal") for family in (WEIBULL, GAMMA, LOGNORMAL)),
    holds("3.3", WEIBULL, "hazard(2*t)/hazard(t) -> 2^(β + λ - 2) as t -> 0 if λ < 1"),
    misprint(
        "3.3, v for small t",
        UNIT,
        "ξ*pdf(t)/t^(β + λ - 2) -> dv0(0)*t^(1 - λ)/(λ - 1) as t -> 0 if λ > 1",
        ("dv0(0)", "-dv0(0)"),
        note="The left side is v, by eq. 7. The hazard that follows has the right sign.",
    ),
    holds("3.3", UNIT, "hazard(t) -> -(β + λ - 1)/(λ - 1)*t^(β - 1)*dv0(0) as t -> 0 if λ > 1"),
    *(holds("3.3", family, "hazard is never bathtub if λ > 1") for family in (WEIBULL, GAMMA)),
    misprint(
        "3.3, lognormal",
        LOGNORMAL.using(β="1"),
        "hazard(2*t)/hazard(t) -> 2^(β + λ - 1) as t -> 0",
        ("β + λ - 1", "β + λ - 2"),
        note="This tests the power of t in the initial hazard. The paper's next sentence has it right.",
    ),
    *(
        holds("3.3", family, "hazard starts decreasing if β + λ < 2", note="We read DFR as initially DFR.")
        for family in (WEIBULL, GAMMA, LOGNORMAL.using(β="1"))
    ),
    holds("3.3, Weibull parent", WEIBULL, "hazard is bathtub if β > 1, β + λ < 2"),
    refuted(
        "3.3, gamma parent",
        GAMMA,
        "hazard is bathtub if β > 1, β + λ < 2",
        at="α = 1, β = 1.5, ξ = 2",
        instead="hazard is bathtub if β > 2, β + λ < 2",
        note="The claim is for any IFR parent. Section 5.3 itself finds this case DFR.",
        matters="A rising parent and ξ > 1 need not give a bathtub: the λ-gamma's hazard can fall for ever.",
    ),
    holds("4, mean", WEIBULL, "mean = (β - 1 + λ)/(β + λ)*m"),
    holds("4, gain", WEIBULL, "(m - moment(1))/moment(1) = ξ"),
    holds("4, loss", WEIBULL, "(m - moment(1))/m = ξ/(ξ + 1)"),
    holds("4, loss", WEIBULL, "(m - moment(1))/m = 1/(β + λ)"),
    holds("4, DFR without flaws", WEIBULL, "hazard can be decreasing if ξ = 0"),
    holds("4, small ξ", WEIBULL, "hazard can be increasing if ξ < 1/2"),
]
