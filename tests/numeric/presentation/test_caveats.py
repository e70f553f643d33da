"""What is said beside figures that the data do not reach, or do not settle."""

import math

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData
from numeric.ageing.fitted import advise_on_fit
from numeric.ageing.summary import Goals
from numeric.presentation.account import Account

ONE_INSPECTION = LifeData.from_intervals([0, 500], [500, math.inf], count=[12, 88])


def evenly(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


@pytest.fixture
def told(model):
    def told(data, name="weibull", fixed=None, **options):
        summary = numeric.summarise(numeric.fit(model(name), data, fixed=fixed), **options)
        return Account(summary, advise_on_fit(summary, Goals())).document()

    return told


def test_a_level_ridge_along_a_boundary_has_no_standard_errors(told):
    """One inspection fixes one reliability, which every shape can match."""
    found = told(ONE_INSPECTION, "lambda-weibull", times=[500])
    assert found["reliability"][0]["value"] == pytest.approx(0.88)
    assert all(math.isnan(error) for error in found["standard_errors"].values())
    assert found["caveats"][0].startswith("The likelihood is flat")
