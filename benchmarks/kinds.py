"""What each feature of `general` adds to the solver's time, in process."""

import time

from benchmarks.catalogues import Item, catalogue, with_partial_backlog
from benchmarks.measuring import print_table, scaled
from freshlot.models.registry import MODELS

_ITEMS = 1000


def _variants(item: Item) -> dict[str, Item]:
    rate, cost = item["demand"]["rate"], item["unit_cost"]
    weeks = {"type": "table", "period": 7, "rates": [rate, 1.2 * rate, 0.9 * rate, rate]}
    return {
        "none": item,
        "a full backlog": item | {"shortage_cost": cost / 10},
        "a free price": item | {"demand": {"rate": 2 * rate, "price_slope": rate / cost / 3}},
        "a demand table": item | {"demand": weeks},
        "production": item | {"production_rate": 4 * rate, "lead_time": None, "price_breaks": None},
        "a full backlog with discounting": item | {"shortage_cost": cost / 10, "discount_rate": 3e-4},
        "a partial backlog": with_partial_backlog(item),
    }


def kinds(scale: float) -> None:
    model, taken, size = MODELS["general"], {}, scaled(_ITEMS, scale)
    plain = [item | {"shortage_cost": None, "cycle_multiple": None} for item in catalogue("general", size)]
    variants = list(map(_variants, plain))
    for name in variants[0]:
        requests = [model.schema.model_validate(of_item[name]) for of_item in variants]
        times = []
        for _ in range(3):
            start = time.thread_time()
            model.solve_many(requests)
            times.append(time.thread_time() - start)
        taken[name] = min(times)
    rows = [[name, f"{seconds / taken['none']:.1f}"] for name, seconds in taken.items()]
    print_table(
        f"The solver's time for {size:,} such items, best of three", ["Added to every item", "Ratio"], rows
    )
