"""What each numeric field measures, which decides the units that it can be stated in."""

from functools import lru_cache
from typing import Literal, NamedTuple

from freshlot.formats.shapes import Path, dotted
from freshlot_schemas.time_units import TIME_FIELDS

# The papers' models, the fits and plans. Those of `general` are in its schema.
_POWERS_OF_TIME = {
    **{name: field.power for name, field in TIME_FIELDS.items()},
    **dict.fromkeys(("lifetime_scale", "fresh_period", "ramp_end"), 1),
    **dict.fromkeys(("age", "last_good_age", "time", "period", "period_length"), 1),
    **dict.fromkeys(("base_demand", "initial_demand", "demand_per_unit_ordered", "demand_growth"), -1),
    **dict.fromkeys(("price_slope", "weibull_alpha"), -1),
    **dict.fromkeys(("demand_trend", "decay_growth"), -2),
    "demand_curvature": -3,
    "min_remaining_life": 1,
    "demand.sd": -0.5,
}
DEMAND_RATES = ("demand.rate", "demand.rates", "base_demand", "initial_demand", "demand_size")
_OTHER_GOODS = (
    *("demand.trend", "demand.curvature", "demand_trend", "demand_curvature", "production_rate"),
    *("demand.sd", "forecast.sd", "sd", "on_hand", "backlog"),
)
_ENDINGS_OF_GOODS = ("quantity", "count", "order_multiple", "max_stock", "price_slope")


class Dimension(NamedTuple):
    field: str = ""
    """Its dotted name, without the index of any list."""
    measures: Literal["time", "money", "goods", "share"] = "share"
    """`share` stands for any pure number."""
    power_of_time: float = 0


@lru_cache(maxsize=1024)
def dimension_of(path: Path) -> Dimension:
    field = dotted(step for step in path if isinstance(step, str))
    power = _POWERS_OF_TIME.get(field, 0)
    if power > 0:
        return Dimension(field, "time", power)
    if field.endswith(("cost", "price", "price_breaks")):
        return Dimension(field, "money", power)
    is_goods = field in DEMAND_RATES or field in _OTHER_GOODS or field.endswith(_ENDINGS_OF_GOODS)
    return Dimension(field, "goods" if is_goods else "share", power)
