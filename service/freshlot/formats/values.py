"""Values that a reader hands on to validation, besides plain JSON data."""

from dataclasses import dataclass
from typing import Any, Self

_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Unreadable:
    """Stands where a value could not be read, so that validation names its field and fails only its item."""

    message: str


class Numeral(float):
    """A JSON number that remembers its spelling: the id 1.50 is not the id 1.5."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, text: str) -> Self:
        numeral = super().__new__(cls, text)
        numeral.text = text
        return numeral


def excerpt(text: str) -> str:
    """A caller's text, short and valid enough to stand in a message."""
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return text.encode(errors="backslashreplace").decode()


def quote(value: Any) -> str:
    """A caller's value as a message names it."""
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case str():
            return f'"{excerpt(value)}"'
        case Numeral():
            return excerpt(value.text)
        case int() | float():
            return excerpt(repr(value).removesuffix(".0"))
        case list():
            return "a list"
    return "an object"
