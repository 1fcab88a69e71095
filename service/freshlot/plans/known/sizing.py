"""The order sizes worth trying at one delivery.

The cost of a plan is piecewise linear in each order, so the best size is at a corner: the order runs out
exactly at the end of some day, or sits on a minimum, a maximum or a price break.
"""

from typing import Final

from freshlot.numerics.floats import INFINITY
from freshlot.numerics.multiples import multiple_above, multiple_below
from freshlot.plans.known.deliveries import Delivery, Season
from freshlot.plans.scales import Scales, carrying_cost
from freshlot.plans.shelf import Shelf

_MOST_CORRECTIONS: Final = 8
_CAUTION: Final = 1.5
_FEW_PACKS: Final = 16
_LENGTHS_IN_A_CYCLE: Final = 40


class Sizing:
    def __init__(self, season: Season, scales: Scales) -> None:
        self._season, self._item, self._rules = season, season.item, season.item.rules
        self._longest_life = scales.longest_life
        self._stride = 1 + scales.cycle // _LENGTHS_IN_A_CYCLE
        """A very long cycle is not tried at every length."""
        self._trial = Shelf(season.item)
        self._survival: list[float] = []
        self._carrying: list[float] = []

    def tries(self, delivery: Delivery) -> bool:
        """Whether the delivery serves one of the days at which a cycle may end."""
        return (delivery.until - 1) // self._stride > (delivery.arrival - 1) // self._stride

    def sizes(self, shelf: Shelf, index: int) -> list[float]:
        """For the shelf on the morning of delivery `index`. Each is above 0 and keeps the rules."""
        rules, delivery = self._rules, self._season.deliveries[index]
        room = rules.max_stock
        if room < INFINITY:
            room += shelf.backlog - shelf.on_hand(delivery.arrival)
        largest = min(rules.largest, multiple_below(max(room, 0.0), rules.pack))
        if largest <= 0 or largest < rules.smallest:
            return []
        needs = self._needs(shelf, index, 2 * largest if self._item.costs.ordering_cost else largest)
        # With a largest order to follow it, this one may let a later delivery be skipped.
        needs += [need - largest for need in needs if need > largest]
        if self._shares_the_shelf(shelf, index):
            needs += self._needs(self._only_what_sells_first(shelf, index), index, largest)
        most = max(needs) if needs else 0.0
        needs += [start for start, _ in rules.price_breaks if 0 < start <= 4 * max(most, rules.smallest)]
        if delivery.may_have_to_build or most > largest / 2:
            needs += self._building(shelf, index, largest)
        sizes: set[float] = set()
        for need in needs:
            sizes.add(min(max(multiple_above(need, rules.pack), rules.smallest), largest))
            if rules.pack is not None:
                sizes.add(min(max(multiple_below(need, rules.pack), rules.smallest), largest))
        return sorted(sizes)

    def _needs(self, shelf: Shelf, index: int, largest: float) -> list[float]:
        """For each day, the order that would just last through it."""
        season, delivery, trial = self._season, self._season.deliveries[index], self._trial
        arrival, last_day = delivery.arrival, min(delivery.like.last_day, season.end - 1)
        trial.become(shelf)
        need = max(shelf.backlog - shelf.on_hand(arrival), 0.0)
        needs = [need] if need > 0 else []
        need_before = [need]
        shares_the_shelf = self._shares_the_shelf(shelf, index)
        for day in range(arrival, min(last_day + 1, arrival + self._longest_life)):
            unmet = trial.unmet
            season.play(trial, day, day + 1)
            survival = self._survival_for(day - arrival)
            if need >= largest or survival < 1e-6:
                break
            need += (trial.unmet - unmet) / survival
            need_before.append(need)
            if self._is_better_split(index, need_before):
                if not self._may_reach_a_break(need, largest):
                    break
            elif trial.unmet > unmet and (
                (day + 1) % self._stride == 0 or day < delivery.until or day == last_day
            ):
                needs.append(self._corrected(shelf, index, need, day) if shares_the_shelf else need)
        return needs

    def _shares_the_shelf(self, shelf: Shelf, index: int) -> bool:
        """Whether the new lot may sell ahead of others, so that they do not sell as they would without it."""
        if not shelf.count:
            return False
        like = self._season.deliveries[index].like
        return self._item.life.freshest_share > 0 or like.sells_before(shelf.lots[shelf.count - 1])

    def _only_what_sells_first(self, shelf: Shelf, index: int) -> Shelf:
        """The new lot also has a corner where it runs out with other lots still behind it."""
        like, ahead = self._season.deliveries[index].like, Shelf(self._item)
        ahead.backlog = shelf.backlog
        for lot in shelf.lots[: shelf.count]:
            if lot.sells_before(like) and self._item.life.freshest_share < 1:
                ahead.add(lot, lot.quantity)
        return ahead

    def _corrected(self, shelf: Shelf, index: int, need: float, last_day: int) -> float:
        """Raise the order until no day up to `last_day` is short, by secant steps."""
        delivery, trial = self._season.deliveries[index], shelf.copy()
        earlier_need, earlier_missing = need, INFINITY
        for _ in range(_MOST_CORRECTIONS):
            trial.become(shelf)
            trial.add(delivery.like, need)
            self._season.play(trial, delivery.arrival, last_day + 1)
            missing = trial.unmet - shelf.unmet
            if missing <= 0:
                break
            step = missing / self._survival_for(last_day - delivery.arrival)
            if missing < 0.99 * earlier_missing < INFINITY:
                step = missing * (need - earlier_need) / (earlier_missing - missing)
            elif earlier_missing < INFINITY:
                step = max(step, need - earlier_need)
            earlier_need, earlier_missing, need = need, missing, need + step
        return need

    def _is_better_split(self, index: int, need_before: list[float]) -> bool:
        """Whether a second order about half-way would surely cost less than one for all these days."""
        deliveries, rules, costs = self._season.deliveries, self._rules, self._item.costs
        arrival, days = deliveries[index].arrival, len(need_before) - 1
        second = index + 1
        while second + 1 < len(deliveries) and deliveries[second + 1].arrival <= arrival + days // 2:
            second += 1
        if second >= len(deliveries) or deliveries[second].arrival >= arrival + days:
            return False
        nights, whole = deliveries[second].arrival - arrival, need_before[-1]
        first_part = max(multiple_above(need_before[nights], rules.pack), rules.smallest)
        second_part = whole - first_part - (rules.pack or 0.0)
        if second_part <= 0 or second_part < rules.smallest or deliveries[index].may_have_to_build:
            return False
        unit_cost = costs.unit_cost
        lost_discount = rules.discount(whole, unit_cost) - rules.discount(first_part, unit_cost)
        lost_discount -= rules.discount(second_part, unit_cost)
        saving = second_part * self._survival_for(nights) * self._carrying[nights]
        # What no longer spoils may only be left over, as orders come in packs and have a minimum.
        rounding = rules.smallest * (unit_cost + costs.deterioration_cost) * self._item.life.decays
        return saving >= _CAUTION * (costs.ordering_cost + max(lost_discount, 0.0)) + rounding

    def _may_reach_a_break(self, need: float, largest: float) -> bool:
        return any(need < start <= largest for start, _ in self._rules.price_breaks)

    def _building(self, shelf: Shelf, index: int, largest: float) -> list[float]:
        delivery, pack = self._season.deliveries[index], self._rules.pack
        if pack is not None and largest <= _FEW_PACKS * pack:
            return [pack * count for count in range(1, round(largest / pack) + 1)]
        survival = max(self._survival_for(delivery.until - delivery.arrival), 0.1)
        own = self._season.demand(delivery.arrival, delivery.until) / survival**0.5
        wanted = own + delivery.to_build / survival + shelf.backlog - shelf.on_hand(delivery.arrival)
        step = pack or 0.02 * largest
        return [size for size in (largest, wanted - step, wanted, wanted + step) if size > 0]

    def _survival_for(self, nights: int) -> float:
        while nights >= len(self._survival):
            self._carrying.append(carrying_cost(self._item, len(self._survival)))
            self._survival.append(self._item.life.law.survival(float(len(self._survival))))
        return self._survival[nights]
