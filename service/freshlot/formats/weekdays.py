"""Weekdays as people write them."""

import re

# English and German, and from three letters on French, Spanish, Italian and Dutch. Their shorter forms
# clash: ma is Monday in Dutch, and Tuesday in French.
_SPELLINGS = {
    "mon": "mo monday montag lun lundi lunes lunedì lunedi maandag",
    "tue": "tu tues tuesday di dienstag mar mardi martes martedì martedi dinsdag",
    "wed": "we weds wednesday mi mittwoch mer mercredi mié mie miércoles miercoles mercoledì mercoledi "
    "woensdag",
    "thu": "th thur thurs thursday do donnerstag jeu jeudi jue jueves gio giovedì giovedi donderdag",
    "fri": "fr friday freitag ven vendredi vie viernes venerdì venerdi vrijdag",
    "sat": "sa saturday samstag sonnabend sam samedi sáb sab sábado sabado sabato zaterdag",
    "sun": "su sunday so sonntag dim dimanche dom domingo domenica zondag",
}
WEEKDAYS = list(_SPELLINGS)
_BY_NAME = {name: day for day, names in _SPELLINGS.items() for name in (day, *names.split())}
_EVERY_DAY = ("daily", "every day", "täglich")
_THROUGH = re.compile(r"\s*[-\u2013]\s*|\s+(?:to|bis)\s+")
_AND = re.compile(r"\s(?:and|und)\s|[\s,/&+]")
_LONGEST_TEXT = 200


def weekdays_in(text: str) -> list[str] | None:
    """The days of `Monday`, `Mo.`, `Mon-Fri`, `Tue & Thu` or `daily`. None if any part is something else."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = text.casefold().strip()
    if text in _EVERY_DAY:
        return WEEKDAYS.copy()
    days: list[str] = []
    for part in filter(None, _AND.split(_THROUGH.sub("-", text))):
        names = [name.strip(".") for name in part.split("-")]
        if not all(name in _BY_NAME for name in names):
            return None
        named = [_BY_NAME[name] for name in names]
        # Mon-Wed-Fri is a list.
        days += _from_to(*named) if len(named) == 2 else named
    return days or None


def _from_to(first: str, last: str) -> list[str]:
    start = WEEKDAYS.index(first)
    week = WEEKDAYS[start:] + WEEKDAYS[:start]
    return week[: week.index(last) + 1]
