"""Closed forms that are claimed for all values of the letters, as in `pdf = α*exp(-α*t)`."""

import re
from itertools import islice

import derive
from paper_checks.family import Family
from paper_checks.judges import Finding
from paper_checks.judges.relations import counterexample
from paper_checks.notation import names, spelled_out
from paper_checks.regions import MODERATE, points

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
    """By `derive.check`. For a false one, the second opinion must find a counterexample of its own."""
    quantity, formula = statement.split(" = ")
    head = {"moment": "moment(k)", "quantile": "quantile(q)"}.get(quantity, quantity)
    named = family.model.startswith(("lambda-", "cdf-power-", "survival-power-"))
    request = family.request or ({} if named else {"by": "none"})
    verdict = derive.check(
        family.model, claim=f"{head} = {spelled_out(formula, family.terms)}", let=family.definitions(), **request
    )
    if verdict:
        return Finding(True, verdict.detail)
    left = _AS_CALLS[quantity]
    found = points(family, "", names(f"{left} + {formula}", family.terms), first=first, grid=MODERATE, exact=True)
    return counterexample(family, left, "=", formula, islice(found, 20))
