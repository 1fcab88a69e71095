"""`freshlot openapi`."""

from typing import BinaryIO, Literal

import click


@click.command()
@click.argument("file", type=click.File("wb"), default="-")
@click.option(
    "--spec-version",
    type=click.Choice(["3.1", "3.0"]),
    default="3.1",
    show_default=True,
    help="The OpenAPI version. Most ERP importers need 3.0.",
)
def openapi(file: BinaryIO, spec_version: Literal["3.1", "3.0"]) -> None:
    """Write the OpenAPI document to FILE, or to standard output."""
    from freshlot.api.spec import spec_text  # Slow to import, and `--help` has no need of it.

    file.write(spec_text(spec_version).encode())
