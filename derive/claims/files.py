"""Judge several claims, such as the `claims` in a TOML file of parents. One that cannot be read stops no other."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from derive.claims.judge import fixed_by, judge
from derive.claims.reading import links, read_claim
from derive.claims.subject import Subject, name_and_arguments, spelled, subject_of
from derive.claims.verdict import Verdict
from derive.laws import catalog
from derive.laws.descendant import Descendant
from derive.laws.names import Table
from derive.laws.request import descendant_of
from derive.threads import one_at_a_time
from numeric.errors import InputError

_GAIN = re.compile(r"(?<![A-Za-z])xi(?![A-Za-z])|ξ")


@dataclass(frozen=True)
class Letters:
    """What the letters of some claims stand for, as `check` takes them."""

    let: Mapping[str, Any]
    fix: Mapping[str, Any]
    free: Mapping[str, Any]

    def over(self, table: Table) -> "Letters":
        """With those of a file's table, unless these give one another meaning."""
        given = set(map(_key, [*self.let, *self.free]))
        let = {name: formula for name, formula in table.get("let", {}).items() if _key(name) not in given}
        free = {name: span for name, span in table.get("free", {}).items() if _key(name) not in given}
        return Letters({**let, **self.let}, self.fix, {**free, **self.free})


@dataclass(frozen=True)
class Judged:
    subject: Subject
    verdict: Verdict


@one_at_a_time
def check_file(
    path: str | os.PathLike[str],
    *,
    let: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    free: Mapping[str, Any] | None = None,
    **request: Any,
) -> list[Verdict]:
    """Judge the `claims` of each parent in a TOML file, or of the one that `name` chooses.

    Unless a construction is given, a claim is about the descendant if it needs xi, and otherwise about the parent.
    One that cannot be read has the status `unread`.
    """
    return [one.verdict for one in judged_in_file(Path(path), Letters(let or {}, fix or {}, free or {}), request)]


def judged_in_file(path: Path, given: Letters, request: Mapping[str, Any]) -> Iterator[Judged]:
    is_chosen = any(request.get(key) is not None for key in ("by", "u", "v"))
    for name, table in _tables_with_claims(path, request.get("name")).items():
        own: dict[str, Any] = {**request, "name": name}
        first = descendant_of(path, **(own if is_chosen else own | {"by": "none"}))
        try:
            letters = given.over(table)
            for claim in table["claims"]:
                is_of_first = is_chosen or not _needs_descendant(first, claim, letters)
                yield judged(first if is_of_first else descendant_of(path, **own), claim, letters)
        except InputError as fault:
            raise InputError(f"{path}, [{name}]: {fault}") from fault


def judged(d: Descendant, claim: str, letters: Letters) -> Judged:
    """A fault in the claim is its verdict. One in the letters, which all claims share, is raised."""
    subject = subject_of(d, letters.let, letters.free)
    fixed_by(d, letters.fix)
    try:
        return Judged(subject, judge(d, claim, letters.let, letters.fix, letters.free))
    except InputError as fault:
        return Judged(subject, Verdict(d.name, "claim", "unread", str(fault).removesuffix("."), "", claim=claim))


def _key(written: str) -> str:
    return spelled(name_and_arguments(written)[0])


def _tables_with_claims(path: Path, name: str | None) -> dict[str, Table]:
    tables = catalog.tables_in(path)
    if name in tables:
        tables = {name: tables[name]}
    elif name is not None and len(tables) > 1:
        raise InputError(f"{path} has no parent called {name!r}. It has: {', '.join(tables)}.")
    tables = {name or key: table for key, table in tables.items() if table.get("claims")}
    if not tables:
        raise InputError(f'{path} has no claims. Give one with --claim, or add claims = ["mean = ..."] to its table.')
    for key, table in tables.items():
        if not (isinstance(table["claims"], list) and all(isinstance(claim, str) for claim in table["claims"])):
            raise InputError(f'{path}, [{key}]: claims must be a list of texts, as in claims = ["mean = scale"].')
    return tables


def _needs_descendant(parent: Descendant, claim: str, letters: Letters) -> bool:
    if not _GAIN.search(" ".join(map(str, (claim, *letters.let.values(), *letters.fix)))):
        return False
    subject = subject_of(parent, letters.let, letters.free)
    try:
        for link in links(claim, subject):
            read_claim(link, subject)
        fixed_by(parent, letters.fix)
    except InputError:
        return parent.parent.total == 1 and bool(parent.parent.low.is_nonnegative)
    return False
