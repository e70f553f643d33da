"""Several models fitted to the same data, in order of AICc."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

from numeric.errors import InputError, NoAnswerError
from numeric.inference import fitting, goodness
from numeric.inference.adequacy import Adequacy, check_adequacy
from numeric.inference.candidates import DEFECTIVE_LAW, Loader
from numeric.inference.parallel import Progress, run_all
from numeric.inference.summary import Document
from numeric.inference.verdict import CLOSE, TIED, Flaws, judge_flaws
from numeric.lifedata.data import LifeData
from numeric.lifedata.nonparametric import share_seen_to_fail
from numeric.model import Model
from numeric.search.covariates import Covariate, Design

_PARENTS = "exponential", "weibull", "gamma", "lognormal"
_USUAL_MODELS = (*_PARENTS, *(f"lambda-{parent}" for parent in _PARENTS), "generalized-gamma", "prentice")
_FILE = re.compile(r"\.(py|toml(:[^:]*)?)$", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """The figures of one model's fit, which are all that a worker sends back. `request` names it to the loader."""

    request: str
    model: str
    status: str
    parameters: int
    loglik: float
    aic: float
    aicc: float
    bic: float
    estimates: Mapping[str, float]
    standard_errors: Mapping[str, float]
    ks_distance: float
    anderson_darling: float | None  # these two are for complete data
    cramer_von_mises: float | None
    is_descendant: bool
    gain: float | None
    discrete: bool
    warnings: tuple[str, ...]
    adequacy: Adequacy
    limit_law: str | None
    spike: fitting.Spike | None
    equal_parts: bool


@dataclass(frozen=True)
class Failure:
    model: str
    error: str
    bad_input: bool

    @staticmethod
    def of(model: str, fault: Exception) -> "Failure":
        expected = isinstance(fault, InputError | NoAnswerError)
        reason = str(fault) if expected else f"{type(fault).__name__}: {fault}"
        return Failure(model, reason, isinstance(fault, InputError))


@dataclass(frozen=True)
class Ranking:
    """The models that were fitted, the best first. If any is a descendant, `flaws` is the verdict for the best such."""

    entries: tuple[Entry, ...]
    failures: tuple[Failure, ...]
    flaws: Flaws | None
    central_levels: Mapping[str, float]  # of any covariates, at which the estimates hold

    def behind(self, entry: Entry) -> float:
        return entry.aicc - self.entries[0].aicc

    @property
    def leaders(self) -> list[Entry]:
        """The first, and those that the data can hardly tell from it."""
        return [entry for entry in self.entries if entry.aicc <= self.entries[0].aicc + TIED]

    def document(self) -> Document:
        models = []
        for entry in self.entries:
            row = asdict(entry) | {"adequacy": entry.adequacy.document(), "delta_aicc": self.behind(entry)}
            del row["request"], row["is_descendant"]
            models.append(row)
        failed = [{"model": failure.model, "error": failure.error} for failure in self.failures]
        document: Document = {"models": models, "failed": failed}
        if self.flaws:
            document["flaws"] = self.flaws.document()
        return document


def usual_models(data: LifeData) -> tuple[str, ...]:
    """The models to compare when none is named."""
    most_outlive_the_data = share_seen_to_fail(data) < 0.5
    return (*_USUAL_MODELS, DEFECTIVE_LAW) if most_outlive_the_data else _USUAL_MODELS


def rank(
    names: Sequence[str],
    data: LifeData,
    load: Loader,
    *,
    covariates: Sequence[Covariate] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Ranking:
    """Fit each model that `load` gives for these names. Whatever goes wrong with one does not stop the rest."""
    design = Design.of(data, covariates)  # a bad covariate is one error, not one for each model
    tasks, failures = _tasks(names, load)
    results = run_all(partial(_try, data, covariates, load), tasks, jobs=jobs, scheduler=scheduler, progress=progress)
    failures += [result for result in results if isinstance(result, Failure)]
    entries = [result for result in results if isinstance(result, Entry)]
    if not entries:
        raise _no_fit(failures)
    entries = _told_apart(entries)
    entries.sort(key=lambda entry: (entry.aicc, entry.bic))
    flaws = None
    if descendant := next((entry for entry in entries if entry.is_descendant), None):
        flaws = judge_flaws(fitting.fit(load(descendant.request), data, covariates=covariates), load)
        entries = [entry if _gain_is_shown(entry, flaws) else replace(entry, gain=None) for entry in entries]
    return Ranking(tuple(entries), tuple(failures), flaws, design.central_levels)


def _told_apart(entries: Sequence[Entry]) -> list[Entry]:
    """Two files may give their laws one name. Each then goes by what was typed."""
    names = [entry.model for entry in entries]
    return [replace(entry, model=entry.request) if names.count(entry.model) > 1 else entry for entry in entries]


def _gain_is_shown(entry: Entry, flaws: Flaws) -> bool:
    fits_as_well = entry.aicc <= flaws.leader.fit.aicc + CLOSE and not entry.adequacy.rejected
    return flaws.gain is not None and fits_as_well


def _tasks(names: Sequence[str], load: Loader) -> tuple[list[tuple[str, Model | None]], list[Failure]]:
    """A worker may not see this machine's files, so a model given by its path is read here, and travels whole."""
    tasks, failures = [], []
    for name in dict.fromkeys(names):
        try:
            tasks.append((name, Model.of(load(name)) if _FILE.search(name) else None))
        except Exception as fault:
            failures.append(Failure.of(name, fault))
    return tasks, failures


def _try(
    data: LifeData, covariates: Sequence[Covariate], load: Loader, task: tuple[str, Model | None]
) -> Entry | Failure:
    name, model = task
    try:
        fit = fitting.fit(model or load(name), data, covariates=covariates)
        is_complete = goodness.is_complete(fit)
        return Entry(
            request=name,
            model=fit.model.name,
            status=fit.status,
            parameters=fit.free_parameters,
            loglik=fit.loglik,
            aic=2 * fit.free_parameters - 2 * fit.loglik,
            aicc=fit.aicc,
            bic=fit.bic,
            estimates=fit.estimates,
            standard_errors=fit.standard_errors,
            ks_distance=goodness.ks_distance(fit),
            anderson_darling=goodness.anderson_darling(fit) if is_complete else None,
            cramer_von_mises=goodness.cramer_von_mises(fit) if is_complete else None,
            is_descendant=fit.gain is not None,
            gain=fit.gain_in_mean if fit.supports_gain else None,
            discrete=fit.model.discrete,
            warnings=fit.warnings,
            adequacy=check_adequacy(fit),
            limit_law=fit.limit_law,
            spike=fit.spike,
            equal_parts=fit.equal_parts,
        )
    except Exception as fault:
        return Failure.of(name, fault)


def _no_fit(failures: Sequence[Failure]) -> Exception:
    one_for_each_reason = {failure.error: failure for failure in failures}.values()
    reasons = "\n".join(f"{failure.model}: {failure.error}" for failure in one_for_each_reason)
    kind = InputError if all(failure.bad_input for failure in failures) else NoAnswerError
    return kind(f"no model could be fitted.\n{reasons}")
