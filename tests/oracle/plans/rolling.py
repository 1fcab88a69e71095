"""Ordering rules played forward on seeded random demand, in many independent runs side by side.

A rule is a callable (item, day, lots, coming, backlog) that gives each run's order.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from tests.oracle.plans.day import costs_of_day, costs_of_order, play_day, total
from tests.oracle.plans.item import Item

DUST = 1e-9


class Outcome(NamedTuple):
    """Means over the runs and the counted days. A `_error` is the standard error of the figure it names.

    `cost` is the cost a day less the value of any gain in stock, and `avoidable_cost` also leaves out
    `unit_cost` × demand. `waste` is the share of opening stock and receipts that spoiled or expired.
    """

    cost: float
    avoidable_cost: float
    fill_rate: float
    waste: float
    avoidable_cost_error: float
    fill_rate_error: float
    waste_error: float


def draw_demands(item, days, runs, seed):
    """For each day, every run's demand and the part of it that picks the freshest."""
    random = np.random.default_rng(seed)
    is_divisible = item.demand.distribution in ("known", "gamma")
    share = item.freshest_first_share
    demands = [item.demand.draw(day, runs, random) * (day <= item.last_sale_day) for day in range(days)]
    return [
        (each, each * share if is_divisible else random.binomial(each.astype(int), share)) for each in demands
    ]


def play_runs(item, rule, demands, warm_up, shape):
    """Each run's sums over the days after the warm-up. An order is paid for when it arrives."""
    nothing = np.zeros(shape)
    lots, coming = (
        [lot._replace(quantity=nothing + lot.quantity) for lot in given]
        for given in (item.opening_lots(), item.open_orders())
    )
    backlog = nothing + item.opening_backlog
    bills, sums = {}, Counter()
    for day, (demand, freshest) in enumerate(demands):
        if day == warm_up:
            sums = Counter(supply=nothing + total(lots), gain=backlog - total(lots))
        arrival = item.schedule.arrival(day)
        if item.can_order(day) and arrival <= item.last_sale_day:
            quantity = rule(item, day, lots, coming, backlog)
            coming.append(item.delivery(quantity, arrival))
            bills[arrival] = sum(costs_of_order(item, quantity).values())
        arriving = [lot for lot in coming if lot.received == day]
        coming = [lot for lot in coming if lot.received > day]
        lots, backlog, units = play_day(item, day, lots + arriving, backlog, demand, freshest)
        figures = {
            "cost": sum(costs_of_day(item, units).values()) + bills.pop(day, 0),
            "demand": demand,
            "met": units["met_from_stock"],
            "wasted": units["spoiled"] + units["expired"],
            "supply": total(arriving),
        }
        for name, value in figures.items():
            sums[name] = sums[name] + nothing + value
    days = len(demands) - warm_up
    sums["cost"] = (sums["cost"] - item.unit_cost * (sums["gain"] + total(lots) - backlog)) / days
    sums["avoidable_cost"] = sums["cost"] - item.unit_cost * sums["demand"] / days
    return sums


def share_and_error(parts, wholes, if_empty):
    if not wholes.any():
        return if_empty, 0.0
    share = parts.sum() / wholes.sum()
    return share, standard_error(parts - share * wholes) / wholes.mean()


def standard_error(values):
    return values.std() / math.sqrt(max(len(values) - 1, 1))


def outcome_of(sums):
    fill_rate, fill_rate_error = share_and_error(sums["met"], sums["demand"], if_empty=1)
    waste, waste_error = share_and_error(sums["wasted"], sums["supply"], if_empty=0)
    avoidable = sums["avoidable_cost"]
    errors = standard_error(avoidable), fill_rate_error, waste_error
    return Outcome(*map(float, (sums["cost"].mean(), avoidable.mean(), fill_rate, waste, *errors)))


def request_of_run(item, day, lots, coming, backlog, run):
    """The request that the buyer of one run would send that morning."""

    def rows(of_lots, date_field):
        return [
            {"quantity": float(lot.quantity[run]), date_field: item.schedule.date(lot.received)}
            | ({"expiry_date": item.schedule.date(lot.expiry)} if lot.expiry < math.inf else {})
            for lot in of_lots
            if lot.quantity[run] > DUST
        ]

    request = item.request | {"today": item.schedule.date(day), "plan_days": 1}
    stock = {
        "lots": rows(lots, "received_date"),
        "open_orders": rows(coming, "arrival_date"),
        "backlog": float(backlog[run]),
    }
    request = {field: value for field, value in request.items() if field not in (*stock, "on_hand")}
    return request | {field: value for field, value in stock.items() if value}


def following(planner):
    def rule(item, day, lots, coming, backlog):
        requests = [request_of_run(item, day, lots, coming, backlog, run) for run in range(len(backlog))]
        # Slow movers are often in the same state in many runs, and each state is asked once.
        distinct = {repr(request): request for request in requests}
        answers = dict(zip(distinct, planner(list(distinct.values())), strict=True))
        for key, answer in answers.items():
            quantity = answer["order_today"]
            assert quantity == 0 or not item.broken_quantity_rules(quantity), (quantity, key)
        return np.array([answers[repr(request)]["order_today"] for request in requests], float)

    return rule


def roll(request, planner, *, days=112, warm_up=28, runs=32, seed=0):
    """The outcome of following `order_today` for `warm_up` uncounted days and `days` counted ones."""
    item = Item(request)
    demands = draw_demands(item, warm_up + days, runs, seed)
    return outcome_of(play_runs(item, following(planner), demands, warm_up, runs))


class Prediction(NamedTuple):
    fill_rate: float
    waste: float
    rolled: Outcome

    def comes_true(self, within=0.01, standard_errors=2):
        rolled = self.rolled
        return (
            abs(self.fill_rate - rolled.fill_rate) <= within + standard_errors * rolled.fill_rate_error
            and abs(self.waste - rolled.waste) <= within + standard_errors * rolled.waste_error
        )


def check_prediction(request, planner, *, runs=200, seed=0):
    """A plan's fill rate and waste, beside those of following the planner over the same reported days."""
    (answer,) = planner([request])
    units = answer["units"]
    supply = units["opening_stock"] + units["received"]
    waste = (units["spoiled"] + units["expired"]) / supply if supply else 0
    rolled = roll(request, planner, days=Item(request).plan_days, warm_up=0, runs=runs, seed=seed)
    return Prediction(answer["fill_rate"], waste, rolled)
