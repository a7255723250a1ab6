"""tieline run"""

import os
from pathlib import Path
from typing import Annotated

import typer

from tieline.errors import InputError

OPTIONS = {"context_settings": {"allow_extra_args": True, "ignore_unknown_options": True}}


def command(
    context: typer.Context,
    directory: Annotated[Path, typer.Option("--directory", "-d", help="The workspace.")] = Path(),
) -> None:
    """Run the whole workflow, recomputing only what changed.

    Any other option goes to Snakemake. It uses all cores unless told otherwise.

    \b
    Examples:  tieline run -d study
               tieline run --config sources=raw_data --cores 1
    """
    from tieline.pipeline.launch import launch, only_asks
    from tieline.pipeline.workspace import results_of
    from tieline.text import read_yaml

    if not directory.is_dir():
        raise InputError(f"{directory} is not a folder. Make a workspace with: tieline init {directory}")
    os.chdir(directory)
    config = Path("config/config.yaml")
    if not (config.exists() or Path("raw_data").exists() or context.args):
        raise InputError(f"{Path.cwd()} has neither config/config.yaml nor raw_data/. Make both with: tieline init .")
    # Snakemake would keep the last of two equal keys, and show a traceback for a slip in the YAML.
    if config.exists():
        read_yaml(config)
    launch(context.args)
    report = results_of(Path()) / "report"
    if not only_asks(context.args) and (report / "data/summary.txt").exists():
        print((report / "data/summary.txt").read_text(encoding="utf-8"), end="")
        print(f"Report: {(report / 'index.html').resolve()}")
