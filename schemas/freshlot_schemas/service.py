"""What the service says about itself."""

from typing import Any, Literal

from pydantic import Field

from freshlot_schemas.base import Answer


class ModelSummary(Answer):
    """One model that the service solves."""

    name: str = Field(description="Its name in `/v1/models/{model}/solve`.")
    summary: str = Field(description="What it is for.")
    source: str = Field(description="Where it comes from.")
    example: dict[str, Any] = Field(description="A body that `solve` accepts as it stands.")


class ModelList(Answer):
    """Every model."""

    models: list[ModelSummary] = Field(description="One entry for each model.")


class Health(Answer):
    """The process is alive."""

    status: Literal["ok"] = Field(description="Always `ok`.")
    version: str = Field(description="The release of Freshlot.")


class Readiness(Health):
    """The service can take work."""

    workers: int = Field(description="Workers that are ready for tasks.")
