import numpy as np
import pytest
from scipy import stats

from numeric.errors import InputError
from numeric.lifedata.data import as_life_data


def test_censored_data_of_scipy():
    data = as_life_data(stats.CensoredData(uncensored=[3], left=[1], right=[9], interval=[[4, 5]]))
    assert list(zip(data.lower, data.upper, strict=True)) == [(3, 3), (0, 1), (9, np.inf), (4, 5)]
    assert (data.units, data.failures) == (4, 3)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 0, 2], "row 2.*positive"),
        ([1, np.nan], "row 2"),
        ([1, np.inf], "row 2"),
        ([], "no units"),
        ([[1, 2], [3, 4]], "shape"),
        (["a"], "plain numbers"),
        (np.array([1, 2], dtype="timedelta64[h]"), "plain numbers"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(InputError, match=message):
        as_life_data(times)
