"""tieline boil"""

from pathlib import Path
from typing import Annotated

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, WithInterval, Workspace, amounts_of
from tieline.cli._trust import doubted_mixture, has_intervals, measured_error
from tieline.cli._vapour import Ideal, Pressure, Temperature, condition
from tieline.errors import NotCovered, TielineError
from tieline.output import aligned, csv_text, printable


def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="In any one unit.")],
    temperature: Temperature = None,
    pressure: Pressure = None,
    dew: Annotated[bool, typer.Option("--dew", help="The amounts are a vapour: find its dew point.")] = False,
    mass: Annotated[bool, typer.Option("--mass/--mole", help="The basis of the amounts and of the result.")] = True,
    model: ModelName = DEFAULT_MODEL,
    ideal: Ideal = False,
    csv: AsCsv = False,
    interval: WithInterval = False,
    directory: Workspace = Path(),
) -> None:
    """Find a bubble or dew point, with the relative volatilities.

    Under consensus it also gives a 90 % interval, and the data behind each pair. For another model it gives the
    measured error on similar systems.

    \b
    Examples:  tieline boil ethanol=10 water=90
               tieline boil ethanol=0.5 water=0.5 --mole --dew -T 350 -m f-sac
    """
    import numpy as np

    names, given = amounts_of(amounts, directory)
    T, P = condition(temperature, pressure)
    mix = doubted_mixture(names, model, given)
    at_t, at_p = (mix.dew_pressure, mix.dew_temperature) if dew else (mix.bubble_pressure, mix.bubble_temperature)
    z = mix.mole_fractions(given) if mass else mix.fractions(given)
    interval = interval or (has_intervals(mix) and not csv)
    found = (at_p if T is None else at_t)(z, T or P, True, vapour="ideal" if ideal else "srk", interval=interval)
    if not found.n_liquids:
        raise (NotCovered if found.status == "no_vapour_pressure" else TielineError)(found.reason)
    phases = [(mix.mass_fractions(one) if mass else one).tolist() for one in (found.x, found.y)]
    with np.errstate(all="ignore"):
        rows = list(
            zip(mix.names, *phases, (found.K / found.K[-1]).tolist(), map(found.sources.get, mix.names), strict=True)
        )
    header = f"{'mass' if mass else 'mole'} fraction", "liquid", "vapour", "relative volatility", "vapour pressure"
    unit, ends = "K" if T is None else "kPa", []
    if interval:
        ends = [
            float(one)
            for one in ((found.T_low, found.T_high) if T is None else (found.P_low / 1e3, found.P_high / 1e3))
        ]
    if csv:
        state = {
            "T/K": float(found.T),
            "P/kPa": float(found.P) / 1e3,
            "status": str(found.status),
            "reason": found.reason,
        }
        state |= dict(zip((f"low/{unit}", f"high/{unit}"), ends, strict=False))
        print(csv_text([(*header, *state), *((*row, *state.values()) for row in rows)]), end="")
        return
    liquids = f", from {found.n_liquids} liquids" if found.n_liquids > 1 else ""
    point = f"{'dew' if dew else 'bubble'} point at {found.T:.2f} K and {found.P / 1e3:.5g} kPa{liquids}"
    if interval:
        point += f"\n90 % interval: {ends[0]:.4g} to {ends[1]:.4g} {unit}"
        point += f"; the chance that the liquid splits is {100 * found.p_split:.0f} %" * (not dew)
    print(f"{printable(mix.model.name)}: {point}\n\n{aligned(header, rows)}")
    if found.reason:
        print(f"\nNote: {printable(found.reason)}.")
    if len(names) > 1:
        print("\n" + measured_error(mix, model, directory, "vle", "a mean error in P of {:.1f} %", given))
