"""The command line: one module a command, with a function `command`. `--help` loads them all, so they import inside it.

Exit codes: 0 done; 1 the input has a fault or the run failed; 2 wrong usage; 3 not covered.
"""

import gc
import sys
import warnings
from functools import cache
from io import TextIOWrapper
from typing import Annotated, Any

import typer

from tieline import __version__
from tieline.diagnostics import TielineWarning, as_line
from tieline.errors import NotCovered, TielineError
from tieline.files import cache_dir
from tieline.lookups import remembered_lookups
from tieline.output import printable
from tieline.plugins import modules_of
from tieline.threads import collect_seldom, use_one_blas_thread

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _version(asked: bool) -> None:
    if asked:
        print(f"tieline {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _tieline(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """From published phase-equilibrium data to checked tables, ranked models and refitted parameters.

    \b
    Example:  tieline init study && tieline run -d study
    Exit codes: 0 done, 1 faulty input or failed run, 2 wrong usage, 3 not covered.
    """


for _name, _module in modules_of(sys.modules[__name__]).items():
    app.command(_name, **getattr(_module, "OPTIONS", {}))(_module.command)


@cache  # a command and its calculation can raise the same doubt
def _tell_once(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    _tell_once(as_line(message.diagnostic) if isinstance(message, TielineWarning) else f"Warning: {message}")


def main() -> None:
    use_one_blas_thread()
    collect_seldom()
    warnings.showwarning = _show_warning
    if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.encoding.casefold() != "utf-8":
        sys.stdout.reconfigure(errors="backslashreplace")  # such a terminal may lack the ° of °C
    try:
        with remembered_lookups(cache_dir):
            app(prog_name="tieline")
    except (TielineError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(3 if isinstance(error, NotCovered) else 1)
    finally:
        gc.freeze()  # else Python's exit searches all that was imported for cycles
