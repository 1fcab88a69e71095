"""Which days take orders and deliveries, and which order leads to which delivery."""

from datetime import date, timedelta

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Schedule:
    def __init__(self, request):
        self.today = date.fromisoformat(request["today"])
        self.lead_time = request.get("lead_time", 0)
        self.in_working_days = request.get("lead_time_in_working_days", False)
        self.order_days = request.get("order_days") or WEEKDAYS
        self.delivery_days = request.get("delivery_days") or WEEKDAYS
        self.no_delivery = {self.day(text) for text in request.get("no_delivery_dates", [])}
        self.closed = {self.day(text) for text in request.get("closed_dates", [])}

    def day(self, text):
        return (date.fromisoformat(text) - self.today).days

    def date(self, day):
        return (self.today + timedelta(int(day))).isoformat()

    def weekday(self, day):
        return (self.today.weekday() + day) % 7

    def takes_orders(self, day):
        return WEEKDAYS[self.weekday(day)] in self.order_days and day not in self.closed

    def takes_deliveries(self, day):
        barred = day in self.no_delivery or day in self.closed
        return WEEKDAYS[self.weekday(day)] in self.delivery_days and not barred

    def is_working_day(self, day):
        return self.weekday(day) < 5 and day not in self.no_delivery

    def next_delivery(self, day):
        while not self.takes_deliveries(day):
            day += 1
        return day

    def arrival(self, order_day):
        day, waited = order_day, 0
        while waited < self.lead_time:
            day += 1
            if not self.in_working_days or self.is_working_day(day):
                waited += 1
        return self.next_delivery(day)

    def is_used_for_ordering(self, day):
        """Of the order days that lead to one delivery, only the last is used."""
        if not self.takes_orders(day):
            return False
        following = day + 1
        while not self.takes_orders(following):
            following += 1
        return self.arrival(following) > self.arrival(day)
