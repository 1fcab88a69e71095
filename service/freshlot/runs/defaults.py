"""Fill what a batch item leaves out from the batch's `defaults`, by its solvable's rules."""

from typing import Any

from freshlot.models.defaults import with_objects_copied
from freshlot.models.solvable import Data, Solvable


def has_null(item: Data) -> bool:
    """A null is valid as it stands, but would hide the default that should fill it."""
    return any(value is None or (type(value) is dict and None in value.values()) for value in item.values())


def fill_where_applicable(solvable: Solvable[Any], item: Data, defaults: Data) -> Data:
    """A tidied item over the defaults that apply to it."""
    filled = with_objects_copied(solvable.fill(item, defaults))
    for field in solvable.inapplicable_defaults(filled, item):
        outer, _, name = field.rpartition(".")
        holder, own = (filled.get(outer, {}), item.get(outer, {})) if outer else (filled, item)
        if name not in own:
            holder.pop(name, None)
    return filled
