"""One `solve` as a task that a thread or a worker can run."""

from freshlot.formats.charts import stock_chart
from freshlot.formats.json_input import read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.validation import validate
from freshlot.models.registry import MODELS
from freshlot.models.time_conversion import in_answer_unit
from freshlot_schemas.base import Request
from freshlot_schemas.general import General


def solve_json(model_name: str, body: bytes, content_type: str, curve_points: int) -> bytes:
    model = MODELS[model_name]
    return write_json(model.solve(validate(model.schema, read_json(body, content_type)), curve_points))


def solve_svg(model_name: str, body: bytes, content_type: str, curve_points: int) -> bytes:
    model = MODELS[model_name]
    request = validate(model.schema, read_json(body, content_type))
    return stock_chart(model.solve(request, curve_points), _fresh_period(request))


def _fresh_period(request: Request) -> float:
    """In the answer's unit. `general` holds it in `lifetime`, and a paper that has one, at the top."""
    holder = in_answer_unit(request).lifetime if isinstance(request, General) else request
    return getattr(holder, "fresh_period", None) or 0.0
