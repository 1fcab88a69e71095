"""Words for rules that contradict each other."""

from collections.abc import Iterator

from freshlot.cycle.conflicts import shown
from freshlot.cycle.contradictions import Blame
from freshlot.cycle.item import Item
from freshlot.errors import Fault, FreshlotError
from freshlot.models.reporting.failures import AsStated
from freshlot.numerics.floats import INFINITY

_FORCE_AN_EXCESS = {"order_multiple", "min_order_quantity"}
_TIE_THE_CYCLE = {"cycle_length", "cycle_multiple"}


def explain_conflict(item: Item, blame: Blame, as_stated: AsStated) -> FreshlotError:
    given = item.rules.given

    def listed(names: list[str], joint: str) -> str:
        return joint.join(f"{name} {as_stated(name, given[name]):.13g}" for name in names)

    def remedy(name: str) -> str:
        values = [
            value if as_stated(name, value) == value else shown(name, as_stated(name, value))
            for value in blame[name]
        ]
        return (
            f"set {name} to {' or '.join(f'{value:.13g}' for value in values)}"
            if values
            else f"change {name}"
        )

    if not blame:
        rules = listed(list(given), ", ")
        detail = f"No policy keeps all of {rules}, and lifting just one is not enough. Relax several."
        return FreshlotError.blaming("infeasible", detail, *given)
    others = [name for name in given if name not in blame]
    if len(blame) > 1:
        setting = ", under the other rules" if others else ""
        cause = f"No policy keeps {listed(list(blame), ' and ')} together{setting}."
    else:
        setting = listed(others, " and ") or "this demand and lifetime"
        cause = f"No policy keeps {listed(list(blame), '')} with {setting}."
    cause = " ".join([cause, *_hints(item, blame, as_stated)])
    remedies = {name: remedy(name) for name in blame}
    faults = [Fault(name, f"{cause} To resolve it, {action}.") for name, action in remedies.items()]
    return FreshlotError("infeasible", f"{cause} To resolve it, {', or '.join(remedies.values())}.", faults)


def _hints(item: Item, blame: Blame, as_stated: AsStated) -> Iterator[str]:
    """What the rules' own numbers do not show."""
    rules = item.rules
    if "production_rate" in blame:
        backlog = "" if item.shortages is None else " and clear the backlog by the end of the cycle"
        yield f"Under these rules production cannot keep up with demand{backlog}."
    if not _FORCE_AN_EXCESS & set(blame):
        return
    if rules.cycle_length is None and item.pattern.end < INFINITY:
        end = as_stated("cycle_length", item.pattern.end)
        yield f"No cycle is longer than the demand table, which ends at {end:.12g}."
    cycle_is_short = rules.shortest_cycle <= item.longest_keeping / 2
    if rules.production_rate is not None:
        yield "Production never writes off an excess."
    elif _TIE_THE_CYCLE & set(blame) and cycle_is_short:
        yield (
            "An excess is written off only if the cycle is over half the shelf life, or if cycle_length and "
            "order_quantity are both fixed."
        )
