"""Everything an operator can set. Each field is also the variable `FRESHLOT_<NAME>`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from platformdirs import user_data_path
from pydantic import Field, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from freshlot.cpus import usable_cpus

MIB = 1024**2
YEAR = 365 * 24 * 3600

Seconds = Annotated[float, Field(gt=0, le=100 * YEAR)]


class Settings(BaseSettings):
    """docs/operations.md explains each setting."""

    model_config = SettingsConfigDict(env_prefix="FRESHLOT_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: PositiveInt = Field(default_factory=lambda: usable_cpus())
    scheduler: str | None = None
    api_keys: Annotated[tuple[SecretStr, ...], NoDecode] = ()
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_body_bytes: PositiveInt = 128 * MIB
    max_buffered_bytes: PositiveInt = 256 * MIB
    max_solves: PositiveInt = 100_000
    max_curve_points: PositiveInt = 10_000
    max_queued_requests: PositiveInt = 64
    deadline_seconds: Seconds = 120

    data_dir: Path = Field(default_factory=lambda: user_data_path("freshlot", appauthor=False))
    max_job_solves: PositiveInt = 1_000_000
    max_queued_jobs: PositiveInt = 1000
    max_job_storage_bytes: PositiveInt = 10 * 1024 * MIB
    job_retention_seconds: Seconds = 7 * 24 * 3600

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        keys = [key.strip() for key in value.split(",") if key.strip()]
        if not keys:
            raise ValueError("it holds no key. Give keys separated by commas, or unset it")
        return keys

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.lower() if isinstance(value, str) else value

    @field_validator("data_dir")
    @classmethod
    def _expand_home(cls, value: Path) -> Path:
        return value.expanduser().absolute()
