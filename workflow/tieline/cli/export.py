"""tieline export"""

import json
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import assumed_profiles, component
from tieline.diagnostics import tell, warn
from tieline.errors import InputError
from tieline.files import keep_input, write_text
from tieline.output import csv_text


class Program(StrEnum):
    thermo = "thermo"
    aspen = "aspen"
    dwsim = "dwsim"
    tieline = "tieline"


def _warn_unused(flags: dict[str, Any], why: str) -> None:
    if given := [flag for flag, value in flags.items() if value is not None]:
        warn("unused_option", f"{', '.join(given)} {'has' if len(given) == 1 else 'have'} no effect: {why}", *given)


def _regressed(
    source: Any, materials: tuple[Any, ...], family: str, temperatures_k: Sequence[float], alpha: float | None
) -> Any:
    import numpy as np

    from tieline.interface.mixture import mixture
    from tieline.kinds.lle.regression import regress
    from tieline.kinds.lle.spec import SystemFitSettings

    mix = mixture(materials, source)
    mix.refuse_twice("which has no pair with itself")
    mix.ln_gamma(np.ones(len(materials)), temperatures_k)  # checks and warns
    settings = SystemFitSettings.checked({} if alpha is None else {"alpha": alpha}, "--alpha")
    if family == "uniquac":
        _warn_unused({"--alpha": alpha}, "UNIQUAC has none")
    ends_k = min(temperatures_k), max(temperatures_k)
    model = regress(source, materials, family, np.unique(np.linspace(*ends_k, 3)), settings)
    record, span = model.fit, " to ".join(f"{one:g}" for one in sorted(set(ends_k)))
    lines = f", and {record.tie_line_rmsd_pct} mass % in its tie lines" if record.tie_line_rmsd_pct is not None else ""
    print(
        f"Regressed from {record.regressed_from} at {span} K. "
        f"It differs from that by {record.ln_gamma_rms} in ln gamma (RMS over fractions above 1 %){lines}. "
        "Traces can be off by orders of magnitude.",
        file=sys.stderr,
    )
    return model


def command(
    to: Annotated[Program, typer.Option(help="thermo: JSON; aspen, dwsim: CSV; tieline: a parameter file.")],
    components: Annotated[list[str] | None, typer.Argument(help="Names, CAS numbers or smiles:...")] = None,
    model: Annotated[
        str, typer.Option("--model", "-m", help="A name or a parameter file. [default: consensus; dortmund for thermo]")
    ] = "",
    form: Annotated[str | None, typer.Option("--as", help="nrtl (the default) or uniquac.")] = None,
    temperatures: Annotated[
        list[float] | None, typer.Option("--temperature", "-T", help="In K; give two for a range. [default: 298.15]")
    ] = None,
    alpha: Annotated[float | None, typer.Option(help="NRTL's non-randomness. [default: 0.2]")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file, in place of the screen.")] = None,
) -> None:
    """Write parameters for thermo, Aspen Plus or DWSIM.

    An NRTL or UNIQUAC file is converted exactly. Any other model is regressed to that form first.

    \b
    Examples:  tieline export --to thermo -m lipid triolein ethanol -o lipid.json
               tieline export --to aspen --as uniquac -m lipid -T 298 -T 333 "methyl oleate" methanol glycerol
    """
    import numpy as np

    from tieline.interface.doubts import check_applicability, poor_regression, surface_fault, unfit_for
    from tieline.interface.mixture import mixture
    from tieline.models.catalogue import model_names
    from tieline.models.export import THERMO_EXPONENTS, binary_table, thermo_tables
    from tieline.models.registry import load_model
    from tieline.text import to_yaml

    model = model or ("dortmund" if to is Program.thermo else DEFAULT_MODEL)  # thermo has no term for a pair
    source = load_model(model)
    if model.casefold() not in model_names():
        keep_input(model, output, "model")
    materials = tuple(source.material(component(text)) for text in components or ())
    tell(*check_applicability(source, materials), unfit_for(source, "vapour"))
    family = (form or (source.family if source.family == "uniquac" else "nrtl")).casefold()
    is_exact = to is Program.thermo or source.family == family
    if materials and source.fit:
        mix = mixture(materials, source)
        mix.warn_of_new_gaps(mix.rows(np.ones(len(materials)), temperatures or [298.15], "T (in K)")[1])
    if is_exact:
        unused = {"--as": form if to is Program.thermo else None, "-T": temperatures or None, "--alpha": alpha}
        _warn_unused(unused, f"the parameters of {source.name} are converted as they are")
        if materials and temperatures:
            mixture(materials, source).batch(np.array(temperatures))  # warns outside the fitted range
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
        if not is_exact:
            source = _regressed(source, materials, family, temperatures or [298.15], alpha)
        rows = binary_table(source, materials, to)
        text = (
            to_yaml(source.document)
            if to is Program.tieline
            else csv_text([list(rows[0]), *(list(row.values()) for row in rows)])
        )
    if not is_exact:
        tell(surface_fault(source), poor_regression(source))
    for note in assumed_profiles(materials):
        print(note, file=sys.stderr)
    if output:
        write_text(output, text)
    else:
        print(text, end="")
