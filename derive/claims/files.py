"""Judge the `claims` in a TOML file of parents."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from derive.claims.judge import fixed_by, judge
from derive.claims.reading import read_claim
from derive.claims.subject import subject_of
from derive.claims.verdict import Verdict
from derive.laws import catalog
from derive.laws.descendant import Descendant
from derive.laws.request import descendant_of
from derive.threads import one_at_a_time
from numeric.errors import InputError


@one_at_a_time
def check_file(
    path: str | os.PathLike[str],
    *,
    let: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    **request: Any,
) -> list[Verdict]:
    """Judge the `claims` of each parent in a TOML file, or of the one that `name` chooses.

    Unless a construction is given, a claim is about the descendant if it needs xi, and otherwise about the parent.
    """
    path, verdicts = Path(path), []
    is_chosen = any(request.get(key) is not None for key in ("by", "u", "v"))
    for name, claims in _claims_in(path, request.get("name")).items():
        own: dict[str, Any] = request | {"name": name}
        first = descendant_of(path, **(own if is_chosen else own | {"by": "none"}))
        for claim in claims:
            try:
                is_of_first = is_chosen or not _needs_descendant(first, claim, let or {}, fix or {})
                verdicts.append(judge(first if is_of_first else descendant_of(path, **own), claim, let, fix))
            except InputError as fault:
                raise InputError(f"{path}, [{name}], the claim {claim[:60]!r}: {fault}") from fault
    return verdicts


def _claims_in(path: Path, name: str | None) -> dict[str, list[str]]:
    tables = catalog.tables_in(path)
    if name in tables:
        tables = {name: tables[name]}
    elif name is not None and len(tables) > 1:
        raise InputError(f"{path} has no parent called {name!r}. It has: {', '.join(tables)}.")
    claims = {name or key: table["claims"] for key, table in tables.items() if table.get("claims")}
    if not claims:
        raise InputError(f'{path} has no claims. Give one with --claim, or add claims = ["mean = ..."] to its table.')
    for key, listed in claims.items():
        if not (isinstance(listed, list) and all(isinstance(claim, str) for claim in listed)):
            raise InputError(f'{path}, [{key}]: claims must be a list of texts, as in claims = ["mean = scale"].')
    return claims


def _needs_descendant(parent: Descendant, claim: str, let: Mapping[str, object], fix: Mapping[str, object]) -> bool:
    try:
        read_claim(claim, subject_of(parent, let, {}))
        fixed_by(parent, fix)
    except InputError:
        return parent.parent.total == 1 and bool(parent.parent.low.is_nonnegative)
    return False
