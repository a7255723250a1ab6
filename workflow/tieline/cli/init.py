"""tieline init"""

import shlex
import shutil
from pathlib import Path
from typing import Annotated

import typer

from tieline.files import bundled


def command(directory: Annotated[Path, typer.Argument(help="The workspace to make.")]) -> None:
    """Make a workspace with a config and the shipped papers.

    What is there already stays as it is.

    \b
    Example:  tieline init study
    """
    kept = 0
    for name in ("config", "raw_data"):
        (directory / name).mkdir(parents=True, exist_ok=True)
        for source in sorted(bundled(name).iterdir()):
            target = directory / name / source.name
            if target.exists():
                kept += 1
            elif source.is_dir():
                shutil.copytree(source, target, copy_function=shutil.copyfile)
            else:
                shutil.copyfile(source, target)
    print(f"Made the workspace {directory}" + (f", and kept {kept} files and papers that it had." if kept else "."))
    print(f"Add papers to {directory / 'raw_data'}, then: tieline run -d {shlex.quote(str(directory))}")
