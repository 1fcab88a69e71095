"""Solve a spreadsheet as the tests of units, totals and the report do."""

import pytest

from freshlot.errors import FreshlotError
from tests.runs.running import run

USUAL = ["ordering_cost:50", "holding_rate:0.002", "unit_cost:2"]
"""With 40 a day, the order is 1,000 unless a rule binds."""


def answer(sheet, **options):
    options["set"] = [*USUAL, *options.pop("also", ())] if "set" not in options else options["set"]
    return run(sheet, **options)


def orders(sheet, **options):
    results = answer(sheet, **options)["results"]
    assert [result["error"]["detail"] for result in results if "error" in result] == []
    return pytest.approx([result["solution"]["policy"]["order_quantity"] for result in results], rel=1e-6)


def complaint(sheet, **options):
    """Why the file was refused, or else its first row that failed."""
    try:
        results = answer(sheet, **options)["results"]
    except FreshlotError as error:
        return error.detail
    details = [result["error"]["detail"] for result in results if "error" in result]
    assert details, "Every row was solved."
    return details[0]


def report(sheet, **options):
    return answer(sheet, **options)["summary"]["table"]
