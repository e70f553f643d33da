"""A claim in LaTeX, as it was read. Only our own printer writes it, so no user's text is ever taken for markup."""

import re

import sympy as sp

from codegen.functions import Expr
from derive.claims.statement import Limit, Relation, Statement
from derive.claims.subject import Subject
from derive.claims.values.formulas import Area, LawParameters, Precisely, Product, Slope, Total
from derive.notation.greek import NAMES
from derive.writeup.latex import bracketed, latex, latex_terms
from derive.writeup.letters import written_letter

SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}
QUANTITIES = {"pdf": "f", "cdf": "F", "survival": "S", "hazard": "h", "cumhazard": "H", "quantile": "Q", "mgf": "M"}
MOMENTS = {"mean": "E(X)", "variance": r"\mathrm{Var}(X)", "moment": "E(X^{%s})"}
FUNCTIONS = {
    "least": r"\min(%s)",
    "greatest": r"\max(%s)",
    "floor": r"\lfloor %s \rfloor",
    "ceil": r"\lceil %s \rceil",
    "Ei": r"\mathrm{Ei}\left(%s\right)",
    "hyp1f1": r"{}_1F_1\left(%s\right)",
    "hyp2f1": r"{}_2F_1\left(%s\right)",
}
OPERATORS = {Total: sp.Sum, Product: sp.Product, Area: sp.Integral}


class ClaimTypesetter:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.written: dict[Expr, str] = {}

    def assertion(self, statement: Statement) -> str:
        said = statement.assertion
        if isinstance(said, Relation):
            return f"{self.formula(said.left)} {SIGNS.get(said.sign, said.sign)} {self.formula(said.right)}"
        if isinstance(said, Limit):
            left, right, variable, end = map(self.formula, (said.left, said.right, said.variable, said.end))
            return rf"{left} \to {right} \quad {_words('as')} {variable} \to {end}"
        shapes = (", " if said.verb == "can be" else " or ").join(sorted(said.names))
        return f"{self.formula(said.curve)} {_words(f'{said.verb} {shapes}')}"

    def conditions(self, statement: Statement) -> str:
        regions = (r",\ ".join(map(self._condition, region)) for region in statement.regions if region)
        listed = _words("or").join(regions)
        return listed and _words("if") + listed

    def formula(self, e: Expr) -> str:
        return " ".join(latex_terms(self._standard(e), self.written))

    def _condition(self, one: Relation) -> str:
        left, right = (latex(self._standard(e), self.written) for e in one.formulas)
        return f"{left} {SIGNS.get(one.sign, one.sign)} {right}"

    def _standard(self, e: Expr) -> Expr:
        """In SymPy's own forms. What has none becomes a symbol, which is written as it should be."""
        name = e.func.__name__
        if e.is_Symbol:
            self.written[e] = _letter(e.name)
            return e
        if e.func in OPERATORS:
            body, *limits = map(self._standard, e.args[:4])
            if body.func == OPERATORS[e.func]:  # SymPy would merge the two
                body = self._symbol(" ".join(latex_terms(body, self.written)))
            return OPERATORS[e.func](body, tuple(limits))
        if e.func == Slope:
            body, variable = (self.formula(one) for one in e.args[:2])
            return self._symbol(rf"\frac{{\partial}}{{\partial {variable}}}{bracketed(body, '[]')}")
        if e.args and e.args[-1].func == LawParameters:
            return self._symbol(self._quantity(e))
        if name in FUNCTIONS:
            return self._symbol(FUNCTIONS[name] % ", ".join(map(self._inline, e.args)))
        if e.func == Precisely:
            return self._standard(e.args[0])
        return e.func(*map(self._standard, e.args)) if e.args else e

    def _quantity(self, e: Expr) -> str:
        name, (*arguments, law) = e.func.__name__, e.args
        pairs = zip(self.subject.parameters, law.args, strict=True)
        changes = [f"{self._inline(own)} = {self._inline(value)}" for own, value in pairs if _differs(value, own)]
        if name in MOMENTS and not changes:
            return MOMENTS[name] % tuple(map(self._inline, arguments))
        inside = "; ".join([*map(self._inline, arguments), *changes])
        return QUANTITIES.get(name, rf"\mathrm{{{name}}}") + (bracketed(inside) if inside else "")

    def _inline(self, e: Expr) -> str:
        return latex(self._standard(e), self.written)

    def _symbol(self, written: str) -> Expr:
        symbol = sp.Function(written)(0)  # a function stands late in a product
        self.written[symbol] = written
        return symbol


def _differs(value: Expr, parameter: Expr) -> bool:
    """A derivative in a parameter has a copy of it."""
    return not (value.is_Symbol and value.name == parameter.name)


def _letter(name: str) -> str:
    name = re.sub(r"_\d+_$", "", name).rstrip("_")  # an integral's own variable is marked with its column
    if not all(character.isascii() or character in NAMES for character in name):
        raise ValueError(f"there is no type for {name}")
    return written_letter(name) or r"\mathrm{" + name.replace("_", r"\_") + "}"


def _words(text: str) -> str:
    return r"\ \mathrm{" + text.replace(" ", r"\ ").replace("-", r"\text{-}") + r"}\ "
