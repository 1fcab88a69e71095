"""A `Solution` as a row of CSV."""

from typing import Any

from freshlot.formats.csv_output import ERROR_COLUMNS, Cell, CsvTable, number_text

# Programs read columns by position, so these are spelt out: a new field must not move them.
_POLICY = [
    "order_quantity",
    "cycle_length",
    "stockout_time",
    "max_stock",
    "price",
    "orders",
    "mean_order_quantity",
    "production_stop_time",
    "production_restart_time",
    "reorder_point",
]
_COSTS = ["ordering", "purchase", "holding", "deterioration", "shortage", "lost_sales", "total"]
_UNITS = ["demand", "sold", "spoiled", "discarded", "backlogged", "lost", "opening_stock"]
_COLUMNS = [
    *(f"policy.{name}" for name in _POLICY),
    "objective.value",
    "revenue",
    *(f"costs.{name}" for name in _COSTS),
    *(f"units.{name}" for name in _UNITS),
    *("objective.name", "method", "policy.limited_by", "warnings"),
    *ERROR_COLUMNS,
    *("policy.fixed", "time_unit", "policy.order_sequence"),
]


def _rows(solution: dict[str, Any]) -> list[list[Cell]]:
    policy, objective = solution["policy"], solution["objective"]
    cells = [
        *map(policy.get, _POLICY),
        objective["value"],
        solution.get("revenue"),
        *map(solution["costs"].get, _COSTS),
        *map(solution.get("units", {}).get, _UNITS),
        objective["name"],
        solution["method"],
        " ".join(policy.get("limited_by", ())),
        " ".join([warning["code"] for warning in solution["warnings"]]),
        None,
        None,
        " ".join(policy.get("fixed", ())),
        solution.get("time_unit"),
        " ".join(map(number_text, policy.get("order_sequence", ()))),
    ]
    return [cells]


SOLUTION_TABLE = CsvTable(_COLUMNS, _rows)
