"""Orders that alternate between two multiples of the pack, to meet a tied cycle's need on average."""

from typing import Final

from freshlot.cycle.costing.ledger import Ledger
from freshlot.cycle.item import Item
from freshlot.cycle.search.node import AT_LIMIT
from freshlot.numerics.floats import INFINITY, clamp, rounded
from freshlot.numerics.multiples import is_whole, whole_above

_LONGEST_ROUND: Final = 24
_ORDERS_LISTED: Final = 12
_COMES_OUT_EVEN: Final = 1e-11


def largest_leftover(need: float, pack: float) -> float:
    """Leftovers pile up to a whole pack, unless a few cycles' need comes out even."""
    for cycles in range(1, _LONGEST_ROUND + 1):
        if is_whole(cycles * need / pack, _COMES_OUT_EVEN):
            return pack * (1 - 1 / cycles)
    return pack


def sales_before_expiry(item: Item, ledger: Ledger) -> float:
    """How large a leftover the next cycle can sell while it keeps. No limit if it keeps all through."""
    length = ledger.cycle_length
    time_left = clamp(item.longest_keeping - length, 0.0, length)
    return INFINITY if time_left == length else ledger.demand.total(time_left)


def sells_in_time(item: Item, ledger: Ledger, leftover: float) -> bool:
    return sales_before_expiry(item, ledger) >= leftover * (1 - AT_LIMIT)


def order_sequence(need: float, pack: float) -> list[float]:
    """The first orders from an empty shelf. Each is the fewest packs that, with the leftover, will do."""
    orders, packs_so_far = [], 0.0
    for cycles in range(1, _ORDERS_LISTED + 1):
        packs = whole_above(cycles * need / pack * (1 - _COMES_OUT_EVEN))
        orders.append(rounded((packs - packs_so_far) * pack, 15))
        packs_so_far = packs
    return orders
