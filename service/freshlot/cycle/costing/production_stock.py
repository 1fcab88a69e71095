"""The stretch of a production cycle in which there is stock.

Production stops when the stock that it has built is just enough to last until the stock-out. Both are
followed piece by piece, so the arithmetic stays sound however far the first units have decayed.
"""

from typing import Final

from freshlot.cycle.costing.ledger import Run
from freshlot.cycle.costing.pieces import MOST_HAZARD
from freshlot.cycle.costing.spans import Span, Spans
from freshlot.cycle.demand import Demand
from freshlot.cycle.item import Item
from freshlot.cycle.money import annuity
from freshlot.numerics.floats import INFINITY, clamp, exp, log1p
from freshlot.numerics.line import FunctionLine
from freshlot.numerics.minimum import minimise
from freshlot.numerics.ordered import count_at_most

_MOST_REMEMBERED: Final = 20_000
_MOST_NEWTON_STEPS: Final = 40


class _Piece:
    """A piece of time under one cycle's demand."""

    def __init__(self, start: float, end: float, span: Span, per_pattern: float, per_unit: float) -> None:
        self.start, self.end, self.span = start, end, span
        pattern, unit = span.pattern, span.unit
        self.spoiled = per_pattern * pattern.spoiled + per_unit * unit.spoiled
        self.sold = per_pattern * pattern.sold + per_unit * unit.sold
        self.held = per_pattern * pattern.held + per_unit * unit.held
        self.need = per_pattern * pattern.demand + per_unit * unit.demand + self.spoiled
        """The stock at the start that would meet the piece's demand."""
        self.need_after = 0.0
        """The stock at the end that would meet all later demand."""

    def stock_after(self, stock: float, production_rate: float) -> float:
        made = production_rate * (self.span.unit.demand + self.span.unit.spoiled)
        return (stock + made - self.need) / (1 + self.span.spoil_ratio)


