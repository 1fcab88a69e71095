"""How a batch's `defaults` fill an item, and which do not apply to one of `general`."""

from collections.abc import Iterator, Mapping
from typing import Any

from freshlot_schemas.demand import DEMAND_FIELDS, Demand
from freshlot_schemas.lifetime import LIFETIME_FIELDS, Lifetime
from freshlot_schemas.time_units import DAYS_IN, TIME_FIELDS, TimeField, convert, power_of_time

Fields = dict[str, Any]

_TYPED_OBJECTS = {
    "lifetime": (Lifetime.model_fields["type"].default, LIFETIME_FIELDS),
    "demand": (Demand.model_fields["type"].default, DEMAND_FIELDS),
}
"""For each nested object, its type when none is named, and the fields that each type takes."""


def fill(item: Fields, defaults: Fields, time_fields: Mapping[str, TimeField] = TIME_FIELDS) -> Fields:
    """The item over the defaults, field by field inside an object unless the item names another type."""
    if "time_unit" in item or "time_units" in item:
        defaults = _in_units_of(item, defaults, time_fields)
    filled = defaults | item
    if type(item.get("time_units")) is dict and defaults.get("time_units"):
        filled["time_units"] = defaults["time_units"] | item["time_units"]
    for name in _TYPED_OBJECTS:
        default, own = defaults.get(name), item.get(name)
        if not default or type(own) is not dict:
            continue
        if "type" not in own or "type" not in default or own["type"] == default["type"]:
            filled[name] = default | own
    return filled


def _in_units_of(item: Fields, defaults: Fields, time_fields: Mapping[str, TimeField]) -> Fields:
    """A default with a stated unit keeps its meaning: 25% a year is not 25% a day for an item in days."""
    usual, own = defaults.get("time_units") or {}, item.get("time_units") or {}
    if not (usual or "time_unit" in defaults) or type(own) is not dict:
        return defaults
    restated = with_objects_copied(defaults)
    for field, (group, _) in time_fields.items():
        source = usual.get(group) or defaults.get("time_unit")
        target = own.get(group) or usual.get(group) or item.get("time_unit")
        # An item that names no known unit is tidied and filled again, or else refused.
        if not source or source == target or type(target) is not str or target not in DAYS_IN:
            continue
        outer, _, name = field.rpartition(".")
        holder = restated.get(outer, {}) if outer else restated
        if value := holder.get(name):
            power = power_of_time(field, _ramp_form(item) or _ramp_form(defaults))
            if type(value) is list:
                holder[name] = [convert(entry, power, source, target) for entry in value]
            else:
                holder[name] = convert(value, power, source, target)
    return restated


def with_objects_copied(fields: Fields) -> Fields:
    """A copy whose nested objects can be changed too."""
    return {name: dict(held) if type(held) is dict else held for name, held in fields.items()}


def _ramp_form(fields: Fields) -> str | None:
    demand = fields.get("demand")
    return demand.get("ramp_form") if type(demand) is dict else None


def inapplicable_to_type(filled: Fields, outer: str) -> list[str]:
    """The fields of a nested object that its `type` does not take."""
    usual_type, fields_by_type = _TYPED_OBJECTS[outer]
    given = filled.get(outer, {})
    uses = fields_by_type[given.get("type", usual_type)]
    return [f"{outer}.{name}" for name in given if name != "type" and name not in uses]


def inapplicable_in_general(filled: Fields, item: Fields) -> Iterator[str]:
    """Only settings with no effect on this item. A default that is wrong for it stays, and is refused."""
    for outer in _TYPED_OBJECTS:
        yield from inapplicable_to_type(filled, outer)

    demand, own_demand = filled.get("demand", {}), item.get("demand", {})
    if own_demand.get("price_slope"):
        yield "demand.price_elasticity"
    if own_demand.get("price_elasticity"):
        yield "demand.price_slope"
    if not demand.get("price_elasticity"):
        yield "demand.reference_price"
    if not (filled.get("price") or demand.get("price_slope") or demand.get("price_elasticity")):
        yield from ("min_price", "max_price")

    if item.get("production_rate"):
        yield from ("lead_time", "price_breaks", "demand.per_unit_ordered")
        yield from ("lost_sale_cost", "backlog_decay", "backlog_fraction")
    if not filled.get("shortage_cost"):
        if not filled.get("lost_sale_cost"):
            yield from ("backlog_form", "backlog_fraction")
        if "backlog_fraction" not in filled or not filled.get("lost_sale_cost"):
            yield "backlog_decay"
