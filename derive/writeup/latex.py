"""Expressions in LaTeX, set as a mathematician would set them."""

from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.printing.latex import LatexPrinter

from codegen import functions as fn
from codegen.functions import Expr
from derive.notation.formula import t
from derive.notation.printing import ordered_terms

MOST_INLINE = 5  # operations in a fraction that is written with a slash, inside brackets
MOST_RAISED = 6  # operations in an exponent of e, before exp( ) is easier to read
TALL = (r"\frac", r"\int", r"\sum", r"\prod", r"\left", r"\begin", r"\binom")
BIG_OPERATORS = (sp.Integral, sp.Sum, sp.Product)

# Functions by the names of their classes. A power of one of these goes after its bracket.
SYMBOLS = {"gamma": r"\Gamma", "uppergamma": r"\Gamma", "lowergamma": r"\gamma", "Phi": r"\Phi", "zeta": r"\zeta"}
WITH_ORDER_BELOW = {"expint": "E", "besseli": "I", "besselk": "K"}
OPERATORS = {
    "log": r"\ln",
    "asin": r"\arcsin",
    "acos": r"\arccos",
    "asinh": r"\sinh^{-1}",
    "atanh": r"\tanh^{-1}",
    "Phiinv": r"\Phi^{-1}",
    "erf": r"\operatorname{erf}",
    "erfc": r"\operatorname{erfc}",
    "erfinv": r"\operatorname{erf}^{-1}",
}


def latex(e: Expr, letters: Mapping[Expr, str]) -> str:
    """For a line of text, so with slashes for fractions."""
    return _Printer(letters, {}).inline(e)


def latex_terms(e: Expr, letters: Mapping[Expr, str], meanings: Mapping[Expr, Expr] | None = None) -> list[str]:
    """Each term with its sign. They are in the order that they have with the `meanings` of abbreviations put in."""
    return _Printer(letters, meanings or {}).signed_terms(e)


def bracketed(inner: str, brackets: str = "()") -> str:
    opener, closer = list(brackets)
    if any(command in inner for command in TALL):
        return rf"\left{opener}{inner}\right{closer}"
    return f"{opener}{inner}{closer}"


