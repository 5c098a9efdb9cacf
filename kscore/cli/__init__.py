"""The `kscore` command."""

import sys

import typer

from kscore.cli import batch, serve, single
from kscore.cli.options import with_option_groups
from kscore.errors import InputError

app = typer.Typer(
    help="See, teach and measure finite-size fluctuations in the Kuramoto-Sakaguchi model.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for command in serve.serve, single.theory, single.measure, batch.sweep, batch.figures:
    app.command()(with_option_groups(command))


def main() -> None:
    try:
        app(prog_name="kscore")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
