"""A request's dates as the planner's days, where today is day 0."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

from freshlot.formats.dates import DateError, iso_day, read_date_ranges
from freshlot.formats.values import quote
from freshlot.models.plan.notes import refuse
from freshlot_schemas.plan import Plan

_LAST_YEAR = 2999
_MOST_KEPT_DATES = 4096
_DATES_OF_ROWS = {
    "lots": ("expiry_date", "received_date"),
    "open_orders": ("arrival_date", "order_date", "expiry_date"),
    "forecast": ("date", "end_date"),
}


class Dates:
    """All are read together, as one of them may settle whether the others have the day or the month first."""

    def __init__(self, request: Plan) -> None:
        sales = [row.date for row in request.sales or ()]
        # Sales are many, and a date in ISO's spelling settles nothing about the others.
        ordinals = [_ISO_ORDINALS[text] for text in sales]
        unread = [index for index, ordinal in enumerate(ordinals) if ordinal is None]
        given = [*_given_dates(request), *((f"sales.{i}.date", text) for i in unread if (text := sales[i]))]
        texts = [text for _, text in given]
        try:
            ranges = read_date_ranges(texts, request.dates)
        except DateError as error:
            # Here `dates` is a field, and no query option.
            remedy = "Set dates to dmy or mdy; for a spreadsheet, with set=dates:dmy."
            refuse(given[error.index][0], str(error).replace("Use dates=dmy or dates=mdy.", remedy))
        self._ranges = dict(zip(texts, ranges, strict=True))
        today = self._ranges[request.today]
        if today is None or today.first != today.last or today.first.year > _LAST_YEAR:
            refuse("today", f"{quote(request.today)} cannot be today. Write a day, as in 2027-03-01.")
        self.today = today.first
        self._origin, self._first_weekday = self.today.toordinal(), self.today.weekday()
        self.of_sales = [ordinal and ordinal - self._origin for ordinal in ordinals]
        """The day of each row of `sales`, or None if it has no date."""
        for index in unread:
            self.of_sales[index] = self.day(sales[index], f"sales.{index}.date")

    def span(self, text: str | None) -> range | None:
        """The days that a text of the request names. None if it is absent."""
        named = self._ranges[text] if text else None
        if named is None:
            return None
        return range(self.day_of(named.first), self.day_of(named.last) + 1)

    def day(self, text: str | None, field: str) -> int | None:
        span = self.span(text)
        if span and len(span) > 1:
            refuse(field, f"{quote(text)} is more than one day. Write a day, as in 2027-03-01.")
        return span[0] if span else None

    def days(self, texts: list[str] | None, field: str) -> set[int]:
        days = (self.day(text, f"{field}.{index}") for index, text in enumerate(texts or ()))
        return {day for day in days if day is not None}

    def day_of(self, when: date) -> int:
        return when.toordinal() - self._origin

    def date_of(self, day: int) -> date:
        return self.today + timedelta(day)

    def text(self, day: int) -> str:
        return _iso_text(self._origin + day)

    def weekday(self, day: int) -> int:
        """Monday is 0."""
        return (self._first_weekday + day) % 7


@lru_cache(maxsize=2048)
def _iso_text(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat()


class _IsoOrdinals(dict[str | None, int | None]):
    """The items of a shop share their dates. Other texts give None and are not kept, as they may be long."""

    def __missing__(self, text: str | None) -> int | None:
        day = iso_day(text) if text else None
        if day is None:
            return None
        if len(self) >= _MOST_KEPT_DATES:
            self.clear()
        self[text] = ordinal = day.toordinal()
        return ordinal


_ISO_ORDINALS = _IsoOrdinals()


def _given_dates(request: Plan) -> Iterator[tuple[str, str]]:
    """Each date's field and its text."""
    yield "today", request.today
    for field in ("last_sale_date", "sales_end", "from"):  # Only a backtest has the last.
        if text := getattr(request, field, None):
            yield field, text
    for field in ("no_delivery_dates", "closed_dates"):
        for index, text in enumerate(getattr(request, field) or ()):
            yield f"{field}.{index}", text
    for field, names in _DATES_OF_ROWS.items():
        for index, row in enumerate(getattr(request, field) or ()):
            for name in names:
                if text := getattr(row, name):
                    yield f"{field}.{index}.{name}", text
