"""The text of a generated module."""

import pprint
import textwrap
from collections.abc import Sequence
from typing import Any

from codegen.linker import link
from codegen.printer import Call, body

PREAMBLE = '# mypy: disable-error-code="import-untyped, no-any-return"\nfrom __future__ import annotations'
OF_TIME = {
    "pdf": "The probability density at t.",
    "logpdf": "ln pdf(t).",
    "cdf": "P(T <= t).",
    "logcdf": "ln cdf(t).",
    "sf": "The survival function, P(T > t).",
    "logsf": "ln sf(t).",
    "hazard": "The failure rate, pdf(t) / sf(t).",
    "cumhazard": "The cumulative hazard, -ln sf(t).",
    "mrl": "The mean residual life, E(T - t | T > t); inf where the mean is.",
}
OF_WHOLE_TIME = {
    "pmf": "P(T = t).",
    "logpmf": "ln pmf(t).",
    **{name: text for name, text in OF_TIME.items() if "pdf" not in name},
    "hazard": "The failure rate P(T = t | T >= t).",
    "alternative_hazard": "The other failure rate, ln(sf(t - 1) / sf(t)), which sums to cumhazard(t).",
}


def module_text(
    model: dict[str, Any],
    description: str,
    plan: Call,
    unit: tuple[str, int] | None,
    baker: dict[str, Any] | None = None,
) -> str:
    """A standalone module. `plan` builds the law from the parameters other than `unit`; see `Family`."""
    names = list(model["parameters"])
    keywords = [f"{name}: ArrayLike{' = 1.0' if name == 'scale' else ''}" for name in names]
    functions: dict[str, str] = {}

    def add(
        name: str, first: Sequence[str], text: str, call: str, last: Sequence[str] = (), result: str = "Any"
    ) -> None:
        signature = [*first, *(["*", *keywords, *last] if keywords or last else [])]
        header = f"def {name}({', '.join(signature)}) -> {result}:"
        if len(header) > 120:
            header = "\n".join([f"def {name}(", *(f"    {one}," for one in signature), f") -> {result}:"])
        functions[name] = f'{header}\n    """{text}"""\n    return {call}'

    def family(method: str, *arguments: str) -> str:
        return f"_FAMILY.{method}({', '.join([*arguments, *names])})"

    q, order = ("q_" if "q" in names else "q"), ("order_" if "order" in names else "order")
    for name, text in (OF_WHOLE_TIME if model["discrete"] else OF_TIME).items():
        add(name, ["t: ArrayLike"], text, family("at", f'"{name}"', "t"))
    add("ppf", [f"{q}: ArrayLike"], f"The least t with cdf(t) >= {q}.", family("ppf", q))
    add("isf", [f"{q}: ArrayLike"], f"The least t with sf(t) <= {q}.", family("isf", q))
    add(
        "moment",
        [f"{order}: ArrayLike"],
        "The raw moment of a real order; inf where none exists.",
        family("moment", order),
    )
    add("mean", [], "The mean; inf where none exists.", family("moment", "1"))
    add("var", [], "The variance; inf where none exists.", family("var"))
    size, rng = "size: int | tuple[int, ...] | None = None", "rng: int | np.random.Generator | None = None"
    add("rvs", [size], "Random draws. `rng` is a seed or a generator.", family("rvs", "size", "rng"), [rng])
    if baker:
        text = "The same parameters in the letters of Baker (2019)."
        add("baker_parameters", [], text, family("derived", "_letters"), result="dict[str, Any]")
    kind = "discrete_scipy_class" if model["discrete"] else "scipy_class"
    text = "This family as a `scipy.stats.make_distribution` class."
    functions["as_scipy"] = f'def as_scipy() -> Any:\n    """{text}"""\n    return _{kind}(_FAMILY)'

    own = [
        _function(
            "_law", [name for name in names if not unit or name != unit[0]], "The law, in kernels that follow.", plan
        )
    ]
    if baker:
        own.append(_function("_letters", names, "Baker's letters.", baker))
    exports = textwrap.fill(", ".join(f'"{name}"' for name in sorted(["MODEL", *functions])) + ",", 116)
    code = "\n\n\n".join(
        [
            f"__all__ = [\n{textwrap.indent(exports, '    ')}\n]  # fmt: skip\n\n"
            f"MODEL: dict[str, Any] = {{\n{_entries(model, '    ')}}}",
            *functions.values(),
            *own,
        ]
    )
    last = f"_FAMILY = _{'DiscreteFamily' if model['discrete'] else 'Family'}(MODEL, _law, {unit!r})"
    imports, kernels = link(f"{code}\n{last}")
    docstring = description.replace("\\", "\\\\").replace('"', '\\"')
    return f'"""{docstring}\n"""\n\n{PREAMBLE}\n\n{imports}\n\n{code}\n\n\n{kernels}\n\n\n{last}\n'


def _function(name: str, parameters: Sequence[str], text: str, plan: Call | dict[str, Any]) -> str:
    header = f"def {name}({', '.join(f'{parameter}: _Real' for parameter in parameters)}) -> _Real:"
    return "\n".join([header, *(f"    {line}".rstrip() for line in [f'"""{text}"""', *body(plan)])])


def _entries(record: dict[str, Any], indent: str) -> str:
    def shown(key: str, value: Any) -> str:
        if key == "parameters" and indent == "    " and value:
            return f"{{\n{_entries(value, indent * 2)}{indent}}}"
        return pprint.pformat(value, width=10_000, sort_dicts=False)

    return "".join(f"{indent}{key!r}: {shown(key, value)},\n" for key, value in record.items())
