"""Work that is answered later."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from freshlot_schemas.base import Answer
from freshlot_schemas.batch import ItemResult, Summary
from freshlot_schemas.problem import ItemError
from freshlot_schemas.sensitivity import Elasticity, Percentiles, Scenario
from freshlot_schemas.solution import Solution

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Job(Answer):
    """A stored `batch`, `sensitivity` or `backtest` request, and how far it has come."""

    id: str = Field(description="Names the job in `/v1/jobs/{id}`.")
    status: JobStatus = Field(description="`queued` and `running` change; the others are final.")
    done: int = Field(description="Solves that are finished and stored.")
    total: int = Field(description="Solves that the job takes.")
    model: str = Field(description="The model that it solves.")
    operation: Literal["batch", "sensitivity", "backtest"] = Field(
        description="The route whose answer it gives."
    )
    created_at: datetime = Field(description="When it was stored, in UTC.")
    finished_at: datetime | None = Field(None, description="When its status became final, in UTC.")
    expires_at: datetime | None = Field(None, description="When a finished job will be removed, in UTC.")
    error: ItemError | None = Field(None, description="Why a `failed` job failed.")


class JobRequest(BaseModel):
    """The body of the chosen model's `batch`, `sensitivity` or `backtest`."""

    model_config = ConfigDict(extra="allow")


class JobResult(Answer):
    """The answer of `batch` or of `sensitivity`, as one object because ERP importers reject a union."""

    results: list[ItemResult] | None = Field(None, description="`batch`: outcomes, in the order sent.")
    summary: Summary | None = Field(None, description="`batch`: counts for the whole job, on every page.")
    base: Solution | None = Field(None, description="`sensitivity`: the solution with nothing changed.")
    scenarios: list[Scenario] | None = Field(None, description="`sensitivity`: the changed items.")
    elasticities: list[Elasticity] | None = Field(None, description="`sensitivity`: largest effect first.")
    percentiles: Percentiles | None = Field(None, description="The `random` design, on the last page.")
    next_offset: int | None = Field(None, description="Where the next page starts. Left out on the last.")
