"""tieline flash"""

from pathlib import Path
from typing import Annotated

import typer

from tieline.cli._shared import AsCsv, ModelName, Workspace, amounts_of, assumed_profiles, kelvin
from tieline.cli._trust import doubted_mixture, measured_error
from tieline.errors import TielineError
from tieline.output import aligned, csv_text

_TOLD = {1: "one liquid", 2: "two liquids", 3: "three liquids"}


def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="In any one unit.")],
    temperature: Annotated[float, typer.Option("--temperature", "-T", help="In K.")] = 298.15,
    mass: Annotated[bool, typer.Option("--mass/--mole", help="The basis of the amounts and of the result.")] = True,
    model: ModelName = "dortmund",
    method: Annotated[str, typer.Option(help="gibbs, or esei for the multistart of Dantas (2018).")] = "gibbs",
    csv: AsCsv = False,
    directory: Workspace = Path(),
) -> None:
    """Split a feed into its liquids.

    It also gives the model's measured error on similar systems.

    \b
    Example:  tieline flash "methyl oleate=50" methanol=30 glycerol=20 -T 313.15 -m lipid
    """
    import numpy as np

    names, given = amounts_of(amounts, directory)
    temperature, mix = kelvin(temperature), doubted_mixture(names, model, given)
    z = mix.mole_fractions(given) if mass else mix.fractions(given)
    split = mix.flash(z, temperature, method)
    if not (n_phases := int(split.n_phases)):
        raise TielineError("The flash found no answer with three liquids or fewer")
    held = split.amount[:n_phases, None] * split.x[:n_phases] * (mix.molar_mass if mass else 1.0)
    fractions = np.vstack([mix.fractions(given), held / held.sum(axis=1, keepdims=True)])
    basis = "mass" if mass else "mole"
    header = [f"{basis} fraction", "feed", *("I", "II", "III")[:n_phases]]
    rows = [[name, *column] for name, column in zip(mix.names, fractions.T.tolist(), strict=True)]
    rows.append([f"share of the feed, by {basis}", 1.0, *(held.sum(axis=1) / held.sum()).tolist()])
    if csv:
        print(csv_text([header, *rows]), end="")
        return
    print(f"{mix.model.name} at {temperature:g} K: {_TOLD[n_phases]}\n\n{aligned(header, rows)}\n")
    for note in assumed_profiles(mix.materials):
        print(note)
    print(measured_error(mix, model, directory, "lle", "an RMSD of {:.1f} mass %", given))
