"""How large a sensitivity is, and which of it falls to each chunk."""

from collections.abc import Iterator
from typing import NamedTuple

from freshlot.errors import FreshlotError
from freshlot.runs.items import Items
from freshlot.runs.run import Operation
from freshlot.runs.sensitivity.chunks import Share
from freshlot.runs.sensitivity.scenarios import Design, Scenarios
from freshlot.runs.sizing import check_count

_ITEMS_READ_AT_ONCE = 200


class Span(NamedTuple):
    """What one chunk covers."""

    items: range
    solves: int
    share: Share | None = None


class Extent(NamedTuple):
    """The size of one item's sensitivity."""

    axes: int
    scenarios: int

    @property
    def solves(self) -> int:
        return 1 + 2 * self.axes + self.scenarios


def measure_extents(
    items: Items, design: Design, operation: Operation, limit: int
) -> tuple[list[Extent], list[str]]:
    """Each item's extent, and the parameters that get a CSV column. Nothing is expanded."""
    prefix, count = ("sensitivity.", len(items)) if operation == "batch" else ("", 0)
    field = prefix + ("samples" if design.options.design == "random" else "vary")
    extents: list[Extent] = []
    parameters: dict[str, None] = {}
    for start in range(0, len(items), _ITEMS_READ_AT_ONCE):
        for request in items.section(start, min(start + _ITEMS_READ_AT_ONCE, len(items))).requests():
            if isinstance(request, FreshlotError):
                extents.append(Extent(0, 0))
                continue
            scenarios = Scenarios(items.solvable, design, request)
            extents.append(Extent(len(scenarios.elastic_axes), scenarios.count))
            count += extents[-1].scenarios
            check_count(count, limit, field)
            if design.options.design != "one_at_a_time":
                parameters |= dict.fromkeys(axis.name for axis in scenarios.axes)
    return extents, list(parameters)


def study_spans(extents: list[Extent], size: int, always_share: bool) -> Iterator[Span]:
    """Small items share a chunk, and a large one is spread over several."""
    start = solves = 0
    for at, extent in enumerate(extents):
        is_spread = always_share or extent.solves > size
        if solves and (is_spread or solves + extent.solves > size):
            yield Span(range(start, at), solves)
            start, solves = at, 0
        if is_spread:
            yield from _shares(at, extent, size)
            start = at + 1
        else:
            solves += extent.solves
    if solves or not extents:
        yield Span(range(start, len(extents)), solves)


def _shares(item: int, extent: Extent, size: int) -> Iterator[Span]:
    axes, scenarios = range(extent.axes), range(extent.scenarios)
    is_first = True
    while is_first or axes or scenarios:
        own_axes, axes = axes[: size // 2], axes[size // 2 :]
        room = 0 if axes else size - 2 * len(own_axes)
        own, scenarios = scenarios[:room], scenarios[room:]
        share = Share(own_axes, own, is_first, is_last=not (axes or scenarios))
        yield Span(range(item, item + 1), is_first + 2 * len(own_axes) + len(own), share)
        is_first = False
