"""Each lifetime law twice: as a hazard for the simulation, and as a survival curve for the sketch."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special


class Law(NamedTuple):
    """Ages count from the end of the fresh period."""

    hazard: Callable
    survival: Callable
    kinks: tuple = ()
    end: float = math.inf


def exponential(rate):
    return Law(lambda age: rate, lambda age: np.exp(-rate * age))


def weibull(scale, shape):
    return Law(
        lambda age: shape / scale * (age / scale) ** (shape - 1),
        lambda age: np.exp(-((age / scale) ** shape)),
    )


def generalized_pareto(scale, shape):
    if shape == 0:
        return exponential(1 / scale)
    return Law(
        # The floor lets the ODE solver step onto the end of life, where the hazard is infinite.
        lambda age: 1 / max(scale - shape * age, 1e-10 * scale),
        lambda age: np.exp(special.log1p(-np.minimum(shape * age / scale, 1)) / shape),
        end=scale / shape if shape > 0 else math.inf,
    )


def lognormal(scale, shape):
    def hazard(age):
        z = math.log(age / scale) / shape
        return math.exp(-z * z / 2 - special.log_ndtr(-z)) / (age * shape * math.sqrt(2 * math.pi))

    return Law(hazard, lambda age: special.ndtr(-np.log(np.maximum(age / scale, 1e-300)) / shape))


def gamma(scale, shape):
    def survival(age):
        return special.gammaincc(shape, age / scale)

    def hazard(age):
        x = age / scale
        return math.exp((shape - 1) * math.log(x) - x - math.lgamma(shape)) / (scale * survival(age))

    return Law(hazard, survival)


def pareto_mixture(fresh_period, shape_1, shape_2, mix_weight):
    def shares(age):
        ratio = fresh_period / (fresh_period + age)
        return mix_weight * ratio**shape_1, (1 - mix_weight) * ratio**shape_2

    def hazard(age):
        first, second = shares(age)
        return (shape_1 * first + shape_2 * second) / ((first + second) * (fresh_period + age))

    return Law(hazard, lambda age: sum(shares(age)))


def table(ages, survival):
    if ages[0] > 0:
        ages, survival = [0, *ages], [1, *survival]
    logs = np.log(survival)
    hazards = -np.diff(logs) / np.diff(ages)
    inner = tuple(ages[1:-1])
    return Law(
        lambda age: hazards[bisect_right(inner, age * (1 + 1e-14))],
        lambda age: np.exp(np.interp(age, ages, logs)),
        kinks=inner,
        end=ages[-1],
    )


LAWS = {law.__name__: law for law in (exponential, weibull, generalized_pareto, lognormal, gamma, table)}


def law_of(lifetime):
    """The law that a request's `lifetime` object describes."""
    fields = dict(lifetime)
    kind = fields.pop("type", "none")
    if kind == "none":
        return exponential(0)
    if kind == "pareto_mixture":
        return pareto_mixture(**fields)
    fields.pop("fresh_period", None)
    return LAWS[kind](**fields)
