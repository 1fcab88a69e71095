"""A free price must earn at least what a given one does. Selling next to nothing can hide that."""

import pytest

from tests.properties.product import is_error, outcome


def elastic(elasticity, reference_price, **pattern):
    return {"rate": 10, "price_elasticity": elasticity, "reference_price": reference_price, **pattern}


def lognormal(scale, shape):
    return {"type": "lognormal", "scale": scale, "shape": shape}


def item(demand, costs, **others):
    names = ("ordering_cost", "unit_cost", "holding_cost", "shortage_cost")
    return {"demand": demand, **dict(zip(names, costs, strict=True)), **others}


CASES = {
    "a largest order": (
        item(elastic(1.47, 1.773), (117, 0.591, 0.0782, 4.94), max_order_quantity=7.82),
        16.8,
    ),
    "a small store": (item(elastic(3.18, 4.29), (257, 1.43, 0.0571, 0), max_stock=62.7), 8.5),
    "a backlog alone": (item(elastic(1.9, 1.677), (16, 0.559, 0.986, 3.07)), 10.2),
    "large packs": (
        item(
            {"rate": 10, "price_slope": 0.248},
            (12.4, 4.35, 0.391, 2.09),
            lifetime=lognormal(4.49, 0.129),
            order_multiple=75,
        ),
        20.7,
    ),
    "lost sales": (
        item(
            {"rate": 10, "price_slope": 0.598},
            (23.7, 6.64, 0.651, 0.598),
            lifetime={"type": "exponential", "rate": 0.201},
            **{"lost_sale_cost": 4.53, "backlog_decay": 0.667},
        ),
        13,
    ),
    "a horizon under inflation": (
        item(
            elastic(2.92, 16.95),
            (289, 5.65, 0.0289, 0),
            lifetime=lognormal(5.95, 0.0976),
            **{"inflation_rate": 0.000659, "horizon": 60},
        ),
        8.83,
    ),
    "demand that comes early": (
        item(
            elastic(1.43, 4.41, type="power", index=2.66),
            (184, 1.47, 0.409, 16.2),
            lifetime={"type": "weibull", "scale": 6.4, "shape": 2.04, "fresh_period": 0.284},
        ),
        21.4,
    ),
}


@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_no_given_price_earns_more(case):
    request, paying_price = case
    free = outcome("general", request)
    assert not is_error(free), free
    best_price = free["policy"]["price"]
    profits = [
        outcome("general", request | {"price": price})["objective"]["value"]
        for price in (paying_price, 0.99 * best_price, 1.01 * best_price)
    ]
    assert 0 < profits[0] <= max(profits) <= free["objective"]["value"]
