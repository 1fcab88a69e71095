"""A node's candidate. Where the usual nesting of lines can hide a basin, a second search nests them anew."""

from typing import Final

from freshlot.cycle.search.node import Candidate, Node
from freshlot.cycle.search.ranges import price_range
from freshlot.cycle.search.relaxation import Relaxation
from freshlot.cycle.search.scales import typical_cycle, typical_price, typical_rate
from freshlot.cycle.search.scans import Scans
from freshlot.numerics.floats import INFINITY, clamp
from freshlot.numerics.line import Line, Point, worst
from freshlot.numerics.minimum import TIE, minimise

_NEAR_MISS: Final = 1e-6
_FAR_FROM_TYPICAL: Final = 8.0
_MULTIPLES_OF_TYPICAL_PRICE: Final = [0.7, 1.0, 1.3, 1.7, 2.2, 3.0, 4.5, 7.0, 12.0, 25.0]
_SHARES_FROM_COST_TO_CHOKE_PRICE: Final = [0.1, 0.3, 0.45, 0.55, 0.65, 0.75, 0.85, 0.93, 0.98]


def candidate_of(node: Node, relaxation: Relaxation) -> Candidate | None:
    """None if the node holds no feasible policy."""
    if node.is_empty():
        return None
    best = relaxation.best_stockout(node)
    best = _by_length(node, relaxation, best)
    best = _by_price(node, relaxation, best)
    if best.is_feasible:
        return Candidate(node, best.detail, best.objective)
    relaxation.had_near_miss |= worst(best.violations) < _NEAR_MISS
    return None


def _by_length(node: Node, relaxation: Relaxation, best: Point) -> Point:
    """Each step in demand, on which the cycle may end, has a basin of its own in the stock-out time.

    And under a pattern a longer wait need not mean a larger order, so a limit on it may be met twice.
    Neither can happen within a cycle of known length.
    """
    if not (node.may_run_short and node.shortest < node.longest and relaxation.scans.wait_can_mislead(node)):
        return best
    likeliest = best.detail.cycle_length if best.is_feasible else node.typical_cycle
    second = minimise(_LengthLine(relaxation, node), relaxation.scans.lengths_with_shortages(node, likeliest))
    return _better(best, second)


def _by_price(node: Node, relaxation: Relaxation, best: Point) -> Point:
    """A free price can sell next to nothing at next to no loss, which can hide the basin that pays."""
    item, unit_cost = relaxation.item, node.terms.unit_cost
    if not (
        item.price_is_free and relaxation.scans.is_plain_purchase and _is_in_doubt(node, relaxation, best)
    ):
        return best
    lowest, highest = price_range(item)
    if item.response.price_elasticity:
        prices = [typical_price(item) * multiple for multiple in _MULTIPLES_OF_TYPICAL_PRICE]
    elif not item.pattern.is_steady:
        return best  # The choke price then depends on the cycle.
    else:
        choke_price = relaxation.supply.schedule(0.0, node.typical_cycle).choke_price(node.terms)
        if not unit_cost < choke_price < INFINITY:
            return best
        prices = [unit_cost + share * (choke_price - unit_cost) for share in _SHARES_FROM_COST_TO_CHOKE_PRICE]
        highest = min(highest, choke_price)
    lowest = min(max(lowest, 1e-9 * prices[0]), highest)
    second = minimise(_FixedPriceLine(relaxation, node, lowest, highest, prices[0]), prices)
    return _better(best, second)


def _better(first: Point, second: Point) -> Point:
    margin = TIE * abs(first.objective) if first.objective < INFINITY else 0.0
    return second if second.objective < first.objective - margin else first


def _is_in_doubt(node: Node, relaxation: Relaxation, best: Point) -> bool:
    if not best.is_feasible or node.terms.full_order is not None or relaxation.goal is not None:
        return False
    if best.objective >= 0 or best.detail.cycle_length > _FAR_FROM_TYPICAL * node.typical_cycle:
        return True
    # A limit on the order moves the price. Only a pattern's scan is dense enough to follow that.
    return node.may_run_short and node.limits_size() and relaxation.item.pattern.is_steady


class _LengthLine(Line):
    def __init__(self, relaxation: Relaxation, node: Node) -> None:
        shortest = clamp(node.earliest_stockout, node.shortest, node.longest)
        super().__init__(shortest, node.longest, node.typical_cycle, 0.0)
        self._relaxation, self._node = relaxation, node

    def evaluate(self, x: float) -> Point:
        return self._relaxation.best_stockout(self._node.with_cycles(x, x))


class _FixedPriceLine(Line):
    def __init__(self, relaxation: Relaxation, node: Node, low: float, high: float, typical: float) -> None:
        super().__init__(low, high, typical, 0.0)
        self.is_reversed = True  # A higher price makes for a smaller order.
        self._supply, self._node = relaxation.supply, node

    def evaluate(self, x: float) -> Point:
        item, node = self._supply.item.with_rule("price", x), self._node.copy()
        node.typical_cycle = typical_cycle(item, node, typical_rate(item))
        return Relaxation(self._supply, Scans(item, thorough=False), None).best_stockout(node)
