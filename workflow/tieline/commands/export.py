"""tieline export"""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tieline.commands._shared import ModelName, component
from tieline.errors import InputError
from tieline.files import write_text
from tieline.output import csv_text


class Program(StrEnum):
    thermo = "thermo"
    aspen = "aspen"
    dwsim = "dwsim"
    tieline = "tieline"


def command(
    to: Annotated[Program, typer.Option(help="thermo: JSON; aspen, dwsim: CSV; tieline: a parameter file.")],
    components: Annotated[list[str] | None, typer.Argument(help="Names, CAS numbers or smiles:...")] = None,
    model: ModelName = "dortmund",
    form: Annotated[str | None, typer.Option("--as", help="nrtl (the default) or uniquac.")] = None,
    temperatures: Annotated[
        list[float] | None, typer.Option("--temperature", "-T", help="In K; give two for a range. [default: 298.15]")
    ] = None,
    alpha: Annotated[float, typer.Option(help="NRTL's non-randomness.")] = 0.2,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file, in place of the screen.")] = None,
) -> None:
    """Write parameters for thermo, Aspen Plus or DWSIM.

    An NRTL or UNIQUAC file is converted exactly. Any other model is regressed to that form first.

    \b
    Examples:  tieline export --to thermo -m lipid triolein ethanol -o lipid.json
               tieline export --to aspen -m lipid -T 298 -T 333 "methyl oleate" methanol glycerol
    """
    import numpy as np

    from tieline.fitting.by_component import regress
    from tieline.fitting.settings import SystemFitSettings
    from tieline.mixtures import mixture
    from tieline.models.export import THERMO_EXPONENTS, binary_table, thermo_tables
    from tieline.models.registry import load_model
    from tieline.text import to_yaml

    source = load_model(model)
    materials = tuple(source.material(component(text)) for text in components or ())
    if to is Program.thermo:
        tables = thermo_tables(source, materials)
        text = json.dumps(tables, indent=1) + "\n"
        if tables["exponent"] not in THERMO_EXPONENTS:
            print(
                f"{source.name} has the combinatorial exponent {tables['exponent']:.4f}, which from_subgroups lacks. "
                "Name the components and load the key 'unifac' with UNIFAC.from_json, or set rs_34 to rs ** exponent.",
                file=sys.stderr,
            )
    else:
        if len(materials) < 2:
            raise InputError(f"Name the mixture's components: {to} takes a table of their pairs")
        family = (form or (source.family if source.family == "uniquac" else "nrtl")).casefold()
        if source.family != family:
            given = np.array(temperatures or [298.15])
            mixture(materials, source).ln_gamma(np.ones(len(materials)), given)  # checks and warns
            settings = SystemFitSettings.checked({"alpha": alpha}, "--alpha")
            result = regress(source, materials, family, np.unique(np.linspace(given.min(), given.max(), 3)), settings)
            source, record = result.model, result.model.fit
            lines = (
                f", and {record['tie_line_rmsd_pct']} mass % in its tie lines" if "tie_line_rmsd_pct" in record else ""
            )
            span = " to ".join(f"{one:g}" for one in sorted({given.min(), given.max()}))
            print(
                f"Regressed from {record['regressed_from']} at {span} K. "
                f"It differs from that by {record['ln_gamma_rms']} in ln gamma (RMS){lines}."
                + (f" Warning: {result.surface}." if result.surface else ""),
                file=sys.stderr,
            )
        rows = binary_table(source, materials, to)
        text = (
            to_yaml(source.document)
            if to is Program.tieline
            else csv_text([list(rows[0]), *(list(row.values()) for row in rows)])
        )
    if output:
        write_text(output, text)
    else:
        print(text, end="")
