"""Which property runs on which families, and on how many seeds."""

import json
from collections.abc import Callable
from typing import NamedTuple

from tests.properties import properties
from tests.properties.families import FAMILIES, GENERAL_FAMILIES, requests_of
from tests.properties.paper_requests import PAPER_REQUESTS
from tests.properties.product import is_error, outcomes


class Trial(NamedTuple):
    check: Callable
    family: str
    seeds: range

    def __str__(self):
        return f"{self.check.__name__}-{self.family}"

    def further(self, times):
        """The same trial on `times` as many seeds, all of them new."""
        return self._replace(seeds=range(self.seeds.stop, self.seeds.stop + times * len(self.seeds)))

    def failures(self):
        model, requests = requests_of(self.family, self.seeds)
        answers = outcomes(model, requests, properties.CURVE_POINTS)
        if all(map(is_error, answers)):
            yield "No request has a solution, so the trial shows nothing."
        for seed, request, answer in zip(self.seeds, requests, answers, strict=True):
            try:
                self.check(model, request, answer)
            except AssertionError as failure:
                yield f"Seed {seed}: {failure}\n{model} {json.dumps(request)}"


TRIALS = [
    Trial(check, family, range(count))
    for check, families, count in [
        (properties.answer_is_legal_and_true, PAPER_REQUESTS, 30),
        (properties.answer_is_legal_and_true, GENERAL_FAMILIES, 12),
        (properties.brute_force_agrees, FAMILIES.keys() - {"deliveries", "interest"}, 5),
        (properties.brute_force_agrees, ["interest"], 10),
        (properties.brute_force_agrees, ["deliveries"], 60),
        (properties.time_unit_does_not_matter, FAMILIES, 4),
        (properties.batch_equals_alone, FAMILIES, 6),
        (properties.a_limit_never_helps, GENERAL_FAMILIES.keys() - {"no-rules", "interest"}, 4),
        (properties.fixing_the_optimum_changes_nothing, GENERAL_FAMILIES, 4),
        (properties.general_gives_the_same_policy, PAPER_REQUESTS, 12),
    ]
    for family in sorted(families)
]
