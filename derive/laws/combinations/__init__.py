"""Parents made of other parents (Lai 2014, chapter 3), written as in `series(weibull, shifted(exponential))`.

To add a kind, write a subclass of `Combination` and list it in `grammar.KINDS`. A generator needs no code: it is a
table in `generators.toml`.
"""

from derive.laws.combinations.combination import Combination
from derive.laws.combinations.grammar import apply_generator, combine

__all__ = ["Combination", "apply_generator", "combine"]
