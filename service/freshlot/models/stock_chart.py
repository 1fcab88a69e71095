"""Stock through one cycle, coloured by phase."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from freshlot.errors import FreshlotError
from freshlot.formats.charts import Flags, Floats
from freshlot.formats.charts.canvas import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PINK,
    SKY,
    figure_text,
    render,
    time_label,
)


def draw(solution: dict[str, Any], fresh_period: float) -> bytes:
    if "curve" not in solution:
        detail = "This paper's arithmetic gives no stock curve to draw. Use method exact, or ask for JSON."
        raise FreshlotError.blaming("invalid_request", detail, "method")
    policy = solution["policy"]
    verb = "Make" if "production_stop_time" in policy else "Order"
    quantity, cycle = figure_text(policy["order_quantity"]), figure_text(policy["cycle_length"])
    if unit := solution.get("time_unit"):
        cycle += f" {unit}" if cycle == "1" else f" {unit}s"
    return render(partial(_paint, solution, fresh_period), f"{verb} {quantity} units for a cycle of {cycle}")


def _paint(solution: dict[str, Any], fresh_period: float, axes: Axes) -> None:
    time, stock = np.array(solution["curve"]["time"]), np.array(solution["curve"]["stock"])
    for label, colour, steps in _phases(solution, fresh_period, time, stock):
        if steps.any():
            _shade(axes, time, stock, steps, colour, label)
    axes.plot(time, stock, color=INK, lw=1.8, clip_on=False)
    axes.axhline(0, color=INK, lw=0.8)
    label = time_label("Time in the cycle", solution.get("time_unit"))
    axes.set(xlim=(0, time[-1]), xlabel=label, ylabel="Stock, in units")
    if stock.min() >= 0:
        axes.set_ylim(bottom=0)
    axes.grid(axis="y")


def _shade(axes: Axes, time: Floats, stock: Floats, steps: Flags, colour: str, label: str) -> None:
    """A band of the full height too, since a stock-out in which nobody waits has no area."""
    ends = (np.r_[steps, False] | np.r_[False, steps]).tolist()
    axes.fill_between(time, 0, 1, ends, transform=axes.get_xaxis_transform(), color=colour, alpha=0.08, lw=0)
    axes.fill_between(time, stock, 0, ends, color=colour, alpha=0.4, lw=0, label=label)


def _phases(
    solution: dict[str, Any], fresh_period: float, time: Floats, stock: Floats
) -> list[tuple[str, str, Flags]]:
    """Each phase's label and colour, and which steps of the curve it holds. Its ends are among the points."""
    policy = solution["policy"]
    middle, is_short = time[:-1] + np.diff(time) / 2, stock[:-1] + stock[1:] < 0
    is_making = (middle < policy.get("production_stop_time", 0)) | (
        middle > policy.get("production_restart_time", np.inf)
    )
    is_selling = ~is_making & (middle < policy["stockout_time"])
    spoils = bool(solution.get("units", {}).get("spoiled")) & (middle > fresh_period)
    return [
        ("Producing", BLUE, is_making & ~is_short),
        ("Selling", GREEN, is_selling & ~spoils),
        ("Selling and spoiling", ORANGE, is_selling & spoils),
        ("Out of stock", PINK, ~is_making & ~is_selling),
        ("Producing for the backlog", SKY, is_making & is_short),
    ]
