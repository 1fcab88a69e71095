"""Match names that two exports spell a little differently, as when a spreadsheet turns 00123 into 123."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from freshlot.formats.values import quote

_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0+)?")


class Spellings:
    """The names that one table has, such as the items' ids."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names) - {""}
        counts = Counter(map(_loosely, self._exact))
        self._loose = {_loosely(name): name for name in self._exact if counts[_loosely(name)] == 1}

    def __contains__(self, name: str) -> bool:
        return name in self._exact or _loosely(name) in self._loose

    def nearest(self, name: str) -> str:
        """The one that `name` stands for, or else `name` itself."""
        return name if name in self._exact else self._loose.get(_loosely(name), name)

    def respell(self, written: Iterable[str]) -> dict[str, str]:
        """For each of another table's names that is not among these: the one that it surely stands for.

        Where either side has both 0123 and 123, they may well be two things, and only the exact one matches.
        """
        loose = {name: _loosely(name) for name in written}
        counts = Counter(loose.values())
        return {
            name: self._loose[form]
            for name, form in loose.items()
            if name not in self._exact and counts[form] == 1 and form in self._loose
        }


def respelling_notes(field: str, respelt: dict[str, str], whose: str = "the items'") -> list[str]:
    if not respelt:
        return []
    written, meant = next(iter(respelt.items()))
    more = f", and so on for {len(respelt) - 1:,} more" if len(respelt) > 1 else ""
    return [f"The {field} {quote(written)} was taken for {whose} {quote(meant)}{more}."]


def _loosely(name: str) -> str:
    number = _NUMBER.fullmatch(name) if len(name) < 100 else None
    return (
        number[1] if number else " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    )
