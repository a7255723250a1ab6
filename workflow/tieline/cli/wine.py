"""tieline wine"""

from typing import Annotated

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, amounts_of
from tieline.errors import InputError
from tieline.output import aligned, csv_text


def command(
    fractions: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=X]...", help="Each one's highest mole fraction.  [default: a sugarcane wine]"),
    ] = None,
    keep: Annotated[list[str] | None, typer.Option(help="Keep this one in any case. May be repeated.")] = None,
    limit_k: Annotated[float, typer.Option(min=0, help="Keep what moves the bubble point by more K.")] = 2.0,
    limit_y: Annotated[float, typer.Option(min=0, help="Keep what moves ethanol's y by more.")] = 0.02,
    pressure: Annotated[float, typer.Option("--pressure", "-P", help="In Pa.")] = 101300.0,
    model: ModelName = DEFAULT_MODEL,
    one_liquid: Annotated[
        bool, typer.Option("--one-liquid", help="Ignore a second liquid, as the thesis does.")
    ] = False,
    csv: AsCsv = False,
) -> None:
    """Tell which minor components of a wine matter to its distillation.

    Each is added alone to ethanol + water, at 21 ratios of the two.

    \b
    Examples:  tieline wine --keep methanol
               tieline wine "ethyl acetate=0.001" furfural=0.0005
    """
    from tieline.interface.wine import SUGARCANE_WINE, minor_components

    names, amounts = amounts_of(fractions or [])
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise InputError("Give each component once, by its name or as smiles:...")
    highest = dict(zip(names, amounts, strict=True)) or SUGARCANE_WINE
    found = minor_components(highest, model, pressure, limit_k, limit_y, keep or (), split=not one_liquid)
    header = "component", "x", "shift in T/K", "shift in y(ethanol)", "verdict", "note"
    print(csv_text([header, *found]) if csv else aligned(header, found, 3) + "\n", end="")
