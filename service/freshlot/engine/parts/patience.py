"""Backlog forms: how many of the customers who would wait give up as the wait grows."""

from abc import ABC, abstractmethod

import numpy as np

from freshlot.engine.arrays import Floats, Ints


class Patience(ABC):
    """A form for many items. It sees the wait x only as δ·x."""

    @abstractmethod
    def leaving(self, rows: Ints, scaled_wait: Floats) -> Floats:
        """The share who give up."""


class ExponentialPatience(Patience):
    """exp(−δx) stay."""

    def leaving(self, rows: Ints, scaled_wait: Floats) -> Floats:
        return -np.expm1(-scaled_wait)


class HyperbolicPatience(Patience):
    """1/(1 + δx) stay."""

    def leaving(self, rows: Ints, scaled_wait: Floats) -> Floats:
        return scaled_wait / (1 + scaled_wait)


BACKLOG_FORMS: dict[str, type[Patience]] = {
    "exponential": ExponentialPatience,
    "hyperbolic": HyperbolicPatience,
}
