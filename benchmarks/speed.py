"""Catalogues and single solves over HTTP, beside their baselines."""

import json
from functools import partial
from math import isclose

from benchmarks.analyst import SCRIPTS
from benchmarks.catalogues import NAMES, Item, catalogue
from benchmarks.measuring import MemoryGauge, Wire, medians, print_table, repeating, seconds
from freshlot.models.registry import MODELS
from tests.support.server import serve

_ITEMS = 20_000
_SCRIPTED_ITEMS = 60


def _body(items: list[Item]) -> bytes:
    return json.dumps(
        {"items": [{"id": f"SKU-{number}", **item} for number, item in enumerate(items)]}
    ).encode()


def _script_seconds(model: str, items: list[Item], results: list[Item]) -> float:
    """The analyst's time for one item. The comparison is fair only if both find the same optimum."""
    values: list[float] = []
    elapsed = seconds(lambda: values.extend(map(SCRIPTS[model], items[:_SCRIPTED_ITEMS])))
    for value, result in zip(values, results, strict=False):
        if not isclose(value, result["solution"]["objective"]["value"], rel_tol=1e-6):
            raise RuntimeError(f"The script found {value} where the service answered {result}")
    return elapsed / len(values)


def _catalogue_row(wire: Wire, model: str) -> list[str]:
    items = catalogue(model, _ITEMS)
    body = _body(items)
    send = partial(wire.call, f"/v1/models/{model}/batch", body)
    answer = json.loads(send())
    if answer["summary"]["failed"]:
        raise RuntimeError(f"{model}: {answer['summary']}")
    service, plain_json = medians([send, lambda: (json.loads(body), json.dumps(answer))], rounds=5)
    row = [
        f"`{model}`",
        f"{service / _ITEMS * 1e6:.0f}",
        f"{plain_json / _ITEMS * 1e6:.0f}",
        f"{service / plain_json:.1f}",
    ]
    if model not in SCRIPTS:
        return [*row, "", ""]
    script = _script_seconds(model, items, answer["results"])
    return [*row, f"{script * 1e3:.1f}", f"{script / (service / _ITEMS):.0f}"]


def catalogues() -> None:
    with serve() as server:
        rows = [_catalogue_row(Wire(server.port), model) for model in NAMES]
    header = ["Model", "µs an item", "JSON alone, µs", "Times JSON", "Script, ms", "Times faster"]
    print_table(f"{_ITEMS:,} items in one batch, 2 workers", header, rows)


def singles() -> None:
    rows = []
    with serve() as server:
        for model in NAMES:
            path, body = f"/v1/models/{model}/solve", json.dumps(MODELS[model].example).encode()
            client, wire = server.client, Wire(server.port)
            works = [
                partial(client.post, path, content=body),
                partial(client.get, "/healthz"),
                partial(wire.call, path, body),
                partial(wire.call, "/healthz"),
            ]
            solve, empty, bare_solve, bare_empty = medians(works, rounds=6, in_a_row=50)
            ratios = f"{solve / empty:.1f}", f"{bare_solve / bare_empty:.1f}"
            rows.append([f"`{model}`", f"{solve * 1e3:.1f}", f"{empty * 1e3:.2f}", *ratios])
    header = ["Example", "Solve, ms", "Empty request, ms", "Ratio", "Ratio with `http.client`"]
    print_table("One solve through httpx, median of 300", header, rows)


def _growth_row(model: str) -> list[str]:
    small, large = (_body(catalogue(model, size)) for size in (10_000, 100_000))
    example, batch = json.dumps(MODELS[model].example).encode(), f"/v1/models/{model}/batch"
    with serve() as server:
        wire, gauge = Wire(server.port), MemoryGauge(server.process.pid)
        with repeating(gauge.read, 0.05):
            short, long = medians(
                [partial(wire.call, batch, small), partial(wire.call, batch, large)], rounds=3
            )
        other, checks, solves = Wire(server.port), [0.0], [0.0]

        def probe() -> None:
            checks.append(seconds(partial(other.call, "/healthz")))
            solves.append(seconds(partial(other.call, f"/v1/models/{model}/solve", example)))

        with repeating(probe, 0.05):
            busy = seconds(partial(wire.call, batch, large))
    slowest = [f"{max(times) * 1e3:.0f} ms (1/{busy / max(times):.0f})" for times in (checks, solves)]
    return [f"`{model}`", f"{short:.2f}", f"{long:.2f}", f"{long / short:.1f}", f"{gauge.peak:.0f}", *slowest]


def growth() -> None:
    header = ["Model", "10,000, s", "100,000, s", "Growth", "Peak MiB", "Slowest `/healthz`", "Slowest solve"]
    print_table(
        "From 10,000 to 100,000 items", header, [_growth_row(model) for model in ("weibull-ramp", "general")]
    )
