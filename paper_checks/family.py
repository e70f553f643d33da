"""A family of laws, in a source's letters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True, eq=False)
class Family:
    """`model` names it in the workbench, and `parameters` gives that model's parameters in the source's letters.

    `survival` is its survival function, from which the second opinion works. `terms` are abbreviations that claims may
    use. `domain` is what the letters must satisfy, and `ranges` has the range of any that is not just positive.
    """

    model: str
    parameters: Mapping[str, str]
    survival: str
    terms: Mapping[str, str] = field(default_factory=dict)
    domain: str = ""
    ranges: Mapping[str, str] = field(default_factory=dict)
    support: tuple[str, str] = ("0", "inf")
    discrete: bool = False
    request: Mapping[str, Any] = field(default_factory=dict)  # more arguments of `derive.derive`

    def using(self, **terms: str) -> "Family":
        return replace(self, terms={**self.terms, **terms})

    def terms_in(self, text: str) -> list[str]:
        """The terms that a text uses, and those that they use in turn."""
        direct = [word for word in re.findall(r"\w+", text) if word in self.terms]
        indirect = [inner for word in direct for inner in self.terms_in(self.terms[word])]
        return list(dict.fromkeys([*direct, *indirect]))
