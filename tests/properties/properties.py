"""Each property takes a model, a request and the answer that the request got in a batch.

None passes over an error: where it has no policy to work on, the oracle judges the error.
"""

from tests.oracle.optimum import ABSURD
from tests.oracle.papers import AS_GENERAL, problem_of
from tests.properties.judge import check_answer
from tests.properties.optimality import check_it_pays
from tests.properties.product import is_error, outcome, outcomes, warning_codes
from tests.properties.replay import ACCURACY, assert_near, check_solution
from tests.properties.time_units import restated

CURVE_POINTS = 12
POLICY_ACCURACY = 1e-5
"""An optimum is flat, so its place is known less well than its value."""
LIMITS = (
    *("shelf_life", "min_order_quantity", "max_order_quantity", "order_multiple", "cycle_multiple"),
    *("max_stock", "min_price", "max_price"),
)


def answer_is_legal_and_true(model, request, answer):
    if is_error(answer):
        check_answer(model, request, answer)
        assert answer["errors"], f"{answer['code']} names no field"
    else:
        check_it_pays(check_solution(problem_of(model, request), answer))


def brute_force_agrees(model, request, answer):
    check_answer(model, request, answer)


def _turnover(solution):
    return max(solution["costs"]["total"] + solution.get("revenue", 0), 1e-9)


def _net_cost(solution):
    return solution["costs"]["total"] - solution.get("revenue", 0)


def _both_solved(answer, other):
    """Whether both are solutions; if either is an error, the other must be the same error."""
    before, after = (one.get("code", one.get("policy")) for one in (answer, other))
    assert answer.get("code") == other.get("code"), f"{before} became {after}"
    return not is_error(answer)


def _assert_same_policy(policy, expected):
    remarks = {"limited_by", "fixed"}
    assert set(policy) - remarks == set(expected) - remarks, f"{expected} became {policy}"
    assert policy.get("order_sequence") == expected.get("order_sequence"), f"{expected} became {policy}"
    for name in set(policy) - remarks - {"order_sequence"}:
        size = expected["cycle_length" if name.endswith("_time") else name]
        if name in ("max_stock", "reorder_point"):
            size = abs(size) + expected["order_quantity"]
        assert_near(name, policy[name], expected[name], POLICY_ACCURACY * size)


def _costs_nothing_to_run(solution):
    """If so, many policies may be equally good."""
    return solution["costs"]["total"] == solution["costs"]["ordering"]


def time_unit_does_not_matter(model, request, answer):
    hours_and_years = (24, 1 / 365)
    others = outcomes(model, [restated(request, ticks) for ticks in hours_and_years])
    for ticks, other in zip(hours_and_years, others, strict=True):
        if _both_solved(answer, other):
            objective = other["objective"]
            value = objective["value"] * (ticks if objective["name"].endswith("_rate") else 1)
            assert_near("the objective", value, answer["objective"]["value"], ACCURACY * _turnover(answer))
            if not _costs_nothing_to_run(answer):
                _assert_same_policy(restated(other["policy"], 1 / ticks), answer["policy"])


def _leaves(value, path=""):
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(child, f"{path}/{key}")
    else:
        yield path, value


def batch_equals_alone(model, request, answer):
    together, alone = dict(_leaves(answer)), dict(_leaves(outcome(model, request, CURVE_POINTS)))
    assert together.keys() == alone.keys(), f"only one of the two has {together.keys() ^ alone.keys()}"
    for path, value in alone.items():
        if isinstance(value, float):
            assert_near(path, together[path], value, 1e-9 * abs(value) + 1e-12)
        else:
            assert together[path] == value, f"{path} is {together[path]} in a batch, and {value} alone"


