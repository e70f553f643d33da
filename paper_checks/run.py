"""Choose claims, and judge them on every core."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from derive import InputError, VerificationError
from numeric.errors import NoAnswerError
from numeric.inference.parallel import run_all
from paper_checks.claims import Claim, Effort, Outcome, decide
from paper_checks.sources import SOURCES

# Generating a model takes seconds, so a quick run keeps to a few. Between them they reach every source.
QUICK_MODELS = ("weibull", "lambda-weibull", "power-weibull", "lognormal")
Bar = Callable[[str], AbstractContextManager[Callable[[int, int], None]]]


@dataclass(frozen=True)
class Entry:
    source: str
    claim: Claim


@dataclass(frozen=True)
class Result:
    """A claim with no `outcome` could not be judged, and `fault` says why."""

    source: str
    claim: Claim
    outcome: Outcome | None
    fault: str = ""

    @property
    def as_expected(self) -> bool:
        return self.outcome is not None and self.outcome.verdict == self.claim.expected


def select(words: Sequence[str] = (), *, quick: bool = False, bootstrap: bool = True) -> list[Entry]:
    """The claims of each source named, or of just the sections that follow its name. With no words, all of them."""
    wanted: dict[str, list[str]] = {}
    source = ""
    for word in map(str.lower, words):
        if word in SOURCES:
            source = word
            wanted.setdefault(source, [])
        elif not source:
            raise InputError(f"there is no source {word[:40]!r}. Start with one of: {', '.join(SOURCES)}.")
        elif any(_within(claim, word) for claim in SOURCES[source].claims):
            wanted[source].append(word)
        else:
            sections = dict.fromkeys(".".join(claim.section.split(".")[:2]) for claim in SOURCES[source].claims)
            raise InputError(f"{source} has no claims in a section {word[:40]!r}. It has: {', '.join(sections)}.")
    entries = [
        Entry(name, claim)
        for name, each in SOURCES.items()
        for claim in each.claims
        if not words or (name in wanted and (not wanted[name] or any(_within(claim, one) for one in wanted[name])))
        if not (claim.simulated and (quick or not bootstrap))
        if not quick or claim.model in QUICK_MODELS
    ]
    if not entries:
        raise InputError("a quick run leaves out every claim that you chose. Run them without --quick.")
    return entries


def judge(entries: Sequence[Entry], effort: Effort, bar: Bar) -> list[Result]:
    """The results, in the order of the entries. `bar` opens a progress bar with a title."""
    by_model: dict[str, list[int]] = {}
    for index, entry in enumerate(entries):
        if not entry.claim.simulated:
            by_model.setdefault(entry.claim.model, []).append(index)
    batches = sorted(by_model.values(), key=len, reverse=True)
    found: dict[int, Outcome | str] = {}
    with bar("Checking claims") as report:
        tasks = [([entries[index].claim for index in batch], effort) for batch in batches]
        sizes = [len(batch) for batch in batches]
        done = run_all(_batch, tasks, jobs=effort.jobs, progress=lambda n, _: report(sum(sizes[:n]), sum(sizes)))
    for batch, outcomes in zip(batches, done, strict=True):
        found.update(zip(batch, outcomes, strict=True))
    for index, entry in enumerate(entries):
        if entry.claim.simulated:  # each spreads its own resamples over the cores
            with bar(f"Resampling for {entry.claim.where}") as report:
                found[index] = _attempt(entry.claim, replace(effort, progress=report))
    return [_result(entry, found[index]) for index, entry in enumerate(entries)]


def _result(entry: Entry, found: Outcome | str) -> Result:
    if isinstance(found, str):
        return Result(entry.source, entry.claim, None, found)
    return Result(entry.source, entry.claim, found)


def _within(claim: Claim, section: str) -> bool:
    return f"{claim.section.lower()}.".startswith(f"{section.removesuffix('.')}.")


def _batch(task: tuple[list[Claim], Effort]) -> list[Outcome | str]:
    claims, effort = task
    return [_attempt(claim, effort) for claim in claims]


def _attempt(claim: Claim, effort: Effort) -> Outcome | str:
    try:
        return decide(claim, effort)
    except (NoAnswerError, InputError, VerificationError) as fault:
        return str(fault)
    except Exception as fault:  # one broken claim must not cost the rest of a long run
        return f"{type(fault).__name__}: {fault}"
