"""Match names that two exports spell a little differently, as when a spreadsheet turns 00123 into 123."""

import re
from collections import Counter
from collections.abc import Iterable

from freshlot.formats.values import quote

_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0+)?")


class Spellings:
    """The ids, the locations or the suppliers that the items have."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names) - {""}
        counts = Counter(map(_loosely, self._exact))
        self._loose = {_loosely(name): name for name in self._exact if counts[_loosely(name)] == 1}

    def __contains__(self, name: str) -> bool:
        return name in self._exact or _loosely(name) in self._loose

    def respell(self, written: Iterable[str]) -> dict[str, str]:
        """For the names of one table that are not the items' own: the items' spelling, where that is sure.

        Where either side has both 0123 and 123, they may well be two things, and only the exact one matches.
        """
        loose = {name: _loosely(name) for name in written}
        counts = Counter(loose.values())
        return {
            name: self._loose[form]
            for name, form in loose.items()
            if name not in self._exact and counts[form] == 1 and form in self._loose
        }


def respelling_notes(field: str, respelt: dict[str, str]) -> list[str]:
    if not respelt:
        return []
    written, meant = next(iter(respelt.items()))
    more = f", and so on for {len(respelt) - 1:,} more" if len(respelt) > 1 else ""
    return [f"The {field} {quote(written)} was taken for the items' {quote(meant)}{more}."]


def _loosely(name: str) -> str:
    number = _NUMBER.fullmatch(name) if len(name) < 100 else None
    return number[1] if number else " ".join(name.casefold().split())
