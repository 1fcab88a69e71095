"""statsmodels' exponential smoothing in place of Freshlot's own, for `benchmarks.backtest --library`."""

import warnings

import numpy as np
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from freshlot.forecasting.days import WEEK, Days
from freshlot.forecasting.estimate import Estimate

_FORMS = [("add", None), ("add", "add"), ("mul", "add"), ("mul", "mul")]
"""Of the error and the weekly pattern. The one with the least AICc is used."""
_DAYS_BETWEEN_FITS = 28


class LibraryForecast:
    """For one series with no missing days, asked on each morning in turn."""

    def __init__(self) -> None:
        self._days_since_fit = _DAYS_BETWEEN_FITS

    def __call__(self, days: Days, span: int, weekday_factors: None) -> Estimate:
        if self._days_since_fit == _DAYS_BETWEEN_FITS:
            self._fit(days)
        else:
            self._sold.append(days.sold[-1])
        self._days_since_fit += 1
        states = self._model(self._form).smooth(self._parameters)
        week = np.maximum(states.forecast(WEEK), 0.01)
        factors = np.roll(week / week.mean(), days.numbers[-1] + 1)
        # An error also moves the level of each later day in the span.
        growth = np.mean((1 + states.smoothing_level * np.arange(span)) ** 2)
        per_unit = states.scale * (week.mean() if self._form[0] == "mul" else 1 / week.mean())
        return Estimate(
            float(week.mean()), factors.tolist(), float(per_unit * growth), days_used=len(self._sold)
        )

    def _fit(self, days: Days) -> None:
        self._sold, self._days_since_fit = days.sold.tolist(), 0
        forms = [form for form in _FORMS if form[0] == "add" or self._filled().all()]
        with warnings.catch_warnings(action="ignore"):
            fits = {form: self._model(form).fit(disp=False) for form in forms}
        self._form = min(fits, key=lambda form: fits[form].aicc)
        self._parameters = fits[self._form].params

    def _filled(self) -> np.ndarray:
        """The library knows no closed days, so a fast seller's zeros get the median day's sales."""
        sold = np.array(self._sold)
        return np.where(sold == 0, np.median(sold), sold) if np.median(sold) > 8 else sold

    def _model(self, form: tuple[str, str | None]) -> ETSModel:
        error, seasonal = form
        return ETSModel(self._filled(), error, seasonal=seasonal, seasonal_periods=seasonal and WEEK)
