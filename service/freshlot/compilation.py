"""The solver is compiled at install, and also runs as plain Python. This decides which form is loaded.

The compiled library is named after a digest of its source, so a stale one is never used.
"""

import hashlib
import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, FileFinder, ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parent

_COMPILED = (
    *("numerics/*.py", "lifetimes/laws.py", "cycle/**/*.py", "models/production_series.py"),
    *("models/general_item.py", "models/pareto_production.py", "formats/nesting.py"),
    *("plans/item.py", "plans/outlook.py", "plans/shelf.py", "plans/penalties.py", "plans/scales.py"),
    *("plans/plan.py", "plans/report.py", "plans/known/*.py"),
    *("plans/uncertain/policy.py", "plans/uncertain/simulation.py", "plans/uncertain/exact/table.py"),
    *("plans/uncertain/occasions.py", "plans/uncertain/expectation.py", "plans/uncertain/newsvendor.py"),
    *("models/reporting/solutions.py", "models/reporting/curves.py", "models/reporting/warnings.py"),
)
"""docs/engine.md says what a compiled module must keep to."""

# A fused multiply-add would change last digits, so that compiled and uncompiled answers differed.
COMPILER_FLAGS = ["-ffp-contract=off"]
if sys.platform == "linux":  # Lets the compiler inline one function of the library into another.
    COMPILER_FLAGS += ["-fno-semantic-interposition", "-fno-plt", "-finline-limit=400"]

SLOW_NOTICE = (
    "The solver is not compiled, so it gives the same answers more slowly. "
    "To compile it, install a C compiler and Python's headers, and then install Freshlot again."
)


def compiled_sources() -> list[Path]:
    paths = (path for pattern in _COMPILED for path in _PACKAGE.glob(pattern))
    return sorted(path for path in paths if path.name != "__init__.py")


def library_name() -> str:
    digest = hashlib.sha256(" ".join(COMPILER_FLAGS).encode())
    for path in compiled_sources():
        digest.update(path.relative_to(_PACKAGE).as_posix().encode() + path.read_bytes())
    return f"freshlot.solver_{digest.hexdigest()[:12]}"


@cache
def is_compiled() -> bool:
    if _is_source_wanted():
        return False
    stem = f"{library_name().partition('.')[2]}__mypyc"
    return any((_PACKAGE / f"{stem}{suffix}").exists() for suffix in EXTENSION_SUFFIXES)


def slow_notice() -> str | None:
    """What a server or a command says, once, if it runs the source without having been asked to."""
    return None if is_compiled() or _is_source_wanted() else SLOW_NOTICE


def _is_source_wanted() -> bool:
    return os.environ.get("FRESHLOT_COMPILED", "").lower() in ("0", "false", "no", "off")


def ignore_stale_binaries() -> None:
    """Python would prefer a binary to the source beside it, however old the binary is."""
    if not is_compiled():
        sys.meta_path.insert(0, _SourceFinder())


class _SourceFinder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not (path and name.startswith("freshlot.")):
            return None
        return FileFinder(path[0], (SourceFileLoader, [".py"])).find_spec(name)


if __name__ == "__main__":  # For the Makefile.
    print(library_name())
