"""Production at a finite rate k.

A cycle may open with a backlog, until production catches up. Stock then builds until the stop time, and
runs out at the stock-out time. A backlog grows until the restart, and is cleared exactly at T. Stock is
continuous, so the stock-out time fixes the other times.
"""

from freshlot.cycle.costing.ledger import Flows, Ledger, Run, Terms
from freshlot.cycle.costing.production_stock import ProductionStock
from freshlot.cycle.costing.supply import Integrals, Schedule, Supply, markup_price
from freshlot.cycle.demand import Demand
from freshlot.cycle.item import Item
from freshlot.cycle.money import annuity
from freshlot.cycle.patterns import UNIT_DEMAND
from freshlot.numerics.floats import exp, log, log_ratio
from freshlot.numerics.roots import find_root


class _Load:
    """What a cycle's length and price ask of production. Every stock-out time shares it."""

    def __init__(self, demand: Demand, price: float, production_rate: float) -> None:
        self.demand, self.price = demand, price
        self.all_demand = demand.total(demand.cycle_length)
        self.crossings = demand.crossings(production_rate)
        self.turns = sorted(
            [time for time in demand.pattern.kinks if time < demand.cycle_length] + self.crossings
        )
        """Times between which demand stays on one side of the production rate."""
        self.stock_from = 0.0
        """When production has caught up with the demand that opens the cycle."""
        self.waited = 0.0
        """The unit-time of that opening backlog."""


