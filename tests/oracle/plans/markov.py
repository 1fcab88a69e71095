"""Small items under random demand, solved exactly: the least long-run cost, and the cost of a planner.

Costs are per day, less `unit_cost` × mean demand. A request has no `today`, stock or dates, and no decay.

A state is a row of whole numbers, seen in the morning: the weekday, the backlog, and the quantity that
arrived or will arrive on each day from the oldest still on sale to the furthest on order. Stock that never
expires is all kept in today's column.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from tests.oracle.plans.day import costs_of_day, costs_of_order, play_day
from tests.oracle.plans.item import Item

MONDAY = "2027-03-01"
WEEKDAY, BACKLOG = 0, 1
MOST_STATES = 400_000
# A backlog has no bound, so the chain forgets any beyond this many days of mean demand, plus a margin.
MOST_BACKLOG_DAYS, BACKLOG_MARGIN = 14, 30


class TooManyStatesError(Exception):
    pass


class Chain:
    def __init__(self, request):
        self.request = request
        self.item = item = Item(request | {"today": MONDAY})
        if item.decays or item.backlog_fraction not in (0, 1) or item.max_stock < math.inf:
            raise NotImplementedError("States are whole units, and max_stock is not judged.")
        is_weekly = {"order_days", "delivery_days", "lead_time_in_working_days"} & set(request)
        self.period = 7 if is_weekly or np.ptp(item.demand.factors) else 1
        ordering_days = [day for day in range(self.period) if item.can_order(day)]
        self.lead_times = {day: item.schedule.arrival(day) - day for day in ordering_days}
        self.expires = item.shelf_life < math.inf
        oldest_age = item.shelf_life - item.min_remaining_life - 1 if self.expires else 0
        self.today_column = 2 + oldest_age
        self.width = self.today_column + max(self.lead_times.values()) + 1
        self.most_backlog = math.ceil(MOST_BACKLOG_DAYS * item.demand.rate) + BACKLOG_MARGIN
        self.demands = [self.demand_outcomes(day) for day in range(self.period)]

    def demand_outcomes(self, day):
        """Arrays of a day's demand, of the part that picks the freshest, and of the chance of both."""
        chances = self.item.demand.probabilities(day)
        demand, freshest = np.tril_indices(len(chances))
        chance = chances[demand] * stats.binom.pmf(freshest, demand, self.item.freshest_first_share)
        likely = chance > 1e-14
        return demand[likely], freshest[likely], chance[likely]

    def with_orders(self, states, quantities):
        ordered = states.copy()
        for day, lead_time in self.lead_times.items():
            rows = states[:, WEEKDAY] == day
            ordered[rows, self.today_column + lead_time] += quantities[rows]
        return ordered

    def play(self, day, ordered):
        """For rows of one weekday: each one's expected cost, and its next state under each demand."""
        item, today = self.item, self.today_column
        demand, freshest, chance = self.demands[day]
        lots = [item.delivery(ordered[:, [column]], day + column - today) for column in range(2, today + 1)]
        lots, backlog, units = play_day(item, day, lots, ordered[:, [BACKLOG]], demand, freshest)
        following = np.zeros((len(ordered), len(chance), self.width), np.int16)
        following[..., WEEKDAY] = (day + 1) % self.period
        following[..., BACKLOG] = np.minimum(backlog, self.most_backlog)
        following[..., today:-1] = ordered[:, None, today + 1 :]
        for lot in lots:
            column = today + lot.received - (day + 1) if self.expires else today
            following[..., column] += lot.quantity.astype(np.int16)
        return sum(costs_of_day(item, units).values()) @ chance, following, chance

    def request_at(self, state):
        day, backlog, *quantities = state.tolist()
        request = self.request | {"today": self.item.schedule.date(day), "plan_days": 1}
        lots, open_orders = [], []
        for arrival, quantity in enumerate(quantities, day + 2 - self.today_column):
            if quantity and arrival < day:
                expiry = self.item.schedule.date(arrival + self.item.shelf_life - 1)
                lots.append({"quantity": quantity, "expiry_date": expiry})
            elif quantity and arrival == day and not self.expires:
                request["on_hand"] = quantity
            elif quantity:
                open_orders.append({"quantity": quantity, "arrival_date": self.item.schedule.date(arrival)})
        stock = {"lots": lots, "open_orders": open_orders, "backlog": backlog}
        return request | {field: value for field, value in stock.items() if value}


class Graph(NamedTuple):
    """Each choice is an order in a state. A state's choices are adjacent, smallest first."""

    states: np.ndarray
    first_choice: np.ndarray
    quantity: np.ndarray
    cost: np.ndarray
    transitions: sparse.csr_array


def keys_of(rows):
    """A 64-bit hash of each row. Among a million rows, the chance of a clash is under 1e-7."""
    weights = np.random.default_rng(0).integers(2**62, size=rows.shape[-1]) * 2 + 1
    return rows @ weights


