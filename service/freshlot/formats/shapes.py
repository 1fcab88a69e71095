"""What a request schema expects in each place, and how callers may spell its names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

Kind = Literal["number", "integer", "boolean", "text", "choice", "list", "object"]
Path = tuple[str | int, ...]

_SCALARS: dict[Any, Kind] = {float: "number", int: "integer", bool: "boolean", str: "text"}
_PUNCTUATION = re.compile(r"[\s_\-.\[\]]+")
_INDEX = re.compile(r"0?[0-9]{1,3}(?![0-9])")
"""No list is longer, and each row that names a later entry would be filled out to it."""
_LONGEST_NAME = 100
_NEAR = 0.75
_LONG_NAME = 9


@dataclass(frozen=True, eq=False)
class Shape:
    kind: Kind
    optional: bool = False
    names: dict[str, str] = field(default_factory=dict)
    """An object's fields or a choice's values, by their folded spelling."""
    fields: dict[str, "Shape"] = field(default_factory=dict)
    entries: "Shape | None" = None

    @property
    def entry(self) -> "Shape":
        """The shape of a list's entries."""
        assert self.entries is not None
        return self.entries

    @property
    def holds_numbers(self) -> bool:
        return self.kind in ("number", "integer", "list")


def fold(name: str) -> str:
    """One spelling for `unit_cost`, `UNIT_COST`, `unitCost` and `Unit cost`."""
    return _fold_short(name) if len(name) <= _LONGEST_NAME else _fold_short.__wrapped__(name)


@lru_cache(maxsize=4096)
def _fold_short(name: str) -> str:
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", name)).casefold()


def dotted(path: Iterable[str | int]) -> str:
    return ".".join(map(str, path))


@cache
def shape_of(schema: type[BaseModel]) -> Shape:
    fields = {
        name: replace(_shape(info.annotation), optional=not info.is_required())
        for name, info in schema.model_fields.items()
    }
    return Shape("object", names={fold(name): name for name in fields}, fields=fields)


def _shape(annotation: Any) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(arguments[0])
    if origin in (Union, UnionType):
        (only,) = (argument for argument in arguments if argument is not NoneType)
        return _shape(only)
    if origin is Literal:
        return Shape("choice", names={fold(value): value for value in arguments})
    if origin is list:
        return Shape("list", entries=_shape(arguments[0]))
    return Shape(_SCALARS[annotation]) if annotation in _SCALARS else shape_of(annotation)


def find_path(shape: Shape, name: str) -> tuple[Path, Shape] | None:
    """The place that a dotted name means, however it is spelt: `priceBreaks[0].unitCost`, `Demand rate`."""
    if re.search(r"[.\[]-|[0-9][.\[\]]+[0-9]", name):  # Folding would turn the index -1 into 1.
        return None
    return _find_folded(shape, fold(name))


def _find_folded(shape: Shape, rest: str) -> tuple[Path, Shape] | None:
    if not rest:
        return (), shape
    steps: list[tuple[str, str | int, Shape]] = []
    if shape.kind == "object":
        steps = [(key, name, shape.fields[name]) for key, name in shape.names.items() if rest.startswith(key)]
    elif shape.kind == "list" and (index := _INDEX.match(rest)):
        steps = [(index[0], int(index[0]), shape.entry)]
    for spelling, step, inner in sorted(steps, key=lambda step: -len(step[0])):
        if found := _find_folded(inner, rest[len(spelling) :]):
            return (step, *found[0]), found[1]
    return None


def places(shape: Shape, path: Path = ()) -> Iterator[tuple[Path, Shape]]:
    """Every list and single value under `shape`; entry 0 stands for each entry of a list."""
    if shape.kind != "object":
        yield path, shape
    if shape.kind == "list":
        yield from places(shape.entry, (*path, 0))
    for name, inner in shape.fields.items():
        yield from places(inner, (*path, name))


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that was most likely meant: a near spelling, a longer name, then a far spelling."""
    by_spelling = {fold(candidate[:_LONGEST_NAME]): candidate for candidate in known}
    wanted = fold(name[:_LONGEST_NAME])
    close = get_close_matches(wanted, by_spelling, n=1, cutoff=max(cutoff, _NEAR))
    if not close and cutoff < _NEAR:
        longer = sorted((key for key in by_spelling if len(wanted) > 2 and key.endswith(wanted)), key=len)
        close = longer or get_close_matches(wanted, by_spelling, n=1, cutoff=cutoff)
    return by_spelling[close[0]] if close else None


def is_slip(typed: str, meant: str) -> bool:
    """Whether two folded names differ by one wrong, missing, extra or swapped letter; by two if long."""
    if len(meant) < _LONG_NAME and typed[:1] != meant[:1]:  # Rice is no price.
        return False
    if len(meant) <= len("time"):
        return len(typed) >= len(meant) > len("age") and _differs_by(typed, meant, 1)
    return _differs_by(typed, meant, 2 if len(meant) >= _LONG_NAME and typed[:2] == meant[:2] else 1)


def _differs_by(one: str, other: str, slips: int) -> bool:
    if one == other or not slips or abs(len(one) - len(other)) > slips:
        return one == other
    while one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    mended = [(one[1:], other[1:]), (one[1:], other), (one, other[1:])]
    if one[:2] == other[:2][::-1]:
        mended.append((one[2:], other[2:]))
    return any(_differs_by(*pair, slips - 1) for pair in mended)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest name, or else all of them."""
    known = list(known)
    guess = nearest(name, known)
    return f"Did you mean {guess}?" if guess else f"Use one of: {', '.join(known)}."
