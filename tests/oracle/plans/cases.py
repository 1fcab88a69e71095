"""Seeded requests of three kinds. The same seed always gives the same request."""

import math
from datetime import date, timedelta
from random import Random

from tests.oracle.plans.schedule import WEEKDAYS

WORKING_DAYS = list(WEEKDAYS[:5])
DELIVERY_PATTERNS = [list(WEEKDAYS[:6]), WORKING_DAYS, ["mon", "wed", "fri"], ["tue", "fri"], ["thu"]]
WEEKEND_PEAK = [0.7, 0.8, 0.8, 1, 1.4, 1.6, 0.7]
CLOSED_ON_SUNDAY = [0.9, 0.9, 1, 1.1, 1.4, 1.7, 0]


def sometimes(random, chance, **fields):
    return fields if random.random() < chance else {}


def after(today, days):
    return (today + timedelta(days)).isoformat()


def log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def lifetime_for(random, days, every_law):
    laws = [
        {"type": "exponential", "rate": round(random.uniform(0.1, 0.6) / days, 4)},
        {"type": "weibull", "scale": 1.5 * days, "shape": 2, "fresh_period": 1},
        {"type": "generalized_pareto", "scale": 3 * days, "shape": 0.3},
    ]
    if every_law:
        laws += [
            {"type": "lognormal", "scale": 1.5 * days, "shape": 0.6},
            {"type": "gamma", "scale": 0.6 * days, "shape": 3},
            {"type": "table", "ages": [0.4 * days, 0.9 * days], "survival": [0.95, 0.7]},
        ]
    return random.choice(laws)


def known_case(seed, beyond=False):
    """Two to four weeks of known demand, like plans.json. `beyond` adds the fields that it leaves out."""
    random = Random(f"known {seed}")
    today = date(2027, 3, 1) + timedelta(random.randrange(400))
    days, rate = random.choice([14, 21, 28]), random.choice([2, 6, 15, 40, 120])
    life, unit_cost = random.choice([3, 4, 5, 7, 10, 14, 30]), round(random.uniform(0.8, 8), 2)
    factors = random.choice([[1] * 7, WEEKEND_PEAK, CLOSED_ON_SUNDAY])

    def demand_on(day):
        promotion = 3 if random.random() < 0.05 else 1
        return round(rate * factors[(today.weekday() + day) % 7] * random.uniform(0.6, 1.4) * promotion)

    request = {
        "today": today.isoformat(),
        "last_sale_date": after(today, days - 1),
        "demand": {"distribution": "known"},
        "forecast": [{"date": after(today, day), "quantity": demand_on(day)} for day in range(days)],
        "shelf_life": life,
        "lead_time": random.randrange(4),
        "unit_cost": unit_cost,
        "price": round(unit_cost * random.uniform(1.4, 3), 2),
        "ordering_cost": round(unit_cost * rate * random.choice([0, 0, 0.05, 0.2, 0.5]), 2),
        "holding_rate": random.choice([0.001, 0.005, 0.02]),
        "lots": [
            {"quantity": random.randint(1, 2 * rate), "expiry_date": after(today, random.randrange(life))}
            for _ in range(random.randrange(4))
        ],
    }
    pack = random.choice([1, 4, 6] if rate < 15 else [6, 12, 24] if rate < 120 else [24, 48, 144])
    discount = {"quantity": rate * random.randint(3, 7), "unit_cost": round(unit_cost * 0.88, 2)}
    on_the_road = {"quantity": 2 * rate, "arrival_date": after(today, random.randrange(5))}
    holiday = random.randrange(2, 10)
    request |= sometimes(random, 0.65, order_multiple=pack)
    request |= sometimes(random, 0.3, min_order_quantity=rate * random.randint(1, 4))
    request |= sometimes(random, 0.2, max_order_quantity=rate * random.randint(4, 7) + pack)
    request |= sometimes(random, 0.25, price_breaks=[discount])
    request |= sometimes(random, 0.6, deterioration_cost=round(0.2 * unit_cost, 2))
    request |= sometimes(random, 0.2, lost_sale_cost=unit_cost)
    request |= sometimes(random, 0.6, delivery_days=random.choice(DELIVERY_PATTERNS))
    request |= sometimes(random, 0.35, order_days=WORKING_DAYS)
    request |= sometimes(random, 0.12, no_delivery_dates=[after(today, holiday + day) for day in range(3)])
    request |= sometimes(random, 0.6, lifetime=lifetime_for(random, life, beyond))
    request |= sometimes(random, 0.35, open_orders=[on_the_road])
    request |= sometimes(random, 0.15 * (life > 4), min_remaining_life=2)
    if not beyond:
        return request

    request |= sometimes(random, 0.25, freshest_first_share=random.choice([0.3, 0.6, 1]))
    request |= sometimes(random, 0.2, closed_dates=[after(today, random.randrange(days))])
    request |= sometimes(random, 0.2, lead_time_in_working_days=True)
    request |= sometimes(random, 0.2, max_stock=rate * random.randint(4, 7) + pack)
    request |= sometimes(random, 0.5 * ("price_breaks" in request), price_break_form="incremental")
    request |= sometimes(
        random,
        0.3,
        shortage_cost=round(unit_cost * random.choice([0.05, 0.3]), 3),
        backlog_fraction=random.choice([1, 1, 0.6]),
        backlog=random.choice([0, rate]),
    )
    if random.random() < 0.15:
        request = {
            field: request[field] for field in request if field not in ("shelf_life", "min_remaining_life")
        }
        request["lots"] = [{"quantity": 2 * rate, "received_date": after(today, -2)}]
    return request


