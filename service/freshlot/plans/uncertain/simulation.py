"""Follow a policy along many paths of demand."""

import math
from collections.abc import Callable
from typing import Final

from freshlot.numerics.floats import clamp
from freshlot.plans.item import Distribution, Item
from freshlot.plans.outlook import Outlook
from freshlot.plans.penalties import Penalties
from freshlot.plans.plan import Order
from freshlot.plans.report import Report, holds_own_lots
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.policy import Calendar, Policy

STRATA: Final = 1024
"""A day's demand takes one of this many equally likely values. It is also the most paths there can be."""

_ODD_STRIDE: Final = 389
_DAYS_OF_ORDERING: Final = 28


class _Draws:
    """One day's demand on every path."""

    def __init__(self, quantiles: list[float], strata: list[int], picking: list[int], shuffle: int) -> None:
        self.quantiles, self.strata, self.picking, self.shuffle = quantiles, strata, picking, shuffle


class Paths:
    def __init__(
        self,
        item: Item,
        quantiles_on: Callable[[int], list[float]],
        strata: list[list[int]],
        picking: list[list[int]],
        normal_scores: list[float],
    ) -> None:
        """`strata` and `picking` are two independent tables of strata, by day and path."""
        self._quantiles_on, self._strata, self._picking, self._scores = (
            quantiles_on,
            strata,
            picking,
            normal_scores,
        )
        self._share = item.life.freshest_share
        self._splits_by_chance = 0 < self._share < 1 and item.distribution is not Distribution.GAMMA
        self._days: list[_Draws] = []

    def demand(self, day: int, path: int) -> float:
        while day >= len(self._days):
            # Past the table's last day its days serve again, each for other paths.
            round_number, row = divmod(len(self._days), len(self._strata))
            shuffle = round_number * (row + 1) * _ODD_STRIDE % STRATA
            self._days.append(
                _Draws(self._quantiles_on(len(self._days)), self._strata[row], self._picking[row], shuffle)
            )
        draws = self._days[day]
        return draws.quantiles[draws.strata[path ^ draws.shuffle]]

    def freshest(self, day: int, path: int, demand: float) -> float:
        """Whole units each choose for themselves, so the split is close to binomial."""
        share = self._share
        if not (self._splits_by_chance and demand):
            return share * demand
        draws = self._days[day]
        stratum = draws.picking[path ^ draws.shuffle]
        if demand == 1:
            return 1.0 if stratum < share * STRATA else 0.0
        spread = math.sqrt(max(demand * share * (1 - share) - 1 / 12, 0.0))
        return clamp(float(math.floor(share * demand + spread * self._scores[stratum] + 0.5)), 0.0, demand)


class Window:
    """The days that count, and on how many paths.

    Each path's days are put back by a little more, up to `stagger`, so that the count does not always end
    at the same point between two orders.
    """

    def __init__(self, paths: int, start: int, end: int, stagger: int) -> None:
        self.paths, self.start, self.end, self.stagger = paths, start, end, stagger

    def delay(self, path: int) -> int:
        return path * self.stagger // self.paths


class Score:
    """Totals over a window."""

    def __init__(self) -> None:
        self.cost = 0.0
        self.demand = 0.0
        """Only on days that some order could reach."""
        self.unmet = 0.0
        self.days = 0

    def fill_rate(self) -> float:
        return 1 - self.unmet / self.demand if self.demand else 1.0


class Extremes:
    """The most that a policy was seen to order, stock and keep waiting, and the oldest stock that it held."""

    def __init__(self) -> None:
        self.order = self.stock = self.backlog = 0.0
        self.age = 0


