"""Each demand pattern as a rate for the simulation, and as a running total for the sketch."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

RESPONSE_FIELDS = ("price_slope", "price_elasticity", "reference_price", "per_unit_ordered")


class Pattern(NamedTuple):
    """`rate` and `total` take a time and the cycle length; `lowest` is the least rate in a cycle."""

    rate: Callable
    total: Callable
    lowest: Callable
    kinks: tuple = ()
    end: float = math.inf


def quadratic(rate, trend=0, curvature=0):
    def at(t, cycle=None):
        return rate + trend * t + curvature * t * t

    vertex = -trend / (2 * curvature) if curvature else 0
    return Pattern(
        at,
        lambda t, cycle: t * (rate + t * (trend / 2 + t * curvature / 3)),
        lambda cycle: np.minimum(np.minimum(rate, at(cycle)), at(np.clip(vertex, 0, cycle))),
    )


def ramp(rate, growth, ramp_end, ramp_form="exponential"):
    linear = ramp_form == "linear"

    def at(t, cycle=None):
        t = np.minimum(t, ramp_end)
        return rate + growth * t if linear else rate * np.exp(growth * t)

    def total(t, cycle):
        u = np.minimum(t, ramp_end)
        rising = u * (rate + growth * u / 2) if linear else rate * u * exprel(growth * u)
        return rising + at(u) * (t - u)

    return Pattern(at, total, lambda cycle: np.minimum(rate, at(cycle)), kinks=(ramp_end,))


def power(rate, index, steady=0):
    """`steady` is the production paper's base demand, which `general` does not have."""
    return Pattern(
        lambda t, cycle: steady + rate / index * (t / cycle) ** (1 / index - 1),
        lambda t, cycle: steady * t + rate * cycle * (t / cycle) ** (1 / index),
        lambda cycle: steady + (rate / index if index >= 1 else 0) + 0 * cycle,
    )


def table(period, rates):
    edges = period * np.arange(len(rates) + 1)
    inner = tuple(edges[1:-1])
    totals = np.append(0, period * np.cumsum(rates))
    return Pattern(
        lambda t, cycle: rates[bisect_right(inner, t)],
        lambda t, cycle: np.interp(t, edges, totals),
        lambda cycle: np.minimum.accumulate(rates)[np.searchsorted(inner, cycle * (1 - 1e-9))],
        kinks=tuple(edges[1:-1][np.diff(rates) != 0]),
        end=edges[-1],
    )


PATTERNS = {"constant": quadratic, "quadratic": quadratic, "ramp": ramp, "power": power, "table": table}


def pattern_of(demand):
    """The pattern that a request's `demand` object describes, before price and order size act on it."""
    fields = {name: value for name, value in demand.items() if name not in RESPONSE_FIELDS}
    return PATTERNS[fields.pop("type", "constant")](**fields)
