"""What the planner gives back. Under uncertain demand every figure is an expected value."""


class Order:
    def __init__(self, day: int, arrival: int, quantity: float) -> None:
        self.day, self.arrival, self.quantity = day, arrival, quantity


class DayFigures:
    def __init__(self) -> None:
        self.demand = 0.0
        self.received = 0.0
        """Planned and open orders. Lots with a `received` day of 0 count here too."""
        self.sold = 0.0
        """With any backlog that was served."""
        self.met = 0.0
        """The day's own demand that was met from stock."""
        self.lost = 0.0
        self.spoiled = 0.0
        self.expired = 0.0
        self.closing_stock = 0.0
        self.closing_stock_p10 = 0.0
        self.closing_stock_p90 = 0.0
        self.closing_backlog = 0.0
        self.ordering_cost = 0.0
        """Like `purchase_cost`, of the planned order that arrives on this day."""
        self.purchase_cost = 0.0


class Plan:
    def __init__(self, orders: list[Order], days: list[DayFigures], written_off: list[float]) -> None:
        self.orders = orders
        """Those placed on the reported days. Under uncertain demand, all but today's are a projection."""
        self.days = days
        self.written_off = written_off
        """For each of the item's lots, how much reaches its last day unsold, even after the reported days."""
        self.is_worth_stocking = True
        """False where, once the stock is gone, never ordering is best."""
        self.reachable_fill_rate: float | None = None
        """Given where the item's `fill_rate` cannot be reached."""
