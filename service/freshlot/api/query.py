"""Query options as the spec describes them, and the choice of format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from freshlot.formats import xlsx_output
from freshlot.formats.query import Choice

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "svg": "image/svg+xml",
    "xlsx": xlsx_output.MEDIA_TYPE,
}


@dataclass(frozen=True)
class Parameter:
    """A value outside the body, as the spec describes it."""

    name: str
    description: str
    schema: dict[str, Any] = field(default_factory=lambda: {"type": "string"})
    place: str = "query"
    required: bool = False
    example: Any = None


def preferred_format(accept: str, formats: Sequence[Choice]) -> Choice:
    """The format that an Accept header likes best; the first when it likes none, or several alike."""
    weights: dict[str, float] = {}
    for entry in accept.lower().split(","):
        media_type, *parameters = (part.strip() for part in entry.split(";"))
        try:
            weights[media_type] = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
        except ValueError:
            continue

    def liking(name: str) -> tuple[float, int]:
        exact = MEDIA_TYPES[name]
        for precision, pattern in ((2, exact), (1, exact.partition("/")[0] + "/*"), (0, "*/*")):
            if pattern in weights:
                return (weights[pattern], precision) if weights[pattern] > 0 else (0, 0)
        return 0, 0

    return max(formats, key=liking)
