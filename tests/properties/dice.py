"""Random numbers that read well in a failure message."""

import math
from random import Random


def rounded(value, digits=3):
    return float(f"{value:.{digits}g}")


class Dice(Random):
    def chance(self, probability):
        return self.random() < probability

    def pick(self, *options):
        return self.choice(options)

    def between(self, low, high):
        return rounded(self.uniform(low, high))

    def spread(self, low, high):
        """Evenly on a log scale."""
        return rounded(math.exp(self.uniform(math.log(low), math.log(high))))

    def pareto_shape(self):
        return self.pick(0, 1e-9, 1, -1, self.between(0.05, 0.6), self.between(-1.5, 1.5))

    def interest(self, most):
        """A rate that may be nothing, next to nothing, or negative."""
        return self.pick(0, 1e-10, -self.spread(most / 30, most / 3), self.spread(most / 30, most), most / 4)
