"""The scenarios of a sensitivity design. Each is made from its number, so any range can be made alone."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np

from freshlot.errors import Fault, FreshlotError, logged_bug
from freshlot.formats.shapes import Path, dotted, find_path, places, suggestion
from freshlot.formats.validation import invalid_request, validate
from freshlot.formats.values import quote
from freshlot.models.solvable import Movement, Solvable
from freshlot_schemas.base import Request
from freshlot_schemas.sensitivity import (
    DEFAULT_CHANGES_PERCENT,
    DEFAULT_SAMPLES,
    SensitivityOptions,
    Variation,
)

_DEFAULT_VARIATION = Variation(parameter="")
_DEFAULT_RANGE = (DEFAULT_CHANGES_PERCENT[0], DEFAULT_CHANGES_PERCENT[-1])
_NUMERIC = ("number", "integer")


@dataclass(frozen=True)
class Design:
    """Sensitivity options with each parameter found in the solvable's schema."""

    options: SensitivityOptions
    paths: list[Path]

    @classmethod
    def check(cls, solvable: Solvable[Any], options: SensitivityOptions, prefix: str = "") -> Self:
        shape = solvable.shape
        paths: list[Path] = []
        for index, variation in enumerate(options.vary or ()):
            path, found = find_path(shape, variation.parameter) or ((), shape)
            if found.kind not in _NUMERIC:
                numbers = [dotted(path) for path, _ in places(shape) if _movement(solvable, path)]
                offer = suggestion(variation.parameter, numbers)
                message = f"{quote(variation.parameter)} is no numeric field. {offer}"
            elif not _movement(solvable, path):
                message = f"{dotted(path)} cannot be varied. Remove it, or send a batch with each value."
            elif path in paths and options.design != "one_at_a_time":
                message = f"{dotted(path)} is varied twice, and can have one value at a time. Keep one."
            else:
                paths.append(path)
                continue
            raise invalid_request([Fault(f"{prefix}vary.{index}.parameter", message)])
        return cls(options, paths)


class Axis(NamedTuple):
    """One parameter of one item, and how it moves."""

    name: str
    path: Path
    base: float | None
    variation: Variation
    movement: Movement

    @property
    def levels(self) -> Sequence[float]:
        if given := self.variation.values or self.variation.changes_percent:
            return given
        if self.movement.is_whole:  # Several of the percentages may come to the same whole number.
            return list({self.at_percent(level).value: level for level in DEFAULT_CHANGES_PERCENT}.values())
        return DEFAULT_CHANGES_PERCENT

    def at_level(self, index: int) -> "Setting":
        level = self.levels[index]
        return self.at_value(level) if self.variation.values else self.at_percent(level)

    def at_share(self, share: float) -> "Setting":
        """`share` of the way through the range of the random design."""
        if self.variation.has_range():
            low, high = self.variation.low or 0.0, self.variation.high or 0.0
        elif self.movement.is_whole and self.base:
            low, high = sorted(self.at_percent(percent).value or 0.0 for percent in _DEFAULT_RANGE)
        else:
            return self.at_percent(_between(*_DEFAULT_RANGE, share))
        if self.movement.is_whole and math.ceil(low) <= high:
            first, last = math.ceil(low), math.floor(high)
            return self.at_value(float(min(math.floor(_between(first, last + 1, share)), last)))
        return self.at_value(_between(low, high, share))

    def at_value(self, value: float) -> "Setting":
        return Setting(self, value, _as_decimal((value / self.base - 1) * 100, 12) if self.base else None)

    def at_percent(self, percent: float) -> "Setting":
        if self.movement.is_whole and self.base and percent:
            change = self.base * percent / 100
            # At least one step, or a lead time of 2 days would never move.
            return self.at_value(self.base + math.copysign(max(abs(round(change, 0)), 1), change))
        # A pack of 12 that grows by 5% is 12.6, not 12.600000000000001.
        value = _as_decimal(self.base * (1 + percent / 100), 15) if self.base and percent else self.base
        return Setting(self, value, percent)


class Setting(NamedTuple):
    axis: Axis
    value: float | None
    percent: float | None

    def as_change(self) -> dict[str, Any]:
        change: dict[str, Any] = {"parameter": self.axis.name}
        if self.value is not None and math.isfinite(self.value):
            change["value"] = self.value
        if self.percent is not None and math.isfinite(self.percent):
            change["percent"] = self.percent
        return change


