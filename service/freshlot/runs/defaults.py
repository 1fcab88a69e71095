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


def zero_warnings(solvable: Solvable[Any], request: object, defaults: Data) -> list[Data]:
    """An item's 0 frees it from a default, which an ERP that writes 0 for "not set" does not mean."""
    zeros = [name for name in solvable.unset_as_zero if defaults.get(name) and not getattr(request, name)]
    if not zeros:
        return []
    message = (
        f"{', '.join(zeros)}: The item has 0, so the value given for its supplier or for all items was not "
        "used. If 0 means that nobody set it, leave it empty."
    )
    return [{"code": "zero_overrides_default", "message": message}]
