"""Follow a policy along many paths of demand."""

from freshlot.plans.item import WEEK, Item
from freshlot.plans.penalties import Penalties
from freshlot.plans.shelf import Shelf
from freshlot.plans.uncertain.occasions import Occasions
from freshlot.plans.uncertain.policy import Policy


class Window:
    """The days that count, and on how many paths.

    Each path's days are put back by a little more, up to `stagger`, so that the count does not always end
    at the same point between two orders.
    """

    def __init__(self, paths: int, start: int, end: int, stagger: int) -> None:
        self.paths, self.start, self.end, self.stagger = paths, start, end, stagger
        self.days = end + stagger
        """No path is longer."""

    def counted(self, path: int) -> tuple[int, int]:
        """The path's first counted day, and the day after its last. A count from today is not put back."""
        delay = path * self.stagger // self.paths
        return self.start + delay if self.start else 0, self.end + delay


class LossFunction:
    """E max(demand − stock, 0) for one day, from its values at evenly spaced stocks."""

    def __init__(self, lowest_demand: float, step: float, losses: list[float]) -> None:
        self._lowest, self._step, self._losses = lowest_demand, step, losses
        self._highest = lowest_demand + step * (len(losses) - 1)
        self.mean_demand = lowest_demand + losses[0]

    def at(self, stock: float) -> float:
        if stock >= self._highest:
            return 0.0
        if stock <= self._lowest:
            return self.mean_demand - max(stock, 0.0)
        place = (stock - self._lowest) / self._step
        below = min(int(place), len(self._losses) - 2)
        return self._losses[below] + (place - below) * (self._losses[below + 1] - self._losses[below])


class Paths:
    def __init__(
        self,
        window: Window,
        demand: list[list[float]],
        freshest: list[list[float]],
        losses: list[LossFunction],
    ) -> None:
        self.window = window
        self.demand, self.freshest = demand, freshest
        """By path and day. `freshest` is the part of the demand that picks the latest expiry."""
        self.losses = losses
        """By day."""


class Score:
    """Totals over a window."""

    def __init__(self) -> None:
        self.cost = 0.0
        self.demand = 0.0
        """Like `unmet`, only on days that some order could reach."""
        self.unmet = 0.0

    def fill_rate(self) -> float:
        return 1 - self.unmet / self.demand if self.demand else 1.0


class Extremes:
    """The most that a policy was seen to order, stock and keep waiting, and the oldest stock that it held."""

    def __init__(self) -> None:
        self.order = 0.0
        self.stock = 0.0
        self.backlog = 0.0
        self.age = 0

    def include(self, other: "Extremes") -> None:
        self.order, self.stock = max(self.order, other.order), max(self.stock, other.stock)
        self.backlog, self.age = max(self.backlog, other.backlog), max(self.age, other.age)


class Simulator:
    """A day is charged the shortage that its morning stock leads one to expect, and not the one that it had.

    The mean is the same, but a rare stock-out then shows in far fewer days.
    """

    def __init__(self, item: Item, occasions: Occasions) -> None:
        self._item, self._occasions = item, occasions
        self._shelf, self._empty = Shelf(item), Shelf(item)

    def long_run(self, policy: Policy, penalties: Penalties, paths: Paths) -> Score:
        """From an empty shelf. The paths open on different weekdays, as a cycle may keep to its first one."""
        score, shelf, window = Score(), self._shelf, paths.window
        occasions, is_reachable = self._occasions.until(window.days), self._occasions.reachable(window.days)
        for path in range(window.paths):
            demand, freshest, expected_unmet = paths.demand[path], paths.freshest[path], 0.0
            start, end = window.counted(path)
            shelf.become(self._empty)
            for day in range(path % WEEK if start and window.stagger else 0, end):
                if day == start:
                    shelf.clear_totals()
                policy.place_order(shelf, occasions[day])
                shelf.play(day, demand[day], freshest[day])
                if day >= start:
                    loss = paths.losses[day]
                    unmet = loss.at(shelf.offered)
                    expected_unmet += unmet
                    if is_reachable[day]:
                        score.demand += loss.mean_demand
                        score.unmet += unmet
            score.cost += penalties.of(shelf) + penalties.shortage * (expected_unmet - shelf.unmet)
        return score

    def cost_after(
        self, opening: Shelf, quantity: float, policy: Policy, penalties: Penalties, paths: Paths
    ) -> float:
        """The mean cost of ordering this much today, and following the policy from tomorrow."""
        shelf, window, total = self._shelf, paths.window, 0.0
        occasions, ordered = self._occasions.until(window.days), opening.copy()
        today = occasions[0]
        if quantity and today is not None:
            ordered.order(today.like, quantity)
        for path in range(window.paths):
            demand, freshest, expected_unmet = paths.demand[path], paths.freshest[path], 0.0
            _, end = window.counted(path)
            shelf.become(ordered)
            for day in range(end):
                occasion = occasions[day]
                if day and occasion is not None and occasion.arrival < end:
                    policy.place_order(shelf, occasion)
                shelf.play(day, demand[day], freshest[day])
                expected_unmet += paths.losses[day].at(shelf.offered)
            total += penalties.of(shelf) + penalties.shortage * (expected_unmet - shelf.unmet)
        return total / window.paths

    def extremes(self, policy: Policy, paths: Paths) -> Extremes:
        """From an empty shelf."""
        seen, shelf, window = Extremes(), self._shelf, paths.window
        occasions = self._occasions.until(window.end)
        for path in range(window.paths):
            demand, freshest = paths.demand[path], paths.freshest[path]
            shelf.become(self._empty)
            for day in range(window.end):
                seen.order = max(seen.order, policy.place_order(shelf, occasions[day]))
                if shelf.count:
                    seen.age = max(seen.age, day + 1 - shelf.lots[0].received)
                shelf.play(day, demand[day], freshest[day])
                seen.stock = max(seen.stock, shelf.offered)
                seen.backlog = max(seen.backlog, shelf.backlog)
        return seen

    def stock_on_arrival(self, opening: Shelf, arrival: int, paths: Paths) -> float:
        """The mean stock on that morning, after any backlog is served, with no new order."""
        shelf, total = self._shelf, 0.0
        for path in range(paths.window.paths):
            shelf.become(opening)
            for day in range(arrival):
                shelf.play(day, paths.demand[path][day], paths.freshest[path][day])
            total += shelf.on_hand(arrival) - shelf.backlog
        return total / paths.window.paths
