"""Arguments that the commands on vapour-liquid equilibrium share."""

from typing import Annotated, Any

import typer

from tieline.cli._shared import kelvin
from tieline.errors import InputError

Temperature = Annotated[float | None, typer.Option("--temperature", "-T", help="In K.")]
Pressure = Annotated[float | None, typer.Option("--pressure", "-P", help="In Pa.  [default: 101325]")]
Ideal = Annotated[bool, typer.Option("--ideal-vapour", help="The modified Raoult law, in place of gamma-phi.")]


def condition(temperature: float | None, pressure: float | None) -> tuple[Any, Any]:
    """T and P, of which one is None."""
    if temperature is not None and pressure is not None:
        raise InputError("Give -T or -P, not both")
    return (None, 101325.0 if pressure is None else pressure) if temperature is None else (kelvin(temperature), None)
