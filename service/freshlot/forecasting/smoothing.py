"""Exponential smoothing of the weekday factors, the level and the squared errors."""

import numpy as np

from freshlot.forecasting.days import WEEK, Days, Flags, Floats, by_weekday

# Half-lives, in days that show demand.
_PATTERN_HALF_LIFE = 84
_LEVEL_HALF_LIVES = np.array([2.0, 4, 8, 16, 32, 64, 128])
_RECORD_HALF_LIFE = 60
_SPREAD_HALF_LIFE = 60
_TEMPER = 0.5
_PRIOR_SALES = 2
_PRIOR_CV = 0.3


def _weights(count: int, half_life: float) -> Floats:
    return np.exp2(np.arange(1 - count, 1) / half_life)


def weekday_factors(days: Days, is_open: Flags) -> Floats:
    """With a mean of 1. They are drawn towards equal by as much of their pattern as noise would explain."""
    weekdays, sold = days.weekdays, days.sold
    totals, at = np.append(0.0, np.cumsum(sold)), np.arange(len(sold))
    span = min(2 * int(is_open.sum()), len(sold))
    starts = np.clip(at - span // 2, 0, len(sold) - span)
    levels = (totals[starts + span] - totals[starts]) / span
    weights = _weights(len(sold), _PATTERN_HALF_LIFE)
    exposure = by_weekday(weekdays, weights * levels)
    is_seen = exposure > 0
    factors = np.ones(WEEK)
    factors[is_seen] = by_weekday(weekdays, weights * sold)[is_seen] / exposure[is_seen]

    seen = int(is_seen.sum())
    spare = len(sold) - seen
    if spare >= 3 and seen > 1:
        errors = sold - levels * factors[weekdays]
        dispersion = weights @ errors**2 / (weights @ sold) * len(sold) / spare
    else:
        dispersion = _PRIOR_CV**2 * sold.mean() + 1
    noise = dispersion * by_weekday(weekdays, weights**2 * levels)[is_seen] / exposure[is_seen] ** 2
    departures = factors[is_seen] - 1
    signal = max(departures @ departures / max(seen - 1, 1) - noise.mean(), 0.0)
    factors[is_seen] = 1 + departures * signal / np.maximum(signal + noise, 1e-300)
    factors = np.maximum(factors, 1e-3) * is_open
    return factors / factors.mean()


def levels(sold: Floats, factors: Floats) -> Floats:
    """The level after each day: a blend of quick and slow smoothing, by how well each had foretold sales."""
    growth = np.exp2(np.arange(len(sold)) / _LEVEL_HALF_LIVES[:, None])
    candidates = np.cumsum(growth * sold, axis=1) / np.cumsum(growth * factors, axis=1)
    if len(sold) < 2:
        return candidates[-1]
    weights = _weights(len(sold) - 1, _RECORD_HALF_LIFE)
    misses = np.cumsum(weights * (sold[1:] - candidates[:, :-1] * factors[1:]) ** 2 / factors[1:], axis=1)
    evidence = np.cumsum(weights) / weights
    least = misses.min(axis=0)
    shares = np.exp(-_TEMPER * evidence * (misses - least) / np.maximum(least, 1e-300))
    return np.append(candidates[0, 0], (shares * candidates[:, 1:]).sum(axis=0) / shares.sum(axis=0))


def variance_per_unit(sold: Floats, factors: Floats, level: Floats, span: int, unit: float) -> float:
    """Of a day, such that independent days add up to the error that forecasts of `span` days have had."""
    count = len(sold)
    prior = unit + _PRIOR_CV**2 * level[-1]
    if count < 2:
        return float(prior * (1 + span))
    ahead = min(span, max((count - 1) // 4, 1))
    totals, exposure = np.cumsum(sold), np.cumsum(factors)
    actual = totals[ahead:] - totals[:-ahead]
    foretold = level[:-ahead] * (exposure[ahead:] - exposure[:-ahead])
    weights = _weights(len(actual), _SPREAD_HALF_LIFE)
    measured = weights @ (actual - foretold) ** 2 / (weights @ (actual + foretold) / 2)
    sales = weights @ (sold[ahead:] > 0)
    per_unit = (sales * measured + _PRIOR_SALES * prior) / (sales + _PRIOR_SALES)
    return float(per_unit * (1 + (span - ahead) / min(count, 64)))
