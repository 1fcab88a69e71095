"""One suite over every demand pattern."""

import numpy as np
import pytest
from scipy import integrate

from freshlot.cycle.patterns import Constant, ExponentialRamp, LinearRamp, Power, Quadratic, RateTable

PATTERNS = {
    "constant": Constant(5.0),
    "quadratic": Quadratic(6.0, -2.0, 0.3),
    "exponential ramp": ExponentialRamp(2.0, 0.4, 4.0),
    "linear ramp": LinearRamp(9.0, -1.5, 4.0),
    "power": Power(5.0, 2.0),
    "table": RateTable(2.0, [5.0, 1.0, 7.0]),
}
CYCLE = 6.0


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_agrees_with_itself(name):
    pattern = PATTERNS[name]

    def rate(time):
        return pattern.rate(time, CYCLE)

    assert pattern.total(5.0, CYCLE) == pytest.approx(integrate.quad(rate, 0, 5, points=[2, 4])[0])
    assert pattern.lowest(CYCLE) == pytest.approx(min(map(rate, np.linspace(0, CYCLE, 1801).tolist())))
    assert rate(1.0) == pytest.approx(pattern.rate(1.0, 5.0) * pattern.stretch(CYCLE, 5.0))
    crossings = [time for time in pattern.crossings(4.0, CYCLE) if 0 < time < CYCLE]
    assert list(map(rate, crossings)) == pytest.approx([4] * len(crossings))
    assert crossings or name in ("constant", "table")


@pytest.mark.parametrize(
    ("name", "time"),
    [
        ("constant", np.inf),
        ("quadratic", (2 - 1.6**0.5) / 0.6),
        ("linear ramp", 10 / 3),
        ("table", 2),
        ("power", 0),
    ],
)
def test_demand_stops_where_it_first_falls_below_a_level_although_it_may_recover(name, time):
    assert PATTERNS[name].first_below(4.0) == pytest.approx(time)
