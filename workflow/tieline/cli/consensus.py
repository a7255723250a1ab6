"""tieline consensus"""

from pathlib import Path
from typing import Annotated

import typer

from tieline.output import aligned


def command(
    sources: Annotated[list[str], typer.Argument(help="Folders of papers, or named sources such as thermoml-extract.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The parameter file; the model takes its name.")],
    config: Annotated[Path | None, typer.Option(help="A config, whose `consensus` and `exclude` apply.")] = None,
) -> None:
    """Fit consensus anew to a whole database, and validate it by paper.

    A run does the same. To add one paper to the shipped model, use tieline fit -m consensus.

    \b
    Example:  tieline consensus raw_data thermoml-extract -o ours.yaml
    """
    from tieline.pipeline.single_fit import fit_consensus

    scores = fit_consensus(sources, config, output)
    table = (
        aligned(list(scores.columns), scores.to_numpy(), 3) if len(scores) else "none, since that takes three papers"
    )
    print(f"Errors on held-out papers:\n{table}\n\nWrote {output}")
