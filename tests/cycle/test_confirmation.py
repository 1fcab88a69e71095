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
