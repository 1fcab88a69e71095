"""The fitted laws over the records."""

from functools import partial
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from freshlot.formats.charts import SurvivalPlot
from freshlot.formats.charts.canvas import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    figure_text,
    render,
    time_label,
)

_MAX_POINTS = 60


def draw(plot: SurvivalPlot) -> bytes:
    return render(partial(_paint, plot), f"Share still good: {plot.curves[0][0]} fits best", 4.4)


def _paint(plot: SurvivalPlot, axes: Axes) -> None:
    # The last record at or before each of some evenly spaced ages.
    at = np.unique(
        np.searchsorted(plot.observed_ages, np.linspace(0, plot.ages[-1], _MAX_POINTS), "right") - 1
    )
    ages, shares = plot.observed_ages[at], plot.observed_shares[at]
    axes.plot(ages, shares, "o", color=INK, ms=3.5, label="Records", zorder=4, clip_on=False)
    (name, best_aic, shares), *others = plot.curves
    axes.plot(plot.ages, shares, color=GREEN, lw=2.6, label=f"{name} (lowest AIC)", zorder=3)
    for (name, aic, shares), colour in zip(others, cycle((BLUE, ORANGE, PINK, SKY, RED))):
        label = f"{name} (+{figure_text(round(aic - best_aic, 1))})"
        axes.plot(plot.ages, shares, color=colour, lw=1.2, label=label)
    axes.set(xlim=(0, plot.ages[-1]), ylim=(0, 1.02), xlabel=time_label("Age", plot.time_unit))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
