import numpy as np
import pytest

from ventledger_contracts.results import Trend
from ventledger_rules import averages_of
from ventledger_rules._trends import chart_points
from ventledger_series import HOUR


@pytest.mark.parametrize("count", [200, 1000])
def test_every_average_can_be_had_however_far_its_chart_is_thinned(count):
    starts, values = np.arange(count) * HOUR, np.arange(count, dtype=float)
    values[7] = np.nan
    points = chart_points(starts + HOUR, starts + 2 * HOUR, values)
    trend = Trend(parameter="p", citation="c", averaged="three-hour", points=points)
    expected = [(n * HOUR, (n + 3) * HOUR, n) for n in range(count) if n != 7]
    assert list(averages_of(trend)) == expected
    assert len(points.lows) <= 200
    assert points.model_dump().keys() == {"origin", "starts", "ends", "lows", "highs"}
