"""Run one policy as a buyer would, and see what it costs and whether its schedule holds together."""

import math

import numpy as np
from scipy.optimize import brentq

from tests.oracle.problem import Flows, Policy, annuity
from tests.oracle.rules import SLACK, rule_checks
from tests.oracle.trajectory import Trajectory


def _shortage_phase(problem, policy):
    producing = (policy.restart, policy.cycle)
    return Trajectory(
        problem, policy, policy.stockout, policy.cycle, 0, producing, shortage=True, backlogs=True
    )


def _stock_phase(problem, policy, stock):
    backlogs = bool(problem.allows_shortages and policy.stop)
    return Trajectory(problem, policy, 0, policy.stockout, stock, (0, policy.stop), backlogs=backlogs)


class Run:
    """One cycle under a policy."""

    def __init__(self, problem, policy):
        self.problem, self.policy = problem, policy
        self.short = _shortage_phase(problem, policy)
        self.backlog = -self.short.final["stock"]
        self.arrival = policy.opening if problem.production_rate else policy.quantity - self.backlog
        self.stocked = _stock_phase(problem, policy, self.arrival)
        self.leftover = self.stocked.final["stock"]
        self.flows = self._flows()
        self.costs = problem.costs(policy, self.flows)
        self.revenue = problem.revenue(policy, self.flows)
        self.net_cost = problem.net_cost(policy, self.flows)
        self.turnover = sum(self.costs.values()) + self.revenue

    def __str__(self):
        decisions = ", ".join(f"{name} {getattr(self.policy, name):.9g}" for name in Policy._fields[:4])
        return f"{self.objective:.12g} at ({decisions})"

    def _total(self, state):
        return self.stocked.final[state] + self.short.final[state]

    def _flows(self):
        problem, policy, rho = self.problem, self.policy, self.problem.rho
        if problem.production_rate:
            second_run = math.exp(-rho * policy.restart) * annuity(rho, policy.cycle - policy.restart)
            bought = self.arrival + problem.production_rate * (annuity(rho, policy.stop) + second_run)
            # By parts: a sale that is paid on delivery loses the interest on its wait.
            delivered = self._total("pv_demand") - rho * self._total("waited")
        else:
            filled = self.backlog * math.exp(-rho * policy.cycle)
            bought = self.arrival + filled
            delivered = self.stocked.final["pv_demand"] + filled
        return Flows(
            bought=bought,
            held=self.stocked.final["held"],
            wasted=self._total("pv_spoiled") + self.leftover * math.exp(-rho * policy.stockout),
            waited=self._total("waited"),
            lost=self._total("pv_lost"),
            delivered=delivered,
            peak=self.stocked.highest(),
            need=policy.quantity - self._surplus(),
        )

    def _surplus(self):
        """The leftover in units as bought; 0 where it is within the solver's error."""
        if abs(self.leftover) <= SLACK * self.stocked.final["demand"]:
            return 0
        return self.leftover / max(self.problem.survival(self.policy.stockout), 1e-300)

    @property
    def objective(self):
        return -self.net_cost if self.problem.is_priced else self.net_cost

    @property
    def gain(self):
        """Over losing every sale of this same cycle; with a free price, over earning nothing."""
        problem = self.problem
        if not problem.can_decline:
            return math.inf
        if problem.price_is_free:
            return -self.net_cost
        all_lost = problem.lost_sale_cost * self._total("pv_demand")
        return problem.weight(self.policy.cycle) * all_lost - self.net_cost

    @property
    def rounding(self):
        """The money that the solver's own error is worth, which shows when an optimum costs nothing."""
        problem, cycle = self.problem, self.policy.cycle
        per_unit = problem.deterioration_cost + cycle * (problem.holding_cost + problem.shortage_cost)
        return 1e-11 * problem.weight(cycle) * self._total("demand") * per_unit

    @property
    def units(self):
        sold = self._total("demand") - self._total("lost")
        units = {
            "demand": self._total("demand"),
            "sold": sold,
            "spoiled": self._total("spoiled"),
            "discarded": self.leftover,
            "backlogged": self.backlog,
            "lost": self._total("lost"),
        }
        if self.problem.production_rate:
            units["backlogged"] = self.short.final["demand"] + self.stocked.demand_while_short()
            units["opening_stock"] = self.arrival
        return units

    def stock_at(self, t):
        return self.stocked.at(t) if t <= self.policy.stockout else self.short.at(t)

    def broken_rules(self):
        checks = rule_checks(self.problem, self.policy, self.flows)
        if self.problem.production_rate:
            checks |= self._schedule_checks()
        return [name for name, holds in checks.items() if not holds]

    def _schedule_checks(self):
        problem, (cycle, stockout, _, quantity, stop, restart, opening) = self.problem, self.policy
        little, instant = 10 * SLACK * quantity, SLACK * cycle
        made = problem.production_rate * (stop + cycle - restart)
        checks = {
            "times are in order": np.all(np.diff([0, stop, stockout, restart, cycle]) >= -instant),
            "the quantity is what is made": abs(made + opening - quantity) <= little,
            "production covers demand": self._total("demand") <= problem.production_rate * cycle + little,
            "the backlog is cleared at the end": abs(self.backlog) <= little,
            "the backlog is not cleared early": self.short.highest() <= little,
        }
        if problem.allows_shortages:
            return checks | {"there is no opening stock": opening == 0}
        at_stop = self.stocked.at(stop)
        lowest = -self.stocked.highest(lambda t, stock: -np.where(t <= stop, stock, at_stop))
        return checks | {"the opening stock is just enough": abs(lowest) <= little}


def need_of(problem, policy):
    """The order that just lasts until the stock-out, when demand is that of `policy.quantity`."""
    if problem.production_rate:
        return schedule(problem, *policy[:3]).quantity
    deficit = _stock_phase(problem, policy, 0).final["stock"]
    return -deficit / problem.survival(policy.stockout) - _shortage_phase(problem, policy).final["stock"]


def schedule(problem, cycle, stockout, price):
    """The whole policy, with no surplus, that follows from these three decisions."""
    policy = Policy(cycle, stockout, price, 0)
    if problem.production_rate:
        return _production_schedule(problem, policy)
    need = need_of(problem, policy)
    if problem.per_unit_ordered:
        gain = need_of(problem, policy._replace(quantity=need)) / need - 1
        need /= 1 - gain
    return policy._replace(quantity=need)


def _production_schedule(problem, policy):
    survival, rate, stockout = problem.survival, problem.production_rate, policy.stockout
    running = _stock_phase(problem, policy._replace(stop=stockout), 0)
    idle = _stock_phase(problem, policy, 0)
    opening = 0
    if not problem.allows_shortages:
        opening = max(running.highest(lambda t, stock: -stock / survival(t)), 0)
    lot = -idle.final["stock"] / survival(stockout)

    def excess(t):
        """Stock at t, with production still on, beyond what lasts until the stock-out."""
        return running.at(t) - idle.at(t) + (opening - lot) * survival(t)

    stop = stockout
    if excess(0) < 0 < excess(stockout):
        stop = brentq(excess, 0, stockout, xtol=1e-14 * stockout)
    second_run = _shortage_phase(problem, policy).final["demand"]
    return policy._replace(
        quantity=opening + rate * stop + second_run,
        stop=stop,
        restart=policy.cycle - second_run / rate,
        opening=opening,
    )
