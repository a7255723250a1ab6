"""tieline azeotropes"""

from typing import Annotated

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, component
from tieline.cli._trust import doubted_mixture
from tieline.cli._vapour import Ideal, Pressure, Temperature, condition
from tieline.errors import InputError
from tieline.output import aligned, csv_text, printable


def command(
    components: Annotated[list[str], typer.Argument(help="Two or more.")],
    temperature: Temperature = None,
    pressure: Pressure = None,
    model: ModelName = DEFAULT_MODEL,
    ideal: Ideal = False,
    csv: AsCsv = False,
) -> None:
    """List the binary and ternary azeotropes among some components.

    \b
    Example:  tieline azeotropes water ethanol cyclohexane
    """
    if len(components) < 2:
        raise InputError("An azeotrope needs two or more components")
    T, P = condition(temperature, pressure)
    mix = doubted_mixture([component(name) for name in components], model)
    found = mix.azeotropes(T, P, vapour="ideal" if ideal else "srk")
    header = *(f"x({name})" for name in mix.names), "T/K", "P/kPa", "liquids", "note"
    columns = *found.x.T, found.T, found.P / 1e3, found.n_liquids, found.reason
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    if csv:
        print(csv_text([header, *rows]), end="")
    else:
        where = f"{T:g} K" if P is None else f"{P / 1e3:g} kPa"
        print(aligned(header, rows, 5) if rows else printable(f"{mix.model.name} finds no azeotrope at {where}."))
