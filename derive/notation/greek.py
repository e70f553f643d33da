"""Greek letters, and the names by which they are typed on other keyboards."""

import re
from collections.abc import Collection

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"  # the others look like Latin letters
LETTERS = dict(zip(f"{_SMALL} omega {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
NAMES = {letter: name for name, letter in LETTERS.items()}
_SHORT_NAMES = {"lam": "lambda"}
_STEM_AND_SUBSCRIPT = re.compile(r"([^\W\d_]*)_?(.*)", re.DOTALL)


def stem_and_subscript(name: str) -> tuple[str, str]:
    """("α", "1") for each of alpha1, alpha_1 and α_1."""
    match = _STEM_AND_SUBSCRIPT.fullmatch(name)
    assert match  # each of its parts may be empty
    stem, subscript = match.groups()
    return LETTERS.get(_SHORT_NAMES.get(stem, stem), stem), subscript


def respelled(name: str, known: Collection[str]) -> str:
    """The one known name that is another spelling of this, as alpha_1 is of α1. Failing that, the name itself."""
    if name in known:
        return name
    alike = [other for other in known if stem_and_subscript(other) == stem_and_subscript(name)]
    return alike[0] if len(alike) == 1 else name
