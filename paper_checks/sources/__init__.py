"""The sources, and their claims. docs/paper-checks.md says how to add one."""

from collections.abc import Sequence
from dataclasses import dataclass

from paper_checks.claims import Claim
from paper_checks.sources import baker, dimitrakopoulou, jiang, lai


@dataclass(frozen=True)
class Source:
    title: str
    citation: str
    claims: Sequence[Claim]


SOURCES = {
    "baker": Source(
        "Baker (2019)",
        "R. D. Baker, New survival distributions that quantify the gain from eliminating flawed components, "
        "*Reliability Engineering & System Safety*, doi:10.1016/j.ress.2019.01.013. Our copy is the manuscript in the "
        "University of Salford's repository.",
        baker.CLAIMS,
    ),
    "dimitrakopoulou": Source(
        "Dimitrakopoulou et al. (2007)",
        "T. Dimitrakopoulou, K. Adamidis and S. Loukas, A lifetime distribution with an upside-down bathtub-shaped "
        "hazard function, *IEEE Transactions on Reliability*, doi:10.1109/TR.2007.895304.",
        dimitrakopoulou.CLAIMS,
    ),
    "jiang": Source(
        "Jiang et al. (2003)",
        "R. Jiang, P. Ji and X. Xiao, Aging property of unimodal failure rate models, "
        "*Reliability Engineering & System Safety*.",
        jiang.CLAIMS,
    ),
    "lai": Source(
        "Lai (2014)",
        "C.-D. Lai, *Generalized Weibull Distributions*, Springer. Unless a claim says otherwise, α is a shape and β a "
        "scale.",
        lai.CLAIMS,
    ),
}
