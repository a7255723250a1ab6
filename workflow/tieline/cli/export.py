"""tieline export"""

import json
import sys
from collections.abc import Sequence
from enum import StrEnum
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import assumed_profiles, component
from tieline.diagnostics import tell, warn
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.files import keep_input, write_text
from tieline.output import aligned, csv_text, printable

_FORMS = "nrtl", "uniquac"
_MASS_PCT_PER_LN_GAMMA = 10.0  # as the regression weighs the two


class Program(StrEnum):
    thermo = "thermo"
    aspen = "aspen"
    dwsim = "dwsim"
    tieline = "tieline"


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _warn_unused(flags: dict[str, Any], why: str) -> None:
    if given := [flag for flag, value in flags.items() if value not in (None, [])]:
        warn("unused_option", f"{', '.join(given)} {'has' if len(given) == 1 else 'have'} no effect: {why}", *given)


def _by_component(texts: Sequence[str], materials: Sequence[Any], flag: str) -> dict[str, str]:
    names, found = {one.name.casefold(): one.name for one in materials}, {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if name.casefold() not in names or not value:
            hint = did_you_mean(name, names.values())
            raise InputError(f"{flag} takes one of the components, '=' and its value, not {text!r}.{hint}")
        found[names[name.casefold()]] = value
    return found


def _sizes(text: str) -> dict[str, float]:
    try:
        r, q = map(float, text.split(","))
    except ValueError:
        r = q = 0.0
    if not (0 < r < 1e4 and 0 < q < 1e4):
        raise InputError(f"--size takes two positive numbers, as glycerol=3.386,3.06, not {text!r}")
    return {"r": r, "q": q}


def _listed_in(source: Any) -> tuple[Any, ...]:
    """The components that a file by component has pairs of."""
    names = dict.fromkeys(name for key in source.values if len(key) == 3 for name in key[1:])
    return tuple(
        source.material({"name": name, "compound": source.structures[name]} if name in source.structures else name)
        for name in names
    )


def _regressed(
    source: Any,
    materials: tuple[Any, ...],
    forms: Sequence[str],
    temperatures_k: Sequence[float],
    alpha: float | None,
    sizes: Any,
) -> Any:
    """In the form that comes nearest to the source."""
    import numpy as np

    from tieline.interface.mixture import mixture
    from tieline.kinds.lle.regression import regress
    from tieline.kinds.lle.spec import SystemFitSettings

    mix = mixture(materials, source)
    mix.refuse_twice("which has no pair with itself")
    mix.ln_gamma(np.ones(len(materials)), temperatures_k)  # checks and warns
    settings = SystemFitSettings.checked({} if alpha is None else {"alpha": alpha}, "--alpha")
    ends_k, found = (min(temperatures_k), max(temperatures_k)), list[Any]()
    for form in forms:
        try:
            found.append(regress(source, materials, form, np.unique(np.linspace(*ends_k, 3)), settings, sizes=sizes))
        except NotCovered:  # UNIQUAC, for want of a size
            if not found:
                raise
    found.sort(key=lambda one: np.hypot(one.fit.tie_line_rmsd_pct or 0, _MASS_PCT_PER_LN_GAMMA * one.fit.ln_gamma_rms))
    span = " to ".join(f"{one:g}" for one in sorted(set(ends_k)))
    _say(f"Regressed from {source.name} at {span} K, as {found[0].family.upper()}.")
    for model in found:
        lines = f", and {pct} mass % in its tie lines" if (pct := model.fit.tie_line_rmsd_pct) is not None else ""
        _say(f"{model.family.upper()} differs from that by {model.fit.ln_gamma_rms} in ln gamma{lines}.")
    _say("That is the RMS over fractions above 1 %. Traces can be off by orders of magnitude.")
    return found[0]


def _for_thermo(source: Any, materials: Sequence[Any]) -> str:
    from tieline.models.export import THERMO_EXPONENTS, thermo_tables

    tables = thermo_tables(source, materials)
    if tables["exponent"] not in THERMO_EXPONENTS:
        _say(
            f"{source.name} has the combinatorial exponent {tables['exponent']:.4f}, which from_subgroups lacks. "
            "Name the components and load the key 'unifac' with UNIFAC.from_json, or set rs_34 to rs ** exponent."
        )
    return json.dumps(tables, indent=1) + "\n"


def _for_simulator(model: Any, pairs: Sequence[Any], program: Program, names: dict[str, str], sizes: Any) -> str:
    """`names` and `sizes` are those that the program is known to have."""
    from tieline.models.export import binary_table, sizes_in

    rows, materials = binary_table(model, pairs, program, names), dict.fromkeys(one for pair in pairs for one in pair)
    if program is Program.dwsim and (unknown := [one.name for one in materials if one.name not in names]):
        told = f"DWSIM skips a pair unless both names are exactly its own. Give its name for {', '.join(unknown)}"
        warn("simulator_name", f"{told}, as --name '{unknown[0]}=NAME'", *unknown)
    if model.family == "uniquac":
        shown = [
            (names.get(one.name, one.name), *sizes_in(model, one).values(), "" if one.name in sizes else "ours")
            for one in materials
        ]
        _say(f"The table holds only with these sizes:\n{aligned(('', 'r', 'q', ''), shown, 6)}")
        if ours := [one.name for one in materials if one.name not in sizes]:
            _say(f"Enter ours in the simulator, or give its own as --size '{ours[0]}=R,Q'.")
    if program is Program.dwsim:
        return json.dumps(rows, indent=1) + "\n"
    return csv_text([list(rows[0]), *(list(row.values()) for row in rows)])


def _has_sizes(source: Any, materials: Sequence[Any], sizes: Any) -> bool:
    """To the digits that a simulator shows."""
    from tieline.models.export import sizes_in

    pairs = ((sizes_in(source, one), sizes[one.name]) for one in materials if one.name in sizes)
    return all(abs(own[key] / wanted[key] - 1) < 2e-4 for own, wanted in pairs for key in wanted)


def command(
    to: Annotated[Program, typer.Option(help="thermo, dwsim: JSON; aspen: CSV; tieline: a parameter file.")],
    components: Annotated[
        list[str] | None, typer.Argument(help="Names, CAS numbers or smiles:... [default: those that the file lists]")
    ] = None,
    model: Annotated[
        str, typer.Option("--model", "-m", help="A name or a parameter file. [default: consensus; dortmund for thermo]")
    ] = "",
    form: Annotated[str | None, typer.Option("--as", help="nrtl or uniquac. [default: the nearer one]")] = None,
    temperatures: Annotated[
        list[float] | None, typer.Option("--temperature", "-T", help="In K; give two for a range. [default: 298.15]")
    ] = None,
    alpha: Annotated[float | None, typer.Option(help="NRTL's non-randomness. [default: 0.2]")] = None,
    name: Annotated[list[str] | None, typer.Option(help="COMPONENT=NAME in the simulator. May be repeated.")] = None,
    size: Annotated[list[str] | None, typer.Option(help="COMPONENT=R,Q in the simulator's UNIQUAC. Likewise.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A file, in place of the screen.")] = None,
) -> None:
    """Write parameters for thermo, Aspen Plus or DWSIM.

    An NRTL or UNIQUAC file is converted exactly, unless the simulator has other r and q. Anything else is regressed.

    \b
    Examples:  tieline export --to thermo -m lipid triolein ethanol -o lipid.json
               tieline export --to dwsim -T 298 -T 333 "methyl oleate" methanol glycerol -o dwsim.json
    """
    import numpy as np

    from tieline.fitting.constraints import covered
    from tieline.interface.doubts import check_applicability, poor_regression, surface_fault, unfit_for
    from tieline.interface.mixture import mixture
    from tieline.models.catalogue import model_names
    from tieline.models.component_model import ComponentModel
    from tieline.models.export import in_dwsim
    from tieline.models.registry import load_model
    from tieline.text import to_yaml

    model = model or ("dortmund" if to is Program.thermo else DEFAULT_MODEL)  # thermo has no term for a pair
    source, temperatures = load_model(model), temperatures or []
    if model.casefold() not in model_names():
        keep_input(model, output, "model")
    if to is Program.dwsim and output and output.suffix.casefold() == ".csv":
        raise InputError(f"DWSIM imports JSON; name the file {output.with_suffix('.json')}")
    if form and (form := form.casefold()) not in _FORMS:
        raise InputError(f"--as is nrtl or uniquac, not {form!r}")
    materials = tuple(source.material(component(text)) for text in components or ())
    pairs: list[Any] = list(combinations(materials, 2))
    if not materials and isinstance(source, ComponentModel):
        pairs = covered(source, combinations(materials := _listed_in(source), 2))
    tell(*check_applicability(source, materials), unfit_for(source, "vapour"))
    if components and source.fit:
        mix = mixture(materials, source)
        mix.warn_of_new_gaps(mix.rows(np.ones(len(materials)), temperatures or [298.15], "T (in K)")[1])
    listed = {one.name: found for one in materials if to is Program.dwsim and (found := in_dwsim(one))}
    names = {key: one.name for key, one in listed.items()} | _by_component(name or (), materials, "--name")
    # Under another name it may be another entry, with other sizes.
    sizes = {key: one.sizes for key, one in listed.items() if one.sizes and names[key] == one.name}
    sizes |= {key: _sizes(text) for key, text in _by_component(size or (), materials, "--size").items()}
    forms = [form] if form else [source.family] if source.family in _FORMS else ["nrtl"] if alpha else list(_FORMS)
    is_exact = to is Program.thermo or (
        forms == [source.family] and (source.family == "nrtl" or _has_sizes(source, materials, sizes))
    )
    if to in (Program.thermo, Program.tieline):
        _warn_unused({"--name": name}, f"{to} takes our names")
    if to is not Program.thermo and not pairs:
        raise InputError(f"Name the mixture's components: {to} takes a table of their pairs")
    if is_exact:
        unused = {"--as": form if to is Program.thermo else None, "-T": temperatures, "--alpha": alpha}
        _warn_unused(unused, f"the parameters of {source.name} are converted as they are")
        if components and temperatures:
            mixture(materials, source).batch(np.array(temperatures))  # warns outside the fitted range
    else:
        _warn_unused({"--alpha": alpha if forms == ["uniquac"] else None}, "UNIQUAC has none")
        usual_k = source.fit.temperature_range_k if isinstance(source, ComponentModel) else None
        source = _regressed(source, materials, forms, temperatures or usual_k or [298.15], alpha, sizes)
        tell(surface_fault(source), poor_regression(source))
    _warn_unused({"--size": size if source.family != "uniquac" else None}, "only UNIQUAC has r and q")
    if to is Program.thermo:
        text = _for_thermo(source, materials)
    else:
        text = to_yaml(source.document) if to is Program.tieline else _for_simulator(source, pairs, to, names, sizes)
    for note in assumed_profiles(materials):
        _say(note)
    if output:
        write_text(output, text)
    else:
        print(text, end="")
