"""JSON out."""

from typing import Any

import msgspec
from pydantic import BaseModel


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_none=True)
    if isinstance(value, float):  # NumPy's float64
        return float(value)
    raise NotImplementedError(f"{type(value).__name__} has no JSON form")


_ENCODER = msgspec.json.Encoder(enc_hook=_plain)


def write_json(value: Any) -> bytes:
    """Compact UTF-8 JSON of plain data and Pydantic models. Floats keep every digit."""
    return _ENCODER.encode(value)
