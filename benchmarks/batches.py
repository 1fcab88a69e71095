"""Catalogues over HTTP, beside their baselines."""

import json
from functools import partial
from math import isclose

from benchmarks.analyst import SCRIPTS
from benchmarks.catalogues import NAMES, Item, batch_body, catalogue
from benchmarks.measuring import (
    MemoryGauge,
    Wire,
    call_once,
    medians,
    print_table,
    repeating,
    scaled,
    seconds,
)
from freshlot.models.registry import MODELS
from tests.support.server import serve

_ITEMS = 20_000
_SCRIPTED_ITEMS = 60


def _script_seconds(model: str, items: list[Item], results: list[Item]) -> float:
    """The analyst's time for one item. The comparison is fair only if both find the same optimum."""
    values: list[float] = []
    elapsed = seconds(lambda: values.extend(map(SCRIPTS[model], items[:_SCRIPTED_ITEMS])))
    for value, result in zip(values, results, strict=False):
        if not isclose(value, result["solution"]["objective"]["value"], rel_tol=1e-6):
            raise RuntimeError(f"The script found {value} where the service answered {result}")
    return elapsed / len(values)


def _catalogue_row(port: int, model: str, size: int) -> list[str]:
    items = catalogue(model, size)
    body = batch_body(items)
    send = partial(call_once, port, f"/v1/models/{model}/batch", body)
    answer = json.loads(send())
    if answer["summary"]["failed"]:
        raise RuntimeError(f"{model}: {answer['summary']}")
    service, plain_json = medians([send, lambda: (json.loads(body), json.dumps(answer))], rounds=5)
    row = [
        f"`{model}`",
        f"{service / size * 1e6:.0f}",
        f"{plain_json / size * 1e6:.0f}",
        f"{service / plain_json:.1f}",
    ]
    if model not in SCRIPTS:
        return [*row, "", ""]
    script = _script_seconds(model, items, answer["results"])
    return [*row, f"{script * 1e3:.1f}", f"{script / (service / size):.0f}"]


def catalogues(scale: float) -> None:
    size = scaled(_ITEMS, scale)
    with serve() as server:
        rows = [_catalogue_row(server.port, model, size) for model in NAMES]
    header = ["Model", "µs an item", "JSON alone, µs", "Times JSON", "Script, ms", "Times faster"]
    print_table(f"{size:,} items in one batch, 2 workers", header, rows)


def _growth_row(model: str, sizes: tuple[int, int]) -> list[str]:
    small, large = (batch_body(catalogue(model, size)) for size in sizes)
    example, batch = json.dumps(MODELS[model].example).encode(), f"/v1/models/{model}/batch"
    with serve() as server:
        wire, gauge = Wire(server.port), MemoryGauge(server.process.pid)
        with repeating(gauge.read, 0.05):
            short, long = medians(
                [partial(wire.call, batch, small), partial(wire.call, batch, large)], rounds=3
            )
        other, checks, solves = Wire(server.port), [], []

        def probe() -> None:
            checks.append(seconds(partial(other.call, "/healthz")))
            solves.append(seconds(partial(other.call, f"/v1/models/{model}/solve", example)))

        probe()
        with repeating(probe, 0.05):
            busy = seconds(partial(wire.call, batch, large))
    slowest = [f"{max(times) * 1e3:.0f} ms (1/{busy / max(times):.0f})" for times in (checks, solves)]
    return [f"`{model}`", f"{short:.2f}", f"{long:.2f}", f"{long / short:.1f}", f"{gauge.peak:.0f}", *slowest]


def growth(scale: float) -> None:
    sizes = scaled(10_000, scale), scaled(100_000, scale)
    times = [f"{size:,}, s" for size in sizes]
    header = ["Model", *times, "Growth", "Peak MiB", "Slowest `/healthz`", "Slowest solve"]
    rows = [_growth_row(model, sizes) for model in ("weibull-ramp", "general")]
    print_table(f"From {sizes[0]:,} to {sizes[1]:,} items", header, rows)
