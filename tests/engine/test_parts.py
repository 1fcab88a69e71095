"""One suite over every lifetime law and demand pattern."""

import ast
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from scipy import integrate, stats

import freshlot.engine
from freshlot.engine.parts.lifetimes import LAWS
from freshlot.engine.parts.patterns import PATTERNS
from freshlot_schemas.lifetime import LifetimeType

LAW_CASES = {
    "none": ({}, np.ones_like),
    "exponential": ({"rate": 0.3}, stats.expon(scale=1 / 0.3).sf),
    "weibull": ({"scale": 4, "shape": 0.6}, stats.weibull_min(0.6, scale=4).sf),
    "generalized_pareto": ({"scale": 9, "shape": 0.4}, stats.genpareto(-0.4, scale=9).sf),
    "lognormal": ({"scale": 4, "shape": 0.5}, stats.lognorm(0.5, scale=4).sf),
    "gamma": ({"scale": 0.5, "shape": 2.5}, stats.gamma(2.5, scale=0.5).sf),
    "pareto_mixture": (
        {"shape_1": 4, "shape_2": 1, "mix_weight": 0.3},
        lambda age: 0.3 * stats.lomax(4, scale=2).sf(age) + 0.7 * stats.lomax(1, scale=2).sf(age),
    ),
    "table": (
        {"ages": [3, 20], "survival": [0.8, 0.1]},
        lambda age: 2 ** np.interp(age, [0, 3, 20], np.log2([1, 0.8, 0.1])),
    ),
}
PATTERN_CASES = {
    "constant": {"rate": 3},
    "quadratic": {"rate": 6, "trend": -2, "curvature": 0.3},
    "exponential_ramp": {"rate": 2, "growth": 0.4, "ramp_end": 4},
    "linear_ramp": {"rate": 9, "growth": -1.5, "ramp_end": 4},
    "power": {"rate": 5, "index": 2},
    "table": {"period": 2, "rates": [3, 1, 7]},
}
ROW, CYCLE = np.array([0]), np.array([6.0])


@pytest.fixture(autouse=True)
def overflow_is_expected():
    with np.errstate(all="ignore"):
        yield


def build(kind, fields):
    return kind(**{name: [v] if isinstance(v, list) else np.array([float(v)]) for name, v in fields.items()})


def test_every_law_in_the_schema_has_a_class():
    assert set(LAWS) == set(get_args(LifetimeType))


@pytest.mark.parametrize("name", LAWS)
def test_a_law_matches_its_distribution_after_the_fresh_period(name):
    fields, survival = LAW_CASES[name]
    times = np.linspace(0, 20, 41)[:, None]
    found = np.exp(build(LAWS[name], {"fresh_period": 2, **fields}).log_survival(ROW, times))
    assert found == pytest.approx(survival(np.maximum(times - 2, 0)), rel=1e-12)


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_agrees_with_itself(name):
    pattern = build(PATTERNS[name], PATTERN_CASES[name])

    def rate(time):
        return float(pattern.rate_at(ROW, np.array([time]), CYCLE)[0])

    assert pattern.total_by(ROW, np.array([5.0]), CYCLE) == pytest.approx(
        integrate.quad(rate, 0, 5, points=[2, 4])[0]
    )
    assert pattern.lowest(ROW, CYCLE) == pytest.approx(min(map(rate, np.linspace(0, 6, 1801))))
    crossings = [time for time in pattern.crossings(ROW, np.array([4.0]), CYCLE).ravel() if 0 < time < 6]
    assert list(map(rate, crossings)) == pytest.approx([4] * len(crossings))
    assert crossings or name in ("constant", "table")


def test_only_the_table_of_laws_knows_their_names():
    names = set(LAWS) - {"none", "table", "exponential"} | {law.__name__ for law in LAWS.values()}
    sources = [
        *Path(freshlot.engine.__file__).parent.rglob("*.py"),
        Path(freshlot.__file__).parent / "models/general.py",
    ]
    for source in sources:
        if source.name != "lifetimes.py":
            functions = [n for n in ast.walk(ast.parse(source.read_text())) if isinstance(n, ast.FunctionDef)]
            nodes = [node for function in functions for node in ast.walk(function)]
            words = {node.value for node in nodes if isinstance(node, ast.Constant)}
            assert not names & (words | {node.id for node in nodes if isinstance(node, ast.Name)}), source
