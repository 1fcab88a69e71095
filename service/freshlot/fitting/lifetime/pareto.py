"""The two laws whose likelihood needs more care than a plain search."""

from functools import cached_property
from itertools import product

import numpy as np
from scipy import special

from freshlot.fitting.lifetime.family import FRESH, UNSETTLED, Estimate, Family
from freshlot.fitting.lifetime.search import NO_GAIN, Axis
from freshlot.fitting.shared import CannotFit, Floats, Parameters, warning

_REGULAR_SHAPE = 0.5
_LEAST_END_GAP = 1e-9
_LOG_MIXED_SHAPE = Axis(-14, 9, (-2, 0, 1, 2, 3, 5))
_LOGIT_WEIGHT = Axis(-20, 20, (0,))
_THRESHOLD = Axis(1e-9, 1.0, (0.3, 0.7, 0.95, 1.0))
_CLEAR_GAIN = 5.0
"""Log-likelihood that a second component must add before its parameters are taken to be identified."""


class GeneralizedParetoFamily(Family):
    """Searched by shape, and by the log of −log S at the oldest record, so that no life ends too soon."""

    def own_axes(self) -> list[Axis]:
        # Above shape 1 the density is infinite at the end of life, which can be put on the last spoilage.
        last_is_exact = self.records.oldest in self.records.exact.low[-1:]
        outlived = self.records.oldest in np.r_[self.records.good.low, self.records.between.low]
        most = 1.0 if last_is_exact and not outlived else 1000.0
        return [Axis(-40, 5, (-6, -3, -1, 0, 1, 2)), Axis(-50, most, (-1, -0.3, 0, 0.3, 0.7))]

    def own_parameters(self, point: Floats, fresh_period: float) -> Parameters:
        hazard, shape = np.exp(point[0]), point[1]
        records = self.records
        reach = (records.oldest if records.oldest > fresh_period else records.ages[-1]) - fresh_period
        scale = reach / (hazard * special.exprel(-shape * hazard))
        return {"scale": max(scale, shape * reach * (1 + _LEAST_END_GAP)), "shape": shape}

    def linked(self, name: str, value: float) -> float:
        return value if name == "shape" else super().linked(name, value)

    def unlinked(self, name: str, value: float) -> float:
        return value if name == "shape" else super().unlinked(name, value)

    def starts(self) -> list[Floats]:
        """Also from shape 0, since a long first step can jump a maximum and land on the limit."""
        starts = super().starts()
        return [*starts, *(np.r_[start[0], 0.0, start[2:]] for start in starts if start[1])]

    def is_last_resort(self, point: Floats) -> bool:
        return bool(point[1] == self.axes[1].high == 1)

    def judged(self, point: Floats) -> Estimate:
        if self.is_last_resort(point):
            message = (
                "shape is held at 1, a life that is uniform up to its end. Beyond that the likelihood grows "
                "without bound, so this law has no true maximum for these records."
            )
            estimate = Estimate(point, [warning("at_boundary", message)], "shape lies at its limit.", True)
            return self.with_fresh_period_judged(estimate)
        estimate = super().judged(point)
        if point[1] >= _REGULAR_SHAPE:
            estimate.irregular = "From a shape of 0.5 on, this law's estimates are not normal in any sample."
        return estimate


class ParetoMixtureFamily(Family):
    """Searched by the logs of both shapes and the logit of the weight. `shape_1` comes out the larger."""

    always_fits_fresh_period = True
    is_kept_when_flat = True

    @cached_property
    def _single(self) -> Estimate:
        return _SingleParetoFamily(self._law, self.records, None).estimate()

    @property
    def _collapsed(self) -> Floats:
        """The best single law, as a point of the mixture."""
        log_shape, share = self._single.point
        return np.array([log_shape, log_shape, np.inf, share])

    def own_axes(self) -> list[Axis]:
        return [_LOG_MIXED_SHAPE, _LOG_MIXED_SHAPE, _LOGIT_WEIGHT]

    def fresh_axis(self) -> Axis:
        return _THRESHOLD

    def own_parameters(self, point: Floats, fresh_period: float) -> Parameters:
        first, second, logit = point[:3] if point[0] >= point[1] else (point[1], point[0], -point[2])
        return {"shape_1": np.exp(first), "shape_2": np.exp(second), "mix_weight": special.expit(logit)}

    def linked(self, name: str, value: float) -> float:
        return special.logit(value) if name == "mix_weight" else super().linked(name, value)

    def unlinked(self, name: str, value: float) -> float:
        return special.expit(value) if name == "mix_weight" else super().unlinked(name, value)

    def estimate(self) -> Estimate:
        try:
            point = self.best_maximum()
        except CannotFit:
            point = self._collapsed
        gain = self.loss(self._collapsed) - self.loss(point)
        if gain < 100 * NO_GAIN:
            message = "The records show one Pareto law, not two: both shapes are equal and mix_weight is 1."
            warnings = [*self._single.warnings, warning("single_component", message)]
            return Estimate(self._collapsed, warnings, "The mixture has only one part.", True)
        estimate = Estimate(point)
        if any(value in axis[:2] for value, axis in zip(point, self.own_axes(), strict=False)):
            estimate.irregular = "A shape lies at a limit of the search."
            message = "One part of the lot spoils at once, or never: its shape is at a limit of the search."
            estimate.warnings.append(warning("at_boundary", message))
        elif gain * self.records.spoiled < _CLEAR_GAIN:
            estimate.irregular = "One Pareto law fits almost as well, so the two parts cannot be told apart."
        estimate.is_on_limit = bool(estimate.irregular)
        return self.with_fresh_period_judged(estimate)

    def starts(self) -> list[Floats]:
        """The single law, split in several ways."""
        log_shape, *_, share = self._collapsed
        splits = [(0.5, -0.5, 0), (2, -0.2, -2), (0.3, -2, 2), (1.5, -2, 0)]
        shares = {share, share if share == 1 else (1 + share) / 2}
        low, high = np.array([axis[:2] for axis in self.axes]).T
        return [
            np.clip([log_shape + up, log_shape + down, logit, fresh], low, high)
            for (up, down, logit), fresh in product(splits, sorted(shares))
        ]

    def spike_at(self, point: Floats) -> str:
        """A part of ever larger shape can sit on a first spoilage whose age is exact."""
        on_first = self.parameters(point)[FRESH] >= self.records.exact.low.min(initial=np.inf) * (1 - 1e-6)
        return UNSETTLED if on_first and max(point[:2]) == _LOG_MIXED_SHAPE.high else ""


class _SingleParetoFamily(Family):
    """The mixture with both shapes equal."""

    always_fits_fresh_period = True

    def own_axes(self) -> list[Axis]:
        return [_LOG_MIXED_SHAPE]

    def fresh_axis(self) -> Axis:
        return _THRESHOLD

    def own_parameters(self, point: Floats, fresh_period: float) -> Parameters:
        return {"shape_1": np.exp(point[0]), "shape_2": np.exp(point[0]), "mix_weight": 1.0}
