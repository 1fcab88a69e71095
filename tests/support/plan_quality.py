"""The planner, called in process, beside the oracle's optima and simulations."""

from typing import NamedTuple

import numpy as np

from freshlot.models.plan.declaration import PLAN
from freshlot.models.plan.reading import read_request
from freshlot.plans.solve import order_today
from tests.oracle.plans.item import Item
from tests.oracle.plans.markov import exact_cost
from tests.oracle.plans.min_max import best_min_max, outcomes_of
from tests.oracle.plans.rolling import Outcome, draw_demands, roll

WARM_UP = 28


def answer(request):
    return PLAN.answer(PLAN.schema.model_validate(request), {"days": True})


def planner(requests):
    """The oracle asks for one reported day when it wants only the order, which is quicker to get alone."""
    return [
        {"order_today": order_today(read_request(PLAN.schema.model_validate(request)).item)}
        if request.get("plan_days") == 1
        else answer(request)
        for request in requests
    ]


def gap_of_known(row):
    """The share by which the plan costs more than the optimum."""
    least = row["least_cost"] if "least_cost" in row else row["expect"]["costs.total"]
    return answer(row["request"])["costs"]["total"] / least - 1


def gap_of_uncertain(row):
    return exact_cost(row["request"], planner) / row["least_cost"] - 1


class Contest(NamedTuple):
    plans: Outcome
    min_max: Outcome

    def cost_ratio(self, request):
        """Of avoidable costs. Under a fill rate a lost sale has no price, so it is charged the unit cost."""
        lost_is_free = "price" not in request
        value = request["unit_cost"] * request["demand"]["rate"] * lost_is_free
        ours, theirs = (outcome.avoidable_cost + value * (1 - outcome.fill_rate) for outcome in self)
        return ours / theirs


def against_min_max(request, days, runs):
    """Both meet the same demands. The rule is tuned on four times as many others, to the plans' fill rate."""
    plans = roll(request, planner, days=days, warm_up=WARM_UP, runs=runs)
    fill_rate = plans.fill_rate if "fill_rate" in request else None
    rule = best_min_max(request, days=days, warm_up=WARM_UP, runs=4 * runs, seed=1, fill_rate=fill_rate)
    item = Item(request)
    demands = draw_demands(item, WARM_UP + days, runs, seed=0)
    (min_max,) = outcomes_of(item, np.array([[rule.reorder_point, rule.order_up_to]]), demands, WARM_UP)
    return Contest(plans, min_max)
