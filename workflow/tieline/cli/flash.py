"""tieline flash"""

from itertools import zip_longest
from pathlib import Path
from typing import Annotated

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, WithInterval, Workspace, amounts_of, assumed_profiles, kelvin, span
from tieline.cli._trust import doubted_mixture, has_intervals, measured_error
from tieline.errors import TielineError
from tieline.output import aligned, csv_text

_TOLD = {1: "one liquid", 2: "two liquids", 3: "three liquids"}


def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="In any one unit.")],
    temperature: Annotated[float, typer.Option("--temperature", "-T", help="In K.")] = 298.15,
    mass: Annotated[bool, typer.Option("--mass/--mole", help="The basis of the amounts and of the result.")] = True,
    model: ModelName = DEFAULT_MODEL,
    method: Annotated[str, typer.Option(help="gibbs, or esei for the multistart of Dantas (2018).")] = "gibbs",
    csv: AsCsv = False,
    interval: WithInterval = False,
    directory: Workspace = Path(),
) -> None:
    """Split a feed into its liquids.

    Under consensus it also gives 90 % intervals, and the data behind each pair. For another model it gives the
    measured error on similar systems.

    \b
    Example:  tieline flash "methyl oleate=50" methanol=30 glycerol=20 -T 313.15
    """
    import numpy as np

    names, given = amounts_of(amounts, directory)
    temperature, mix = kelvin(temperature), doubted_mixture(names, model, given)
    z = mix.mole_fractions(given) if mass else mix.fractions(given)
    interval = interval or (has_intervals(mix) and not csv)
    split = mix.flash(z, temperature, method, interval=interval)
    if not (n_phases := int(split.n_phases)):
        raise TielineError("The flash found no answer with three liquids or fewer")
    held = split.amount[:n_phases, None] * split.x[:n_phases] * (mix.molar_mass if mass else 1.0)
    fractions = np.vstack([mix.fractions(given), held / held.sum(axis=1, keepdims=True)])
    basis = "mass" if mass else "mole"
    header = [f"{basis} fraction", "feed", *("I", "II", "III")[:n_phases]]
    rows = [[name, *column] for name, column in zip(mix.names, fractions.T.tolist(), strict=True)]
    rows.append([f"share of the feed, by {basis}", 1.0, *(held.sum(axis=1) / held.sum()).tolist()])
    chance = f" (the chance of a split is {100 * split.p_split:.0f} %)" if interval else ""
    low, high = ((split.w_low, split.w_high) if mass else (split.x_low, split.x_high)) if interval else ((), ())
    for name, *ends in zip(header[2:], low, high, strict=False) if csv or n_phases > 1 else ():
        header += [f"{name} low", f"{name} high"] if csv else [f"{name}, 90 % interval"]
        for row, pair in zip_longest(rows, np.transpose(ends).tolist()):
            row += (pair or ["", ""]) if csv else [span(*pair) if pair else ""]
    if csv:
        print(csv_text([header, *rows]), end="")
        return
    print(f"{mix.model.name} at {temperature:g} K: {_TOLD[n_phases]}{chance}\n\n{aligned(header, rows)}\n")
    for note in assumed_profiles(mix.materials):
        print(note)
    print(measured_error(mix, model, directory, "lle", "an RMSD of {:.1f} mass %", given))
