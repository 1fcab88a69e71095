"""What the routes have a worker do with one item, or with one answer."""

from freshlot.formats.charts import tornado_chart
from freshlot.formats.json_input import read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.validation import validate
from freshlot.models.options import Options
from freshlot.models.registry import SOLVABLES


def solve_json(name: str, body: bytes, content_type: str, options: Options) -> bytes:
    solvable = SOLVABLES[name]
    return write_json(solvable.answer(validate(solvable.schema, read_json(body, content_type)), options))


def solve_svg(name: str, body: bytes, content_type: str, options: Options) -> bytes:
    solvable = SOLVABLES[name]
    return solvable.chart(validate(solvable.schema, read_json(body, content_type)), options)


def sensitivity_svg(name: str, answer: bytes) -> bytes:
    return tornado_chart(answer, SOLVABLES[name].objective)
