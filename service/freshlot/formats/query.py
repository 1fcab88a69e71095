"""Options given as text: in a query string, in a stored job or on the command line."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NoReturn, TypeVar

from freshlot.errors import FreshlotError

Choice = TypeVar("Choice", bound=str)

_MAX_DIGITS = 15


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

    def switch(self, name: str, default: bool) -> bool:
        return self.choice(name, ["true", "false"], "true" if default else "false") == "true"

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
