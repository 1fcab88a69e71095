"""Run every benchmark, or those named: `python -m benchmarks singles growth`."""

import os
import platform
from importlib.metadata import version

import click

from benchmarks.batches import catalogues, growth
from benchmarks.fitting import fitting
from benchmarks.jobs import jobs
from benchmarks.kinds import kinds
from benchmarks.plans import known_plans, uncertain_plans
from benchmarks.release import release, slow_items
from benchmarks.shop import shop
from benchmarks.singles import singles, throughput

BENCHMARKS = {
    run.__name__: run
    for run in (
        singles,
        throughput,
        catalogues,
        kinds,
        release,
        slow_items,
        growth,
        jobs,
        shop,
        fitting,
        known_plans,
        uncertain_plans,
    )
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option(
    "--scale",
    type=click.FloatRange(0, 1, min_open=True),
    default=1.0,
    help="Use this share of the full sizes, to try a benchmark out.",
)
def main(names: tuple[str, ...], scale: float) -> None:
    """Run every benchmark, or those named."""
    software = f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    print(f"{os.cpu_count()} CPUs ({platform.machine()}), {software}")
    for name in names or BENCHMARKS:
        BENCHMARKS[name](scale)


if __name__ == "__main__":
    main()
