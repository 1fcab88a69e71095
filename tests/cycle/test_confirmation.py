"""The coarsest integrals are not always enough, and finer ones must notice."""

import pytest

from freshlot.cycle.effort import Effort
from freshlot.cycle.item import Costs, Item, Rules
from freshlot.cycle.patterns import Power
from freshlot.cycle.search.search import Search
from freshlot.lifetimes.laws import NoDecay
from tests.properties.product import outcome

INDEX, CYCLE = 0.002, 4.0
# Demand t^(m − 1), with m = 1/index, is held for m/(m + 1) of the cycle on average.
HOLDING_RATE = 10 * CYCLE / (1 + INDEX)


def test_the_coarsest_integrals_alone_would_give_a_wrong_number():
    item = Item(NoDecay(), Power(10.0, INDEX), Costs(holding_cost=1.0), Rules({"cycle_length": CYCLE}))
    search = Search(item)
    coarse = search.best(search.supply(0, Effort(10**6)))
    assert coarse.objective != pytest.approx(HOLDING_RATE, rel=1e-3)


@pytest.mark.parametrize("index", [0.05, 0.02, INDEX])
def test_the_answer_is_right_or_refused_all_the_same(index):
    request = {
        "demand": {"type": "power", "rate": 10, "index": index},
        "holding_cost": 1,
        "cycle_length": CYCLE,
    }
    answer = outcome("general", request)
    if index == INDEX:
        assert (answer["code"], "confirmed" in answer["detail"]) == ("out_of_range", True)
    else:
        assert answer["objective"]["value"] == pytest.approx(10 * CYCLE / (1 + index), rel=2e-9)


def test_the_stock_curve_and_the_reorder_point_are_as_accurate_as_the_order():
    # Near the end of this life, the coarsest integral over the whole cycle is out by nearly a millionth.
    scale, shape, cycle, lead_time = 5.55, 0.871, 4.72, 4.7
    request = {
        "lifetime": {"type": "generalized_pareto", "scale": scale, "shape": shape},
        "demand": {"rate": 13.9, "per_unit_ordered": 0.0346},
        **{"ordering_cost": 315, "unit_cost": 1.22, "holding_rate": 0.00825},
        **{"horizon": 2 * cycle, "lead_time": lead_time},
    }
    answer = outcome("general", request, curve_points=5)

    def stock_for_unit_demand(time):
        """S(t)·∫ 1/S from t to the cycle's end."""
        now, at_end = 1 - shape * time / scale, 1 - shape * cycle / scale
        power = 1 - 1 / shape
        return now ** (1 / shape) * scale / (1 - shape) * (at_end**power - now**power)

    rate = 13.9 / (1 - 0.0346 * stock_for_unit_demand(0))
    stocks = [rate * stock_for_unit_demand(time) for time in answer["curve"]["time"]]
    assert answer["curve"]["stock"] == pytest.approx(stocks, rel=2e-9)
    reorder_point = rate * stock_for_unit_demand(cycle - lead_time)
    assert answer["policy"]["reorder_point"] == pytest.approx(reorder_point, rel=2e-9)
