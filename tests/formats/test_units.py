import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.units import time_unit_named
from freshlot.formats.validation import validate
from freshlot_schemas.general import General

SPELLINGS = {
    "hour": ["h", "Hrs", "per hour", "Std."],
    "day": ["d", "DAYS", "day(s)", "/day", "1/d", "Tage", "(in days)", "días", "calendar days", "täglich"],
    "week": ["wk", "Weeks", "a week", "per_week", "Wochen", "weekly", "[semaines]"],
    "month": ["Months", "mo", "MON", "mois", "pro Monat"],
    "year": ["yr", "p.a.", "p. a.", "per annum", "Jahr", "an", "années", "par an"],
}


@pytest.mark.parametrize("unit", SPELLINGS)
def test_spellings(unit):
    assert [time_unit_named(text) for text in SPELLINGS[unit]] == [unit] * len(SPELLINGS[unit])


@pytest.mark.parametrize("text", ["", "kg", "min", "j", "t", "working days", "2 weeks", "quarter", "per"])
def test_what_is_not_surely_one_unit(text):
    assert time_unit_named(text) is None


def test_choice_fields_take_the_spellings():
    request = validate(General, {"demand": {"rate": 1}, "time_unit": "Tage", "time_units": {"money": "p.a."}})
    assert (request.time_unit, request.time_units.money) == ("day", "year")


def test_other_choices_do_not():
    with pytest.raises(FreshlotError, match="not a choice"):
        validate(General, {"demand": {"rate": 1, "type": "wk"}})
