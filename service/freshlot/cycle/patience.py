"""Backlog forms: the share g(x) of customers who accept a wait of x."""

from abc import ABC, abstractmethod
from typing import Final

from freshlot.numerics.floats import expm1


class Patience(ABC):
    def __init__(self, fraction: float, decay: float) -> None:
        self.fraction = fraction
        """The share who accept a very short wait."""
        self.decay = decay if fraction else 0.0
        """δ."""
        self.loses_sales = fraction < 1 or decay > 0

    @abstractmethod
    def giving_up(self, wait: float) -> float:
        """Of those who accept a very short wait, the share who refuse this one."""

    def leaving(self, wait: float) -> float:
        """1 − g."""
        return 1 - self.fraction + self.fraction * self.giving_up(wait)


class ExponentialPatience(Patience):
    """g = fraction·exp(−δx)."""

    def giving_up(self, wait: float) -> float:
        return -expm1(-self.decay * wait)


class HyperbolicPatience(Patience):
    """g = fraction/(1 + δx)."""

    def giving_up(self, wait: float) -> float:
        return self.decay * wait / (1 + self.decay * wait)


EVERYBODY_WAITS: Final[Patience] = ExponentialPatience(1.0, 0.0)
NOBODY_WAITS: Final[Patience] = ExponentialPatience(0.0, 0.0)

BACKLOG_FORMS: Final[dict[str, type[Patience]]] = {
    "exponential": ExponentialPatience,
    "hyperbolic": HyperbolicPatience,
}