def explore(chain, choose, most_states):
    """All that can be reached from an empty shelf. `choose` gives a list of quantities for each state."""
    frontier = np.zeros((1, chain.width), np.int16)
    number_of = {0: 0}
    states, counts, quantities, costs, blocks = [], [], [], [], []
    while len(frontier):
        choices = choose(frontier)
        count = [len(each) for each in choices]
        quantity = np.concatenate(choices).astype(np.int16)
        ordered = chain.with_orders(np.repeat(frontier, count, axis=0), quantity)
        cost = sum(costs_of_order(chain.item, quantity.astype(float)).values())
        found = []
        for rows in slices_of_one_weekday(chain, ordered):
            day_cost, following, chance = chain.play(int(ordered[rows.start, WEEKDAY]), ordered[rows])
            cost[rows] += day_cost
            following = following.reshape(-1, chain.width)
            keys, first, inverse = np.unique(keys_of(following), return_index=True, return_inverse=True)
            known = len(number_of)
            numbers = np.array([number_of.setdefault(key, len(number_of)) for key in keys.tolist()])
            found.append(following[first[numbers >= known]])
            if len(number_of) > most_states:
                raise TooManyStatesError(f"Over {most_states} states.")
            size = len(day_cost)
            places = (np.repeat(np.arange(size), len(chance)), numbers[inverse])
            blocks.append(sparse.csr_array((np.tile(chance, size), places), (size, most_states)))
        states.append(frontier)
        counts += count
        quantities.append(quantity)
        costs.append(cost)
        frontier = np.concatenate(found)
    transitions = sparse.vstack(blocks, format="csr")[:, : len(number_of)]
    first_choice = np.cumsum([0, *counts[:-1]])
    return Graph(np.vstack(states), first_choice, np.hstack(quantities), np.hstack(costs), transitions)


def slices_of_one_weekday(chain, ordered):
    """A frontier is all of one weekday, as each step is one day. Slices keep its arrays small."""
    size = max(1, 200_000 // len(chain.demands[ordered[0, WEEKDAY]][0]))
    return [slice(start, start + size) for start in range(0, len(ordered), size)]


def value_iteration(graph):
    """The least mean cost a day, and each choice's relative value.

    Each step goes only part of the way, which damps the weekly cycle and leaves the mean cost as it is.
    """
    values = np.zeros(len(graph.states))
    for _ in range(200_000):
        choice_values = graph.cost + graph.transitions @ values
        gains = np.minimum.reduceat(choice_values, graph.first_choice) - values
        if np.ptp(gains) < 1e-9 * max(1, gains.max()):
            return gains.mean(), choice_values
        values += 0.7 * (gains - gains[0])
    raise AssertionError("Value iteration did not settle.")


def mean_cost_from_empty_shelf(graph):
    """With one choice in each state. It follows the chances forward, so a chain may have several ends."""
    chances = np.zeros(len(graph.states))
    chances[0] = 1
    forward = graph.transitions.T.tocsr()
    for _ in range(200_000):
        change = forward @ chances - chances
        if np.abs(change).sum() < 1e-11:
            return chances @ graph.cost / chances.sum()
        chances += 0.7 * change
    raise AssertionError("The chain did not settle.")


def every_order(chain, most_position):
    """Every allowed order that leaves stock, with that on order and less the backlog, within a bound."""
    item = chain.item
    sizes = range(item.order_multiple, item.max_order + 1, item.order_multiple)
    sizes = [size for size in sizes if size >= item.min_order]

    def choose(states):
        rooms = most_position - states[:, 2:].sum(axis=1) + states[:, BACKLOG]
        if states[0, WEEKDAY] not in chain.lead_times:
            return [[0]] * len(states)
        return [[0, *(size for size in sizes if size <= room)] for room in rooms.tolist()]

    return choose


def solve(request, most_states):
    chain = Chain(request)
    item = chain.item
    most_position = math.inf
    if not chain.expires:
        # Nothing else bounds the stock. This is twice the largest order, and a very busy fortnight.
        fortnight = 14 * item.demand.rate
        spread = math.sqrt(fortnight * max(item.demand.variance_per_unit, 1))
        most_position = 2 * item.max_order + fortnight + 6 * spread
    graph = explore(chain, every_order(chain, most_position), most_states)
    return chain, graph, *value_iteration(graph)


def least_cost(request, most_states=MOST_STATES):
    """The request needs a whole `order_multiple` and `max_order_quantity`."""
    chain, _, cost, _ = solve(request, most_states)
    return float(cost - chain.item.unit_cost * chain.item.demand.rate)


def optimal_planner(request):
    """A planner that gives the best `order_today` to the requests that `exact_cost` makes for this item."""
    chain, graph, _, choice_values = solve(request, MOST_STATES)
    by_state = zip(
        *(np.split(a, graph.first_choice[1:]) for a in (graph.quantity, choice_values)), strict=True
    )
    best = {
        repr(chain.request_at(state)): int(quantities[values.argmin()])
        for state, (quantities, values) in zip(graph.states, by_state, strict=True)
    }
    return lambda requests: [{"order_today": best[repr(each)]} for each in requests]


def exact_cost(request, planner, most_states=50_000):
    """The long-run cost of following `order_today`, with a call for each day that reaches new states.

    The planner is not asked on days when no order is placed.
    """
    chain = Chain(request)

    def choose(states):
        if states[0, WEEKDAY] not in chain.lead_times:
            return [[0]] * len(states)
        requests = [chain.request_at(state) for state in states]
        quantities = [answer["order_today"] for answer in planner(requests)]
        for asked, quantity in zip(requests, quantities, strict=True):
            assert quantity == int(quantity) >= 0, (quantity, asked)
            assert not (quantity and chain.item.broken_quantity_rules(quantity)), (quantity, asked)
        return [[quantity] for quantity in quantities]

    cost = mean_cost_from_empty_shelf(explore(chain, choose, most_states))
    return float(cost - chain.item.unit_cost * chain.item.demand.rate)
