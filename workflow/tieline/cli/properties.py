"""tieline properties"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import component
from tieline.errors import InputError, NotCovered
from tieline.files import keep_input
from tieline.output import aligned

_USUAL_K = ["288.15", "293.15:373.15:10"]
_MOST_ROWS = 20_000
_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".yaml", ".yml")


class Alcohol(StrEnum):
    methyl = "methyl"
    ethyl = "ethyl"


class Basis(StrEnum):
    mass = "mass"
    mole = "mole"


def _values(texts: list[str], option: str) -> list[float]:
    found: list[float] = []
    for text in texts:
        try:
            numbers = [float(part) for part in text.split(":")]
            first, last, step = (numbers[0], numbers[0], 1.0) if len(numbers) == 1 else numbers
            count = int((last - first) / step + 1e-9) + 1 if step > 0 and last >= first else 0
        except (ValueError, OverflowError):
            count = 0
        if not count:
            raise InputError(f"{option} takes a number with a decimal point, or first:last:step, not {text!r}")
        if count > _MOST_ROWS:
            raise InputError(f"{option} {text} gives more than the limit of {_MOST_ROWS:,} rows")
        found += [first + k * step for k in range(count)]
    return found


def _fuel(text: str, alcohol: Alcohol | None, basis: Basis | None, sample: str | None) -> Any:
    from tieline.properties.fuels import fuel_of

    path = Path(text)
    if path.suffix.casefold() not in _FILES and not (len(text) < 200 and path.is_file()):
        if alcohol or basis or sample:
            raise InputError("--alcohol, --basis and --sample are for a profile file")
        return fuel_of(component(text))
    from tieline.data.readers.profile import read_profile

    definition = read_profile(path, alcohol, basis, sample)
    try:
        return fuel_of(definition)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def command(
    fuel: Annotated[str | None, typer.Argument(help="An ester, a named fuel or oil, or a file with a profile.")] = None,
    temperatures: Annotated[
        list[str] | None, typer.Option("--temperature", "-T", help="In K, or first:last:step. May be repeated.")
    ] = None,
    pressures: Annotated[
        list[str] | None, typer.Option("--pressure", "-P", help="In Pa, likewise. [default: 101325]")
    ] = None,
    density_model: Annotated[str, typer.Option(help="A shipped model or a parameter file.")] = "gcvol-esters",
    viscosity_model: Annotated[str, typer.Option(help="ceriani, one-fluid or two-fluid.")] = "ceriani",
    cloud_model: Annotated[str, typer.Option(help="An activity model or a parameter file.")] = DEFAULT_MODEL,
    methanol: Annotated[float, typer.Option(help="Residual, in mass %, for the flash point.")] = 0.0,
    ethanol: Annotated[float, typer.Option(help="Likewise.")] = 0.0,
    constants: Annotated[bool, typer.Option("--constants", help="Add each ester's critical constants.")] = False,
    methods: Annotated[
        list[str] | None, typer.Option("--method", help="For one of the constants, as Tc=JR. May be repeated.")
    ] = None,
    as_thesis: Annotated[bool, typer.Option("--as-thesis", help="With the slips of do Carmo (2014).")] = False,
    alcohol: Annotated[Alcohol | None, typer.Option(help="Of a file's bare acyls, such as C18:1.")] = None,
    basis: Annotated[Basis | None, typer.Option(help="Of a file whose header does not say.")] = None,
    which: Annotated[str | None, typer.Option("--sample", help="Of several fuels in a file: a name, or #2.")] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV, one value a row.")] = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write that CSV to a file.")] = None,
    list_fuels: Annotated[bool, typer.Option("--list", help="List the published fuels.")] = False,
) -> None:
    """The sheet of a biodiesel, an ester or an oil, against EN 14214 and ASTM D6751.

    \b
    Examples:  tieline properties "methyl oleate" -T 313.15 -P 1e5:100e6:20e6
               tieline properties "soybean methyl biodiesel" --methanol 0.15
               tieline properties chromatogram.csv --alcohol ethyl -o fuel.csv
    """
    import numpy as np

    from tieline.files import write_text
    from tieline.properties.fuels import published_fuels

    if list_fuels:
        rows = [(name, one["description"], one["alcohol"], one["citation"]) for name, one in published_fuels().items()]
        print(aligned(("name", "fuel", "esters", "analysed by"), rows))
        return
    if not fuel:
        raise InputError("Name an ester, a fuel or a profile file, as in: tieline properties 'methyl oleate'")
    keep_input(fuel, output, "profile")
    if output and output.suffix.casefold() in (".xlsx", ".xlsm", ".xls", ".ods", ".pdf", ".docx", ".parquet", ".json"):
        raise InputError(f"-o writes CSV; name it {output.with_suffix('.csv')}")
    from tieline.interface.fuel_flash_point import checked_alcohols
    from tieline.interface.fuel_summary import Summary
    from tieline.interface.fuels import conditions, sample_of
    from tieline.properties.density import load_density_model
    from tieline.report.fuel_sheet import as_csv, as_text

    T, P = _values(temperatures or _USUAL_K, "-T"), _values(pressures or ["101325"], "-P")
    if len(T) * len(P) > _MOST_ROWS:
        raise InputError(f"{len(T) * len(P):,} rows are more than the limit of {_MOST_ROWS:,}")
    material, chosen = _fuel(fuel, alcohol, basis, which), dict(one.partition("=")[::2] for one in methods or [])
    (T_K, P_Pa, _), sample = conditions(np.array(T), np.array(P)[:, None]), sample_of(material)
    if (constants := constants or bool(chosen)) and sample.is_oil:
        raise NotCovered(f"{material.name} is an oil, and the constants are for esters")
    models = load_density_model(density_model), viscosity_model, cloud_model
    summary = Summary(sample, *models, checked_alcohols({"methanol": methanol, "ethanol": ethanol}), as_thesis, chosen)
    rho, eta = summary.estimates(T_K, P_Pa)
    if rho.refused.all() and eta.refused.all():
        raise NotCovered(f"At {T[0]:g} K and {P[0]:g} Pa: {'; '.join(dict.fromkeys([rho.reasons[0], eta.reasons[0]]))}")
    if output:
        write_text(output, as_csv(summary, T_K, P_Pa, constants))
        print(f"Wrote {output}")
    else:
        print((as_csv if csv else as_text)(summary, T_K, P_Pa, constants).rstrip("\n"))
