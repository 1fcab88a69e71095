"""The README and the docs say what the service does."""

import json
import re
import shlex
import subprocess
import sys

import pytest
from click.testing import CliRunner

from freshlot.cli import main
from tests.support.docs import ROOT, block

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOLVE = "/v1/models/general/solve"


def test_the_readme_shows_the_real_answer(client):
    request = re.search(r"-d '(.*)'", block("README.md", "sh", "curl"), re.DOTALL)[1]
    shortened = json.loads(client.post(SOLVE, content=request).text, parse_float=lambda x: round(float(x), 3))
    assert shortened == json.loads(block("README.md", "json"))


def test_the_readmes_commands_print_what_it_shows(monkeypatch):
    def printed(command, *more):
        arguments = shlex.split(re.search(f"freshlot ({command} .*)", readme)[1])
        return CliRunner().invoke(main, [*arguments, *more], catch_exceptions=False).stdout

    def wording(text):
        """The quantities move a little with any change to the forecast or the search."""
        return re.sub(r"(?<![\w-])[1-9][\d.]*(?![\w-])", "N", " ".join(text.split()))

    readme = (ROOT / "README.md").read_text().replace("\\\n", "").replace("`freshlot", "")
    monkeypatch.chdir(ROOT / "examples/shop")
    summary = wording(printed("plan", "--format", "summary"))
    assert [line for line in block("README.md", "text").splitlines() if wording(line) not in summary] == []
    monkeypatch.chdir(ROOT)
    assert len(printed("solve").splitlines()) == 2 + 6 * 10  # A header, the base, and six changes an input.


def test_the_json_with_tables_is_answered(client):
    answer = client.post("/v1/plan/batch", content=block("docs/tables.md", "json")).json()
    assert answer["results"][0]["solution"]["order_today"] == 8


def test_the_guide_compares_the_real_answers(client):
    guide = (ROOT / "docs/guide.md").read_text()
    rows = re.findall(r"^\| `(\S+\.json)` \|.*\| (\d+) \| (\S+) \| (\S+) \|$", guide, re.MULTILINE)
    assert {row[0] for row in rows} == {path.name for path in (ROOT / "examples").glob("yoghurt*.json")}
    for name, *shown in rows:
        answer = client.post(SOLVE, content=(ROOT / "examples" / name).read_bytes()).json()
        figures = (
            answer["policy"]["order_quantity"],
            answer["policy"]["cycle_length"],
            answer["objective"]["value"],
        )
        assert [round(figure, 2) for figure in figures] == list(map(float, shown))


def test_the_guides_item_can_be_written_in_a_spreadsheets_cells(client):
    cells = re.findall(
        r"^\| [^|]+ \| ([^|]+) \| `([\w.]+)` \| [\d.]+ \|", (ROOT / "docs/guide.md").read_text(), re.M
    )
    values, fields = zip(*cells, strict=True)
    sheet = f"{','.join(fields)}\n{re.sub('( a)? pots?', '', ','.join(values))}\n"
    (result,) = client.post("/v1/models/general/batch", content=sheet).json()["results"]
    item = json.loads((ROOT / "examples/yoghurt.json").read_text()) | {"lifetime": None}
    assert result["solution"] == client.post(SOLVE, json=item).json()


def test_the_python_example_prints_the_textbook_order():
    printed = subprocess.check_output([sys.executable, "-c", block("docs/engine.md", "python", "MODELS")])
    assert float(printed) == pytest.approx((2 * 1300 * 8 / 0.225) ** 0.5)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
