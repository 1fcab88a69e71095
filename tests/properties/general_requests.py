"""Random requests for `general`. Rules are drawn near a natural cycle and order, so that they often bind."""

from tests.properties.dice import rounded

LIFETIMES = (
    *("none", "exponential", "weibull", "generalized_pareto"),
    *("lognormal", "gamma", "pareto_mixture", "table"),
)
PATTERNS = ("constant", "constant", "quadratic", "ramp", "power", "table")

CHANCES = {
    "table": 0,
    "shortages": 0.45,
    "lost_sales": 0.55,
    "production": 0,
    "free_price": 0.2,
    "fixed_price": 0.15,
    "per_unit_ordered": 0.12,
    "interest": 0.3,
    "price_breaks": 0.2,
    "rule": 0.2,
    "tie": 0.13,
}
"""How often each feature appears, unless a family of requests says otherwise."""


def general_request(dice, **chances):
    return _Draft(dice, CHANCES | chances).request


class _Draft:
    def __init__(self, dice, chances):
        self.dice, self.chances = dice, chances
        self.cycle, self.rate, self.unit_cost = dice.spread(1, 12), dice.spread(2, 200), dice.spread(0.5, 20)
        self.request = {"demand": self._pattern(), "lifetime": self._lifetime()}
        if self._has("production"):
            self.request["production_rate"] = rounded(self.rate * dice.spread(0.9, 8))
        self._add_costs()
        self._add_price()
        self._add_shortages()
        self._add_rules()
        self._add_ties()
        if not self.request.get("production_rate"):
            self._add_purchasing()

    def _has(self, feature):
        return self.dice.chance(self.chances[feature])

    def _time(self, low, high, digits=3):
        return rounded(self.cycle * self.dice.spread(low, high), digits)

    def _per_time(self, low, high, size=1):
        return rounded(size * self.dice.spread(low, high) / self.cycle)

    def _quantity(self, low, high, digits=2):
        return rounded(self.rate * self._time(low, high), digits)

    def _lifetime(self):
        dice, kind = self.dice, self.dice.choice(LIFETIMES)
        lifetime = {"type": kind}
        if kind == "pareto_mixture" or (kind != "none" and dice.chance(0.5)):
            lifetime["fresh_period"] = self._time(0.1, 2)
        if kind == "exponential":
            lifetime["rate"] = self._per_time(0.01, 1)
        elif kind == "pareto_mixture":
            shapes = {"shape_1": dice.spread(0.3, 5), "shape_2": dice.spread(0.3, 5)}
            lifetime |= {**shapes, "mix_weight": dice.between(0, 1)}
        elif kind == "table":
            ages = sorted({self._time(0.2, 4, 2) for _ in range(dice.randint(1, 5))})
            shares = sorted(
                (dice.pick(1, dice.between(0.1, 1), dice.between(0.7, 1)) for _ in ages), reverse=True
            )
            lifetime |= {"ages": ages, "survival": shares}
        elif kind != "none":
            shapes = {
                "weibull": dice.spread(0.4, 8),
                "generalized_pareto": dice.pareto_shape(),
                "lognormal": dice.spread(0.1, 1.5),
                "gamma": dice.spread(0.4, 6),
            }
            lifetime |= {"scale": self._time(0.8, 12), "shape": shapes[kind]}
        return lifetime

    def _pattern(self):
        dice, rate = self.dice, self.rate
        kind = "table" if self._has("table") else dice.choice(PATTERNS)
        if kind == "table":
            rates = [rounded(rate * dice.spread(0.15, 3), 2) for _ in range(dice.randint(2, 9))]
            if dice.chance(0.25):
                rates[dice.randrange(len(rates))] = 0
            return {"type": kind, "period": self._time(0.2, 1, 1), "rates": rates}
        demand = {"type": kind, "rate": rate}
        if kind == "quadratic":
            demand["trend"] = rounded(rate / self.cycle * dice.between(-0.8, 1))
            demand["curvature"] = rounded(rate / self.cycle**2 * dice.pick(0, dice.between(-0.3, 0.5)))
        elif kind == "ramp":
            form = dice.pick("exponential", "linear")
            growth = dice.between(-0.8, 1.5) / self.cycle * (rate if form == "linear" else 1)
            demand |= {"growth": rounded(growth), "ramp_end": self._time(0.2, 2), "ramp_form": form}
        elif kind == "power":
            demand["index"] = dice.spread(0.35, 5)
        return demand

    def _add_costs(self):
        dice, request = self.dice, self.request
        request["ordering_cost"] = rounded(self.unit_cost * self._quantity(0.02, 0.6))
        request["unit_cost"] = self.unit_cost
        if dice.chance(0.6):
            request["holding_cost"] = self._per_time(0.02, 0.6, self.unit_cost)
        if "holding_cost" not in request or dice.chance(0.2):
            request["holding_rate"] = self._per_time(0.02, 0.6)
        if dice.chance(0.4):
            request["deterioration_cost"] = rounded(self.unit_cost * dice.spread(0.05, 2))
        if self._has("interest"):
            request[dice.pick("discount_rate", "discount_rate", "inflation_rate")] = dice.interest(
                rounded(0.15 / self.cycle)
            )

    def _add_price(self):
        dice, request, demand = self.dice, self.request, self.request["demand"]
        is_free, is_fixed = self._has("free_price"), self._has("fixed_price")
        if is_free or (is_fixed and dice.chance(0.5)):
            if dice.chance(0.5):
                demand["price_slope"] = rounded(self.rate / self.unit_cost / dice.spread(2, 20))
            else:
                demand["price_elasticity"] = dice.pick(dice.spread(0.5, 5), dice.spread(1.3, 3))
                demand["reference_price"] = rounded(self.unit_cost * dice.spread(1.5, 4))
        if is_free:
            if self._has("rule"):
                request["min_price"] = rounded(self.unit_cost * dice.spread(1, 5))
            if self._has("rule") or (demand.get("price_elasticity", 2) < 1.3 and dice.chance(0.8)):
                request["max_price"] = rounded(self.unit_cost * dice.spread(1.5, 8))
            if 1 < demand.get("price_elasticity", 2) < 1.3 and "max_price" not in request:
                # The best price would lie beyond the oracle's grid.
                demand["price_elasticity"] = 1
        elif is_fixed:
            request["price"] = rounded(self.unit_cost * dice.spread(0.9, 4))

    def _add_shortages(self):
        dice, request = self.dice, self.request
        if not self._has("shortages"):
            return
        waiting = {"shortage_cost": self._per_time(0.1, 5, self.unit_cost)}
        if request.get("production_rate") or not self._has("lost_sales"):
            request |= waiting
            return
        losing = {"lost_sale_cost": rounded(self.unit_cost * dice.spread(1.05, 4))}
        fading = {
            "backlog_decay": self._per_time(0.1, 10),
            "backlog_form": dice.pick("exponential", "hyperbolic"),
        }
        some = {"backlog_fraction": dice.between(0.05, 0.95)}
        options = [losing, losing | some, losing | waiting | some, losing | waiting | some | fading]
        options += [losing | waiting | fading] * 2
        if "price" in request or {"price_slope", "price_elasticity"} & set(request["demand"]):
            options += [waiting | fading] * 2
        request |= dice.choice(options)

    def _add_rules(self):
        rules = {
            "shelf_life": self._time(0.3, 2.5, 2),
            "min_order_quantity": self._quantity(0.4, 3),
            "max_order_quantity": self._quantity(0.4, 3),
            "order_multiple": self._quantity(0.01, 1.5, 1),
            "max_stock": self._quantity(0.3, 2.5),
        }
        self.request |= {name: value for name, value in rules.items() if self._has("rule")}

    def _add_ties(self):
        request = self.request
        step = self._time(0.1, 1.2, 1)
        if self._has("tie"):
            request["cycle_multiple"] = step
        if self._has("tie"):
            request["horizon"] = rounded(step * self.dice.pick(6, 12, 30, 52))
        if self._has("tie"):
            request["cycle_length"] = rounded(step * self.dice.randint(1, 4))
        if self._has("tie") and self.dice.chance(0.7):
            pack = request.get("order_multiple")
            quantity = self._quantity(0.4, 2.5)
            request["order_quantity"] = rounded(pack * (quantity // pack + 1), 6) if pack else quantity

    def _add_purchasing(self):
        dice, request = self.dice, self.request
        if self._has("per_unit_ordered"):
            request["demand"]["per_unit_ordered"] = self._per_time(0.01, 0.4)
        if dice.chance(0.4):
            request["lead_time"] = self._time(0.05, 4)
        if self._has("price_breaks"):
            cost, request["price_breaks"] = self.unit_cost, []
            for quantity in sorted({self._quantity(0.4, 5) for _ in range(dice.randint(1, 3))}):
                cost = rounded(cost * dice.between(0.7, 0.98))
                request["price_breaks"].append({"quantity": quantity, "unit_cost": cost})
            request["price_break_form"] = dice.pick("all_units", "all_units", "incremental")
