"""The warnings of one plan, and the errors that end it."""

from typing import NoReturn

from freshlot.errors import Fault
from freshlot.formats.validation import invalid_request

_MOST_NAMED = 3


def refuse(field: str, message: str) -> NoReturn:
    raise invalid_request([Fault(field, message)])


class Warnings:
    """One warning for each code, since a stock list may have the same flaw in every row."""

    def __init__(self) -> None:
        self._by_code: dict[str, tuple[list[str], str]] = {}

    def add(self, code: str, field: str, message: str) -> None:
        """The first message of a code speaks for all its fields."""
        self._by_code.setdefault(code, ([], message))[0].append(field)

    def as_data(self) -> list[dict[str, str]]:
        return [
            {"code": code, "message": f"{_listed(fields)}: {message}"}
            for code, (fields, message) in self._by_code.items()
        ]


def _listed(fields: list[str]) -> str:
    others = len(fields) - _MOST_NAMED
    return ", ".join(fields[:_MOST_NAMED]) + (f" and {others} more" if others > 0 else "")
