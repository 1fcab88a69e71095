"""The query options that a solvable has of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from freshlot.formats.query import Query

AnyOperation = Literal["solve", "batch", "sensitivity", "backtest"]

Options: TypeAlias = Mapping[str, int]
"""The value of each option that the operation takes, given or by default."""


@dataclass(frozen=True)
class Option:
    """A switch if its defaults are booleans, and otherwise a count."""

    name: str
    description: str
    defaults: Mapping[AnyOperation, int]
    """For each operation that takes the option."""
    limit_setting: str | None = None
    """The field of `Settings` that a count may not exceed."""

    @property
    def is_switch(self) -> bool:
        return all(isinstance(default, bool) for default in self.defaults.values())


def options_of(options: Iterable[Option], *operations: AnyOperation) -> list[Option]:
    """Those that any of the operations takes."""
    return [option for option in options if not option.defaults.keys().isdisjoint(operations)]


def read_own_options(
    options: Iterable[Option], operation: AnyOperation, query: Query, settings: object = None
) -> Options:
    """With `settings`, a count is held to its limit."""
    values: dict[str, int] = {}
    for option in options_of(options, operation):
        default = option.defaults[operation]
        if option.is_switch:
            values[option.name] = query.switch(option.name, bool(default))
        else:
            most = getattr(settings, option.limit_setting) if settings and option.limit_setting else None
            given = query.whole_number(option.name, most=most)
            values[option.name] = default if given is None else given
    return values
