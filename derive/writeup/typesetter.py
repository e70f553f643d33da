"""The notation of one report: its letters, its abbreviations, and the special functions that it has used."""

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.moments import Condition, n
from derive.notation.formula import t
from derive.writeup.abbreviations import abbreviated, repeated_parts
from derive.writeup.document import Equation
from derive.writeup.latex import latex, latex_terms
from derive.writeup.letters import Letters
from derive.writeup.tidying import tidied

GLOSSARY = {
    "uppergamma": r"$\Gamma(a, z)$ is the upper incomplete gamma function",
    "lowergamma": r"$\gamma(a, z)$ is the lower incomplete gamma function",
    "expint": r"$E_a(z)$ is the generalized exponential integral",
    "betainc": r"$B(z; a, b)$ is the incomplete beta function, not regularized",
    "Phi": r"$\Phi$ is the standard normal cdf",
    "prentice_cdf": r"$\Phi_Q$ is the cdf of $\ln(Q^2 Y)/Q$ for a gamma variate $Y$ of order $Q^{-2}$",
    "prentice_pdf": r"$\varphi_Q$ is the density of $\Phi_Q$",
    "besseli": r"$I_a$ is the modified Bessel function of the first kind",
    "besselk": r"$K_a$ is the modified Bessel function of the second kind",
    "Phiinv": r"$\Phi^{-1}$ is the standard normal quantile",
    "LambertW": r"$W$ is Lambert's function",
    "polygamma": r"$\psi$ is the digamma function",
    "zeta": r"$\zeta$ is Riemann's function",
    "EulerGamma": r"$\gamma_{\mathrm{E}}$ is Euler's constant",
}


class Typesetter:
    def __init__(self, d: Descendant) -> None:
        self.letters = Letters([one.name for one in d.parameters], d.parent.letters)
        self.written = {one.symbol: self.letters.of_parameter[one.name] for one in d.parameters}
        self.written[n] = self.letters.fresh("nrk")
        shown = (d.parent.survival, d.parent.pdf, d.pdf, d.survival) if d.moves_mass else (d.pdf, d.survival, d.cdf)
        self.meanings = repeated_parts([tidied(e) for e in shown])
        self.written |= {symbol: self.letters.fresh("zyw") for symbol in self.meanings}
        ends = zip((d.parent.low, d.parent.high), (r"t_{\min}", r"t_{\max}"), strict=True)
        self.ends = {end: name for end, name in ends if end.has(fn.switch)}  # those that turn on a parameter's sign
        self.written |= self.ends
        self.variables: dict[str, str] = {}  # of integration and summation, by name
        self.functions: set[str] = set()

    def symbol(self, preferred: str) -> Expr:
        """A new positive symbol, with a letter that means nothing else."""
        symbol = sp.Dummy(positive=True)
        self.written[symbol] = self.letters.fresh(preferred)
        return symbol

    def function(self, written: str) -> Expr:
        """A function of t that is written as this LaTeX."""
        function = sp.Function(written)(t)
        self.written[function] = written
        return function

    def __call__(self, e: Expr) -> str:
        """An expression in LaTeX, with nothing abbreviated."""
        self._note(e)
        return latex(e, self.written)

    def equation(self, left: str, e: Expr) -> Equation:
        e = tidied(e)
        self._note(e)
        return Equation(left, latex_terms(abbreviated(e, self.meanings), self.written, self._in_full()))

    def definitions(self) -> list[Equation]:
        for part in self.meanings.values():
            self._note(part)
        in_full = self._in_full()
        parts = [Equation(self(symbol), latex_terms(e, self.written, in_full)) for symbol, e in self.meanings.items()]
        letters = {symbol: letter for symbol, letter in self.written.items() if symbol not in self.ends}
        return parts + [Equation(name, latex_terms(end, letters)) for end, name in self.ends.items()]

    def inequalities(self, condition: Condition, first: Expr | None = None) -> str:
        """In a sentence, with the symbol `first` on the left."""
        turned = (one.reversed if one.rhs == first else one for one in sp.And.make_args(condition))
        return " and ".join(sorted(f"${self(one)}$" for one in turned))

    def glossary(self) -> list[str]:
        return [meaning for name, meaning in GLOSSARY.items() if name in self.functions]

    def _in_full(self) -> dict[Expr, Expr]:
        in_full: dict[Expr, Expr] = {}
        for symbol, part in self.meanings.items():
            in_full[symbol] = part.xreplace(in_full)
        return in_full

    def _note(self, e: Expr) -> None:
        for node in sp.preorder_traversal(e):
            self.functions.add(type(node).__name__)
            for variable in node.variables if isinstance(node, UNEVALUATED) else ():
                self.written[variable] = self._variable(variable.name, is_index=not isinstance(node, sp.Integral))

    def _variable(self, name: str, is_index: bool) -> str:
        if name not in self.variables:
            self.variables[name] = self.letters.fresh("jik" if is_index else "xywr")
        return self.variables[name]
