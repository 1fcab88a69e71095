"""The optima of seeded known-demand cases, stored in known_cases.json as HiGHS needs minutes for them all.

To compute the file again: python -m tests.oracle.plans.known_cases
"""

import json
from contextlib import suppress
from pathlib import Path

from tests.oracle.plans.cases import known_case
from tests.oracle.plans.optimum import optimum
from tests.oracle.plans.programme import SearchTooLongError

FILE = Path(__file__).with_suffix(".json")
SEEDS = range(100)
FIRST_SEED_BEYOND = 40


def known_cases():
    """Rows of {"seed", "beyond", "request", "least_cost", "one_best_plan"}."""
    return [row | {"request": known_case(row["seed"], row["beyond"])} for row in json.loads(FILE.read_text())]


def compute():
    for seed in SEEDS:
        beyond = seed >= FIRST_SEED_BEYOND
        with suppress(SearchTooLongError):
            cost, orders = optimum(known_case(seed, beyond))
            yield {"seed": seed, "beyond": beyond, "least_cost": cost, "one_best_plan": orders}


if __name__ == "__main__":
    FILE.write_text("[\n" + ",\n".join(json.dumps(row) for row in compute()) + "\n]\n")
