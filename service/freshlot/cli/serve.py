"""`freshlot serve`."""

import signal
import sys
from contextlib import suppress
from importlib.util import find_spec

import click
from pydantic import ValidationError

from freshlot.settings import Settings


@click.command()
@click.option("--host", help="Address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(0, 65535), help="Port, or 0 for a free one.  [default: 8000]")
@click.option("--workers", type=click.IntRange(1), help="Worker processes.  [default: one a usable CPU]")
def serve(host: str | None, port: int | None, workers: int | None) -> None:
    """Run the service.

    Every setting is also a FRESHLOT_* variable, such as FRESHLOT_PORT or FRESHLOT_API_KEYS.
    """
    settings = _read_settings({"host": host, "port": port, "workers": workers})
    if settings.scheduler and not find_spec("distributed"):
        raise click.ClickException(
            "FRESHLOT_SCHEDULER is set but Dask is not installed. Install Freshlot with its `cluster` extra."
        )
    from freshlot.api.server import run  # Slow to import, and `--help` has no need of it.

    # uvicorn raises the signal again once it has stopped cleanly, which should not read as a failure.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with suppress(KeyboardInterrupt):
        run(settings)


def _read_settings(flags: dict[str, object]) -> Settings:
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})  # type: ignore[arg-type]
    except ValidationError as error:
        faults = (f"FRESHLOT_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors())
        raise click.ClickException("\n".join(faults)) from None
