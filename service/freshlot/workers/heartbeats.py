"""Which of a cluster's workers still speak. Dask itself lists a frozen one for five minutes."""

import math
from collections.abc import Mapping

SILENT_SECONDS = 10
"""Dask asks for a heartbeat every half second, and every two seconds of up to 200 workers."""


class Heartbeats:
    """It watches for each last heartbeat to change, so the scheduler's clock need not agree with ours."""

    def __init__(self) -> None:
        self._last_seen: Mapping[str, float] = {}
        self._heard_at: dict[str, float] = {}

    def heard(self, last_seen: Mapping[str, float], now: float) -> set[str]:
        """The workers that have spoken lately. One that is new must first be heard."""
        self._heard_at = {
            worker: now
            if self._last_seen.get(worker, seen) != seen
            else self._heard_at.get(worker, -math.inf)
            for worker, seen in last_seen.items()
        }
        self._last_seen = last_seen
        return {worker for worker, heard_at in self._heard_at.items() if now - heard_at < SILENT_SECONDS}