class _Printer(LatexPrinter):  # type: ignore[misc]
    """SymPy's printer, with our own sums, products, powers and special functions."""

    def __init__(self, letters: Mapping[Expr, str], meanings: Mapping[Expr, Expr]) -> None:
        super().__init__({"order": "none"})
        self.letters, self.meanings = letters, meanings
        self.is_inline = False

    def _print(self, e: Expr, **options: object) -> str:
        name = type(e).__name__
        if isinstance(e, sp.Basic) and e in self.letters:
            return self.letters[e]
        if e is sp.EulerGamma:  # SymPy would set a plain γ, which may be a parameter
            return r"\gamma_{\mathrm{E}}"
        if name in SYMBOLS or name in OPERATORS:
            return (SYMBOLS | OPERATORS)[name] + self.arguments(e.args)
        if name in WITH_ORDER_BELOW:
            return f"{WITH_ORDER_BELOW[name]}_{{{self.inline(e.args[0])}}}{self.arguments(e.args[1:])}"
        if name == "polygamma":
            derivative = f"^{{({self.inline(e.args[0])})}}" if e.args[0] else ""
            return rf"\psi{derivative}{self.arguments(e.args[1:])}"
        return str(super()._print(e, **options))

    def arguments(self, arguments: Sequence[Expr]) -> str:
        return bracketed(", ".join(map(self.compact, arguments)))

    def inline(self, e: Expr) -> str:
        was_inline, self.is_inline = self.is_inline, True
        written = self._print(e)
        self.is_inline = was_inline
        return written

    def compact(self, e: Expr) -> str:
        return self.inline(e) if sp.count_ops(e) <= MOST_INLINE else self._print(e)

    def _print_Rational(self, e: Expr) -> str:
        return str(e) if self.is_inline else str(super()._print_Rational(e))

    # Sums.

    def _print_Add(self, e: Expr) -> str:
        return " ".join(self.signed_terms(e))

    def signed_terms(self, e: Expr) -> list[str]:
        if e.func == fn.switch:  # on its own, it needs no brackets
            return [self._print(e).removeprefix(r"\left[").removesuffix(r"\right]")]
        first, *others = (self._print(term) for term in self.terms(e))
        return [first, *(f"- {term[1:].lstrip()}" if term.startswith("-") else f"+ {term}" for term in others)]

    def terms(self, e: Expr) -> list[Expr]:
        if not e.is_Add:
            return [e]
        in_full = {term.xreplace(self.meanings): term for term in sp.Add.make_args(e)}
        order = ordered_terms(sp.Add(*in_full))
        is_same = set(order) == set(in_full) and len(order) == len(sp.Add.make_args(e))
        return [in_full[term] for term in order] if is_same else ordered_terms(e)

    # Products.

    def _print_Mul(self, e: Expr) -> str:
        number, factors = _with_roots_merged(*_with_sign_absorbed(*e.as_coeff_mul()))
        above = [sp.S(abs(number.p))] if abs(number.p) != 1 else []
        below = [sp.S(number.q)] if number.q != 1 else []
        for factor in sorted(factors, key=self.place_in_product):
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
            else:
                above.append(factor)
        sign = "-" if number < 0 else ""
        return sign + (self.fraction(above, below) if below else self.product(above))

    def place_in_product(self, factor: Expr) -> tuple[object, ...]:
        """Constants, then powers, then exponentials, other functions and integrals."""
        base, _ = factor.as_base_exp()
        kind = (factor.has(*BIG_OPERATORS), self.varies(factor), base.is_Function, base == sp.E, not base.is_number)
        return (*kind, not base.is_Atom, self._print(base).lstrip("\\"))

    def varies(self, e: Expr) -> bool:
        return bool(e.has(t, *self.meanings))

    def product(self, factors: Sequence[Expr]) -> str:
        written = ""
        for place, factor in enumerate(factors):
            piece = self._print(factor)
            runs_on = isinstance(factor, BIG_OPERATORS) and place < len(factors) - 1
            if factor.is_Add or runs_on:
                piece = bracketed(piece, "[]" if "(" in piece else "()")
            written += rf" \cdot {piece}" if written and piece[0].isdigit() else f" {piece}"
        return written.strip() or "1"

    def fraction(self, above: Sequence[Expr], below: Sequence[Expr]) -> str:
        """Large factors follow a fraction of small ones."""
        if self.is_inline:
            denominator = self.product(below)
            return f"{self.product(above)}/{bracketed(denominator) if len(below) > 1 else denominator}"
        if any(map(_is_large, below)) or not any(map(self.varies, above)):
            after = [factor for factor in above if factor.has(*BIG_OPERATORS)]
        else:
            after = [factor for factor in above if _is_large(factor)]
        numerator = [factor for factor in above if factor not in after]
        fraction = rf"\frac{{{self.alone(numerator)}}}{{{self.alone(below)}}}"
        return rf"{fraction} \, {self.product(after)}" if after else fraction

    def alone(self, factors: Sequence[Expr]) -> str:
        return self._print(factors[0]) if len(factors) == 1 else self.product(factors)

    # Powers.

    def _print_Pow(self, e: Expr) -> str:
        base, exponent = e.args
        if exponent.is_Rational and exponent < 0:
            return self._print_Mul(e)
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        written = self.compact(base)
        is_whole_number = base.is_Integer and base > 0
        stands_alone = base in self.letters or base.is_Symbol or base.is_NumberSymbol or base.func == fn.Signed
        if not (is_whole_number or stands_alone or type(base).__name__ in SYMBOLS):
            written = bracketed(written, "[]" if "(" in written else "()")
        return f"{written}^{{{self.inline(exponent)}}}"

    def _print_exp(self, e: Expr) -> str:
        (exponent,) = e.args
        if sp.count_ops(exponent) <= MOST_RAISED and not exponent.has(sp.exp, *BIG_OPERATORS):
            return f"e^{{{self.inline(exponent)}}}"
        return r"\exp" + bracketed(self._print(exponent))


def _with_sign_absorbed(number: Expr, factors: Sequence[Expr]) -> tuple[Expr, Sequence[Expr]]:
    """(b - a)/c for -(a - b)/c."""
    for place, factor in enumerate(factors):
        signs = sorted(sp.sign(term.as_coeff_Mul()[0]) for term in sp.Add.make_args(factor))
        if number < 0 and signs == [-1, 1]:
            return -number, [*factors[:place], -factor, *factors[place + 1 :]]
    return number, factors


def _with_roots_merged(number: Expr, factors: Sequence[Expr]) -> tuple[Expr, Sequence[Expr]]:
    """1/sqrt(2 pi), which SymPy holds as sqrt(2)/(2 sqrt(pi))."""
    root_two, over_root_pi = sp.sqrt(2), 1 / sp.sqrt(sp.pi)
    if number.q % 2 or not {root_two, over_root_pi} <= set(factors):
        return number, factors
    others = [factor for factor in factors if factor not in (root_two, over_root_pi)]
    return 2 * number, [sp.Pow(2 * sp.pi, -sp.S.Half, evaluate=False), *others]


def _is_large(factor: Expr) -> bool:
    has_symbolic_power = any(not power.exp.is_number for power in factor.atoms(sp.Pow))
    functions = (function for function in factor.atoms(sp.Function) if function.func != fn.Signed)
    return has_symbolic_power or any(True for _ in functions) or bool(factor.has(*BIG_OPERATORS))
