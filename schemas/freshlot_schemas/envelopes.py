"""The answers of `batch`, `sensitivity` and jobs around an answer that is no `Solution`."""

from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import Field, create_model

from freshlot_schemas.base import Answer
from freshlot_schemas.batch import BatchAnswer, ItemResult
from freshlot_schemas.jobs import JobResult
from freshlot_schemas.sensitivity import Elasticity, Percentiles, Scenario, SensitivityAnswer, Spread
from freshlot_schemas.solution import Solution


class Envelopes(NamedTuple):
    batch: type[Answer]
    sensitivity: type[Answer]
    job_result: type[Answer]


@cache
def envelopes_of(answer: type[Answer], figures: tuple[str, ...]) -> Envelopes:
    """Those of a `Solution`, with `answer` in its place. Sensitivity reports the objective and `figures`."""
    prefix = answer.__name__.removesuffix("Answer")
    counterparts: dict[Any, Any] = {Solution: answer}

    def add(original: type[Answer], fields: dict[str, Any]) -> None:
        name = prefix + original.__name__
        counterparts[original] = create_model(name, __base__=Answer, __doc__=original.__doc__, **fields)

    reported = {name: name.replace("_", " ") for name in ("objective", *figures)}
    slopes = {
        name: (float, Field(description=f"Elasticity of the {said}.")) for name, said in reported.items()
    }
    add(Elasticity, {"parameter": (str, Elasticity.model_fields["parameter"]), **slopes})
    add(
        Percentiles, {name: (Spread, Field(description=f"Of the {said}.")) for name, said in reported.items()}
    )
    for original in (Scenario, SensitivityAnswer, ItemResult, BatchAnswer, JobResult):
        fields = original.model_fields.items()
        add(original, {name: (_replaced(field.annotation, counterparts), field) for name, field in fields})
    return Envelopes(counterparts[BatchAnswer], counterparts[SensitivityAnswer], counterparts[JobResult])


@cache
def totalled_envelopes_of(answer: type[Answer], totals: type[Answer]) -> Envelopes:
    """For an operation that has only batches, whose answer adds `totals`. A job's result is the same."""
    prefix = answer.__name__.removesuffix("Answer")
    fields: dict[str, Any] = {
        name: (_replaced(field.annotation, {Solution: answer}), field)
        for name, field in ItemResult.model_fields.items()
        if name != "sensitivity"
    }
    result = create_model(f"{prefix}ItemResult", __base__=Answer, __doc__=ItemResult.__doc__, **fields)
    fields = {
        name: (_replaced(field.annotation, {ItemResult: result}), field)
        for name, field in BatchAnswer.model_fields.items()
    }
    fields["totals"] = totals | None, Field(None, description="On every page, unless no item was solved.")
    batch = create_model(f"{prefix}BatchAnswer", __base__=Answer, __doc__=BatchAnswer.__doc__, **fields)
    return Envelopes(batch, batch, batch)


def _replaced(annotation: Any, counterparts: dict[Any, Any]) -> Any:
    """An annotation with each class replaced by its counterpart, in a list or an optional value too."""
    arguments = [_replaced(argument, counterparts) for argument in get_args(annotation)]
    if get_origin(annotation) is list:
        return get_origin(annotation)[arguments[0]]
    return arguments[0] | None if type(None) in arguments else counterparts.get(annotation, annotation)
