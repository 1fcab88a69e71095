"""What each feature of `general` adds to the solver's time, in process."""

import time
from collections.abc import Callable

from benchmarks.catalogues import Item, catalogue
from benchmarks.measuring import print_table
from freshlot.models.registry import MODELS

_ITEMS = 1000

# Each takes an item's demand rate and unit cost, and gives the fields that it changes.
_KINDS: dict[str, Callable[[float, float], Item]] = {
    "none": lambda rate, cost: {},
    "a full backlog": lambda rate, cost: {"shortage_cost": cost / 10},
    "a free price": lambda rate, cost: {"demand": {"rate": 2 * rate, "price_slope": rate / cost / 3}},
    "a demand table": lambda rate, cost: {
        "demand": {"type": "table", "period": 7, "rates": [rate, 1.2 * rate, 0.9 * rate, rate]}
    },
    "production": lambda rate, cost: {"production_rate": 4 * rate, "lead_time": None, "price_breaks": None},
    "a full backlog with discounting": lambda rate, cost: {"shortage_cost": cost / 10, "discount_rate": 3e-4},
    "a partial backlog": lambda rate, cost: {
        "shortage_cost": cost / 10,
        "lost_sale_cost": 2 * cost,
        "backlog_decay": 0.2,
    },
}


def kinds() -> None:
    model, taken = MODELS["general"], {}
    plain = [item | {"shortage_cost": None, "cycle_multiple": None} for item in catalogue("general", _ITEMS)]
    for name, changes in _KINDS.items():
        requests = [
            model.schema.model_validate(item | changes(item["demand"]["rate"], item["unit_cost"]))
            for item in plain
        ]
        times = []
        for _ in range(3):
            start = time.thread_time()
            model.solve_many(requests)
            times.append(time.thread_time() - start)
        taken[name] = min(times)
    rows = [[name, f"{seconds / taken['none']:.1f}"] for name, seconds in taken.items()]
    print_table(
        f"The solver's time for {_ITEMS:,} such items, best of three", ["Added to every item", "Ratio"], rows
    )