class Production(Supply):
    def __init__(self, item: Item, integrals: Integrals, rate: float) -> None:
        super().__init__(item, integrals)
        self.rate = rate
        self._stock = ProductionStock(item, integrals.spans, rate)
        self._last_load: _Load | None = None

    def schedule(self, stockout_time: float, cycle_length: float) -> Schedule:
        return _ProductionSchedule(self, stockout_time, cycle_length)

    def ledger(self, terms: Terms, stockout_time: float, cycle_length: float, price: float) -> Ledger:
        item, rate, discount_rate = self.item, self.rate, self.item.time_value.rate
        load = self._load(cycle_length, price)
        demand, all_demand, flows = load.demand, load.all_demand, Flows()
        overload = all_demand / rate / cycle_length - 1

        stock_from, restart = 0.0, cycle_length
        if item.shortages is not None:
            stock_from, flows.waited = load.stock_from, load.waited
            overload = max(overload, (stock_from - stockout_time) / cycle_length)
            stockout_time = max(stockout_time, stock_from)
            closing_backlog = all_demand - demand.total(stockout_time)
            flows.backlog = rate * stock_from + closing_backlog
            if stockout_time < cycle_length:
                restart -= closing_backlog / rate
                flows.waited += self._waited(demand, stockout_time, restart, cycle_length)
                overload = max(overload, self._closing_overload(load, stockout_time))
            # A backlogged unit is paid for and delivered as it is made.
            last_run = exp(-discount_rate * restart) * annuity(discount_rate, closing_backlog / rate)
            flows.bought = flows.delivered = rate * (annuity(discount_rate, stock_from) + last_run)
        flows.from_stock = all_demand - flows.backlog
        run = self._stock.run(demand, load.crossings, stock_from, stockout_time)
        flows.add(run.flows, 1.0)

        ledger = Ledger(item, terms, demand, flows, stockout_time, price, 0.0)
        ledger.run, ledger.restart_time, ledger.impossibility = run, restart, max(overload, run.overload)
        ledger.opening_wait = load.waited
        return ledger

    def stock_at(self, ledger: Ledger, time: float) -> float:
        run, demand = _run_of(ledger), ledger.demand
        if time < run.stock_from:
            return self.rate * time - demand.total(time)
        if time <= run.stop:
            return max(self._stock.while_running(run, demand, time), 0.0)
        if time <= ledger.stockout_time:
            return self.stock_to_last(ledger, time)
        if time >= ledger.cycle_length:
            return 0.0
        made = self.rate * max(time - ledger.restart_time, 0.0)
        return made - (demand.total(time) - demand.total(ledger.stockout_time))

    def first_stock(self, cycle_length: float, price: float) -> float:
        return self._load(cycle_length, price).stock_from

    def peak_stock(self, ledger: Ledger, limit: float | None) -> float:
        return self._stock.peak(_run_of(ledger), ledger.demand, limit)

    def _load(self, cycle_length: float, price: float) -> _Load:
        item, last = self.item, self._last_load
        if last is not None and last.demand.cycle_length == cycle_length and last.price == price:
            return last
        demand = Demand(item.pattern, cycle_length, item.response.factor(price), item.response.shift(price))
        self._last_load = load = _Load(demand, price, self.rate)
        if item.shortages is not None and not item.pattern.is_steady and demand.rate(0.0) > self.rate:
            load.stock_from = self._time_of_catching_up(load)
            load.waited = self._waited(demand, 0.0, 0.0, load.stock_from)
        return load

    def _time_of_catching_up(self, load: _Load) -> float:
        demand = load.demand

        def lag(log_time: float) -> float:  # On log scales a power pattern's is a straight line.
            time = exp(log_time)
            return log_ratio(demand.total(time), self.rate * time)

        self.integrals.effort.spend(len(load.turns))
        earlier = 1e-200 * demand.cycle_length
        for later in [*load.turns, demand.cycle_length]:
            lag_before, lag_after = lag(log(earlier)), lag(log(later))
            if lag_after <= 0 < lag_before:
                return exp(find_root(lag, (log(later), lag_after), (log(earlier), lag_before), 1e-15, 1e-15))
            if lag_after <= 0:
                return earlier
            earlier = later
        return demand.cycle_length

    def _waited(self, demand: Demand, start: float, restart: float, end: float) -> float:
        """Discounted unit-time of a backlog that grows from `start`, with production on from `restart`."""
        backlogs, cycle_length = self.integrals.backlogs, demand.cycle_length
        # Everybody's wait until `end`, less the time that each unit is made before then.
        waited = backlogs.of(demand, start, end, end).waited
        early = backlogs.of_pattern(UNIT_DEMAND, cycle_length, max(restart, start), end, end).waited
        return max(waited - self.rate * early, 0.0)

    def _closing_overload(self, load: _Load, stockout_time: float) -> float:
        """The backlog clears exactly at T only if no closing stretch asks for more than can be made."""
        demand, end = load.demand, load.demand.cycle_length
        heaviest = demand.rate(end)
        if not demand.pattern.is_steady:
            self.integrals.effort.spend(len(load.turns))
            for time in [stockout_time, *load.turns]:
                if time >= stockout_time and end - time > 1e-6 * end:
                    heaviest = max(heaviest, (load.all_demand - demand.total(time)) / (end - time))
        return heaviest / self.rate - 1


class _ProductionSchedule(Schedule):
    def __init__(self, production: Production, stockout_time: float, cycle_length: float) -> None:
        self._production, self._stockout_time, self._cycle_length = production, stockout_time, cycle_length

    def ledger(self, terms: Terms, price: float) -> Ledger:
        return self._production.ledger(terms, self._stockout_time, self._cycle_length, price)

    def choke_price(self, terms: Terms) -> float:
        item = self._production.item
        return (item.pattern.lowest(self._cycle_length) + item.response.base) / item.response.price_slope

    def textbook_price(self, terms: Terms) -> float:
        """Or the price that sells just what can be made, if that is higher."""
        item, length, capacity = self._production.item, self._cycle_length, self._production.rate
        response = item.response
        mean_rate = item.pattern.total(length, length) / length + response.base
        if response.price_elasticity:
            at_full_load = response.reference_price * exp(
                log(mean_rate / capacity) / response.price_elasticity
            )
            return max(markup_price(response.price_elasticity, terms.unit_cost), at_full_load)
        at_full_load = (mean_rate - capacity) / response.price_slope
        return max((terms.unit_cost + mean_rate / response.price_slope) / 2, at_full_load)


def _run_of(ledger: Ledger) -> Run:
    assert ledger.run is not None
    return ledger.run
