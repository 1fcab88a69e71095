"""Which rules of an infeasible item conflict, and the nearest values that would end the conflict."""

import math
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from freshlot.cycle.contradictions import Blame, plain_contradiction
from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.costing.supply import Supply
from freshlot.cycle.effort import Effort, TooMuchEffort
from freshlot.cycle.item import Item
from freshlot.cycle.search.search import Search
from freshlot.numerics.floats import INFINITY, log

_MOST_STEPS = 10_000_000
"""For each trial. They only help to word an error."""

_AMPLE = 1e6

LOWER_LIMITS = ("min_order_quantity", "min_price")
UPPER_LIMITS = ("max_order_quantity", "shelf_life", "max_stock", "max_price")


def conflicting_rules(item: Item) -> Blame:
    """A rule is part of the conflict if lifting it leaves some policy.

    The policy nearest to the rule gives a value for it, which is offered only once it is seen to work.
    """
    if blame := plain_contradiction(item):
        return blame
    blame = {}
    for name, value in item.rules.given.items():
        if name == "price" and not item.responds_to_price:
            continue
        if name == "production_rate" and not _has_policy(item.with_rule(name, _AMPLE * value)):
            continue  # Lifting it would help only by making a purchase, which may write off a surplus.
        figure = _nearest_figure(item.with_rule(name, None), name, value)
        if figure is not None:
            offers = _offers(name, value, figure, item.rules.order_multiple)
            blame[name] = [offer for offer in offers if _has_policy(item.with_rule(name, offer))]
    return blame


def shown(name: str, value: float) -> float:
    """A rule's value in few digits, rounded toward the side on which it works."""
    exact = Context(prec=13).create_decimal(value)
    if name not in LOWER_LIMITS + UPPER_LIMITS:
        return float(exact)
    return float(Context(prec=6, rounding=ROUND_FLOOR if name in LOWER_LIMITS else ROUND_CEILING).plus(exact))


def _nearest_figure(item: Item, name: str, target: float) -> float | None:
    """What the named rule limits, in the policy that brings it nearest the target. None if there is none."""
    search, supply = _trial(item)

    def distance(ledger: Ledger) -> float:
        # Many policies tie, and rounding keeps the search from chasing noise among them.
        return 1 + round(min(log(_figure(name, ledger, supply) / target) ** 2, 1e6), 10)

    with suppress(TooMuchEffort):
        if (best := search.best(supply, distance)) is not None:
            return _figure(name, best.ledger, supply)
    return None


def _has_policy(item: Item) -> bool:
    search, supply = _trial(item)
    with suppress(TooMuchEffort):
        return search.best(supply) is not None
    return False


def _trial(item: Item) -> tuple[Search, Supply]:
    search = Search(item)
    return search, search.supply(0, Effort(_MOST_STEPS))


def _figure(name: str, ledger: Ledger, supply: Supply) -> float:
    if name == "max_stock":
        return supply.peak_stock(ledger, None)
    if name == "shelf_life":
        return ledger.stockout_time
    if name.endswith("price"):
        return ledger.price
    return ledger.quantity if "order" in name else ledger.cycle_length


def _offers(name: str, target: float, figure: float, pack: float | None) -> list[float]:
    """The values worth trying for a rule."""
    if name == "production_rate" or not 0 < figure < INFINITY:
        return []
    values = [figure]
    if name == "horizon" and target / figure < INFINITY:
        values = [math.floor(target / figure) * figure, math.ceil(target / figure) * figure]
    if name == "max_stock" and pack:
        values.append(figure + pack)  # Room for what alternating orders leave over.
    return sorted({shown(name, value) for value in values if value > 0} - {target})
