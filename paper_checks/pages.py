"""The results in words: the summary, the JSON records, the report and the errata."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import get_args
from urllib.parse import quote

from numeric import datasets
from paper_checks.claims import Verdict
from paper_checks.run import Result
from paper_checks.sources import SOURCES

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)

_LEGEND = """\
Every claim is given as printed in our copy of the source. Our copies are text conversions, so a slip may be the
conversion's and not the author's. Most are small, and leave the source's conclusions standing.

| Verdict | Meaning |
|---|---|
| holds | A closed form is proved, or agrees with quadrature. Any other claim is true at every point tried in its region. |
| misprint | The printed form fails, and the corrected form holds. |
| refuted | There is a counterexample. mpmath confirms it at two precisions, with none of the workbench's code. |
| differs | Our data or our simulation does not reproduce the figure. That need not be anyone's mistake. |

Formulas keep the source's letters. `pdf`, `cdf`, `survival`, `hazard`, `cumhazard`, `mrl`, `quantile` and `moment` are
the law's own functions, and `turn()` is the first turning point of its hazard. `Γ(a, z)` is the upper incomplete gamma
function, and `diff(f, x)` a derivative. `a -> b` says that a/b tends to 1, or that a tends to b if b is 0 or `inf`. A
`modified-bathtub` rises, falls and rises; a `reflected-n` falls, rises and falls. For a discrete law, `t` is the whole
number and `pdf` its probability."""

_ERRATA = """\
# Errata in the sources

The claims of the four sources that do not hold, with corrections. This page is generated; do not edit it.

```text
python -m paper_checks --errata docs/errata.md          write it
python -m paper_checks --check-errata docs/errata.md    fail if it is stale
python -m paper_checks --report report.md               every claim, with Baker's figures redrawn
```

To add a claim, add an entry to its source's list in `paper_checks/sources/`. `paper_checks/claims.py` gives the forms."""

_TABLES = ("electrical", "generators", "dump_truck", "aluminium_coupons", "transceiver", "kevlar")


def records(results: Sequence[Result]) -> list[dict[str, str]]:
    """One for each claim that has a verdict."""
    return [
        {
            "source": result.source,
            "where": result.claim.where,
            "claim": result.claim.text.replace("`", ""),
            "verdict": result.outcome.verdict,
            "evidence": " ".join(_findings(result)).replace("`", ""),
        }
        for result in results
        if result.outcome
    ]


def summary(results: Sequence[Result], *, everything: bool) -> str:
    """Each claim that does not hold, or else `everything`, and then the counts."""
    lines = [
        f"{one['verdict']}: {one['source']} {one['where']}\n    {one['claim']}\n    {one['evidence']}"
        for one in records(results)
        if everything or one["verdict"] != "holds"
    ]
    lines = ["The claims are as printed in our copies, which are text conversions.\n", *lines, ""] * bool(lines)
    lines += [f"{name:<16}" + "".join(f"{cell:>10}" for cell in cells) for name, *cells in _counts(results)]
    return "\n".join(lines)


def surprises(results: Sequence[Result]) -> list[str]:
    """A line for each claim whose verdict is not the one recorded."""
    return [
        f"{result.source} {result.claim.where}: {result.claim.text.replace('`', '')}: "
        + (
            f"expected {result.claim.expected}, found {result.outcome.verdict}: {result.outcome.evidence}"
            if result.outcome
            else f"no verdict: {result.fault}"
        )
        for result in results
        if not result.as_expected
    ]


def errata(results: Sequence[Result]) -> str:
    wrong = [result for result in results if result.outcome and result.outcome.verdict != "holds"]
    return _page(_ERRATA, _LEGEND, _table(results), *_sections(wrong), _credits())


def report(results: Sequence[Result], scope: str, figures: Mapping[str, str]) -> str:
    """`figures` gives the caption of each picture, by its file's name."""
    pictures = [f"![{caption}]({quote(name)})\n\n{caption}" for name, caption in figures.items()]
    pictures = ["## Baker's figures, redrawn", *pictures] * bool(pictures)
    title = "# The sources' claims, put to the test"
    return _page(title, scope, _LEGEND, _table(results), *pictures, *_sections(results), _credits())


def _page(*blocks: str) -> str:
    return "\n\n".join(blocks) + "\n"


def _counts(results: Sequence[Result]) -> list[list[str]]:
    found = Counter((result.source, result.outcome.verdict) for result in results if result.outcome)
    rows = {result.source: [found[result.source, verdict] for verdict in VERDICTS] for result in results}
    if len(rows) > 1:
        rows["all"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    return [["source", *VERDICTS], *([name, *map(str, counts)] for name, counts in rows.items())]


def _table(results: Sequence[Result]) -> str:
    head, *rows = (f"| {' | '.join(row)} |" for row in _counts(results))
    return "\n".join([head, "|---" + "|--:" * len(VERDICTS) + "|", *rows])


def _sections(results: Sequence[Result]) -> list[str]:
    blocks = []
    for name, source in SOURCES.items():
        if own := [result for result in results if result.source == name]:
            blocks += [f"## {source.title}", source.citation, *map(_item, own)]
    return blocks


def _item(result: Result) -> str:
    verdict = result.outcome.verdict if result.outcome else "no verdict"
    lines = [f"Claim: {result.claim.text}.", *_findings(result)]
    return f"**{result.claim.where}: {verdict}**\n\n" + "\n".join(f"- {line}" for line in lines)


def _findings(result: Result) -> list[str]:
    if result.outcome is None:
        return [f"It could not be judged: {result.fault}"]
    lines = [f"Evidence: {result.outcome.evidence}."]
    if result.outcome.amendment:
        lead = "Correction" if result.outcome.verdict == "misprint" else "What holds"
        lines.append(f"{lead}: {result.outcome.amendment}.")
    return lines + [result.claim.note] * bool(result.claim.note)


def _credits() -> str:
    lines = [f"- {datasets.CREDITS[name].subject}: {datasets.CREDITS[name].source}." for name in _TABLES]
    printed = "- 23 ball bearings: Dumonceaux and Antle (1973), as printed by Jiang et al."
    alloy = "- 67 alloy specimens: Meeker and Escobar (1998), as printed by Lai."
    return "## Data\n\nThe tables come from public secondary copies.\n\n" + "\n".join([*lines, printed, alloy])
