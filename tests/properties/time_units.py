"""The same request, or the same solution, in another unit of time."""

POWERS_OF_TIME = {
    1: "fresh_period scale ages lifetime_scale ramp_end period horizon lead_time shelf_life cycle_multiple "
    "cycle_length stockout_time production_stop_time production_restart_time",
    -1: "rate rates price_slope per_unit_ordered demand_per_unit_ordered base_demand initial_demand "
    "production_rate holding_cost holding_rate shortage_cost backlog_decay discount_rate inflation_rate",
    -2: "trend demand_trend decay_growth",
    -3: "curvature demand_curvature",
}
_POWER = {name: power for power, names in POWERS_OF_TIME.items() for name in names.split()}


def _power_of(name, fields):
    if name in ("growth", "demand_growth"):
        return -2 if fields.get("ramp_form") == "linear" else -1
    return -fields["weibull_beta"] if name == "weibull_alpha" else _POWER.get(name)


def restated(fields, ticks):
    """`fields` in a time unit of which `ticks` make one of the old."""
    result = {}
    for name, value in fields.items():
        power = _power_of(name, fields)
        if isinstance(value, dict):
            value = restated(value, ticks)
        elif power and isinstance(value, list):
            value = [entry * ticks**power for entry in value]
        elif power:
            value *= ticks**power
        result[name] = value
    return result
