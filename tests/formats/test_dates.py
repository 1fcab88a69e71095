from datetime import date

import pytest

from freshlot.formats.dates import DateError, read_date_ranges, read_dates

MARCH_FIRST = date(2027, 3, 1)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-01", "2027/3/1", "2027.03.01", "20270301", "01.03.2027", "1. 3. 2027", "01.03.27"),
        *("1 Mar 2027", "01-MAR-27", "01MAR2027", "1. März 2027", "1er mars 2027", "1 de marzo de 2027"),
        *("Mar 1, 2027", "March 1st 2027", "Monday, 1 March 2027", "Mo. 01.03.2027", "2027-Mar-01"),
        *("2027-03-01T23:30:00-08:00", "2027-03-01 00:00:00", "2027-03-01T00:10:00.000Z", "20270301233000"),
        *(
            "1 Mar 2027 11:30 PM",
            "01.03.2027, 08:00 CET",
            " 2027-03-01\xa0",
            "2027年3月1日",
            "46447",
            "46447.75",
        ),
    ],
)
def test_spellings(text):
    assert read_dates([text]) == [MARCH_FIRST]


@pytest.mark.parametrize("text", [None, "", "0", "00000000", "00.00.0000", "0001-01-01T00:00:00", "99991231"])
def test_no_date(text):
    assert read_dates([text, "20270301"]) == [None, MARCH_FIRST]


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (["3/1/2027", "3/13/2027"], None),
        (["1/3/2027", "13/3/2027 10:00"], None),
        (["01-03-27", "28-02-27"], None),
        (["03.01.2027", "03.13.2027"], None),
        (["3/1/2027"], "mdy"),
        (["1/3/2027"], "dmy"),
        (["2027-03-01"], "dmy"),
    ],
)
def test_the_column_or_the_option_settles_day_against_month(texts, order):
    assert read_dates(texts, order)[0] == MARCH_FIRST


@pytest.mark.parametrize(
    ("texts", "first", "last"),
    [
        *(([text], (2028, 2, 1), (2028, 2, 29)) for text in ("2028-02", "Feb 2028", "Feb-28", "02/2028")),
        (["202802", "202712"], (2028, 2, 1), (2028, 2, 29)),
        *(([text], (2027, 3, 1), (2027, 3, 7)) for text in ("2027-W09", "KW 9/2027")),
        (["202709", "202713"], (2027, 3, 1), (2027, 3, 7)),
        (["2027-Q4"], (2027, 10, 1), (2027, 12, 31)),
    ],
)
def test_a_week_a_month_or_a_quarter_is_its_days(texts, first, last):
    assert read_date_ranges(texts)[0] == (date(*first), date(*last))


@pytest.mark.parametrize(
    ("texts", "order", "index", "words"),
    [
        (["3/3/2027", "3/1/2027"], None, 1, "dates=dmy or dates=mdy"),
        (["13/1/2027", "1/13/2027"], None, 1, "one way"),
        (["13/1/2027"], "mdy", 0, "when read as mdy"),
        (["2027-02-28", "2027-02-29"], None, 1, "no date in the calendar"),
        (["0227-03-01"], None, 0, "no date in the calendar"),
        (["27/03/01", "27/03/02", "27/03/03"], None, 0, "four digits"),
        (["Mar-01", "Mar-02", "Mar-03"], None, 0, "four digits"),
        (["202701", "202702"], None, 0, "a month or a week"),
        (["2027-03"], None, 0, "more than one day"),
        *(([None, text], None, 1, "not a date") for text in ("soon", "1 Mar", "12", "1 Foo 2027", "9" * 999)),
    ],
)
def test_what_is_in_doubt_is_refused(texts, order, index, words):
    with pytest.raises(DateError, match=words) as caught:
        read_dates(texts, order)
    assert caught.value.index == index
