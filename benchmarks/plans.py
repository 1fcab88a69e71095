"""Dated plans: a shop's catalogue under uncertain demand, and known demand beside HiGHS."""

import json
import math
import time
from contextlib import closing
from datetime import date, timedelta
from functools import partial
from random import Random
from statistics import median

from benchmarks.catalogues import Item, batch_body
from benchmarks.measuring import MemoryGauge, Wire, call_once, medians, print_table, repeating, scaled
from tests.literature.reference import known_demand_plans
from tests.oracle.plans.cases import DELIVERY_PATTERNS, WEEKEND_PEAK, lifetime_for, log_uniform, sometimes
from tests.oracle.plans.optimum import optimum
from tests.support.plan_quality import answer
from tests.support.server import serve

_ITEMS = 10_000
_TODAY = date(2027, 3, 1)


def shop_item(seed: int) -> Item:
    """It sells 0.5 to 500 a day, keeps for 2 to 30 days, and has some stock. Every second one decays."""
    random = Random(f"shop {seed}")
    life, unit_cost = random.randint(2, 30), round(log_uniform(random, 0.3, 20), 2)
    rate = round(log_uniform(random, max(0.5, 4 / life), 500), 1)
    sd = math.sqrt(rate * random.uniform(1, 2.5) + (rate * random.uniform(0.1, 0.4)) ** 2)
    lead_time = random.randint(1, 3)
    item = {
        "today": _TODAY.isoformat(),
        "demand": {"rate": rate, "sd": round(sd, 2)} | sometimes(random, 0.6, weekday_factors=WEEKEND_PEAK),
        "lots": [
            {"quantity": math.ceil(rate * random.uniform(0.3, 1.5)), "received_date": _on(-age)}
            for age in range(1, min(life, 3))
        ],
        "open_orders": [{"quantity": math.ceil(rate), "arrival_date": _on(lead_time - 1)}],
        "shelf_life": life,
        "lead_time": lead_time,
        "order_multiple": random.choice([pack for pack in (1, 4, 6, 12, 24) if pack <= rate * life / 4 + 1]),
        "unit_cost": unit_cost,
        "holding_rate": 0.001,
    }
    patterns = [days for days in DELIVERY_PATTERNS if 7 / len(days) < life]
    item |= sometimes(random, 0.5, delivery_days=random.choice(patterns))
    item |= sometimes(random, 0.3, ordering_cost=round(unit_cost * rate * random.uniform(0.02, 0.2), 2))
    item |= sometimes(random, 0.2, freshest_first_share=0.4)
    item |= {"lifetime": lifetime_for(random, life, every_law=False)} if seed % 2 else {}
    price = round(unit_cost * random.uniform(1.4, 3), 2)
    return item | (sometimes(random, 0.25, fill_rate=0.95) or {"price": price})


def _on(day: int) -> str:
    return (_TODAY + timedelta(day)).isoformat()


def uncertain_plans(scale: float) -> None:
    size = scaled(_ITEMS, scale)
    body = batch_body([shop_item(seed) for seed in range(size)])
    with serve() as server, closing(Wire(server.port)) as wire:
        call_once(server.port, "/v1/plan/batch", batch_body([shop_item(seed) for seed in range(50)]))
        empty_request, gauge = partial(wire.call, "/healthz"), MemoryGauge(server.process.pid)
        before = medians([empty_request], rounds=1, in_a_row=1000)
        with repeating(gauge.read, pause=0.2):
            start = time.perf_counter()
            results = call_once(server.port, "/v1/plan/batch", body)
            each = (time.perf_counter() - start) / size
    with serve() as server, closing(Wire(server.port)) as wire:
        empty = min(before + medians([partial(wire.call, "/healthz")], rounds=1, in_a_row=1000))
    if (summary := json.loads(results)["summary"])["failed"]:
        raise RuntimeError(summary)
    print_table(
        f"{size:,} plans under uncertain demand in one batch, 2 workers",
        ["An item, ms", "Empty request, ms", "Empty requests an item", "Peak memory, MiB"],
        [[f"{each * 1e3:.2f}", f"{empty * 1e3:.2f}", f"{each / empty:.1f}", f"{gauge.peak:.0f}"]],
    )


def known_plans(scale: float) -> None:
    cases = known_demand_plans()
    times = []
    for case in cases[: scaled(len(cases), scale)]:
        (ours,) = medians([partial(answer, case["request"])], rounds=5)
        times.append((ours, *medians([partial(optimum, case["request"])], rounds=1)))
    ours, highs = (sum(column) / len(times) for column in zip(*times, strict=True))
    typical = median(highs / ours for ours, highs in times)
    print_table(
        f"{len(times)} reference plans under known demand, in process",
        ["Freshlot, mean ms", "HiGHS, mean ms", "Ratio of the means", "Median ratio"],
        [[f"{ours * 1e3:.1f}", f"{highs * 1e3:,.0f}", f"{highs / ours:,.0f}", f"{typical:,.0f}"]],
    )