SMALL_KINDS = (
    "lumpy",
    "closed_day",
    "long_gaps",
    "ordering_cost",
    "minimum",
    "backlog",
    "freshest_first",
    "mixed_picking",
    "no_shelf_life",
    "everyday",
)


def small_item(seed):
    """An item for `markov`, of the kind SMALL_KINDS[seed % 10]."""
    random = Random(f"small {seed}")
    kind = SMALL_KINDS[seed % len(SMALL_KINDS)]
    rate, life, pack = (
        round(random.uniform(1, 4), 1),
        random.choice([2, 3, 3, 4]),
        random.choice([1, 1, 2, 3]),
    )
    dispersion, days_in_largest_order = random.choice([1, 1, 2, 3]), 3
    request = {
        "lead_time": random.choice([0, 1, 1, 2]),
        "unit_cost": 1,
        "price": random.choice([1.6, 2, 3, 5, 10]),
        "holding_cost": random.choice([0.002, 0.01, 0.05]),
        "deterioration_cost": random.choice([0, 0, 0.2, 1]),
    }
    factors = sometimes(random, 0.25, weekday_factors=WEEKEND_PEAK)

    if kind == "lumpy":
        rate, dispersion = round(log_uniform(random, 0.08, 0.8), 2), random.choice([2, 3, 5])
        life, pack = random.choice([7, 10, 12]), random.choice([3, 4, 6])
        request |= {"price": random.choice([4, 6, 10]), "lead_time": random.randint(1, 3)}
        factors = {}
    elif kind == "closed_day":
        factors = {"weekday_factors": CLOSED_ON_SUNDAY}
        request |= {"order_days": list(WEEKDAYS[:6]), "delivery_days": list(WEEKDAYS[:6])}
    elif kind == "long_gaps":
        pattern = random.choice(DELIVERY_PATTERNS[2:])
        days_in_largest_order = 1 + math.ceil(7 / len(pattern))
        life = days_in_largest_order + random.randint(-2, 3)
        request |= {"delivery_days": pattern, "lead_time": random.randint(1, 3)}
    elif kind == "ordering_cost":
        life, days_in_largest_order = random.choice([3, 4, 5]), 4
        request |= {"ordering_cost": random.choice([0.5, 1.5, 3]), "price": random.choice([3, 5])}
    elif kind == "minimum":
        life, days_in_largest_order = random.choice([3, 4, 5]), 4
        request |= {"min_order_quantity": math.ceil(rate * random.uniform(1.5, 3))}
    elif kind == "backlog":
        request |= {"shortage_cost": random.choice([0.2, 0.5, 2]), "ordering_cost": random.choice([0, 1])}
        days_in_largest_order = 4
    elif kind == "freshest_first":
        request |= {"freshest_first_share": 1}
    elif kind == "mixed_picking":
        request |= {"freshest_first_share": random.choice([0.2, 0.4, 0.7])}
    elif kind == "no_shelf_life":
        life, days_in_largest_order = None, 8
        request |= {"holding_cost": random.choice([0.02, 0.05]), "ordering_cost": random.choice([0, 1, 3])}

    demand = {"distribution": "poisson", "rate": rate}
    if dispersion > 1:
        demand |= {"distribution": "negative_binomial", "sd": round(math.sqrt(rate * dispersion), 2)}
    largest = pack * math.ceil((rate * days_in_largest_order + math.sqrt(rate * dispersion) + 1) / pack)
    request |= {"demand": demand | factors, "order_multiple": pack, "max_order_quantity": largest}
    return request | ({"shelf_life": life} if life else {})