def _limit_opened_a_choice(name, request, answer):
    """Two limits also allow something: a shelf life a surplus, and a calendar that or alternating orders.

    A surplus, in turn, draws demand where demand grows with the order.
    """
    codes = warning_codes(answer)
    if name == "cycle_multiple":
        return bool(codes & {"orders_alternate", "surplus_discarded"})
    return "surplus_discarded" in codes and (name == "shelf_life" or "per_unit_ordered" in request["demand"])


def _bars_the_next_step(name, request, policy):
    """Such a limit must be named; one that only shuts out some distant policy may be."""
    pack, day = request.get("order_multiple", 0), request.get("cycle_multiple", 0)
    if name.endswith("_multiple"):
        return True
    field, step = {
        "shelf_life": ("stockout_time", day if policy["stockout_time"] == policy["cycle_length"] else 0),
        "min_order_quantity": ("order_quantity", pack),
        "max_order_quantity": ("order_quantity", pack),
        "max_stock": ("max_stock", pack if policy["max_stock"] == policy["order_quantity"] else 0),
    }.get(name, ("price", 0))
    return abs(policy[field] - request[name]) < max(0.999 * step, 1e-9 * request[name])


def _is_stepped(request):
    """With whole packs or cycles, a limit can act on a policy that stands some way from it."""
    return bool({"order_multiple", "cycle_multiple", "horizon"} & set(request))


def a_limit_never_helps(model, request, answer):
    if is_error(answer):
        check_answer(model, request, answer)
        return
    names = [name for name in LIMITS if name in request and not _limit_opened_a_choice(name, request, answer)]
    freer = [{field: value for field, value in request.items() if field != name} for name in names]
    for name, without, other in zip(names, freer, outcomes(model, freer), strict=True):
        if is_error(other):
            # With nothing to stop it, the cycle or the price may now run away.
            runs_away = other["code"] in ("unbounded", "unprofitable")
            assert runs_away, f"without {name} the answer is {other['code']}: {other['detail']}"
            check_answer(model, without, other)
            continue
        if answer["policy"]["cycle_length"] > ABSURD * other["policy"]["cycle_length"]:
            # The limit forces a cycle that would otherwise be passed over, however well it scores.
            check_answer(model, without, other)
            continue
        gain = (_net_cost(answer) - _net_cost(other)) / _turnover(answer)
        assert gain >= -ACCURACY, f"without {name} the objective worsens to {other['objective']['value']}"
        is_named = name in answer["policy"].get("limited_by", ())
        if _bars_the_next_step(name, request, answer["policy"]):
            assert is_named or gain < 100 * ACCURACY, f"{name} binds, but limited_by leaves it out"
        elif not _is_stepped(request):
            assert not is_named or gain > 0, f"limited by {name}, which is slack and costs nothing"


def fixing_the_optimum_changes_nothing(model, request, answer):
    if is_error(answer):
        check_answer(model, request, answer)
        return
    policy = answer["policy"]
    names = ["cycle_length", "price"] + ([] if "mean_order_quantity" in policy else ["order_quantity"])
    fixed = outcome(model, request | {name: policy[name] for name in names if name in policy})
    assert not is_error(fixed), f"its own policy {policy} is refused: {fixed}"
    assert_near("the fixed policy's cost", _net_cost(fixed), _net_cost(answer), ACCURACY * _turnover(answer))


def _general_can_state(model, request):
    if model == "pareto-production":
        return not request.get("base_demand")
    if model == "weibull-ramp":
        return request["shortage_cost"] and request["lost_sale_cost"]
    return model != "quadratic-demand" or request["shortage_cost"]


def general_gives_the_same_policy(model, request, answer):
    if model == "pareto-inflation":
        request = request | {"inflation_rate": 0}
        answer = outcome(model, request)
    if _general_can_state(model, request):
        as_general = AS_GENERAL[model](request)
        general = outcome("general", as_general)
        if general.get("code") == "unprofitable" and problem_of(model, request).must_serve:
            check_answer("general", as_general, general)
        elif _both_solved(answer, general):
            _assert_same_policy(general["policy"], answer["policy"])
