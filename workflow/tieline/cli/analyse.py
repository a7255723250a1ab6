"""tieline analyse"""

from pathlib import Path
from typing import Annotated

import typer

from tieline.cli._shared import finished_run, tables_of


def command(
    folder: Annotated[Path, typer.Argument(help="A paper's folder, or one table.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")] = Path("analysis"),
    directory: Annotated[
        Path | None, typer.Option("--directory", "-d", help="A workspace, for its config and its other papers.")
    ] = None,
) -> None:
    """From measured tables to a paper's results section.

    It writes report.html, tables.xlsx, tables.tex, thermoml.xml, figures/ and parameters/, and needs no workspace.

    \b
    Example:  tieline analyse raw_data/batista1999a -o analysis
    """
    from tieline.analysis.results import analyse
    from tieline.pipeline.config import config_of

    workspace = finished_run(directory)[0] if directory else tables_of(Path())
    print(analyse(folder, output, config_of(directory or Path()), workspace))
