"""A cap on the work for one item. Counting steps, not seconds, gives the same outcome on any machine."""

from typing import Final

from freshlot.allowance import check_allowance

_STEPS_BETWEEN_CHECKS: Final = 4000


class TooMuchEffort(Exception):
    """The search was given up."""


class Effort:
    """A step is about the work of sampling an integrand once."""

    def __init__(self, most_steps: int) -> None:
        self.steps = 0
        self._most_steps = most_steps
        self._next_check = _STEPS_BETWEEN_CHECKS

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self._next_check:
            if self.steps > self._most_steps:
                raise TooMuchEffort
            self._next_check = self.steps + _STEPS_BETWEEN_CHECKS
            check_allowance()
