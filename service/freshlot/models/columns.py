"""From requests to the engine's arrays and parts."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import chain
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.parts.assortment import Assortment
from freshlot.engine.parts.patience import BACKLOG_FORMS, Patience

KeyT = TypeVar("KeyT", bound=Hashable)
PartT = TypeVar("PartT")


def columns(objects: Sequence[BaseModel], *names: str) -> dict[str, Any]:
    """An array for each named number, with 0 where it is absent."""
    rows = map(itemgetter(*names), map(vars, objects))
    values = list(chain.from_iterable(rows) if len(names) > 1 else rows)
    table = np.array(values, dtype=float).reshape(len(objects), len(names)).T.copy()
    table[np.isnan(table)] = 0.0
    return dict(zip(names, table, strict=True))


def positions_by(keys: Iterable[KeyT]) -> dict[KeyT, Ints]:
    positions: dict[KeyT, list[int]] = defaultdict(list)
    for position, key in enumerate(keys):
        positions[key].append(position)
    return {key: np.array(found, dtype=np.intp) for key, found in positions.items()}


def assorted(keys: Iterable[KeyT], make: Callable[[KeyT, Ints], PartT]) -> Assortment[PartT]:
    """One part for each distinct key, made for the items that have it."""
    return Assortment([(make(key, items), items) for key, items in positions_by(keys).items()])


def parts_from(
    kinds: Mapping[str, type[PartT]], keys: Iterable[str], objects: Sequence[BaseModel]
) -> Assortment[PartT]:
    """Build each object's part from the schema fields that have the names of the part's own fields."""

    def make(key: str, items: Ints) -> PartT:
        chosen = [objects[item] for item in items.tolist()]
        wanted = [field for field in fields(kinds[key]) if hasattr(chosen[0], field.name)]  # type: ignore[arg-type]
        numbers = [field.name for field in wanted if field.type is Floats]
        tables = {f.name: [getattr(one, f.name) for one in chosen] for f in wanted if f.type is not Floats}
        return kinds[key](**columns(chosen, *numbers), **tables)

    return assorted(keys, make)


def patience_from(forms: Iterable[str]) -> Assortment[Patience]:
    return assorted(forms, lambda form, _: BACKLOG_FORMS[form]())
