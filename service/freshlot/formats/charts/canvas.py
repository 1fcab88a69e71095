"""The look that all charts share, and their way to SVG."""

import io
import threading
from collections.abc import Callable

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from freshlot.errors import FreshlotError

# Okabe and Ito's colours, which stay apart with any colour vision.
GREEN, ORANGE, BLUE, RED, PINK, SKY = "#009e73", "#e69f00", "#0072b2", "#d55e00", "#cc79a7", "#56b4e9"
INK, FAINT = "#1f2a24", "#dde3df"

_WIDTH_INCHES = 6.4
_STYLE = {
    # Text stays text: selectable, read by screen readers, and never parsed as mathematics.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "svg.hashsalt": "freshlot",
    "font.size": 10.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.color": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
}
# The style is global, and a cluster's worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


def render(paint: Callable[[Axes], None], title: str, height_inches: float = 3.8) -> bytes:
    """The same chart always gives the same bytes."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]), np.errstate(all="ignore"):
        figure = Figure(figsize=(_WIDTH_INCHES, height_inches), layout="constrained")
        axes = figure.add_subplot()
        figure.suptitle(title, x=0.015, ha="left", weight="bold")
        output = io.BytesIO()
        try:
            paint(axes)
            if axes.get_legend_handles_labels()[0]:
                figure.legend(loc="outside lower center", ncols=3, columnspacing=1.2)
            figure.savefig(output, format="svg", metadata={"Title": title, "Date": None, "Creator": None})
        except (ArithmeticError, ValueError) as error:
            detail = "These numbers are too large or too small to draw. Ask for JSON, or change the units."
            raise FreshlotError.blaming("out_of_range", detail, "format") from error
    return output.getvalue()


def figure_text(number: float) -> str:
    """Four digits, or all those before the point."""
    return f"{number:,.0f}" if 1000 <= abs(number) < 1e12 else f"{number:.4g}"


def time_label(name: str, unit: str | None) -> str:
    return f"{name}, in {unit}s" if unit else name
