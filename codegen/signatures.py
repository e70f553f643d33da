"""The public functions of a generated module. Each hands its arguments to the family."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from codegen.printer import INDENT, WIDTH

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


@dataclass(frozen=True)
class _Signature:
    """`number` is the type of each parameter."""

    first: Sequence[str]
    number: str
    result: str
    last: Sequence[str] = ()


class _Functions:
    def __init__(self, parameters: Sequence[str]) -> None:
        self.parameters = parameters
        self.texts: dict[str, str] = {}

    def free(self, name: str) -> str:
        """A name for an argument that no parameter has."""
        return self.free(name + "_") if name in self.parameters else name

    def header(self, name: str, signature: _Signature, ending: str = "") -> str:
        keywords = [f"{one}: {signature.number}{' = 1.0' if one == 'scale' else ''}" for one in self.parameters]
        keywords += signature.last
        arguments = [*signature.first, *(["*", *keywords] if keywords else [])]
        start, middle, end = f"def {name}(", ", ".join(arguments), f") -> {signature.result}:{ending}"
        if len(start + middle + end) <= WIDTH:
            return start + middle + end
        lines = [middle] if len(INDENT + middle) <= WIDTH else [f"{argument}," for argument in arguments]
        return "\n".join([start, *(INDENT + line for line in lines), end])

    def docstring(self, text: str) -> str:
        named = f" Parameters: {', '.join(self.parameters)}." if self.parameters else ""
        return textwrap.fill(f'"""{text}{named}"""', WIDTH, initial_indent=INDENT, subsequent_indent=INDENT)

    def define(
        self, name: str, text: str, call: Sequence[str], signature: _Signature, overloads: Sequence[_Signature] = ()
    ) -> None:
        """`call` is a function and its first arguments."""
        function, *arguments = call
        lines = [f"@overload\n{self.header(name, overload, ' ...')}" for overload in overloads]
        lines += [self.header(name, signature), self.docstring(text)]
        lines.append(f"{INDENT}return {function}({', '.join([*arguments, *self.parameters])})")
        self.texts[name] = "\n".join(lines)

    def broadcasting(
        self, name: str, text: str, call: Sequence[str], x: str | None, first: Sequence[str] = (), result: str = "{}"
    ) -> None:
        """A function that gives floats for scalars and arrays for arrays. `result` has a place for that type."""

        def signature(number: str, each: str) -> _Signature:
            return _Signature([*first, *([f"{x}: {number}"] if x else [])], number, result.format(each))

        if not x and not self.parameters:
            self.define(name, text, call, signature("_Scalar", "float"))
            return
        overloads = [signature("_Scalar", "float"), signature("ArrayLike", "_Array")]
        self.define(name, text, call, signature("ArrayLike", "Any"), overloads)

    def draws(self) -> None:
        def signature(size: str, number: str, result: str) -> _Signature:
            return _Signature([f"size: {size}"], number, result, ["rng: _Seed = None"])

        overloads = [
            signature("None = None", "_Scalar", "float"),
            signature("_Size = None", "ArrayLike", "_Array"),
        ]
        text = "Random draws. `rng` is a seed or a generator."
        self.define(
            "rvs", text, ["_FAMILY.rvs", "size", "rng"], signature("_Size = None", "ArrayLike", "Any"), overloads
        )


def public_functions(parameters: Sequence[str], discrete: bool, has_letters: bool) -> dict[str, str]:
    """The text of each, by name."""
    functions = _Functions(parameters)
    q, order, function = map(functions.free, ("q", "order", "function"))
    for name, text in (OF_WHOLE_TIME if discrete else OF_TIME).items():
        functions.broadcasting(name, text, ["_FAMILY.at", f'"{name}"', "t"], "t")
    functions.broadcasting("ppf", f"The least t with cdf(t) >= {q}.", ["_FAMILY.ppf", q], q)
    functions.broadcasting("isf", f"The least t with sf(t) <= {q}.", ["_FAMILY.isf", q], q)
    functions.broadcasting(
        "moment", "The raw moment of a real order; inf where none exists.", ["_FAMILY.moment", order], order
    )
    functions.broadcasting("mean", "The mean; inf where none exists.", ["_FAMILY.moment", "1"], None)
    functions.broadcasting("var", "The variance; inf where none exists.", ["_FAMILY.var"], None)
    functions.draws()

    text = 'The partial derivatives of a function such as "logsf" or "hazard" at t, by parameter.'
    functions.broadcasting(
        "gradient", text, ["_gradient", "_FAMILY", function, "t"], "t", [f"{function}: str"], "dict[str, {}]"
    )
    if has_letters:
        text = "The same parameters in the letters of Baker (2019)."
        functions.define(
            "baker_parameters", text, ["_FAMILY.derived", "_letters"], _Signature([], "ArrayLike", "dict[str, Any]")
        )

    kernel = "_discrete_scipy_class" if discrete else "_scipy_class"
    text = "This family as a `scipy.stats.make_distribution` class."
    return functions.texts | {
        "as_scipy": f'def as_scipy() -> type:\n{INDENT}"""{text}"""\n{INDENT}return {kernel}(_FAMILY)'
    }
