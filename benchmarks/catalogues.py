"""Seeded catalogues of varied items for every model. No two items are alike."""

import json
import math
import random
from collections.abc import Callable
from typing import Any

from freshlot.models.registry import MODELS

Item = dict[str, Any]


def _short(value: float) -> float:
    """Four significant digits, as in an item master."""
    return float(f"{value:.4g}")


def _around(rng: random.Random, model: str, spread: float = 0.3) -> Item:
    example = MODELS[model].example
    return {name: _short(value * rng.uniform(1 - spread, 1 + spread)) for name, value in example.items()}


def _between(rng: random.Random, low: float, high: float) -> float:
    return _short(math.exp(rng.uniform(math.log(low), math.log(high))))


def _weibull_ramp(rng: random.Random) -> Item:
    forms = {
        "ramp_form": rng.choice(["exponential", "linear"]),
        "backlog_form": rng.choice(["exponential", "hyperbolic"]),
    }
    return _around(rng, "weibull-ramp") | forms | {"weibull_beta": _between(rng, 0.6, 3)}


def _half_with_shortages(model: str, spread: float) -> Callable[[random.Random], Item]:
    def item(rng: random.Random) -> Item:
        fields = _around(rng, model, spread)
        if rng.random() < 0.5:
            del fields["shortage_cost"]
        return fields

    return item


def _pareto_production(rng: random.Random) -> Item:
    # A larger shape would spoil the whole lot before the cycle ends.
    shape = _short(rng.uniform(-0.3, 0.15))
    return _half_with_shortages("pareto-production", 0.2)(rng) | {"lifetime_shape": shape}


def _lifetime(rng: random.Random, life: float) -> Item:
    fresh, scale = _short(life * rng.uniform(0.05, 0.3)), _short(life)
    laws: list[Item] = [
        {"type": "none"},
        {"type": "exponential", "rate": _short(0.5 / life)},
        {"type": "weibull", "scale": scale, "shape": _between(rng, 0.8, 3), "fresh_period": fresh},
        {"type": "generalized_pareto", "scale": scale, "shape": _short(rng.uniform(-0.5, 0.4))},
        {"type": "lognormal", "scale": scale, "shape": _between(rng, 0.3, 0.9)},
        {"type": "gamma", "scale": _short(life / 2), "shape": _between(rng, 1.2, 4)},
        {
            "type": "pareto_mixture",
            "fresh_period": fresh,
            "shape_1": _between(rng, 0.3, 1),
            "shape_2": _between(rng, 1, 3),
            "mix_weight": _short(rng.random()),
        },
        {"type": "table", "ages": [fresh, _short(life / 2), scale], "survival": [0.99, 0.9, 0.5]},
    ]
    return rng.choice(laws)


def _general(rng: random.Random) -> Item:
    """Every lifetime law; most items in packs; minimums, breaks, shelf lives, calendars and backlogs."""
    rate, unit_cost, life = _between(rng, 5, 500), _between(rng, 0.5, 20), _between(rng, 15, 120)
    item: Item = {
        "demand": {"type": "constant", "rate": rate},
        "lifetime": _lifetime(rng, life),
        "ordering_cost": _between(rng, 10, 200),
        "unit_cost": unit_cost,
        "holding_rate": _between(rng, 0.0005, 0.01),
    }
    breaks = [
        {"quantity": round(rate * days), "unit_cost": _short(unit_cost * share)}
        for days, share in ((6, 0.97), (14, 0.93))
    ]
    optional: list[tuple[float, Item]] = [
        (0.7, {"order_multiple": rng.choice([6, 12, 24])}),
        (0.5, {"min_order_quantity": round(rate * rng.uniform(1, 5))}),
        (0.4, {"price_breaks": breaks, "price_break_form": rng.choice(["all_units", "incremental"])}),
        (0.5, {"shelf_life": round(life * 0.8)}),
        (0.5, {"lead_time": rng.randint(1, 5)}),
        (0.1, {"cycle_multiple": 1}),
        (0.1, {"shortage_cost": _short(unit_cost * rng.uniform(0.05, 0.3))}),
    ]
    for share, fields in optional:
        if rng.random() < share:
            item |= fields
    return item


_MAKERS: dict[str, Callable[[random.Random], Item]] = {
    "weibull-ramp": _weibull_ramp,
    "pareto-mixture-pricing": _half_with_shortages("pareto-mixture-pricing", 0.3),
    "pareto-inflation": lambda rng: _around(rng, "pareto-inflation"),
    "quadratic-demand": lambda rng: _around(rng, "quadratic-demand"),
    "pareto-production": _pareto_production,
    "general": _general,
}
NAMES = tuple(_MAKERS)


def catalogue(model: str, size: int, seed: int = 0) -> list[Item]:
    rng = random.Random(seed)
    return [_MAKERS[model](rng) for _ in range(size)]


def with_partial_backlog(item: Item) -> Item:
    """The same item of `general`, where fewer customers wait the longer the wait is."""
    cost = item["unit_cost"]
    return item | {"shortage_cost": cost / 10, "lost_sale_cost": 2 * cost, "backlog_decay": 0.2}


def batch_body(items: list[Item]) -> bytes:
    named = [{"id": f"SKU-{number}", **item} for number, item in enumerate(items)]
    return json.dumps({"items": named}).encode()
