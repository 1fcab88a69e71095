"""Query options and the choice of format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NoReturn, TypeVar

from freshlot.errors import FreshlotError

Choice = TypeVar("Choice", bound=str)

MEDIA_TYPES = {"json": "application/json", "csv": "text/csv", "svg": "image/svg+xml"}

_MAX_DIGITS = 15


@dataclass(frozen=True)
class Parameter:
    """A value outside the body, as the spec describes it."""

    name: str
    description: str
    schema: dict[str, Any] = field(default_factory=lambda: {"type": "string"})
    place: str = "query"
    required: bool = False
    example: Any = None


class Query:
    """A request's options. Names are read in any case, and an empty value is as if absent."""

    def __init__(self, given: Iterable[tuple[str, str]], known: Sequence[str]) -> None:
        self._values: dict[str, list[str]] = {}
        for name, value in given:
            name = name.lower()
            if name in known:
                if value:
                    self._values.setdefault(name, []).append(value)
            elif not name.startswith("sap-"):  # SAP's HTTP client adds sap-client and the like.
                nearest = get_close_matches(name[:100], known, 1)
                takes = f"It takes {', '.join(known)}." if known else "It takes none."
                advice = f"Did you mean {nearest[0]}?" if nearest else takes
                _refuse(name[:100], f"This route has no query option {name[:100]!r}. {advice}")

    def all_of(self, names: Iterable[str]) -> dict[str, list[str]]:
        return {name: self._values[name] for name in names if name in self._values}

    def text(self, name: str) -> str | None:
        values = {value.strip() for value in self._values.get(name, ())}
        if len(values) > 1:
            _refuse(name, f"{name} is given more than once. Give it once.")
        return values.pop() if values else None

    def choice(self, name: str, choices: Sequence[Choice], default: Choice | None = None) -> Choice:
        given = (self.text(name) or default or "").lower()
        for choice in choices:
            if choice == given:
                return choice
        _refuse(name, f"Set the query option {name} to one of {', '.join(choices)}.")

    def whole_number(self, name: str, least: int = 0, most: int | None = None) -> int | None:
        given = self.text(name)
        if given is None:
            return None
        if given.isascii() and given.isdigit() and len(given) <= _MAX_DIGITS:
            number = int(given)
            if number >= least and (most is None or number <= most):
                return number
        bounds = f"from {least} to {most or 10**_MAX_DIGITS - 1}"
        _refuse(name, f"Set the query option {name} to a whole number {bounds}.")


def _refuse(name: str, message: str) -> NoReturn:
    raise FreshlotError.blaming("invalid_request", message, name)


def preferred_format(accept: str, formats: Sequence[Choice]) -> Choice:
    """The format that an Accept header likes best; the first when it likes none, or several alike."""
    weights: dict[str, float] = {}
    for entry in accept.lower().split(","):
        media_type, *parameters = (part.strip() for part in entry.split(";"))
        try:
            weights[media_type] = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
        except ValueError:
            continue

    def liking(name: str) -> tuple[float, int]:
        exact = MEDIA_TYPES[name]
        for precision, pattern in ((2, exact), (1, exact.partition("/")[0] + "/*"), (0, "*/*")):
            if pattern in weights:
                return (weights[pattern], precision) if weights[pattern] > 0 else (0, 0)
        return 0, 0

    return max(formats, key=liking)
