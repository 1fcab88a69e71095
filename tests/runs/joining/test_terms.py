"""An item's terms as an ERP writes them: zeros for what is not set, and weekdays in a cell."""

import pytest

from tests.runs.joining.joins import answer, as_json, errors, join
from tests.support.plans import warnings_of


def overridden(tables, **options):
    """For each item, the fields of which it is told that its 0 stood against a default."""
    warnings = (warnings_of(result["solution"]) for result in answer(tables, **options)["results"])
    return [own.get("zero_overrides_default", "").partition(":")[0] for own in warnings]


def test_a_zero_that_overrides_a_supplier_or_a_setting_warns():
    items = (
        "id,supplier,demand.rate,shelf_life,lead_time,MOQ\nA,S,9,0,0,0\nB,S,9,,,\nC,S,9,4,1,6\nD,,9,4,0,0\n"
    )
    tables = {"items": items, "suppliers": "supplier,lead_time,MOQ\nS,3,24\n"}
    assert overridden(tables, set="shelf_life:5") == ["shelf_life, lead_time, min_order_quantity", "", "", ""]


def test_a_zero_that_overrides_a_default_in_json_warns():
    defaults = {"demand": {"rate": 9}, "shelf_life": 5, "order_multiple": 6}
    batch = as_json(defaults=defaults, items=[{"order_multiple": 0}, {"min_order_quantity": 0}])
    assert overridden(batch) == ["order_multiple", ""]


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("Mon-Fri", "mon tue wed thu fri"),
        ("Mo. - Mi., Sa.", "mon tue wed sat"),
        ("Saturday to Monday", "sat sun mon"),
        ("Mon-Wed-Fri", "mon wed fri"),
        ("Mon/Thu", "mon thu"),
        ("Tues & Thurs", "tue thu"),
        ("Monday and Thursday", "mon thu"),
        ("lun; mer; sáb", "mon wed sat"),
        ("Daily", "mon tue wed thu fri sat sun"),
    ],
)
def test_weekdays_are_read_as_people_write_them(cell, days):
    (from_cell,) = join({"items": f'id,demand.rate,delivery_days\nA,9,"{cell}"\n'}).requests
    (from_json,) = join(as_json(items=[{"demand": {"rate": 9}, "order_days": cell.split(";")}])).requests
    assert from_cell["delivery_days"] == from_json["order_days"] == days.split()


@pytest.mark.parametrize("cell", ["1 3 5", "ma do", "Mon-Xmas", "not Sun", "daily except Sun"])
def test_weekdays_that_could_mean_other_days_are_refused(cell):
    (error,) = errors({"items": f"id,demand.rate,delivery_days\nA,9,{cell}\n"})
    assert "is not a choice here" in error
