"""A mixed-integer programme, written a variable and a constraint at a time, and solved by HiGHS."""

import math

from scipy import optimize, sparse


class SearchTooLongError(Exception):
    """HiGHS did not prove an optimum within the nodes allowed."""


class Programme:
    """Variables are numbered and not negative. A sum is a list of (coefficient, variable)."""

    def __init__(self):
        self.costs, self.uppers, self.is_whole = [], [], []
        self.entries, self.row_lowers, self.row_uppers = [], [], []

    def variable(self, cost=0, upper=math.inf, whole=False):
        self.costs.append(cost)
        self.uppers.append(upper)
        self.is_whole.append(whole)
        return len(self.costs) - 1

    def switch(self, cost=0):
        return self.variable(cost, upper=1, whole=True)

    def require(self, terms, lower=-math.inf, upper=math.inf):
        self.entries += [(coefficient, len(self.row_lowers), variable) for coefficient, variable in terms]
        self.row_lowers.append(lower)
        self.row_uppers.append(upper)

    def equate(self, terms, value=0):
        self.require(terms, value, value)

    def forbid_both(self, first, most_first, second, most_second):
        """At most one of two lists of variables has a positive sum. Each sum has a known bound."""
        first_is_positive = self.switch()
        self.require([*ones(first), (-most_first, first_is_positive)], upper=0)
        self.require([*ones(second), (most_second, first_is_positive)], upper=most_second)

    def solve(self, most_nodes):
        """The least cost and each variable's value."""
        coefficients, rows, columns = zip(*self.entries, strict=True)
        matrix = sparse.csr_array((coefficients, (rows, columns)), (len(self.row_lowers), len(self.costs)))
        result = optimize.milp(
            self.costs,
            integrality=self.is_whole,
            bounds=optimize.Bounds(0, self.uppers),
            constraints=optimize.LinearConstraint(matrix, self.row_lowers, self.row_uppers),
            options={"mip_rel_gap": 1e-9, "node_limit": most_nodes},
        )
        if not result.success and (result.mip_node_count or 0) >= most_nodes:
            raise SearchTooLongError(f"Over {most_nodes} nodes.")
        assert result.success, result.message
        return result.fun, result.x


def ones(variables):
    return [(1, variable) for variable in variables]
