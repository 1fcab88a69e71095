"""Exponential smoothing of the weekday factors, the level and the squared errors."""

import numpy as np

from freshlot.forecasting.days import HISTORY_DAYS, WEEK, Days, Flags, Floats, by_weekday, running_totals

# Half-lives count the days that show demand.
_PATTERN_HALF_LIFE = 112
_LEVEL_HALF_LIVES = np.array([1.0, 2, 4, 8, 16, 32, 64, 128])
_ERROR_HALF_LIFE = 56
_GROWTH = np.exp2(np.arange(HISTORY_DAYS) / _LEVEL_HALF_LIVES[:, None])
"""Each day's weight against the first one's, under each half-life of the level."""

_PRIOR_CV = 0.3
_PRIOR_SALES = 2
"""Until errors say otherwise, demand varies as if so many days had shown that cv on top of Poisson's."""
_LEAST_FACTOR = 1e-3
_NO_TRUST = 50
_TINY = 1e-200


def weekday_factors(days: Days, is_open: Flags, unit: float) -> Floats:
    """With a mean of 1. They are drawn towards equal by as much of their pattern as noise would explain."""
    weekdays, sold, count = days.weekdays, days.sold, len(days.sold)
    levels = _moving_mean(sold, min(2 * int(is_open.sum()), count))
    weights = _weights(count, _PATTERN_HALF_LIFE)
    exposure = by_weekday(weekdays, weights * levels)
    is_seen = exposure > 0
    factors = np.ones(WEEK)
    factors[is_seen] = by_weekday(weekdays, weights * sold)[is_seen] / exposure[is_seen]

    seen = int(is_seen.sum())
    spare = count - seen
    errors = sold - levels * factors[weekdays]
    measured = weights @ errors**2 / (weights @ sold)
    dispersion = (count * measured + _prior_dispersion(sold.mean(), unit)) / (spare + 1)
    noise = dispersion * by_weekday(weekdays, weights**2 * levels)[is_seen] / exposure[is_seen] ** 2
    departures = factors[is_seen] - 1
    signal = max(departures @ departures / max(seen - 1, 1) - noise.mean(), 0.0)
    factors[is_seen] = 1 + departures * signal / np.maximum(signal + noise, _TINY)
    factors = np.maximum(factors, _LEAST_FACTOR) * is_open
    return factors / factors.mean()


def levels(sold: Floats, factors: Floats) -> Floats:
    """The level after each day: a blend of quick and slow smoothing, by how well each had foretold sales.

    `factors` are each day's. A smoothed level is the weighted sales over the weighted factors.
    """
    growth = _GROWTH[:, : len(sold)]
    candidates = np.cumsum(growth * sold, axis=1) / np.cumsum(growth * factors, axis=1)
    weights = _weights(len(sold) - 1, _ERROR_HALF_LIFE)
    errors = sold[1:] - candidates[:, :-1] * factors[1:]
    squared_errors = np.cumsum(weights / factors[1:] * errors**2, axis=1)
    # Each is trusted by about its likelihood, were errors normal.
    trials, least = np.cumsum(weights) / weights, squared_errors.min(axis=0)
    trust = np.exp(-np.minimum(trials / 2 / (least + _TINY) * (squared_errors - least), _NO_TRUST))
    return np.append(candidates[0, 0], (trust * candidates[:, 1:]).sum(axis=0) / trust.sum(axis=0))


def variance_per_unit(sold: Floats, factors: Floats, levels: Floats, span: int, unit: float) -> float:
    """Of a day, such that independent days add up to the error that forecasts of `span` days have had."""
    count = len(sold)
    dispersion, ahead = _prior_dispersion(levels[-1], unit), 0
    if count > 1:
        ahead = min(span, max((count - 1) // 4, 1))  # A history has to hold a few spans to measure them.
        actual, foretold = _sums_ahead(sold, ahead), levels[:-ahead] * _sums_ahead(factors, ahead)
        weights = _weights(len(actual), _ERROR_HALF_LIFE)
        measured = float(weights @ (actual - foretold) ** 2 / (weights @ (actual + foretold) / 2))
        sales = float(weights @ (sold[ahead:] > 0))
        dispersion = (sales * measured + _PRIOR_SALES * dispersion) / (sales + _PRIOR_SALES)
    # Those errors show nothing of the days further ahead, and the factors were fitted to the same sales.
    return float(dispersion * (1 + (span - ahead + min(count, WEEK)) / count))


def _prior_dispersion(level: float, unit: float) -> float:
    return unit + _PRIOR_CV**2 * level


def _weights(count: int, half_life: float) -> Floats:
    return np.exp2(np.arange(1 - count, 1) / half_life)


def _sums_ahead(figures: Floats, days: int) -> Floats:
    """For each day that has so many after it, their sum."""
    totals = np.cumsum(figures)
    return totals[days:] - totals[:-days]


def _moving_mean(figures: Floats, width: int) -> Floats:
    """Centred on each day, as far as the ends allow."""
    totals = running_totals(figures)
    starts = np.clip(np.arange(len(figures)) - width // 2, 0, len(figures) - width)
    return (totals[starts + width] - totals[starts]) / width
