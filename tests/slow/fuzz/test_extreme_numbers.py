"""Numbers from 1e-300 to 1e300, in each field of each route alone and in many at once."""

from functools import cache

import pytest

from tests.oracle.plans.cases import known_case, large_item, small_item
from tests.properties.families import FAMILIES, requests_of
from tests.slow.fuzz.judge import SCALE, SEED, dice
from tests.support.routes import ROUTES, changed, number_fields, numbers

LIMITS = [1e-300, 1e300]
EDGES = [5e-324, 1.7976931348623157e308, 2**53 + 1, 2**64, 1 - 1e-16, 1 + 3e-16, -0.0]
PICTURE_SHARE = 0.2
"""Pictures are slow to draw, so few requests may ask for one."""


def extreme(rng):
    if rng.random() < 0.1:
        return rng.choice(EDGES)
    reach = rng.choice([12, 40, 160, 300])
    return rng.choice([1] * 7 + [-1]) * 10 ** rng.uniform(-reach, reach)


@cache
def items_of(model):
    """Valid items that between them use every part and rule."""
    seeds = range(1000 * SEED, 1000 * SEED + 40)
    if model == "plan":
        items = [known_case(seed, beyond=True) for seed in seeds[:20]]
        items += [draw(seed) for seed in seeds[:15] for draw in (small_item, large_item)]
        # A long forecast would leave the other fields seldom chosen.
        return [
            {
                "today": "2027-03-01",
                **item,
                **({"forecast": item["forecast"][:5]} if "forecast" in item else {}),
            }
            for item in items
        ]
    families = [name for name, (of, _) in FAMILIES.items() if of == model]
    return [item for name in families for item in requests_of(name, seeds)[1]]


def with_sales(item, rng):
    """A few days of them, as each day is a plan."""
    sales = [{"date": f"2027-02-{day}", "quantity": rng.randint(0, 30)} for day in (25, 26, 27, 28)]
    settings = {"reorder_point": 10, "order_up_to": 40, "days_of_cover": 3} if rng.random() < 0.8 else {}
    return item | settings | {"sales": sales, "from": "2027-02-27"}


def designs(item, rng):
    path, value = rng.choice(list(numbers(item).items()))
    vary = {"parameter": ".".join(map(str, path))}
    yield {"vary": [{**vary, "changes_percent": [10]}]}
    yield {"design": "grid", "vary": [{**vary, "values": [value]}]}
    yield {"design": "random", "samples": 2, "seed": 1, "vary": [{**vary, "low": value, "high": value + 1}]}


def bodies_of(route, rng):
    """Valid bodies to start from."""
    *_, model, operation = route.query.values() or route.path.split("/")
    if not items_of(model):
        return [route.example]
    bodies = []
    for item in items_of(model):
        if operation == "solve":
            bodies.append(item)
        elif operation == "backtest":
            bodies.append({"items": [with_sales(item, rng)]})
        elif operation == "sensitivity":
            bodies += [{"base": item, **design} for design in designs(item, rng)]
        else:
            bodies += [{"items": [item]}, {"defaults": item, "items": [{}]}]
            bodies.append({"items": [item], "sensitivity": rng.choice(list(designs(item, rng)))})
    return bodies


def options_for(route, rng):
    formats = [name for name in route.formats if name != "svg" or rng.random() < PICTURE_SHARE]
    options = {"format": rng.choice(formats)} if formats else {}
    if route.path.endswith("/backtest"):
        return {**options, "orders": rng.choice(["true", "false"])}
    if route.path.startswith("/v1/plan/"):
        rows = {} if route.path.endswith("/solve") else {"rows": rng.choice(["items", "orders"])}
        return {**options, **rows, "days": rng.choice(["true", "false"])}
    return {**options, "curve": rng.choice([0, 20])} if route.path.endswith("/solve") else options


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_each_field_alone(judge, route):
    rng = dice("alone", route)
    bodies = [(body, numbers(body)) for body in bodies_of(route, rng)]
    for path in number_fields(route.schema):
        # A field is mostly refused where the rest of the body has no use for it.
        suited = [body for body, given in bodies if path in given] or [route.example]
        for value in [*LIMITS, *(extreme(rng) for _ in range(SCALE))]:
            judge.send(route, json=changed(rng.choice(suited), {path: value}), params=options_for(route, rng))
    judge.conclude()
    assert judge.statuses[200]


def distorted(body, rng):
    """Some numbers replaced, or some scaled alike as by a mistaken unit."""
    given = numbers(body)
    if rng.random() < 0.5:
        paths = rng.sample(list(given), min(rng.randint(1, 4), len(given)))
        return changed(body, {path: extreme(rng) for path in paths})
    factor = 10 ** rng.uniform(-300, 300)
    names = {name for path in given for name in path if isinstance(name, str)}
    chosen = set(rng.sample(sorted(names), rng.randint(1, len(names) // 2 + 1)))
    return changed(body, {path: value * factor for path, value in given.items() if chosen & set(path[-2:])})


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_many_fields_at_once(judge, route):
    rng = dice("many", route)
    bodies = bodies_of(route, rng)
    for _ in range(25 * SCALE):
        judge.send(route, json=distorted(rng.choice(bodies), rng), params=options_for(route, rng))
    judge.conclude()


@pytest.mark.parametrize("route", [route for route in ROUTES if route.path.endswith("/batch")], ids=str)
def test_many_extreme_items_side_by_side(judge, route):
    rng = dice("together", route)
    items = items_of(route.path.split("/")[-2])
    for _ in range(4 * SCALE):
        judge.send(route, json={"items": [distorted(rng.choice(items), rng) for _ in range(25)]})
    judge.conclude()
    assert set(judge.statuses) == {200}
