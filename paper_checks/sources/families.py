"""The families that more than one source or chapter speaks of, in Lai's letters: α is a shape and β a scale."""

from typing import Any

from paper_checks.family import Family

SHARE, NEGATIVE = "(0, 1)", "(-inf, 0)"


def weibull_like(model: str, survival: str, own: dict[str, str] | None = None, **more: Any) -> Family:
    """A family with the Weibull's shape and scale, and its `own` parameters besides."""
    terms = {"z": "(t/β)^α", "G": "1 - exp(-z)", "g": "α/β*(t/β)^(α - 1)*exp(-z)"}
    return Family(model, {"shape": "α", "scale": "β", **(own or {})}, survival, terms, **more)


WEIBULL = weibull_like("weibull", "exp(-z)")
BETA = weibull_like("beta-weibull", "betainc(b, a, exp(-z))", {"a": "a", "b": "b"})
STACY = weibull_like("generalized-gamma", "Γ(c, z)/Γ(c)", {"c": "c"})
EXTENSION = weibull_like("weibull-extension", "exp(-λ*β*expm1(z))", {"a": "λ*β"})
ODD = weibull_like("odd-weibull", "1/(1 + expm1(z)^θ)", {"theta": "θ"})
MUDHOLKAR = weibull_like("mudholkar-weibull", "(1 - z/θ)^θ", {"theta": "θ"}, support=("0", "β*θ^(1/α)"))
BURR = weibull_like(
    "burr-xii",
    "(1 - z/θ)^θ",
    {"c": "-θ", "scale": "β*(-θ)^(1/α)"},
    ranges={"θ": NEGATIVE},
)


def pair(model: str, survival: str, own: dict[str, str] | None = None, inverse: bool = False, **more: Any) -> Family:
    """A combination of two Weibulls, or of two inverse Weibulls, with the functions of its parts as terms."""
    parameters = dict(own or {})
    terms: dict[str, str] = {}
    for i in "12":
        parameters |= {f"shape_{i}": f"α{i}", f"scale_{i}": f"β{i}"}
        z = f"(β{i}/t)^α{i}" if inverse else f"(t/β{i})^α{i}"
        near, far = ("S", "F") if inverse else ("F", "S")
        terms |= {f"{near}{i}": f"-expm1(-{z})", f"{far}{i}": f"exp(-{z})", f"f{i}": f"α{i}/t*{z}*exp(-{z})"}
        terms[f"h{i}"] = f"f{i}/S{i}"
    return Family(model, parameters, survival, terms, **more)


MIXTURE = pair("weibull-mixture", "p*S1 + (1 - p)*S2", {"weight": "p"}, ranges={"p": SHARE})
