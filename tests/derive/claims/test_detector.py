"""A few of the catalog's entries, as `benchmarks/detector.py` takes them all."""

import pytest

from benchmarks.detector import Result, results_for


@pytest.mark.slow
@pytest.mark.parametrize("name", ["exponential", "kies"])
def test_true_formulas_pass_and_their_mutants_do_not(name):
    results = results_for(name)
    assert [result for result in results if result.is_wrong] == []
    assert {"true", "exponent", "dropped factor", "corner"} <= {result.kind for result in results}


def test_either_mistake_counts():
    assert Result("weibull", "mean = 1", "sign", "checked").is_wrong
    assert Result("weibull", "mean = 1", "true", "undecided").is_wrong
