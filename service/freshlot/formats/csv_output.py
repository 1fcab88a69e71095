"""CSV out: a row for each solution. No text in it can be taken for a formula."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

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
_NUMBERS = [
    *(f"policy.{name}" for name in _POLICY),
    "objective.value",
    "revenue",
    *(f"costs.{name}" for name in _COSTS),
    *(f"units.{name}" for name in _UNITS),
]
_TEXTS = ["objective.name", "method", "policy.limited_by", "warnings", "error.code", "error.detail"]
_AFTER_ERROR = ["policy.fixed", "time_unit", "policy.order_sequence"]

OUTCOME_COLUMNS = [*_NUMBERS, *_TEXTS, *_AFTER_ERROR]

_NO_SOLUTION = b"," * OUTCOME_COLUMNS.index("error.code")
_SEARCH_NOISE = 2e-8
"""As a share of the number."""
_LARGE = 1_000_000
"""From here on a number keeps all its whole digits and three decimals, with no exponent."""

# A spreadsheet set to another delimiter starts a cell after each of these.
_FORMULA_START = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]*+[=+\-@＝＋－＠])|^(?=[\t\r\n])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_PLAIN = re.compile(r"\w[\w .\-/]*")


def header_row(columns: Iterable[str]) -> bytes:
    return row(map(text_cell, columns))


def row(cells: Iterable[bytes]) -> bytes:
    return b",".join(cells) + b"\r\n"


def text_cell(text: str | None) -> bytes:
    """Text that would start a formula gets the apostrophe that spreadsheets take to mean plain text."""
    if not text:
        return b""
    if not _PLAIN.fullmatch(text):
        text = _FORMULA_START.sub("'", text)
        if _NEEDS_QUOTES.search(text):
            text = '"' + text.replace('"', '""') + '"'
    return text.encode()


def number_cells(numbers: Sequence[float | None]) -> bytes:
    """Adjacent cells."""
    return b",".join([b"" if number is None else _number_cell(number) for number in numbers])


def _number_cell(number: float) -> bytes:
    """Ten significant digits, or the round number that it equals to eight: 1000, not 999.9999999784."""
    if not number:
        return b"0"
    if abs(number) >= _LARGE:
        return repr(round(_without_noise(number), 3)).removesuffix(".0").encode()
    text = f"{number:.10g}"
    # Only these digits can be noise, and most numbers are spared the closer look.
    return (f"{_without_noise(number):.10g}" if "999" in text or "000" in text else text).encode()


def _without_noise(number: float) -> float:
    nearby = float(f"{number:.6g}")
    return nearby if abs(nearby - number) < min(_SEARCH_NOISE * abs(number), 0.5) else float(number)


def outcome_cells(holder: dict[str, Any]) -> bytes:
    """The cells of `OUTCOME_COLUMNS`, for an object that holds a `solution` or an `error`."""
    solution = holder.get("solution")
    if solution is None:
        return b"%b%b,%b%b" % (
            _NO_SOLUTION,
            holder["error"]["code"].encode(),
            text_cell(holder["error"]["detail"]),
            b"," * len(_AFTER_ERROR),
        )
    policy, objective, warnings = solution["policy"], solution["objective"], solution["warnings"]
    numbers = [
        *map(policy.get, _POLICY),
        objective["value"],
        solution.get("revenue"),
        *map(solution["costs"].get, _COSTS),
        *map(solution.get("units", {}).get, _UNITS),
    ]
    texts = [
        objective["name"],
        solution["method"],
        " ".join(policy.get("limited_by", ())),
        " ".join([warning["code"] for warning in warnings]),
        "",
        "",
        " ".join(policy.get("fixed", ())),
        solution.get("time_unit", ""),
    ]
    sequence = b" ".join(map(_number_cell, policy.get("order_sequence", ())))
    return b",".join((number_cells(numbers), ",".join(texts).encode(), sequence))
