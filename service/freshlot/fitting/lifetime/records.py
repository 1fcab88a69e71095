"""Spoilage records as arrays, and their likelihood under a law."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from freshlot.fitting.shared import Flags, Floats, Ints
from freshlot.lifetimes.arrays import SmoothLaw
from freshlot_schemas.fit import LifetimeObservation

_SKETCH_GROUPS = 200
_SKETCH_ENDS = 30


def sums_at(positions: Ints, values: Floats, length: int = 0) -> Floats:
    return np.bincount(positions, values, length).astype(float)


@dataclass
class Spans:
    """`count` units spoiled after the age `low` and by the age `high`. Sorted, with no span twice."""

    low: Floats
    high: Floats
    count: Floats

    @classmethod
    def merged(cls, low: Floats, high: Floats, count: Floats) -> Self:
        distinct, position = np.unique(np.stack([low, high], 1), axis=0, return_inverse=True)
        return cls(distinct[:, 0].copy(), distinct[:, 1].copy(), sums_at(position.ravel(), count))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = zip(*((part.low, part.high, part.count) for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.count)

    def __getitem__(self, chosen: Flags) -> "Spans":
        return Spans(self.low[chosen], self.high[chosen], self.count[chosen])

    def sketch(self) -> "Spans":
        """Neighbours pooled at their mean. The ends stay as they are, since thresholds hang on them."""
        size = len(self)
        if size <= 2 * _SKETCH_GROUPS:
            return self
        middle = np.linspace(_SKETCH_ENDS, size - _SKETCH_ENDS, _SKETCH_GROUPS, endpoint=False).astype(int)
        starts = np.r_[:_SKETCH_ENDS, middle, size - _SKETCH_ENDS : size]
        count = np.add.reduceat(self.count, starts)
        share = self.count / np.repeat(count, np.diff(starts, append=size))
        return Spans(
            np.add.reduceat(share * self.low, starts), np.add.reduceat(share * self.high, starts), count
        )


@dataclass
class Records:
    exact: Spans
    """Spoiled at a known age: `low` equals `high`."""
    between: Spans
    """Spoiled between two inspections."""
    good: Spans
    """Still good at `low`; `high` is infinite."""

    @classmethod
    def of(cls, observations: Sequence[LifetimeObservation]) -> Self:
        rows = [
            (one.age, np.inf, one.count)
            if one.spoiled is False
            else (one.age if one.last_good_age is None else one.last_good_age, one.age, one.count)
            for one in observations
            if one.count
        ]
        spans = Spans.merged(*np.array(rows, dtype=float).reshape(-1, 3).T)
        exact, good = spans.low == spans.high, np.isinf(spans.high)
        return cls(spans[exact], spans[~exact & ~good], spans[good])

    @cached_property
    def sketch(self) -> "Records":
        """A few hundred records with much the same likelihood, on which to look for its maximum."""
        parts = self.exact.sketch(), self.between.sketch(), self.good.sketch()
        return self if sum(map(len, parts)) == len(self.spans) else Records(*parts)

    @cached_property
    def spans(self) -> Spans:
        return Spans.joined([self.exact, self.between, self.good])

    @cached_property
    def spoiled(self) -> float:
        return float(self.exact.count.sum() + self.between.count.sum())

    @cached_property
    def ages(self) -> Floats:
        """Every age that is mentioned, and 0."""
        return np.unique(np.r_[0.0, self.spans.low, self.between.high])

    @cached_property
    def first_spoiled(self) -> float:
        """The age by which something had certainly spoiled."""
        return float(self.spans.high.min())

    @cached_property
    def oldest(self) -> float:
        """The greatest age that a unit certainly reached."""
        return float(self.spans.low.max())

    @cached_property
    def typical_age(self) -> float:
        """The mean age at which spoilage was found."""
        found = Spans.joined([self.exact, self.between])
        return float(found.high @ (found.count / self.spoiled))

    def log_likelihood(self, law: SmoothLaw) -> float:
        """Minus infinity where the law rules out a record."""
        total = np.zeros(())
        if len(self.exact):
            age = np.maximum(self.exact.low - law.fresh_period, 0.0)
            total += self.exact.count @ law.log_density_at_age(age)
        if len(self.between):
            before = law.log_survival(self.between.low)
            after = law.log_survival(self.between.high)
            total += self.between.count @ (before + np.log(-np.expm1(after - before)))
        if len(self.good):
            total += self.good.count @ law.log_survival(self.good.low)
        return float(total) if np.isfinite(total) else -np.inf


def blanks_may_mean_good(observations: Sequence[LifetimeObservation]) -> bool:
    """Whether some units are marked as spoiled and the rest left blank, as a tick column would be."""
    marks = {
        one.spoiled
        for one in observations
        if one.spoiled is not None or (one.last_good_age is None and not one.last_good_date)
    }
    return marks == {True, None}
