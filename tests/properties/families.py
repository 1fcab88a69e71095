"""Named streams of random requests. A family and a seed always give the same request."""

from functools import partial

from tests.properties.dice import Dice
from tests.properties.general_requests import general_request
from tests.properties.paper_requests import PAPER_REQUESTS
from tests.properties.shop_requests import delivered_item, item_under_interest

_CHANCES = {
    "anything": {"production": 0.15},
    "no-rules": {"rule": 0, "tie": 0, "price_breaks": 0},
    "many-rules": {"rule": 0.5, "tie": 0.2, "price_breaks": 0.4},
    "shortages-with-rules": {"shortages": 1, "rule": 0.4},
    "partial-backlog": {"shortages": 1, "lost_sales": 1, "tie": 0, "rule": 0.08},
    "price-breaks": {"price_breaks": 1},
    "demand-tables": {"table": 1, "production": 0.15},
    "free-price": {"free_price": 1, "production": 0.1},
    "fixed-decisions": {"tie": 0.5, "rule": 0.08, "fixed_price": 0.4, "production": 0.15},
    "order-size-demand": {"per_unit_ordered": 1},
    "production": {"production": 1},
    "tied-cycles": {"tie": 0.45, "rule": 0.45, "price_breaks": 0.3},
}

GENERAL_FAMILIES = {
    **{name: partial(general_request, **chances) for name, chances in _CHANCES.items()},
    "deliveries": delivered_item,
    "interest": item_under_interest,
}

FAMILIES = {
    **{model: (model, draw) for model, draw in PAPER_REQUESTS.items()},
    **{name: ("general", draw) for name, draw in GENERAL_FAMILIES.items()},
}


def requests_of(family, seeds):
    """The family's model, and a request for each seed."""
    model, draw = FAMILIES[family]
    return model, [draw(Dice(f"{family} {seed}")) for seed in seeds]
