"""tieline fit"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    sources: Annotated[list[str], typer.Argument(help="A paper's folder, a table, or any of the config's sources.")],
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model", "-m", help="nrtl, uniquac, wilson, or a set to start from; repeatable. [default: nrtl]"
        ),
    ] = None,
    config: Annotated[Path | None, typer.Option(help="A config, whose settings for fits and exclusions apply.")] = None,
    kind: Annotated[
        str | None, typer.Option(help="A topic, such as lle, vle or binodal, if the data are of several kinds.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="The refit's name, in place of MODEL-refit. Several get NAME-MODEL.")
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the parameter files.")] = Path(
        "fitted"
    ),
) -> None:
    """Fit a paper without the workflow.

    NRTL and UNIQUAC are fitted to each system. Any other model is fitted to all systems together, and is validated
    by paper if there are three or more.

    \b
    Examples:  tieline fit raw_data/batista1999a -m nrtl -m uniquac
               tieline fit raw_data/batista1999a -m dortmund -o my-parameters
    """
    from tieline.pipeline.single_fit import single_fit

    print(single_fit(sources, models or [], config, kind, name, output))
