"""Numbers as spreadsheets show them: either decimal mark, thousands separators, percent and currency."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Literal

DecimalMark = Literal[".", ","]

PADDING = " \t\r\n\v\f\0\x1a\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"
"""What exports and web pages leave around a cell's text."""

_CURRENCY = r"[$€£¥₹]?"
_DRESSED = re.compile(
    rf"(?P<open>\(?)(?P<before>[+-]?) ?{_CURRENCY} ?(?P<inside>[+-]?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:[eE](?P<exponent>[+-]?[0-9]{1,4}))?"
    rf" ?(?P<after>-?) ?(?:(?P<percent>%)|{_CURRENCY})(?P<close>\)?)"
)
_WITH_UNIT = re.compile(
    rf"(?P<code>[A-Za-z]{{2,3}})? ?(?P<number>[+-]?{_CURRENCY} ?[0-9.,](?:[0-9.,' ]{{0,99}}[0-9])?"
    r"(?:[eE][+-]?[0-9]{1,4})?(?: ?%)?)(?P<unit>.*)"
)
_LONGEST_NUMBER = 100
# Superscripts and fractions are left alone: 10² is not 102.
_PLAIN_FORMS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", **dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")}
    | {chr(wide): unicodedata.normalize("NFKC", chr(wide)) for wide in range(0xFF01, 0xFF5F)}
)


def _digits_pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = rf"[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}}"
    return re.compile(rf"(?=.*[0-9])(?P<whole>[0-9]*|{thousands}|{lakhs})(?:[{mark}](?P<fraction>[0-9]*))?")


_DIGITS: dict[DecimalMark, re.Pattern[str]] = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GAPS = str.maketrans("", "", ".,' ")


def readings(text: str) -> dict[DecimalMark, float]:
    """What `text` means under each decimal mark that makes it a number."""
    text = text.strip(PADDING)
    found = _DRESSED.fullmatch(text.translate(_PLAIN_FORMS)) if len(text) <= _LONGEST_NUMBER else None
    if not found or bool(found["open"]) != bool(found["close"]):
        return {}
    # Accountants put a negative number in brackets.
    sign = found["before"] + found["inside"] + found["after"] + ("-" if found["open"] else "")
    if len(sign) > 1:
        return {}
    # Moving the exponent keeps 0.7% exactly 0.007, which dividing would not.
    exponent = int(found["exponent"] or 0) - (2 if found["percent"] else 0)
    return {
        mark: float(f"{sign}0{digits['whole'].translate(_GAPS)}.{digits['fraction'] or 0}e{exponent}")
        for mark, pattern in _DIGITS.items()
        if (digits := pattern.fullmatch(found["digits"]))
    }


def split_unit(text: str) -> tuple[str, str]:
    """The number in a cell such as `2 weeks`, `73% a year` or `CHF 2.50`, and the words around it."""
    found = _WITH_UNIT.fullmatch(text.strip(PADDING).translate(_PLAIN_FORMS))
    return (found["number"], f"{found['code'] or ''} {found['unit']}".strip()) if found else (text, "")


class MarkEvidence:
    """What some cells say about their decimal mark: 0,5 shows a comma, and 1,250 could be either."""

    _ENOUGH = 50
    _CLEAR_MAJORITY = 3

    def __init__(self) -> None:
        self.votes: Counter[DecimalMark] = Counter()
        self.doubtful: dict[DecimalMark, tuple[int, str]] = {}
        """By the mark in it, the row and text of the first cell that reads both ways."""

    def weigh(self, cells: Iterable[tuple[int, str]]) -> None:
        """Take in cells with their row numbers, until the mark is beyond doubt."""
        if self._is_conclusive():
            return
        for row, text in cells:
            if not text.isascii():
                text = text.translate(_PLAIN_FORMS)
            shown: DecimalMark = "," if "," in text else "."
            if shown not in text or (shown in self.doubtful and _EITHER_WAY.fullmatch(text)):
                continue
            meanings = readings(text) or readings(text := split_unit(text)[0])
            if len(meanings) == 1:
                self.votes.update(meanings.keys())
                if self._is_conclusive():
                    return
            elif len(set(meanings.values())) == 2:
                self.doubtful.setdefault(shown, (row, text))

    def _is_conclusive(self) -> bool:
        return self.votes.total() >= self._ENOUGH and self.mark() is not None

    def mark(self) -> DecimalMark | None:
        """The mark that clearly prevails, so that one mistyped cell does not unsettle the rest."""
        for mark, votes in self.votes.items():
            if votes >= self._CLEAR_MAJORITY * (self.votes.total() - votes):
                return mark
        return None
