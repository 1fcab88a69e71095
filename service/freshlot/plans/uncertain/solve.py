"""Today's order under random demand, and what to expect of the days after it."""

import math

from freshlot.numerics.floats import rounded
from freshlot.plans.item import NEVER, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.plan import Plan
from freshlot.plans.scales import Scales
from freshlot.plans.shelf import opening_shelf
from freshlot.plans.uncertain.exact.solve import best_policy, has_few_states
from freshlot.plans.uncertain.paths import paths_of
from freshlot.plans.uncertain.policy import Calendar, Policy
from freshlot.plans.uncertain.rollout import best_order
from freshlot.plans.uncertain.simulation import Simulator, Window
from freshlot.plans.uncertain.tuning import Tuned, Tuner, paths_for

REPORTED_PATHS = 128


class _Planner:
    def __init__(self, item: Item) -> None:
        self._item, self._outlook = item, Outlook(item)
        self._scales, self._calendar = Scales(item, self._outlook), Calendar(item, self._outlook)
        self._simulator = Simulator(item, self._calendar, paths_of(item, self._outlook))
        self._opening = opening_shelf(item)

    def plan(self) -> Plan:
        if self._scales.first_arrival == NEVER or not (self._scales.rate or self._item.backlog):
            return self._reported(0.0, Policy(), Policy())
        tuner = Tuner(self._item, self._calendar, self._scales, self._simulator)
        tuned = tuner.tuned()
        if has_few_states(self._item, self._scales) and (plan := self._exactly(tuned, tuner.window)):
            return plan
        if not tuned.is_worth_stocking:
            plan = self._reported(0.0, Policy(), Policy())
            plan.is_worth_stocking = False
            return plan
        plan = self._reported(self._order_today(tuned), tuned.policy, tuned.policy)
        plan.reachable_fill_rate = tuned.reachable_fill_rate
        return plan

    def _exactly(self, tuned: Tuned, window: Window) -> Plan | None:
        """None if the item has too many states, or is in one that its own orders could not have led to."""
        extremes = self._simulator.extremes(tuned.policy, window)
        policy = best_policy(self._item, self._calendar, tuned.penalties, tuned.policy, extremes)
        if policy is None:
            return None
        today = self._calendar.occasion(0)
        order_today = 0.0 if today is None else policy.look_up(self._opening, today)
        if order_today is None:
            return None
        plan = self._reported(order_today, policy, tuned.policy if policy.ever_orders() else Policy())
        plan.is_worth_stocking = policy.ever_orders()
        return plan

    def _order_today(self, tuned: Tuned) -> float:
        item, today = self._item, self._calendar.occasion(0)
        if today is None:
            return 0.0
        room = item.rules.max_stock
        if room < math.inf:
            room -= self._simulator.stock_on_arrival(self._opening, today.arrival, REPORTED_PATHS)
        if tuned.aims_at_fill_rate:  # A rollout would trade some of the promised fill rate for cost.
            return tuned.policy.within(tuned.policy.quantity(self._opening, today), room)
        return best_order(item, self._scales, self._simulator, tuned, self._opening, today, room)

    def _reported(self, order_today: float, policy: Policy, projected: Policy) -> Plan:
        lumpiness = (self._scales.deviation / self._scales.rate) ** 2 if self._scales.rate else 0.0
        paths = paths_for(REPORTED_PATHS * max(lumpiness, 1.0), REPORTED_PATHS)
        orders = self._simulator.projection(self._opening, order_today, projected, self._outlook)
        for order in orders:
            order.quantity = rounded(order.quantity, 13)
        return self._simulator.report(self._opening, order_today, policy, paths).plan(orders)


def plan_uncertain(item: Item) -> Plan:
    return _Planner(item).plan()
