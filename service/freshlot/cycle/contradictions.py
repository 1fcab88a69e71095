"""Rules that contradict each other by their numbers alone, whatever the product."""

from collections.abc import Iterator
from itertools import product
from math import ceil, floor, inf, isclose, isfinite
from typing import TypeAlias

from freshlot.cycle.item import Item
from freshlot.cycle.search.calendar import WHOLE_CYCLES
from freshlot.cycle.search.ranges import order_fills_store
from freshlot.numerics.multiples import WHOLE

Blame: TypeAlias = dict[str, list[float]]
"""The fields that conflict, each with the nearest values that would end the conflict."""


def plain_contradiction(item: Item) -> Blame | None:
    return next(_contradictions(item, item.rules.given), None)


def _contradictions(item: Item, given: dict[str, float]) -> Iterator[Blame]:
    def present(*names: str) -> list[str]:
        return [name for name in names if name in given]

    quantity_caps = present("max_order_quantity", "max_stock" if order_fills_store(item) else "")
    cycle_caps = present("horizon", "shelf_life" if item.shortages is None else "")
    # Each figure on the left must be at most each on the right.
    orderings = [
        (present("min_order_quantity", "order_quantity", "order_multiple"), quantity_caps),
        (present("min_order_quantity"), present("order_quantity")),
        (present("cycle_length", "cycle_multiple"), cycle_caps),
        (present("min_price", "price"), present("max_price")),
        (present("min_price"), present("price")),
    ]
    steps = {
        "order_multiple": present("min_order_quantity", "max_order_quantity", "max_stock", "order_quantity"),
        "cycle_multiple": present("cycle_length", "horizon"),
    }

    def allowed(name: str, value: float, *, up: bool) -> list[float]:
        """The value, moved onto the field's multiple if it has one."""
        step = next((given[rule] for rule, fields in steps.items() if rule in given and name in fields), None)
        return [value] if step is None else _multiples_around(value, step)[-1 if up else 0 :][:1]

    for lows, highs in orderings:
        for low, high in product(lows, highs):
            if given[low] > given[high] * (1 + WHOLE):
                yield {low: allowed(low, given[high], up=False), high: allowed(high, given[low], up=True)}

    for whole, part, tolerance in (
        ("order_quantity", "order_multiple", WHOLE),
        ("cycle_length", "cycle_multiple", WHOLE_CYCLES),
        ("horizon", "cycle_length", WHOLE_CYCLES),
        ("horizon", "cycle_multiple", WHOLE_CYCLES),
    ):
        count = given.get(whole, inf) / given.get(part, inf)
        if 0 < count < inf and not isclose(count, round(count), rel_tol=tolerance):
            parts = [given[whole] / divisor for divisor in (ceil(count), floor(count)) if divisor]
            yield {whole: _multiples_around(given[whole], given[part]), part: parts}

    if "min_order_quantity" in given and "order_multiple" in given:
        minimum = given["min_order_quantity"]
        around = _multiples_around(minimum, given["order_multiple"])
        for cap in quantity_caps:
            if around[-1] > given[cap] * (1 + WHOLE):
                yield {"min_order_quantity": around[:-1], cap: around[-1:], "order_multiple": [minimum]}


def _multiples_around(value: float, step: float) -> list[float]:
    """The value if it is a multiple, and else the positive multiples on either side."""
    count = value / step
    if not isfinite(count) or isclose(count, round(count), rel_tol=WHOLE):
        return [value]
    return [step * whole for whole in (floor(count), ceil(count)) if whole] or [step]