class Scenarios:
    """A design applied to one item."""

    def __init__(self, solvable: Solvable[Any], design: Design, base: Request) -> None:
        self._options = design.options
        self._base = base
        self.is_random = design.options.design == "random"
        named = list(zip(design.paths, design.options.vary or (), strict=True))
        self.axes = [
            Axis(dotted(path), path, _value_at(base, path), variation, movement)
            for path, variation in named
            or [(path, _DEFAULT_VARIATION) for path in _given_numbers(self._data)]
            if (movement := _movement(solvable, path)) and (named or movement.by_default)
        ]

    @property
    def elastic_axes(self) -> list[Axis]:
        """Each varied parameter once. One that is 0 has no percent change, and so no elasticity."""
        return list({axis.name: axis for axis in self.axes if axis.base}.values())

    @cached_property
    def _data(self) -> dict[str, Any]:
        return self._base.model_dump(exclude_unset=True, exclude_none=True)

    @property
    def count(self) -> int:
        if self.is_random:
            return self._options.samples or DEFAULT_SAMPLES
        lengths = [len(axis.levels) for axis in self.axes]
        return math.prod(lengths) if self._options.design == "grid" else sum(lengths)

    def settings(self, numbers: range) -> Iterator[list[Setting]]:
        make = {"one_at_a_time": self._one_at_a_time, "grid": self._grid, "random": self._random}
        return make[self._options.design](numbers)

    def request(self, settings: list[Setting]) -> Request | FreshlotError:
        """The item with `settings` applied, or why that is invalid."""
        data = self._data.copy()
        try:
            for axis, value, _ in settings:
                if axis.base is None and (reason := self.obstacle(axis)):
                    raise invalid_request([Fault(axis.name, reason)])
                is_integer = axis.movement.is_whole and value is not None and float(value).is_integer()
                _set_value(data, axis.path, int(value or 0) if is_integer else value)
            return validate(type(self._base), data)
        except FreshlotError as error:
            return error.with_traceback(None)
        except Exception as error:
            return logged_bug(error, "A scenario could not be read.")

    @staticmethod
    def obstacle(axis: Axis) -> str | None:
        """Why a parameter cannot move as asked."""
        if axis.base is None and any(isinstance(step, int) for step in axis.path):
            return f"The item has no {axis.name}. Name an entry that it has; they count from 0."
        if not axis.base and not (axis.variation.values or axis.variation.has_range()):
            state = "not given" if axis.base is None else "0"
            return (
                f"{axis.name} is {state}, so a percentage cannot move it. Give it a value, or vary it by "
                "values (low and high in the random design)."
            )
        return None

    def _one_at_a_time(self, numbers: range) -> Iterator[list[Setting]]:
        firsts = list(accumulate((len(axis.levels) for axis in self.axes), initial=0))
        for number in numbers:
            at = bisect_right(firsts, number) - 1
            yield [self.axes[at].at_level(number - firsts[at])]

    def _grid(self, numbers: range) -> Iterator[list[Setting]]:
        for number in numbers:
            settings, rest = [], number
            for axis in reversed(self.axes):
                rest, level = divmod(rest, len(axis.levels))
                settings.append(axis.at_level(level))
            yield settings[::-1]

    def _random(self, numbers: range) -> Iterator[list[Setting]]:
        bits = np.random.PCG64(self._options.seed or 0)
        bits.advance(numbers.start * len(self.axes))  # Each draw takes one step.
        for shares in np.random.Generator(bits).random((len(numbers), len(self.axes))).tolist():
            yield [axis.at_share(share) for axis, share in zip(self.axes, shares, strict=True)]


def _movement(solvable: Solvable[Any], path: Path) -> Movement | None:
    """None for what is no number, or may not move."""
    shape = solvable.shape
    for step in path:
        shape = shape.entry if isinstance(step, int) else shape.fields[step]
    movement = solvable.movement(dotted(path)) if shape.kind in _NUMERIC else None
    return movement._replace(is_whole=True) if movement and shape.kind == "integer" else movement


def _between(low: float, high: float, share: float) -> float:
    """Neither overflows nor, by rounding, leaves the range."""
    return min(max(low * (1 - share) + high * share, low), high)


def _as_decimal(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _given_numbers(data: Any, path: Path = ()) -> Iterator[Path]:
    if isinstance(data, dict | list):
        for step, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _given_numbers(inner, (*path, step))
    elif isinstance(data, int | float) and data:
        yield path


def _value_at(request: Request, path: Path) -> float | None:
    held: Any = request
    for step in path:
        if held is None or (isinstance(step, int) and step >= len(held)):
            return None
        held = held[step] if isinstance(step, int) else getattr(held, step)
    return None if held is None else float(held)


def _set_value(data: Any, path: Path, value: float | None) -> None:
    """Objects and lists inside `data` are shared with other scenarios, so those on the path are copied."""
    for step in path[:-1]:
        data[step] = inner = (data[step] if isinstance(step, int) else data.get(step, {})).copy()
        data = inner
    data[path[-1]] = value
