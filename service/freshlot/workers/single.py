"""One `solve` as a task that a thread or a worker can run."""

from freshlot.formats.charts import stock_chart
from freshlot.formats.json_input import read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.validation import validate
from freshlot.models.registry import MODELS


def solve_json(model_name: str, body: bytes, content_type: str, curve_points: int) -> bytes:
    model = MODELS[model_name]
    return write_json(model.solve(validate(model.schema, read_json(body, content_type)), curve_points))


def solve_svg(model_name: str, body: bytes, content_type: str, curve_points: int) -> bytes:
    model = MODELS[model_name]
    request = validate(model.schema, read_json(body, content_type))
    # `general` holds its fresh period in `lifetime`, and a paper that has one, at the top.
    lifetime = getattr(request, "lifetime", request)
    return stock_chart(model.solve(request, curve_points), getattr(lifetime, "fresh_period", None) or 0.0)
