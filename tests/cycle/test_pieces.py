"""A smooth piece gets few samples. They must still be enough, and a sharp turn must not pass as smooth."""

import math

import pytest
from scipy import integrate

from benchmarks.catalogues import catalogue
from freshlot.cycle.confirmation import is_confirmed
from freshlot.cycle.effort import Effort
from freshlot.cycle.search.search import Search
from freshlot.models.general_item import item_of, law_of
from freshlot_schemas.general import General
from freshlot_schemas.lifetime import Lifetime
from tests.properties.product import outcome

CYCLE = 10.0
LIFETIMES = {
    "a share that spoils at once": {
        "type": "pareto_mixture",
        **{"fresh_period": 2, "shape_1": 3000, "shape_2": 0.2, "mix_weight": 0.5},
    },
    "life ends just after the cycle": {"type": "generalized_pareto", "scale": 50.1, "shape": 5},
    "a singularity just before age 0": {"type": "generalized_pareto", "scale": 0.05, "shape": -8},
    "an infinite hazard at first": {"type": "weibull", "scale": 30, "shape": 0.3, "fresh_period": 1},
    "a late cliff": {"type": "lognormal", "scale": 10.5, "shape": 0.03},
    "quick decay": {"type": "exponential", "rate": 1.5, "fresh_period": 4},
}


@pytest.mark.parametrize("lifetime", LIFETIMES.values(), ids=list(LIFETIMES))
def test_the_order_is_the_integral_of_demand_over_survival(lifetime):
    law = law_of(Lifetime(**lifetime))
    breaks = [law.fresh_period + age for age in (0, 1e-4, 1e-3, 0.01, 0.1, 1)] + [9, 9.9]
    units = integrate.quad(
        lambda time: math.exp(law.cumulative_hazard(time)), 0, CYCLE, points=breaks, epsrel=1e-12, limit=500
    )[0]
    request = {"demand": {"rate": 3}, "lifetime": lifetime, "unit_cost": 1, "cycle_length": CYCLE}
    assert outcome("general", request)["policy"]["order_quantity"] == pytest.approx(3 * units, rel=2e-9)


def test_ordinary_items_seldom_need_a_second_search():
    def is_confirmed_at_once(request):
        search, effort = Search(item_of(General(**request))), Effort(10**7)
        return is_confirmed(search.best(search.supply(0, effort)).ledger, search.supply(1, effort))

    assert sum(map(is_confirmed_at_once, catalogue("general", 400))) >= 392
