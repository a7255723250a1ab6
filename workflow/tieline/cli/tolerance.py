"""tieline tolerance"""

from typing import Annotated

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, amounts_of, kelvin
from tieline.cli._trust import doubted_mixture
from tieline.output import aligned, csv_text


def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="The dry blend, in any one unit.")],
    temperatures: Annotated[
        list[float] | None, typer.Option("--temperature", "-T", help="In K. May be repeated.  [default: 298.15]")
    ] = None,
    mass: Annotated[bool, typer.Option("--mass/--mole", help="The basis of the amounts.")] = True,
    model: ModelName = DEFAULT_MODEL,
    csv: AsCsv = False,
) -> None:
    """Find the most water that a blend takes before it splits.

    \b
    Example:  tieline tolerance ethanol=25 isooctane=55 toluene=20 -T 273.15 -T 298.15
    """
    names, given = amounts_of(amounts)
    temperatures_k = [kelvin(one) for one in temperatures or [298.15]]
    mix = doubted_mixture([*names, "water"], model, [*given, 1])
    found = mix.water_tolerance(mix.mole_fractions([*given, 0]) if mass else [*given, 0], temperatures_k)
    header = "T/K", "water, mass %", "water, mole %", "status", "note"
    columns = 100 * found.mass_fraction, 100 * found.mole_fraction, found.status, found.reason
    rows = list(zip(map("{:g}".format, temperatures_k), *(column.tolist() for column in columns), strict=True))
    print(csv_text([header, *rows]) if csv else aligned(header, rows, 3) + "\n", end="")