def large_item(seed):
    """A realistic item under random demand, with stock on the shelf, for `rolling`."""
    random = Random(f"large {seed}")
    today = date(2027, 3, 1) + timedelta(random.randrange(7))
    rate = float(f"{log_uniform(random, 0.05, 50_000):.3g}")
    # Nobody stocks an item that sells less than a few units in its life.
    life = random.choice([days for days in (2, 3, 4, 5, 7, 10, 14, 21, 30, 90, 365) if days * rate >= 3])
    unit_cost = round(log_uniform(random, 0.3, 20), 2)
    by_weight = rate > 2 and random.random() < 0.25
    sd = math.sqrt(rate * random.uniform(1.1, 2.5) + (rate * random.uniform(0.1, 0.45)) ** 2)
    demand = {"distribution": "gamma" if by_weight else "negative_binomial", "rate": rate, "sd": round(sd, 3)}
    if rate < 20 and not by_weight and random.random() < 0.4:
        demand = {"distribution": "poisson", "rate": rate}
    demand |= sometimes(random, 0.6, weekday_factors=random.choice([WEEKEND_PEAK, CLOSED_ON_SUNDAY]))

    lead_time = random.choice([0, 1, 1, 2, 3] if life < 21 else [1, 2, 5, 7, 14])
    request = {
        "today": today.isoformat(),
        "demand": demand,
        "shelf_life": life,
        "lead_time": lead_time,
        "unit_cost": unit_cost,
        "holding_rate": random.choice([0.0005, 0.002, 0.01]),
    }
    sold_in_life = rate * min(life, 30)
    if not by_weight:
        packs = [pack for pack in (1, 4, 6, 12, 24, 48, 144, 1000) if pack <= max(1, sold_in_life / 3)]
        request["order_multiple"] = random.choice(packs[-4:])
    patterns = [days for days in DELIVERY_PATTERNS if math.ceil(7 / len(days)) + 1 <= life]
    request |= sometimes(random, 0.6 * bool(patterns), delivery_days=random.choice(patterns or [None]))
    request |= sometimes(random, 0.5, lifetime=lifetime_for(random, life, every_law=False))
    request |= sometimes(random, 0.4, ordering_cost=round(unit_cost * rate * random.uniform(0.02, 0.3), 3))
    request |= sometimes(random, 0.15, min_order_quantity=math.ceil(sold_in_life / 4))
    request |= sometimes(random, 0.4, deterioration_cost=round(0.2 * unit_cost, 2))
    request |= sometimes(random, 0.25, freshest_first_share=random.choice([0.2, 0.4, 1]))
    if random.random() < 0.35:
        request["fill_rate"] = random.choice([0.9, 0.95, 0.98])
    else:
        request["price"] = round(unit_cost * random.uniform(1.4, 3), 2)
        request |= sometimes(random, 0.15, shortage_cost=round(0.2 * unit_cost, 3))

    request["lots"] = [
        {"quantity": math.ceil(rate * random.uniform(0.5, 1.5)), "received_date": after(today, -age)}
        for age in range(1, min(life, 3))
    ]
    request["open_orders"] = [
        {"quantity": math.ceil(rate * min(lead_time - day, 3)), "arrival_date": after(today, day)}
        for day in range(0, lead_time, 3)
    ]
    if life >= 90 and random.random() < 0.5:
        del request["shelf_life"]
    return request
