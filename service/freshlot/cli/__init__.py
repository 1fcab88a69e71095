"""The `freshlot` command. Each subcommand is the function of its own name in the module of that name."""

import os
from importlib import import_module

import click

from freshlot.workers import ONE_BLAS_THREAD

COMMANDS = ("plan", "backtest", "serve", "solve", "openapi")


class _LazyCommands(click.Group):
    """Imports a command only when it is used, because BLAS reads its thread count as NumPy loads."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        os.environ.update(ONE_BLAS_THREAD)
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command


@click.group(cls=_LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="freshlot", prog_name="freshlot")
def main() -> None:
    """How much of a perishable product to order or make, when, and at what price."""
