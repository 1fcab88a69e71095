"""`python -m freshlot` is the `freshlot` command."""

from freshlot.cli import main

main(prog_name="freshlot")
