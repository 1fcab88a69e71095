"""Which days a backtest plays, and what each morning's request would have been."""

from freshlot.forecasting.days import HISTORY_DAYS
from freshlot.models.plan.dates import Dates
from freshlot.models.plan.life import Keeping
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.sales import SalesRecords
from freshlot.models.plan.schedule import Schedule
from freshlot.models.plan.terms import costs_of, fill_rate_of, rules_of
from freshlot.plans.backtest.replay import Past
from freshlot.plans.item import WEEK, Day, Distribution, Item
from freshlot.plans.shelf import Shelf
from freshlot_schemas.backtest import DEFAULT_BACKTEST_DAYS, MAX_BACKTEST_DAYS, WARM_UP_DAYS
from freshlot_schemas.plan import MAX_PLAN_DAYS, OpenOrder, Plan, StockLot
from freshlot_schemas.plan_demand import PlanDemand, SalesRow

_AFTER_ALL_SALES = "2999-12-31"
_OF_TODAY = ("lots", "on_hand", "open_orders", "backlog", "forecast", "sales", "sales_end", "plan_days")


class Period:
    """Day 0 is the first uncounted day."""

    def __init__(self, request: Plan, warnings: Warnings) -> None:
        dates = dates_of(request)
        records = SalesRecords(request, dates)
        counted = counted_days(request, dates, records, warnings)
        if period := records.apparent_period():
            message = (
                f"The rows are a {period} apart, and each was played as one day's sales, with none between. "
                "If they are totals, these figures mean nothing. Send sales by the day."
            )
            warnings.add("sales_not_daily", "sales", message)
        start = counted.start - WARM_UP_DAYS
        self._terms = _lasting_terms(request, dates, warnings).model_copy(update={"today": dates.text(start)})
        self.dates = Dates(self._terms)
        self._last_sale_day = self.dates.day(self._terms.last_sale_date, "last_sale_date")

        known = range(max(start - HISTORY_DAYS, records.first_day), counted.stop)
        net_sales, out_of_stock = (figures.tolist() for figures in records.by_day(known))
        self._first_row_day = known.start - start
        self._rows = [
            SalesRow.model_construct(date=dates.text(day), quantity=quantity, out_of_stock=is_out)
            for day, quantity, is_out in zip(known, net_sales, out_of_stock, strict=True)
        ]
        if hidden := sum(out_of_stock[-len(counted) :]):
            message = (
                f"On {hidden} of the counted days stock ran out. Their sales were played as the demand, "
                "which was higher, so every fill rate is somewhat flattered."
            )
            warnings.add("demand_hidden", "sales", message)

        sales = [0.0] * max(self._first_row_day, 0) + [max(quantity, 0.0) for quantity in net_sales]
        earlier = max(-self._first_row_day, 0)
        self.earlier_sales, demand = sales[:earlier], sales[earlier:]
        self.past = Past(self._item(len(demand), warnings), demand, WARM_UP_DAYS)

    def morning(self, day: int, shelf: Shelf) -> Plan:
        """The request of that morning. It holds no sale of that day or a later one."""
        text, lots = self.dates.text, shelf.lots[: shelf.count]
        rows_before = max(day - self._first_row_day, 0)
        changes = {
            "today": text(day),
            "sales": self._rows[max(rows_before - HISTORY_DAYS, 0) : rows_before],
            "sales_end": text(day - 1),
            "lots": [
                StockLot.model_construct(quantity=lot.quantity, received_date=text(lot.received))
                for lot in lots
                if lot.received < day
            ],
            "open_orders": [
                OpenOrder.model_construct(quantity=lot.quantity, arrival_date=text(lot.received))
                for lot in lots
                if lot.received >= day
            ],
            "backlog": shelf.backlog,
        }
        if self._last_sale_day is not None and self._last_sale_day - day >= MAX_PLAN_DAYS:
            changes["last_sale_date"] = None
        return self._terms.model_copy(update=changes)

    def _item(self, days: int, warnings: Warnings) -> Item:
        terms = self._terms
        lead_times = Schedule(terms, self.dates, warnings, days).lead_times(days + WEEK)
        costs = costs_of(terms, warnings)
        return Item(
            days=[Day(0.0, 0.0, lead_time) for lead_time in lead_times],
            distribution=Distribution.KNOWN,
            probabilities=[],
            lots=[],
            backlog=0.0,
            life=Keeping(terms, warnings).life,
            costs=costs,
            rules=rules_of(terms),
            fill_rate=fill_rate_of(terms, costs, Distribution.COUNT, warnings),
            last_sale_day=self._last_sale_day,
            plan_days=days,
        )


def dates_of(request: Plan) -> Dates:
    return Dates(request.model_copy(update={"today": request.today or _AFTER_ALL_SALES}))


def counted_days(request: Plan, dates: Dates, records: SalesRecords, warnings: Warnings) -> range:
    """As `dates` numbers them."""
    if not records.has_rows:
        refuse("sales", "There are no past sales to play. Give this item's sales, or leave the item out.")
    first_sale, last = records.first_day, records.end
    if (last_sale_day := dates.day(request.last_sale_date, "last_sale_date")) is not None:
        last = min(last, last_sale_day)
    first = dates.day(getattr(request, "from"), "from")
    if first is None:
        first = max(last + 1 - DEFAULT_BACKTEST_DAYS, first_sale + WARM_UP_DAYS)
        if first > last:
            refuse("sales", f"A backtest needs over {WARM_UP_DAYS} days of sales. Give more of them.")
    elif first > last:
        remedy = "Give an earlier day, or a later today." if last == -1 else "Give an earlier day."
        refuse("from", f"This is after the last day of past sales ({dates.text(last)}). {remedy}")
    first = max(first, min(first_sale, last))
    if last - first >= MAX_BACKTEST_DAYS:
        refuse("from", f"A backtest spans {MAX_BACKTEST_DAYS:,} days at most. Give a later day.")
    if first - first_sale < 2 * WARM_UP_DAYS:
        message = (
            f"They start on {dates.text(first_sale)} and days count from {dates.text(first)}, so the first "
            "orders had little to go on. Give older sales, or a later from."
        )
        warnings.add("short_history", "sales", message)
    return range(first, last + 1)


def _lasting_terms(request: Plan, dates: Dates, warnings: Warnings) -> Plan:
    """The request without what is known only today. Its dates are respelt, as others may settle them."""
    stated = request.demand or PlanDemand()
    figures = [stated.rate, stated.sd, stated.cv, *(stated.weekday_factors or ()), stated.has_table()]
    if request.forecast or any(figures):
        message = (
            "These were left out, as they may rest on later sales. Each day was planned from sales alone."
        )
        warnings.add("stated_demand_not_used", "demand and forecast", message)
    last_sale_day = dates.day(request.last_sale_date, "last_sale_date")
    changes = {
        **dict.fromkeys((*_OF_TODAY, "from")),
        "demand": None if stated.distribution == "table" else PlanDemand(distribution=stated.distribution),
        "last_sale_date": None if last_sale_day is None else dates.text(last_sale_day),
        **{
            field: [dates.text(day) for day in sorted(dates.days(getattr(request, field), field))]
            for field in ("closed_dates", "no_delivery_dates")
        },
    }
    return request.model_copy(update=changes)