class ProductionStock:
    def __init__(self, item: Item, spans: Spans, rate: float) -> None:
        self._item, self._spans, self._rate = item, spans, rate
        self._known: dict[float, Span] = {}
        """Pieces, by their end."""
        self._last_inputs, self._last_run = (0.0, 0.0, 0.0, 0.0), Run(0.0)

    def run(self, demand: Demand, crossings: list[float], stock_from: float, stockout_time: float) -> Run:
        """`crossings` are the times at which demand passes the production rate.

        The wait after the stock-out changes nothing here, so the last result often serves again.
        """
        per_pattern, per_unit = demand.as_multiples(self._spans.reference_cycle)
        inputs = per_pattern, per_unit, stock_from, stockout_time
        if inputs != self._last_inputs:
            pieces = self._pieces(demand, crossings, stock_from, stockout_time)
            self._last_run = self._follow(demand, pieces, stock_from, stockout_time)
            self._last_inputs = inputs
        return self._last_run

    def _follow(self, demand: Demand, pieces: list[_Piece], stock_from: float, stockout_time: float) -> Run:
        run = Run(stock_from)
        run.is_estimated = bool(pieces) and pieces[-1].end < stockout_time
        need = INFINITY if run.is_estimated else 0.0
        for piece in reversed(pieces):
            piece.need_after = need
            need = piece.need + need * (1 + piece.span.spoil_ratio)
        overload, opening_stock = self._shortfall(pieces)
        if self._item.shortages is None:
            run.opening_stock = run.stocks[0] = opening_stock
        else:
            run.overload = overload
        run_length = self._produce_and_run_down(run, demand, pieces)
        if run.is_estimated:
            run_length += self._add_endless_run(run, demand, stockout_time)
        self._discount(run, run_length)
        return run

    def _produce_and_run_down(self, run: Run, demand: Demand, pieces: list[_Piece]) -> float:
        """Produce until stock meets all later need, and return for how long."""
        flows, is_running, run_length = run.flows, True, 0.0
        for piece in pieces:
            if is_running:
                run_length += self._run_through(piece, run, demand)
                is_running = run.stop == piece.end and run.stocks[-1] < piece.need_after
            end_stock = run.stocks[-1] if is_running else piece.need_after
            # As if the piece's demand and its end stock were all there from its start. `_run_through` has
            # taken off what is too much for the units that were made on the way.
            flows.spoiled += piece.spoiled + end_stock * piece.span.spoil_ratio
            flows.held += piece.held + end_stock * (1 + piece.span.spoil_ratio) * piece.span.time_held
            flows.delivered += piece.sold
        return run_length

    def _discount(self, run: Run, run_length: float) -> None:
        """What is made is sold, wasted, or loses its value to discounting while it is held."""
        flows, discount_rate = run.flows, self._item.time_value.rate
        made = self._rate * exp(-discount_rate * run.stock_from) * annuity(discount_rate, run_length)
        flows.bought = run.opening_stock + made
        flows.wasted = flows.spoiled = max(flows.spoiled, 0.0)
        flows.held = max(flows.held, 0.0)
        if discount_rate and flows.spoiled:
            flows.wasted = max(flows.bought - flows.delivered - discount_rate * flows.held, 0.0)

    def while_running(self, run: Run, demand: Demand, time: float) -> float:
        """Stock at a time between `run.stock_from` and `run.stop`."""
        index = max(count_at_most(run.times, time) - 1, 0)
        start, stock = run.times[index], run.stocks[index]
        if time <= start:
            return stock
        return self._fresh_piece(demand, start, time).stock_after(stock, self._rate)

    def peak(self, run: Run, demand: Demand, limit: float | None) -> float:
        """Decay or a rise in demand can turn stock down before production stops."""
        if run.peak is not None:
            return run.peak
        at_least, spoiled = max(run.stocks), run.flows.spoiled
        # Without decay, stock turns only where demand passes the production rate, and pieces end there.
        if not spoiled > 0 or run.times[-1] <= run.stock_from:
            return at_least
        if limit is not None and not at_least <= limit * (1 + 1e-6) <= at_least + spoiled:
            return at_least
        # Stock grows no faster than the production rate, so it cannot pass `at_least` before this time.
        too_early = run.stock_from + (at_least - run.stocks[0]) / self._rate
        times = run.times[max(count_at_most(run.times[:-1], too_early) - 1, 0) :]
        middles = [(times[index - 1] + times[index]) / 2 for index in range(1, len(times))]

        def negative_stock(time: float) -> float:
            return -self.while_running(run, demand, time)

        lowest = minimise(FunctionLine(negative_stock, times[0], times[-1]), times + middles)
        run.peak = max(-lowest.objective, at_least)
        return run.peak

    def _pieces(self, demand: Demand, crossings: list[float], start: float, end: float) -> list[_Piece]:
        """They stop short of `end` if the hazard passes `MOST_HAZARD` before it."""
        ends = self._spans.pieces.cuts_after(start, end)
        if not (ends and self._item.lifetime.cumulative_hazard(ends[-1]) > MOST_HAZARD):
            ends.append(end)
        for time in crossings:
            if start < time < ends[-1]:
                ends.insert(count_at_most(ends, time), time)
        per_pattern, per_unit = demand.as_multiples(self._spans.reference_cycle)
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        pieces = []
        for cut in ends:
            if cut > start:
                span = self._known_piece(start, cut)
                pieces.append(_Piece(start, cut, span, per_pattern, per_unit))
                start = cut
        self._spans.effort.spend(5 * len(pieces))
        return pieces

    def _known_piece(self, start: float, end: float) -> Span:
        span = self._known.get(end)
        if span is None or span.start != start:
            span = self._known[end] = self._spans.piece(start, end)
        return span

    def _shortfall(self, pieces: list[_Piece]) -> tuple[float, float]:
        """If production never stopped: its greatest overload, and the opening stock that would cover it."""
        overload, opening_stock = -1.0, 0.0
        stock, stock_if_unsold, survival = 0.0, 0.0, 1.0
        for piece in pieces:
            unit, growth = piece.span.unit, 1 + piece.span.spoil_ratio
            stock = piece.stock_after(stock, self._rate)
            stock_if_unsold = (stock_if_unsold + self._rate * (unit.demand + unit.spoiled)) / growth
            survival /= growth
            if stock_if_unsold > 0:
                overload = max(overload, -stock / stock_if_unsold)
            if stock < -1e-13 * stock_if_unsold:
                opening_stock = max(opening_stock, -stock / survival if survival else INFINITY)
        return overload, opening_stock

    def _run_through(self, piece: _Piece, run: Run, demand: Demand) -> float:
        """Produce until the piece ends or there is enough, and return for how long."""
        stock, length = run.stocks[-1], piece.end - piece.start
        enough = piece.need + piece.need_after * (1 + piece.span.spoil_ratio)
        if piece.stock_after(stock, self._rate) > piece.need_after:
            length = self._time_to_make(piece, max(enough - stock, 0.0) / self._rate)
            piece = self._fresh_piece(demand, piece.start, min(piece.start + length, piece.end))
        run.stop = piece.end
        run.times.append(piece.end)
        run.stocks.append(piece.stock_after(stock, self._rate))
        # Units that are made on the way were not there from the piece's start after all.
        run.flows.spoiled -= self._rate * piece.span.unit.spoiled
        run.flows.held -= self._rate * piece.span.unit.held
        return length

    def _fresh_piece(self, demand: Demand, start: float, end: float) -> _Piece:
        per_pattern, per_unit = demand.as_multiples(self._spans.reference_cycle)
        return _Piece(start, end, self._spans.piece(start, end), per_pattern, per_unit)

    def _time_to_make(self, piece: _Piece, target: float) -> float:
        """Solve ∫ 1/S = `target` by Newton's method, in steps that are exact under a constant hazard."""
        law, longest = self._item.lifetime, piece.end - piece.start
        if not piece.span.spoil_ratio:
            return target
        opening, hazard_rate = law.cumulative_hazard(piece.start), log1p(piece.span.spoil_ratio) / longest
        length, made, hazard = 0.0, 0.0, 0.0
        for _ in range(_MOST_NEWTON_STEPS):
            step = (target - made) * exp(-hazard)
            step = log1p(max(hazard_rate * step, -0.9)) / hazard_rate if hazard_rate else step
            earlier, earlier_hazard = length, hazard
            length = clamp(length + step, 0.0, longest)
            if abs(length - earlier) <= 1e-7 * length:  # The next step would be lost in rounding.
                break
            hazard = law.cumulative_hazard(piece.start + length) - opening
            hazard_rate = (hazard - earlier_hazard) / (length - earlier)
            made = self._spans.fresh_units(piece.start, length, earlier, made)
        return length

    def _add_endless_run(self, run: Run, demand: Demand, end: float) -> float:
        """Past the last piece, whatever is not sold spoils almost at once. Returns for how long."""
        law, discount_rate, start = self._item.lifetime, self._item.time_value.rate, run.stop
        selling = (demand.total(end) - demand.total(start)) / (end - start)
        spoiling = max(self._rate - selling, 0.0)
        hazard_rate = (law.cumulative_hazard(end) - law.cumulative_hazard(start)) / (end - start)
        time = exp(-discount_rate * start) * annuity(discount_rate, end - start)
        run.flows.spoiled += run.stocks[-1] + spoiling * (end - start)
        run.flows.held += time * spoiling / hazard_rate if hazard_rate > 0 else 0.0
        run.flows.delivered += time * selling
        run.stop = end
        return end - start
