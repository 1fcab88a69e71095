"""No answer is given until finer integrals have given the same figures."""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.item import Item

ACCURACY: Final = 2e-9
"""How closely each figure must agree, as a share of itself."""

_SMALL_PART: Final = 0.01
"""A figure below this share of its total need only agree as if it were that large."""

_STEEPEST_END: Final = 1e4
"""If demand ends this many times above its mean, nearly all of it falls after any level's last sample."""


def is_confirmed(ledger: Ledger, finer: Supply) -> bool:
    item, pattern, length = finer.item, finer.item.pattern, ledger.cycle_length
    mean_rate = pattern.total(length, length) / length
    if pattern.has_singular_start and pattern.rate(length, length) > _STEEPEST_END * mean_rate:
        return False
    again = finer.schedule(ledger.stockout_time, length).ledger(ledger.terms, ledger.price)
    money_agrees = _agree(_money(item, ledger), _money(item, again), ledger.total_cost)
    return money_agrees and _agree(_units(ledger), _units(again), ledger.quantity + ledger.flows.lost)


def _money(item: Item, ledger: Ledger) -> list[float]:
    purchase, holding, deterioration, shortage, lost_sales = ledger.flows.costs(item, ledger.mean_unit_cost)
    return [ledger.revenue, purchase, holding, deterioration, shortage, lost_sales]


def _units(ledger: Ledger) -> list[float]:
    flows, run = ledger.flows, ledger.run
    return [flows.need(), flows.spoiled, flows.backlog, flows.lost, 0.0 if run is None else run.opening_stock]


def _agree(figures: list[float], finer_figures: list[float], total: float) -> bool:
    for index, finer in enumerate(finer_figures):
        if not abs(figures[index] - finer) <= ACCURACY * (abs(finer) + _SMALL_PART * total):
            return False
    return True
