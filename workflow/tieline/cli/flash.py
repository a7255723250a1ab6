"""tieline flash"""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, WithInterval, Workspace, amounts_of, assumed_profiles, kelvin, span
from tieline.cli._trust import doubted_mixture, has_intervals, measured_error
from tieline.cli._vapour import Ideal
from tieline.diagnostics import collected, tell
from tieline.errors import NotCovered, TielineError
from tieline.output import aligned, csv_text

_TOLD = {1: "one liquid", 2: "two liquids", 3: "three liquids"}


def _bounds(split: Any, by_mass: bool, boils: bool) -> Iterator[list[Any]]:
    """The low ends of each phase, and then the high ones."""
    for end in "low", "high":
        liquids = getattr(split, f"{'w' if by_mass else 'x'}_{end}")[: split.n_phases]
        yield [*liquids, *([getattr(split, f"y{'_mass' * by_mass}_{end}")] if boils else [])]


def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="In any one unit.")],
    temperature: Annotated[float, typer.Option("--temperature", "-T", help="In K.")] = 298.15,
    pressure: Annotated[float | None, typer.Option("--pressure", "-P", help="In Pa: a vapour may form too.")] = None,
    ideal: Ideal = False,
    mass: Annotated[bool, typer.Option("--mass/--mole", help="The basis of the amounts and of the result.")] = True,
    model: ModelName = DEFAULT_MODEL,
    method: Annotated[str, typer.Option(help="gibbs, or esei for the multistart of Dantas (2018).")] = "gibbs",
    csv: AsCsv = False,
    interval: WithInterval = False,
    directory: Workspace = Path(),
) -> None:
    """Split a feed into its liquids and, with -P, a vapour.

    Under consensus it also gives 90 % intervals, and the data behind each pair. For another model it gives the
    measured error on similar systems.

    \b
    Examples:  tieline flash "methyl oleate=50" methanol=30 glycerol=20 -T 313.15
               tieline flash ethanol=15 water=15 cyclohexane=70 -T 337 -P 101325
    """
    import numpy as np

    names, given = amounts_of(amounts, directory)
    temperature, mix = kelvin(temperature), doubted_mixture(names, model, given)
    z = mix.mole_fractions(given) if mass else mix.fractions(given)
    interval = interval or (has_intervals(mix) and not csv)
    with collected() as told:
        split = mix.flash(z, temperature, method, P=pressure, vapour="ideal" if ideal else "srk", interval=interval)
    n_phases, boils = int(split.n_phases), pressure is not None and split.vapour_amount > 0
    if not (n_phases or boils):
        for cause in (one for one in told if one.code in ("no_vapour_pressure", "supercritical")):
            raise (TielineError if cause.code == "supercritical" else NotCovered)(cause)
        raise TielineError("The flash found no answer with three liquids or fewer")
    tell(*told)
    held = split.amount[:n_phases, None] * split.x[:n_phases]
    held = (np.vstack([held, split.vapour_amount * split.y]) if boils else held) * (mix.molar_mass if mass else 1.0)
    fractions = np.vstack([mix.fractions(given), held / held.sum(axis=1, keepdims=True)])
    basis = "mass" if mass else "mole"
    header = [f"{basis} fraction", "feed", *("I", "II", "III")[:n_phases], *["vapour"] * int(boils)]
    rows = [[name, *column] for name, column in zip(mix.names, fractions.T.tolist(), strict=True)]
    rows.append([f"share of the feed, by {basis}", 1.0, *(held.sum(axis=1) / held.sum()).tolist()])
    chance = f" (the chance of a split is {100 * split.p_split:.0f} %)" if interval and n_phases else ""
    low, high = _bounds(split, mass, boils) if interval else ((), ())
    for name, *ends in zip(header[2:], low, high, strict=False) if csv or len(held) > 1 else ():
        header += [f"{name} low", f"{name} high"] if csv else [f"{name}, 90 % interval"]
        for row, pair in zip_longest(rows, np.transpose(ends).tolist()):
            row += (pair or ["", ""]) if csv else [span(*pair) if pair else ""]
    if csv:
        print(csv_text([header, *rows]), end="")
        return
    state = f"{temperature:g} K" + (f" and {pressure / 1e3:g} kPa" if pressure else "")
    phases = " and ".join([*["a vapour"] * int(boils), *([_TOLD[n_phases]] if n_phases else [])])
    print(f"{mix.model.name} at {state}: {phases}{chance}\n\n{aligned(header, rows)}\n")
    if pressure and interval and split.vapour_amount_high > split.vapour_amount_low:
        print(f"The vapour is {span(100 * split.vapour_amount_low, 100 * split.vapour_amount_high)} % of the moles.\n")
    for note in assumed_profiles(mix.materials):
        print(note)
    kind, error = ("vle", "a mean error in P of {:.1f} %") if boils else ("lle", "an RMSD of {:.1f} mass %")
    print(measured_error(mix, model, directory, kind, error, given))
