"""Run every benchmark, or those named: `python -m benchmarks singles growth`."""

import os
import platform
import sys
from importlib.metadata import version

from benchmarks.fitting import fitting
from benchmarks.jobs import jobs
from benchmarks.kinds import kinds
from benchmarks.speed import catalogues, growth, singles

BENCHMARKS = {run.__name__: run for run in (catalogues, kinds, singles, growth, jobs, fitting)}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark is named {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    software = f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    print(f"{os.cpu_count()} CPUs ({platform.machine()}), {software}")
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
