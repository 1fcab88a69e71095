"""Where there is no demand, cost is flat in the stock-out time. The optimum may lie just past such a gap."""

import pytest

from tests.properties.judge import check_answer
from tests.properties.product import outcome

COSTS = ("unit_cost", "holding_cost", "shortage_cost", "discount_rate")


def table(period, *rates):
    return {"type": "table", "period": period, "rates": list(rates)}


LATE = {"type": "power", "rate": 10, "index": 0.2}
CASES = {
    "demand that starts slowly": (LATE, {"type": "exponential", "rate": 2.1}, 5, (7.4, 0.12, 16, 0)),
    "and a lot that spoils suddenly": (
        LATE,
        {"type": "weibull", "scale": 2.2, "shape": 7.7, "fresh_period": 0.8},
        14,
        (0.94, 0.072, 3.9, 0),
    ),
    "closed days": (
        table(1.1, 0, 0, 5, 0, 5, 0, 0, 3),
        {"type": "exponential", "rate": 0.521},
        8.8,
        (5.9, 0.0208, 17.6, 0.015),
    ),
    "stock that lasts only just into an open day": (
        table(1.97, 0, 0, 10, 0, 10, 0, 3),
        {"type": "pareto_mixture", "fresh_period": 2.38, "shape_1": 5.5, "shape_2": 0.218, "mix_weight": 0.3},
        13.7,
        (6.84, 0.632, 9.27, 0),
    ),
    "one closed day": (table(0.5, 5, 5, 0, 5, 0, 0, 0, 3), {"type": "none"}, 4, (3.77, 0.778, 0.562, 0.009)),
}


@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_stock_runs_out_when_it_would_under_steady_demand(case):
    demand, lifetime, cycle_length, costs = case
    terms = {"lifetime": lifetime, "cycle_length": cycle_length, **dict(zip(COSTS, costs, strict=True))}
    request = terms | {"demand": demand, "ordering_cost": 50}
    answer = outcome("general", request)
    # In a fixed cycle, whether a sale is better stocked or backlogged depends only on its time.
    steady = outcome("general", terms | {"demand": {"rate": 1}})
    assert answer["policy"]["stockout_time"] == pytest.approx(steady["policy"]["stockout_time"], rel=1e-5)
    check_answer("general", request, answer)
