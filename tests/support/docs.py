"""The docs' own examples, so that what is tested is what an operator copies."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def block(page, language, containing=""):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
    return next(text for text in blocks if containing in text)
