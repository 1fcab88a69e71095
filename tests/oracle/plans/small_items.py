"""Seeded small items with their least cost by value iteration, stored in small_items.json.

To compute the file again: python -m tests.oracle.plans.small_items
"""

import json
from contextlib import suppress
from pathlib import Path

from tests.oracle.plans.cases import SMALL_KINDS, small_item
from tests.oracle.plans.markov import TooManyStatesError, least_cost

FILE = Path(__file__).with_suffix(".json")
ITEMS_OF_EACH_KIND = 6
MOST_STATES = 30_000


def small_items():
    """Rows of {"source", "seed", "least_cost", "request"}."""
    return json.loads(FILE.read_text())


def compute():
    for first_seed, kind in enumerate(SMALL_KINDS):
        seed, found = first_seed, 0
        while found < ITEMS_OF_EACH_KIND:
            request = small_item(seed)
            with suppress(TooManyStatesError):
                cost = round(least_cost(request, MOST_STATES), 7)
                yield {"source": kind, "seed": seed, "least_cost": cost, "request": request}
                found += 1
            seed += len(SMALL_KINDS)


if __name__ == "__main__":
    FILE.write_text("[\n" + ",\n".join(json.dumps(row) for row in compute()) + "\n]\n")
