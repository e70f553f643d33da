"""When new units will fail."""

from collections.abc import Sequence
from dataclasses import replace

from numeric.inference.prediction import Prediction, predict
from numeric.inference.summary import Summary
from numeric.presentation.formats import confidence, number, span
from numeric.presentation.section import Section, Table
from numeric.presentation.verdict_wording import NAME_A_MODEL

_METHOD = "The limits have equal tails, and carry both the chance in the new lives and the doubt in the parameters."
_BEYOND = "A limit for {} lies before the first failure or after the oldest unit, so it {}."


def prediction_section(summary: Summary, asked: Sequence[Prediction], unit: str | None) -> Section:
    """The predictions are by the model that was `asked` for. Those that are told are by the leading one."""
    leading, told = summary.leading, asked
    if summary.best:
        told = [predict(leading, each.rank, each.units, level=each.level) for each in asked]
    keys = Section(
        "Prediction",
        document={"prediction": [each.document() for each in asked]},
        best_document={"prediction": [each.document() for each in told]},
    )
    if summary.nothing_fits:
        return replace(keys, sentences=[f"No model fits, so when new units will fail cannot be told. {NAME_A_MODEL}"])

    basis = "spans the models that fit about as well" if leading.estimator.alternatives else "rests on the model"
    notes = [_BEYOND.format(_label(each), basis) for each in told if each.beyond_data]
    if leading.adequacy.rejected:
        notes.append(f"The data reject {leading.name}, and the limits do not allow for a wrong model.")
    levels = "/".join(dict.fromkeys(confidence(each.level) for each in told))
    rows = [(_label(each), number(each.median), span(each.interval)) for each in told]
    table = Table(("failure", f"median {unit or 'time'}", f"{levels} prediction limits"), rows)
    return replace(keys, sentences=[_METHOD], table=table, notes=notes, headline=[_headline(leading, told[0], unit)])


def _label(prediction: Prediction) -> str:
    return f"{prediction.rank:,} of {prediction.units:,}"


def _headline(summary: Summary, prediction: Prediction, unit: str | None) -> str:
    fit = summary.fit
    where = " at the use level" if fit.use else " at the centre of the test" if fit.covariates else ""
    limits = f"{confidence(prediction.level)} prediction limits" + (f", in {unit}," if unit else "")
    if span(prediction.interval) == "-":
        return f"Under {summary.name}{where}, failure {_label(prediction)} among new units has no finite {limits}."
    return (
        f"Under {summary.name}{where}, the {limits} for failure {_label(prediction)} among new units are "
        f"{span(prediction.interval)}."
    )
