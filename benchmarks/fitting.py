"""Fitting 100,000 simulated spoilage records, beside SciPy's fit of one law."""

import json
from functools import partial
from math import isclose

import numpy as np
from scipy import stats

from benchmarks.measuring import Wire, print_table, scaled, seconds
from tests.support.server import serve

_RECORDS = 100_000


def fitting(scale: float) -> None:
    rng, size = np.random.default_rng(0), scaled(_RECORDS, scale)
    lives, sold_at = 20 * rng.weibull(2.0, size), rng.uniform(1, 40, size)
    ages, spoiled = np.minimum(lives, sold_at), lives < sold_at
    records = [
        {"age": age, "spoiled": gone} for age, gone in zip(ages.tolist(), spoiled.tolist(), strict=True)
    ]
    shapes: list[float] = []

    def with_scipy() -> None:
        shapes.append(stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~spoiled), floc=0)[0])

    baseline, rows = seconds(with_scipy), []
    with serve() as server:
        for name, types in (("Weibull", ["weibull"]), ("All six", [])):
            body, answers = json.dumps({"observations": records, "types": types}).encode(), []
            send = partial(Wire(server.port).call, "/v1/fit/lifetime", body)
            send()
            elapsed = seconds(lambda send=send, answers=answers: answers.append(send()))
            best = json.loads(answers[0])["fits"][0]["lifetime"]
            if not isclose(best["shape"], shapes[0], rel_tol=1e-4):
                raise RuntimeError(f"SciPy found the shape {shapes[0]}, and the service {best}")
            rows.append([name, f"{elapsed:.2f}", f"{elapsed / baseline:.1f}"])
    header = ["Laws", "Over HTTP, s", "Times SciPy's Weibull fit in process"]
    print_table(f"{size:,} records, all of different ages", header, rows)
