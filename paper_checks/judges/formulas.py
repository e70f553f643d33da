"""Closed forms that are claimed for all values of the letters, as in `pdf = α*exp(-α*t)`."""

import re
from itertools import islice

from mpmath import mp

import derive
from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.judges import Finding
from paper_checks.judges.relations import counterexample, is_so
from paper_checks.notation import names, spelled_out
from paper_checks.regions import MODERATE, described, points

_AS_CALLS = {
    **{name: f"{name}(t)" for name in ("pdf", "cdf", "survival", "hazard", "cumhazard", "mrl")},
    "quantile": "quantile(q)",
    "median": "quantile(1/2)",
    "moment": "moment(k)",
    "mean": "moment(1)",
    "variance": "moment(2) - moment(1)^2",
}
FORM = re.compile(rf"({'|'.join(_AS_CALLS)}) = (.+)")


def judge(family: Family, statement: str, first: str) -> Finding:
    """By `derive.check`. The second opinion must agree, and for a false one must find a counterexample of its own."""
    quantity, formula = statement.split(" = ")
    head = {"moment": "moment(k)", "quantile": "quantile(q)"}.get(quantity, quantity)
    named = family.model.startswith(("lambda-", "cdf-power-", "survival-power-"))
    request = family.request or ({} if named else {"by": "none"})
    verdict = derive.check(
        family.model, claim=f"{head} = {spelled_out(formula, family.terms)}", let=family.definitions(), **request
    )
    left = _AS_CALLS[quantity]
    found = points(family, "", names(f"{left} + {formula}", family.terms), first=first, grid=MODERATE, exact=True)
    if not verdict:
        return counterexample(family, left, "=", formula, islice(found, 20))
    defined = (point for point in found if mp.isfinite(family.precise(point)(formula)))  # not at λ = 1 in Baker's eq. 4
    for point in islice(defined, 0 if "moment" in left else 2):  # a moment need not exist at every point
        if not is_so(family, left, "=", formula, point):
            raise NoAnswerError(f"the workbench finds it true, but high precision does not, at {described(point)}.")
    return Finding(True, verdict.detail)
