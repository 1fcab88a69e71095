"""The words and signs of units, other than those of time, in lower case."""


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return {spelling: name for name, others in spellings.items() for spelling in (name, *others.split())}


PIECES = "pieces"
MEASURES = _by_spelling(
    {
        PIECES: "piece pc pcs pce unit units u item items each ea st stk stück",
        "kg": "kgs kilo kilos kilogram kilograms",
        "g": "gram grams",
        "tonnes": "t tonne ton tons",
        "lb": "lbs",
        "oz": "ounce ounces",
        "litres": "l ltr litre liter liters",
        "ml": "",
        "gallons": "gal gallon",
        "loaves": "loaf",
        "bunches": "bunch",
        **{f"{name}s": name for name in word_set("bottle portion bag can jar tub pot head dose vial")},
    }
)
PACKAGES = _by_spelling(
    {
        "cases": "case cs",
        "boxes": "box",
        "cartons": "carton ctn",
        "crates": "crate",
        "packs": "pack pk",
        "pallets": "pallet",
        "trays": "tray",
        "dozens": "dozen doz dz",
    }
)
GOODS = MEASURES | PACKAGES

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR "
    "NGN NOK NZD PHP PKR PLN RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
SIGNS = {"$": "USD CAD AUD NZD SGD HKD MXN ARS CLP COP TWD", "¥": "JPY CNY", "kr": "DKK NOK SEK ISK"}
"""Signs that stand for any of several currencies."""
CURRENCIES = {
    **{code.lower(): code for code in _CODES.split()},
    **_by_spelling({"$": "dollar dollars", "¥": "", "kr": "", "EUR": "€ euro euros", "GBP": "£", "INR": "₹"}),
}

PERCENT = frozenset({"%", "percent", "pct", "percentage", "prozent"})
PER = frozenset({"/", "per", "pro", "je", "par", "por"})
PER_BEFORE_TIME = frozenset({"a", "an", "each", "every", "p"})
PER_TIME_ALONE = word_set(
    "hourly daily weekly fortnightly monthly quarterly yearly annual annually pa pw pm pcm"
)

OTHER_TIMES = {
    **dict.fromkeys(word_set("quarter quarters quarterly qtr qtrs qtrly quartal"), "quarter"),
    **dict.fromkeys(word_set("fortnight fortnights fortnightly"), "fortnight"),
    **dict.fromkeys(word_set("workday weekdays wd werktag werktage arbeitstag arbeitstage"), "working day"),
}
"""Units of time that no answer can be stated in."""
DAYS_IN_OTHER_TIME = {"quarter": 365 / 4, "fortnight": 14.0}
"""A working day has no fixed length in days."""

NEUTRAL = word_set(
    "in of calendar approx avg average mean net number no qty quantity amount currency share fraction "
    "ratio decimal factor squared cubed period periods"
)
"""They may stand in a unit, and change nothing."""

REMARKS = word_set(
    "chilled frozen ambient fresh unopened total max maximum minimum est estimated planned standard std "
    "typical current actual supplier vendor store required mandatory optional"
)
"""They stand where a unit might, and are known to be none. Any other word could name a time."""

REMARKS_ON_MONEY = word_set("order delivery setup ex excl excluding incl including vat tax gross")
"""As in `EUR per order` and `excl. VAT`."""

NOT_CONVERTED = word_set(
    "minute minutes mins second seconds sec secs biweekly bimonthly bi semi half season seasons decade "
    "decades shift shifts workhours k hundred hundreds thousand thousands million millions mn keur teur "
    "kusd cent cents ct pence ‰ permille bp bps"
)
"""They change what a number means in a way that is not converted, so they are always refused."""
