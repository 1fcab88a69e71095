"""A further operation on a solvable's batches, such as a backtest. docs/declaring.md is the guide."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from freshlot.models.solvable import Data, RequestT, Solvable
from freshlot_schemas.base import Answer
from freshlot_schemas.envelopes import Envelopes, totalled_envelopes_of

Tally: TypeAlias = Mapping[str, float]
"""Figures that add up over items."""


class BatchOperation(Solvable[RequestT]):
    """It reads, splits and answers items as a batch does, and adds `totals` with a chart of them.

    Its `name` is `model/operation`. Enter an instance in `registry.BATCH_OPERATIONS`.
    """

    title: str
    totals_schema: type[Answer]

    @abstractmethod
    def tally(self, answer: Data) -> Tally: ...

    @abstractmethod
    def totals(self, sums: Tally) -> Data:
        """The data of a `totals_schema`, from the tallies of at least one item."""

    @abstractmethod
    def draw(self, totals: Data) -> bytes:
        """The SVG of `?format=svg`. Import Matplotlib inside it."""

    @property
    def model(self) -> str:
        return self.name.partition("/")[0]

    @property
    def operation(self) -> str:
        return self.name.partition("/")[2]

    @property
    def envelopes(self) -> Envelopes:
        return totalled_envelopes_of(self.answer_schema, self.totals_schema)


def added_up(tallies: Iterable[Tally]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for tally in tallies:
        for name, figure in tally.items():
            sums[name] = sums.get(name, 0.0) + figure
    return sums
