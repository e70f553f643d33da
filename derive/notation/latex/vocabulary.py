"""What the commands and letters of LaTeX mean in a formula."""

from typing import NamedTuple

from derive.notation import greek

# What only changes the look of a formula.
SIZES = {rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")}
SPACES = {r"\,", r"\;", r"\:", r"\!", "\\ ", r"\quad", r"\qquad", "~", "&", "\\\\"}
NAMED_SPACES = {r"\thinspace", r"\medspace", r"\thickspace", r"\enspace", r"\hfill"}
STYLES = {r"\displaystyle", r"\textstyle", r"\scriptstyle", r"\limits", r"\nolimits", r"\nonumber", r"\notag"}
DISPLAY_MARKS = {"$", r"\[", r"\]", r"\(", r"\)"}
LAYOUT = SIZES | SPACES | NAMED_SPACES | STYLES | DISPLAY_MARKS | {r"\left", r"\right", r"\middle"}

SYNONYMS = {
    r"\cdot": "*",
    r"\times": "*",
    r"\ast": "*",
    r"\div": "/",
    r"\dfrac": r"\frac",
    r"\tfrac": r"\frac",
    r"\cfrac": r"\frac",
    r"\dbinom": r"\binom",
    r"\tbinom": r"\binom",
    r"\lbrace": r"\{",
    r"\rbrace": r"\}",
    r"\lbrack": "[",
    r"\rbrack": "]",
    r"\vert": "|",
    "∞": r"\infty",
    "∫": r"\int",
    "∑": r"\sum",
    "∏": r"\prod",
}
BRACKETS = {"(": ")", "[": "]", r"\{": r"\}"}
# By its opening: the closer of each pair that is a function, and that function.
BARS = {
    "|": ("|", "abs"),
    r"\lvert": (r"\rvert", "abs"),
    r"\lfloor": (r"\rfloor", "floor"),
    r"\lceil": (r"\rceil", "ceil"),
}

_VARIANTS = {f"var{name}": greek.LETTERS[name] for name in ("epsilon", "theta", "kappa", "rho", "sigma", "phi")}
_SLANTED = {f"var{name}": letter for name, letter in greek.LETTERS.items() if letter.isupper()}
_UPRIGHT = {f"up{name}": letter for name, letter in greek.LETTERS.items()}
_BY_NAME = greek.LETTERS | _VARIANTS | _SLANTED | _UPRIGHT | {"ell": "l"}
LETTERS = {"\\" + name: letter for name, letter in _BY_NAME.items()}

# Functions whose argument needs no brackets, as in \ln x.
OPERATORS = {
    *("exp", "ln", "log", "sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech", "csch", "coth"),
    *("arcsin", "arccos", "arctan", "arcsinh", "arsinh", "arctanh", "artanh"),
}
INVERSES = {name: f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "tanh")} | {"Φ": "Phiinv"}
WORDS = {"\\" + word: word for word in (*OPERATORS, "erf", "erfc", "Ei", "min", "max")} | {r"\infty": "inf"}
HYPERGEOMETRIC = {"1": "hyp1f1", "2": "hyp2f1"}  # by the subscript before the F
# In any case of letters, these name functions, even those that formulas do not have. None is a product or a parameter.
FUNCTION_WORDS = {*OPERATORS, "erf", "erfc", "lg", "sgn", "sign", "min", "max"}

# LaTeX sets a bare word as a product of its letters, which its writer is unlikely to have meant.
USUAL_WORDS = {*greek.LETTERS, "lam", "loc", "rate", "mean", "inf"}
LONGEST_PRODUCT = 4  # letters with no space between them, as in abcx


class Shape(NamedTuple):
    """How a function that is named by a letter is written: I_x(a, b) has a subscript, and the separator ","."""

    letter: str
    subscript: bool
    separators: str


# The function of each shape, and the order in which it takes what was written, a subscript being the first.
LETTER_FUNCTIONS = {
    Shape("Γ", False, ""): ("gamma", (0,)),
    Shape("Γ", False, ","): ("uppergamma", (0, 1)),
    Shape("Γ", False, ";"): ("uppergamma", (0, 1)),
    Shape("γ", False, ","): ("lowergamma", (0, 1)),
    Shape("γ", False, ";"): ("lowergamma", (0, 1)),
    Shape("Φ", False, ""): ("Phi", (0,)),
    Shape("ψ", False, ""): ("digamma", (0,)),
    Shape("Ψ", False, ""): ("digamma", (0,)),
    Shape("ψ", True, ""): ("polygamma", (0, 1)),
    Shape("Li", True, ""): ("polylog", (0, 1)),
    Shape("ζ", False, ","): ("zeta", (0, 1)),
    Shape("β", False, ","): ("beta", (0, 1)),
    Shape("B", False, ","): ("beta", (0, 1)),
    Shape("B", True, ","): ("incbeta", (1, 2, 0)),
    Shape("B", False, ";,"): ("incbeta", (1, 2, 0)),
    Shape("B", False, ",;"): ("incbeta", (0, 1, 2)),
    Shape("I", True, ","): ("betainc", (1, 2, 0)),
    Shape("I", False, ";,"): ("betainc", (1, 2, 0)),
    Shape("I", True, ""): ("besseli", (0, 1)),
    Shape("K", True, ""): ("besselk", (0, 1)),
    Shape("φ", False, ""): ("phi", (0,)),
    Shape("ζ", False, ""): ("zeta", (0,)),
    Shape("E", True, ""): ("expint", (0, 1)),
    Shape("W", False, ""): ("lambertw", (0,)),
    Shape("W", True, ""): ("lambertw", (1, 0)),
}
# Before a bracket, each of these is as often a function as it is a parameter.
DOUBTFUL_FUNCTIONS = {
    "φ": r"the normal density. If so, list the parameters in an opening such as f(x; \alpha) =",
    "ζ": "Riemann's function, which only a claim may have",
}
# These, and capitals, usually name functions. So F(t/σ) is not taken for a product, though a(t/σ) is.
FUNCTION_LETTERS = {*"fgh"}

RELATIONS = ("<", ">", r"\le", r"\leq", r"\ge", r"\geq", r"\in")
_ONLY_THE_FORMULA = "Only a parent's formula may have conditions or pieces, and a comma goes before a condition."
_ACCENT = r"Write out what it stands for, such as (1 - \alpha), or give it a letter of its own."
HINTS = (
    dict.fromkeys((",", *RELATIONS, r"\begin"), _ONLY_THE_FORMULA)
    | dict.fromkeys((r"\bar", r"\overline", r"\hat", r"\tilde", "'"), _ACCENT)
    | {"=": "Give only the right-hand side.", r"\propto": "Give the formula with its constant."}
)
