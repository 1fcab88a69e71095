"""Read what names each item: its id, and the labels that are carried through to its result."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import parse_closely
from freshlot.formats.json_pieces import Piece, split_object
from freshlot.formats.shapes import Shape, fold
from freshlot.formats.tables.joining.declaration import ID
from freshlot.formats.tables.numbers import PADDING
from freshlot.formats.tidying import FALSE_AS_TEXT, tidy
from freshlot.models.solvable import Data
from freshlot.runs.joined import Joined, Link

_TEXT = Shape("text")


def read_names(items: Iterable[Data], labels: Sequence[str], defaults: Data) -> list[dict[str, str]]:
    """Each is empty where there is none. What is at fault fails its item later, when that is read whole."""
    return [
        {name: _text(item.get(name)) or _text(defaults.get(name)) for name in (ID, *labels)} for item in items
    ]


def labelled(names: Sequence[dict[str, str]], labels: Sequence[str]) -> Joined:
    used = [label for label in labels if any(own[label] for own in names)]
    return Joined(used, [Link([own[label] for label in used]) for own in names])


def names_in_json(pieces: Iterable[Piece], labels: Sequence[str]) -> Iterator[Data]:
    """The rest of an item, which may be long, is not parsed."""
    wanted = {fold(name): name for name in (ID, *labels)}
    for piece in pieces:
        found = {}
        with suppress(FreshlotError):
            members = split_object(bytes(piece)) or ()
            found = {
                wanted[fold(key)]: parse_closely(bytes(text)) for key, text in members if fold(key) in wanted
            }
        yield found


def _text(value: Any) -> str:
    """Odoo writes False for what is not set."""
    text: str | None = None if value is None else tidy(_TEXT, value)[0]
    return "" if text is None or text in FALSE_AS_TEXT else text.strip(PADDING)
