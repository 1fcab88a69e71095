"""Today's order under random demand, and what to expect of the days after it."""

import math
from typing import NamedTuple

from freshlot.numerics.floats import clamp, rounded
from freshlot.plans.item import NEVER, WEEK, Item
from freshlot.plans.plan import Plan
from freshlot.plans.shelf import Shelf, opening_shelf
from freshlot.plans.uncertain.exact.solve import best_policy
from freshlot.plans.uncertain.exact.table import TablePolicy
from freshlot.plans.uncertain.expectation import days_to_follow, expected_figures, projected_orders
from freshlot.plans.uncertain.policy import Policy
from freshlot.plans.uncertain.rollout import best_order
from freshlot.plans.uncertain.sampling import paths_for
from freshlot.plans.uncertain.simulation import Window
from freshlot.plans.uncertain.trials import Trials
from freshlot.plans.uncertain.tuning import Tuned, tune

_PATHS = 128
_REPORTED_PATHS_AT_LUMPINESS_ONE = 256
_FEWEST_REPORTED_PATHS = 64
_MOST_REPORTED_DAYS = 100_000
"""Over all paths."""


class _Decision(NamedTuple):
    order_today: float
    afterwards: Policy
    is_worth_stocking: bool = True
    reachable_fill_rate: float | None = None


def uncertain_order(item: Item) -> float:
    return rounded(_decide(Trials(item), opening_shelf(item)).order_today, 13)


def plan_uncertain(item: Item) -> Plan:
    trials, opening = Trials(item), opening_shelf(item)
    order, afterwards, is_worth_stocking, reachable_fill_rate = _decide(trials, opening)
    days = days_to_follow(item, trials.outlook)
    if isinstance(afterwards, TablePolicy) and not trials.repeats(WEEK, until=days):
        afterwards = trials.policy(tune(trials).settings)  # The table knows only this week's demand.
    wanted = _REPORTED_PATHS_AT_LUMPINESS_ONE * trials.scales.lumpiness
    count = paths_for(clamp(wanted, 0.0, _MOST_REPORTED_DAYS / days), _FEWEST_REPORTED_PATHS)
    paths = trials.sampler.from_today(Window(count, 0, days, 0))
    report = expected_figures(opening, order, afterwards, trials.occasions, paths)
    plan = report.plan(projected_orders(opening, order, afterwards, trials.occasions, trials.outlook))
    plan.is_worth_stocking, plan.reachable_fill_rate = is_worth_stocking, reachable_fill_rate
    return plan


def _decide(trials: Trials, opening: Shelf) -> _Decision:
    """By value iteration where the item has few enough states, and else by a rollout of a tuned policy."""
    if trials.scales.first_arrival == NEVER or not (trials.scales.rate or opening.backlog):
        return _Decision(0.0, Policy())
    today, table = trials.occasions.today(), best_policy(trials)
    if table is not None and table.ever_orders():
        order = 0.0 if today is None else table.look_up(opening, today)
        return _by_tuned_policy(trials, opening, table) if order is None else _Decision(order, table)
    if table is not None and _never_changes(trials):
        return _not_worth_stocking()
    return _by_tuned_policy(trials, opening, None)


def _by_tuned_policy(trials: Trials, opening: Shelf, table: TablePolicy | None) -> _Decision:
    """A `table` shows that stocking pays, but has no entry for today's stock."""
    tuned = _tuned(trials)
    simple, pays = trials.policy(tuned.settings), table is not None or tuned.is_worth_stocking
    if not pays and _never_changes(trials) and not opening.backlog:
        return _not_worth_stocking()
    # Where stocking does not pay as a rule, today's order alone still may, as before a promotion.
    afterwards = table.falling_back_on(simple) if table is not None else simple if pays else Policy()
    order, today = 0.0, trials.occasions.today()
    if today is not None:
        room = _room(trials, opening, today.arrival)
        if tuned.aims_at_fill_rate:  # A rollout would trade some of the promised fill rate for cost.
            order = simple.within(simple.quantity(opening, today), room)
        else:
            order = best_order(trials, tuned, afterwards, opening, today, room)
    return _Decision(order, afterwards, pays or order > 0, tuned.reachable_fill_rate)


def _tuned(trials: Trials) -> Tuned:
    """For this week repeated. If that does not pay, for the days as they come, since later ones may."""
    weekly = trials.from_a_fixed_weekday()
    tuned = tune(weekly)
    return tuned if tuned.is_worth_stocking or weekly is trials or _never_changes(trials) else tune(trials)


def _never_changes(trials: Trials) -> bool:
    return trials.repeats(WEEK, until=len(trials.item.days))


def _not_worth_stocking() -> _Decision:
    return _Decision(0.0, Policy(), is_worth_stocking=False)


def _room(trials: Trials, opening: Shelf, arrival: int) -> float:
    """What `max_stock` leaves for a delivery on that day."""
    max_stock = trials.item.rules.max_stock
    if max_stock == math.inf:
        return max_stock
    paths = trials.sampler.from_today(Window(_PATHS, 0, max(arrival, 1), 0))
    return max_stock - trials.simulator.stock_on_arrival(opening, arrival, paths)
