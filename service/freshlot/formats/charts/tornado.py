"""Which inputs move the objective most."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import msgspec
from matplotlib.axes import Axes

from freshlot.formats.charts import ObjectiveOf
from freshlot.formats.charts.canvas import BLUE, INK, ORANGE, figure_text, render

_MAX_BARS = 30
_VISIBLE = 1 / 500
"""Of the longest bar."""
_RAISED, _LOWERED = "Input raised", "Input lowered"


class _Change(msgspec.Struct):
    parameter: str
    value: float | None = None
    percent: float | None = None


class _Scenario(msgspec.Struct):
    changes: list[_Change]
    solution: msgspec.Raw = msgspec.Raw()


class _Elasticity(msgspec.Struct):
    parameter: str
    objective: float


class _Answer(msgspec.Struct):
    """Solutions stay as text, to be read one at a time, since there can be very many."""

    base: dict[str, Any]
    scenarios: list[_Scenario]
    elasticities: list[_Elasticity]


class _Bar(NamedTuple):
    effect: float
    """In percent of the base objective; in currency where that is 0."""
    is_raised: bool
    label: str


def draw(sensitivity: bytes, objective_of: ObjectiveOf) -> bytes:
    answer = msgspec.json.decode(sensitivity, type=_Answer)
    objective_name, base, per = objective_of(answer.base)
    name = objective_name.replace("_", " ")
    axis = f"Change in {name}{', in percent' if base else ''}"
    notes = ["each label is the input's own change"]
    if any(len(scenario.changes) > 1 for scenario in answer.scenarios):
        bars = _from_elasticities(answer)
        notes.append("from elasticities, as the scenarios move inputs together")
    else:
        comparable = list(_comparable(answer, objective_name, objective_of))
        bars = _from_scenarios(base, comparable)
        if missing := len(answer.scenarios) - len(comparable):
            notes.append(f"{missing} of {len(answer.scenarios)} scenarios have no answer to compare")
    rows = sorted(bars.items(), key=lambda row: -_swing(row[1]))[:_MAX_BARS]
    if len(rows) < len(bars):
        notes.append(f"the {len(rows)} largest of {len(bars)} inputs")
    title = f"What moves the {name} of {figure_text(base)}"
    if per:
        title += f" per {per}"
    label = "\n".join([axis, *(f"({note})" for note in notes)])
    return render(partial(_paint, rows, label), title, 1.7 + 0.3 * max(len(rows), 2) + 0.18 * len(notes))


def _comparable(
    answer: _Answer, base_name: str, objective_of: ObjectiveOf
) -> Iterator[tuple[_Change, float]]:
    """Each scenario's one change and its objective."""
    for scenario in answer.scenarios:
        if scenario.changes and scenario.solution:
            name, value, _ = objective_of(msgspec.json.decode(scenario.solution))
            if name == base_name:
                yield scenario.changes[0], value


def _from_scenarios(base: float, comparable: list[tuple[_Change, float]]) -> dict[str, list[_Bar]]:
    tried: dict[str, list[_Bar]] = defaultdict(list)
    for change, value in comparable:
        effect = (value - base) / abs(base) * 100 if base else value
        number = change.value or 0.0
        if change.percent is None:
            tried[change.parameter].append(_Bar(effect, number > 0, f"at {figure_text(number)}"))
        else:
            tried[change.parameter].append(_Bar(effect, change.percent > 0, f"{change.percent:+.3g}%"))
    return {name: [min(bars), max(bars)] for name, bars in tried.items()}


def _from_elasticities(answer: _Answer) -> dict[str, list[_Bar]]:
    return {
        one.parameter: sorted([_Bar(-one.objective, False, "-1%"), _Bar(one.objective, True, "+1%")])
        for one in answer.elasticities
    }


def _swing(bars: list[_Bar]) -> float:
    return max(bars[1].effect, 0) - min(bars[0].effect, 0)


def _paint(rows: list[tuple[str, list[_Bar]]], label: str, axes: Axes) -> None:
    """For each input, a bar to its lowest outcome if that is a fall, and one to its highest if a rise."""
    longest = max((abs(bar.effect) for _, bars in rows for bar in bars), default=0.0)
    shown = [
        (at, bar)
        for at, (_, (lowest, highest)) in enumerate(rows)
        for bar, sign in ((lowest, -1), (highest, 1))
        if sign * bar.effect > max(longest * _VISIBLE, 1e-9)
    ]
    for is_raised, colour, legend in ((False, BLUE, _LOWERED), (True, ORANGE, _RAISED)):
        if own := [(at, bar) for at, bar in shown if bar.is_raised == is_raised]:
            drawn = axes.barh(
                [at for at, _ in own], [bar.effect for _, bar in own], 0.62, color=colour, label=legend
            )
            axes.bar_label(drawn, [bar.label.replace("-", "−") for _, bar in own], padding=3, fontsize=8.5)
    if not shown:
        axes.text(
            0.5, 0.5, "No change to show", transform=axes.transAxes, ha="center", backgroundcolor="white"
        )
    reach = 1.3 * longest if shown else 1.0
    axes.set_yticks(range(len(rows)), [name for name, _ in rows])
    axes.set(xlim=(-reach, reach), ylim=(max(len(rows), 1) - 0.4, -0.6))
    axes.set_xlabel(label, fontsize=9.5)
    axes.axvline(0, color=INK, lw=0.8)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
