"""Stock by day, with its band, the deliveries, and what is wasted or lost."""

from datetime import date
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from freshlot.formats.charts.canvas import BLUE, GREEN, INK, ORANGE, PINK, figure_text, render
from freshlot.models.solvable import Data

_MOST_TICKS = 8
_VISIBLE = 0.002
"""As a share of the largest figure. Less than this is not drawn."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def draw(answer: Data) -> bytes:
    """From an answer that holds its days."""
    title = "Order nothing today"
    if answer["order_today"]:
        arrival = _day_name(answer["orders"][0]["arrival_date"], " ")
        title = f"Order {figure_text(answer['order_today'])} today, to arrive on {arrival}"
    return render(partial(_paint, answer), title, 4.2)


def _paint(answer: Data, axes: Axes) -> None:
    axes.use_sticky_edges = False  # Or a stacked bar could be cut off at its base.
    days = answer["days"]
    at = np.arange(len(days))
    series = {name: np.array([day[name] for day in days]) for name in days[0] if name != "date"}
    least = _VISIBLE * max(figures.max() for figures in series.values())

    if series["received"].any():
        axes.bar(at, series["received"], 0.7, color=BLUE, alpha=0.3, lw=0, label="Deliveries")
    low, high = series["closing_stock_p10"], series["closing_stock_p90"]
    if (high - low).max() > least:
        axes.fill_between(at, low, high, color=GREEN, alpha=0.25, lw=0, label="10th to 90th percentile")
    marker = "o" if len(days) <= 31 else ""
    axes.plot(at, series["closing_stock"], color=INK, lw=1.6, marker=marker, ms=3, label="Closing stock")

    # What leaves without a sale hangs below the axis.
    below = np.zeros(len(days))
    for label, colour, figures in (
        ("Expired", "#8c510a", series["expired"]),
        ("Spoiled", ORANGE, series["spoiled"]),
        ("Lost or waiting", PINK, series["lost"] + series["closing_backlog"]),
    ):
        if figures.max() > least:
            axes.bar(at, -figures, 0.7, below, color=colour, lw=0, label=label)
            below -= figures
    axes.axhline(0, color=INK, lw=0.8)

    step = 1 if len(days) <= _MOST_TICKS else 7 * -(-len(days) // (7 * _MOST_TICKS))
    axes.set_xticks(at[::step], [_day_name(day["date"], "\n") for day in days[::step]])
    axes.yaxis.set_major_formatter(lambda units, _: figure_text(abs(units)))
    axes.set(xlim=(-0.6, len(days) - 0.4), ylabel="Units")
    axes.grid(axis="y")


def _day_name(text: str, gap: str) -> str:
    """In English, whatever the server's locale."""
    day = date.fromisoformat(text)
    return f"{_WEEKDAYS[day.weekday()]}{gap}{day.day} {_MONTHS[day.month - 1]}"
