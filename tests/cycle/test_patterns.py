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


@pytest.mark.parametrize("index", [0.02, 0.5, 1.0, 5.0])
@pytest.mark.parametrize("start", [0.0, 1.0, 4.5])
def test_the_centre_of_power_demand_is_its_mean_time(index, start):
    pattern = Power(5.0, index)
    demand = pattern.total(5.0, CYCLE) - pattern.total(start, CYCLE)
    moment = integrate.quad(lambda time: time * pattern.rate(time, CYCLE), start, 5, epsabs=0, epsrel=1e-13)[
        0
    ]
    assert pattern.centre(start, 5.0) == pytest.approx(moment / demand, rel=1e-12)


def test_a_stretch_so_short_that_the_formula_would_lose_digits_has_no_centre():
    assert Power(5.0, 2.0).centre(4.9999, 5.0) is None
