"""The `kscore` command."""

import codecs
import io
import sys
import warnings
from typing import Annotated

import typer

from kscore import __version__
from kscore.cli import batch, fit, lyapunov, observe, serve, single
from kscore.cli.options import option, with_option_groups
from kscore.errors import InputError

SPELLINGS = {"Ω": "Omega", "ω": "omega", "λ": "lam", "σ": "sigma", "γ": "gamma", "ζ": "zeta", "π": "pi"}
SPELLINGS |= {"−": "-", "±": "+-", "→": "->", "∞": "inf", "≥": ">=", "≤": "<=", "·": "*", "…": "..."}
SPELLINGS |= {"⟨": "<", "⟩": ">"}

app = typer.Typer(
    help="See, teach and measure finite-size fluctuations in the Kuramoto-Sakaguchi model.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
OF_ONE_MODEL = single.theory, single.measure, lyapunov.lyapunov
for command in serve.serve, *OF_ONE_MODEL, observe.observe, fit.fit, batch.sweep, batch.figures:
    app.command()(with_option_groups(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"kscore {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[bool, option("version", "Print the version.", callback=_print_version, is_eager=True)] = False,
) -> None:
    pass


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(SPELLINGS.get(letter, "?") for letter in error.object[error.start : error.end]), error.end


def main() -> None:
    # A redirected stream on Windows has a legacy code page, without Greek.
    codecs.register_error("spelled-out", _spelled_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled-out")
    warnings.simplefilter("once", UserWarning)
    warnings.formatwarning = lambda message, *where: f"Warning: {message}\n"  # type: ignore[assignment]
    try:
        app(prog_name="kscore")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