class Simulator:
    def __init__(self, item: Item, calendar: Calendar, paths: Paths) -> None:
        self._item, self._calendar, self._paths, self._shelf = item, calendar, paths, Shelf(item)
        self._reachable: list[bool] = []

    def long_run(self, policy: Policy, penalties: Penalties, window: Window) -> Score:
        """From an empty shelf."""
        score, shelf, empty = Score(), self._shelf, Shelf(self._item)
        self._note_reachable_days(window.end + window.stagger)
        for path in range(window.paths):
            shelf.become(empty)
            start, end = window.start + window.delay(path), window.end + window.delay(path)
            for day in range(end):
                if day == start:
                    shelf.clear_totals()
                unmet = shelf.unmet
                demand = self._follow(policy, shelf, day, path)
                if day >= start and self._reachable[day]:
                    score.demand += demand
                    score.unmet += shelf.unmet - unmet
            score.cost += penalties.of(shelf)
            score.days += end - start
        return score

    def extremes(self, policy: Policy, window: Window) -> Extremes:
        """From an empty shelf."""
        seen, shelf, empty = Extremes(), self._shelf, Shelf(self._item)
        for path in range(window.paths):
            shelf.become(empty)
            for day in range(window.end):
                occasion = self._calendar.occasion(day)
                if occasion is not None and (quantity := policy.quantity(shelf, occasion)):
                    shelf.order(occasion.like, quantity)
                    seen.order = max(seen.order, quantity)
                seen.stock = max(seen.stock, shelf.on_hand(day))
                seen.age = max(seen.age, day + 1 - shelf.lots[0].received if shelf.count else 0)
                self._play(shelf, day, path)
                seen.backlog = max(seen.backlog, shelf.backlog)
        return seen

    def cost_after(
        self, opening: Shelf, quantity: float, policy: Policy, penalties: Penalties, window: Window
    ) -> float:
        """The mean cost of ordering this much today, and following the policy from tomorrow."""
        today, shelf, total = self._calendar.occasion(0), self._shelf, 0.0
        assert today is not None
        for path in range(window.paths):
            shelf.become(opening)
            if quantity:
                shelf.order(today.like, quantity)
            self._play(shelf, 0, path)
            end = window.end + window.delay(path)
            for day in range(1, end):
                occasion = self._calendar.occasion(day)
                if (
                    occasion is not None
                    and occasion.arrival < end
                    and (later := policy.quantity(shelf, occasion))
                ):
                    shelf.order(occasion.like, later)
                self._play(shelf, day, path)
            total += penalties.of(shelf)
        return total / window.paths

    def stock_on_arrival(self, opening: Shelf, arrival: int, paths: int) -> float:
        """The mean stock on that morning, after any backlog is served, with no new order."""
        shelf, total = self._shelf, 0.0
        for path in range(paths):
            shelf.become(opening)
            for day in range(arrival):
                self._play(shelf, day, path)
            total += shelf.on_hand(arrival) - shelf.backlog
        return total / paths

    def report(self, opening: Shelf, order_today: float, policy: Policy, paths: int) -> Report:
        item, shelf = self._item, self._shelf
        report = Report(item, paths)
        shelf.written_off = report.written_off
        # Beyond the reported days only the fate of the item's own lots is wanted.
        last_order_day = max(item.plan_days, _DAYS_OF_ORDERING)
        for path in range(paths):
            shelf.become(opening)
            day = 0
            while day < item.plan_days or (day <= report.last_expiry and holds_own_lots(shelf)):
                occasion = self._calendar.occasion(day) if day < last_order_day else None
                if occasion is not None and (
                    quantity := policy.quantity(shelf, occasion) if day else order_today
                ):
                    report.order(shelf, occasion.like, quantity)
                demand = self._paths.demand(day, path)
                report.play(shelf, day, demand, self._paths.freshest(day, path, demand))
                day += 1
        shelf.written_off = None
        report.written_off = [quantity / paths for quantity in report.written_off]
        return report

    def projection(self, opening: Shelf, order_today: float, policy: Policy, outlook: Outlook) -> list[Order]:
        """The orders that the policy would place if every day's demand were its mean."""
        shelf, orders = opening.copy(), []
        for day in range(self._item.plan_days):
            occasion = self._calendar.occasion(day)
            if occasion is not None and (
                quantity := policy.quantity(shelf, occasion) if day else order_today
            ):
                shelf.order(occasion.like, quantity)
                orders.append(Order(day, occasion.arrival, quantity))
            demand = outlook.day(day).mean
            shelf.play(day, demand, demand * self._item.life.freshest_share)
        return orders

    def _follow(self, policy: Policy, shelf: Shelf, day: int, path: int) -> float:
        occasion = self._calendar.occasion(day)
        if occasion is not None and (quantity := policy.quantity(shelf, occasion)):
            shelf.order(occasion.like, quantity)
        return self._play(shelf, day, path)

    def _play(self, shelf: Shelf, day: int, path: int) -> float:
        demand = self._paths.demand(day, path)
        shelf.play(day, demand, self._paths.freshest(day, path, demand))
        return demand

    def _note_reachable_days(self, end: int) -> None:
        if len(self._reachable) < end:
            self._reachable = [False] * end
            for day in range(end):
                if (occasion := self._calendar.occasion(day)) is not None:
                    for reached in range(occasion.arrival, min(occasion.until, end)):
                        self._reachable[reached] = True
