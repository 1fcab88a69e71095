"""One item under changed inputs."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from freshlot_schemas.base import Answer, Request, refuse
from freshlot_schemas.problem import ItemError
from freshlot_schemas.solution import Solution

DEFAULT_CHANGES_PERCENT = (-15.0, -10.0, -5.0, 5.0, 10.0, 15.0)
DEFAULT_SAMPLES = 1000
MAX_VARIATIONS = 1000

# These lists may be very long, and an error for each entry would fill the memory.
Numbers = Annotated[list[float], Field(fail_fast=True)]


class Variation(Request):
    """How one parameter moves. With only `parameter`, it moves by up to 15 percent either way."""

    parameter: str = Field(
        description="A numeric field, dotted where nested: `holding_cost`, `lifetime.shape`, "
        "`price_breaks.0.unit_cost`. List entries count from 0."
    )
    changes_percent: Numbers | None = Field(
        None, description="`one_at_a_time` and `grid`: changes from the base value, in percent."
    )
    values: Numbers | None = Field(
        None, description="`one_at_a_time` and `grid`: values to try, in the parameter's unit."
    )
    low: float | None = Field(None, description="`random`: lowest value, in the parameter's unit.")
    high: float | None = Field(None, description="`random`: highest value, in the parameter's unit.")

    def has_range(self) -> bool:
        """Item masters send 0 for both ends when they mean no range."""
        return bool(self.low or self.high)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.changes_percent and self.values:
            refuse("values", "Give values or changes_percent, not both.")
        return self


class SensitivityOptions(Request):
    """Which scenarios to solve."""

    design: Literal["one_at_a_time", "grid", "random"] = Field(
        "one_at_a_time",
        description="`one_at_a_time` moves each parameter alone, `grid` takes every combination, and "
        "`random` draws every parameter uniformly and independently.",
    )
    vary: list[Variation] | None = Field(
        None,
        max_length=MAX_VARIATIONS,
        description="The parameters to move. Absent or empty: every non-zero number that was given, by "
        "−15, −10, −5, 5, 10 and 15 percent, or anywhere in that range for `random`.",
    )
    samples: int | None = Field(
        None, ge=0, description=f"`random`: number of scenarios. Absent or 0: {DEFAULT_SAMPLES}."
    )
    seed: int | None = Field(
        None, ge=0, description="`random`: the same seed gives the same scenarios. Absent: 0."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        is_random = self.design == "random"
        if not is_random:
            self._refuse_given(self, "", "samples", "seed")
        for index, variation in enumerate(self.vary or ()):
            at = f"vary.{index}."
            unused = ("changes_percent", "values") if is_random else ("low", "high")
            self._refuse_given(variation, at, *unused)
            if not variation.has_range():
                continue
            if variation.low is None or variation.high is None:
                refuse(at + ("low" if variation.low is None else "high"), "Give both low and high.")
            if variation.low > variation.high:
                refuse(at + "low", f"low is above high ({variation.high:g}). Swap them.")
        return self

    def _refuse_given(self, holder: Request, prefix: str, *names: str) -> None:
        for name in names:
            if getattr(holder, name):
                refuse(
                    prefix + name,
                    f"{name} does not apply to the {self.design} design. `random` takes samples, seed, "
                    "low and high; the others take changes_percent or values. Remove it, or change design.",
                )


@cache
def sensitivity_request(schema: type[Request]) -> type[SensitivityOptions]:
    """The body of `sensitivity` for the model whose single request is `schema`."""
    fields: dict[str, Any] = {"base": (schema, Field(description="The item as it stands."))}
    return create_model(
        f"{schema.__name__}Sensitivity",
        __base__=SensitivityOptions,
        __doc__="An item, and the changes to try on it.",
        **fields,
    )


class Change(Answer):
    """One parameter's value in a scenario."""

    parameter: str = Field(description="The dotted field.")
    value: float | None = Field(
        None,
        description="Its value, in its own unit. Left out where a percentage has no number to apply to.",
    )
    percent: float | None = Field(
        None, description="Its change from the base, in percent. Left out for a value that replaces 0."
    )


class Scenario(Answer):
    """The item under some changes: a solution, or why there is none."""

    changes: list[Change] = Field(description="What differs from the base.")
    solution: Solution | None = Field(None, description="The best policy under these changes.")
    error: ItemError | None = Field(None, description="Why this scenario has no solution.")
    objective_change_percent: float | None = Field(
        None,
        description="Rise of the objective over the base, in percent of the base's size. Left out where "
        "the base is 0 or has another objective.",
    )


class Elasticity(Answer):
    """Percent change of an outcome for each percent change of a parameter, close to the base."""

    parameter: str = Field(description="The dotted field.")
    objective: float = Field(description="Elasticity of the objective, no unit.")
    order_quantity: float = Field(description="Elasticity of the order quantity Q, no unit.")


class Spread(Answer):
    """Percentiles of an outcome over the scenarios that have a solution, in the outcome's unit."""

    p5: float = Field(description="5th percentile.")
    p50: float = Field(description="Median.")
    p95: float = Field(description="95th percentile.")


class Percentiles(Answer):
    """How outcomes spread in the `random` design."""

    objective: Spread = Field(description="Of the objective.")
    order_quantity: Spread = Field(description="Of the order quantity Q.")


class SensitivityAnswer(Answer):
    """An item's solution, and how it moves."""

    base: Solution = Field(description="The solution with nothing changed.")
    scenarios: list[Scenario] = Field(description="In the order of `vary`; in a grid the last moves fastest.")
    elasticities: list[Elasticity] = Field(description="Largest effect on the objective first.")
    percentiles: Percentiles | None = Field(
        None, description="`random` only. In a job's pages, on the last page only."
    )
    next_offset: int | None = Field(None, description="In a job's pages: where the next page starts, if any.")
