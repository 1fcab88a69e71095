"""Cost, waste and fill rate, each with a bar for Freshlot and for the simple rules."""

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from freshlot.formats.charts.canvas import GREEN, figure_text, render
from freshlot.models.solvable import Data

_NAMES = {"freshlot": "Freshlot", "min_max": "Min/max", "days_of_cover": "Days of cover"}
_GREY = "#9aa59f"
_PANELS: dict[str, tuple[str, Callable[[Data], str]]] = {
    "avoidable_cost": ("Avoidable cost", lambda policy: figure_text(policy["avoidable_cost"])),
    "waste": (
        "Waste, in units",
        lambda policy: f"{figure_text(policy['waste'])} ({policy['waste_share']:.1%})",
    ),
    "fill_rate": ("Fill rate", lambda policy: f"{policy['fill_rate']:.1%}"),
}
_ROOM_FOR_LABELS = 0.3


def draw(totals: Data) -> bytes:
    saving = totals["saving"]
    outcome = (
        f"{figure_text(abs(saving))} {'less' if saving > 0 else 'more'} than" if saving else "as much as"
    )
    return render(partial(_paint, totals), f"Freshlot cost {outcome} the better simple rule", 4.6)


def _paint(totals: Data, whole: Axes) -> None:
    figure = whole.figure
    whole.remove()
    policies = [totals["policies"][name] for name in _NAMES]
    for axes, (field, (title, label)) in zip(figure.subplots(len(_PANELS)), _PANELS.items(), strict=True):
        figures = [policy[field] for policy in policies]
        axes.barh(list(_NAMES.values()), figures, 0.7, color=[GREEN, _GREY, _GREY])
        for row, policy in enumerate(policies):
            end = max(policy[field], 0), row
            axes.annotate(label(policy), end, (4, 0), textcoords="offset points", va="center")
        low, high = min(0, *figures), max(0, *figures)
        axes.set(xlim=(low, high + _ROOM_FOR_LABELS * (high - low or 1)), xticks=[])
        axes.set_title(title, loc="left", size="medium", weight="bold")
        axes.invert_yaxis()
        axes.tick_params(length=0)
        axes.spines["bottom"].set_visible(False)
        axes.spines["left"].set_visible(low == 0)
    figure.supxlabel(
        f"Items: {totals['items']:,}. Those on which a simple rule did better: {totals['items_lost']:,}.",
        size="small",
    )
