"""Arguments that several commands take."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline.errors import InputError

Workspace = Annotated[Path, typer.Option("--directory", "-d", help="The workspace, with the results of tieline run.")]
ModelName = Annotated[str, typer.Option("--model", "-m", help="A name or a parameter file.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print only the table, as CSV.")]
WithInterval = Annotated[bool, typer.Option("--interval", help="Add the 90 % bounds of consensus to the CSV.")]


def tables_of(directory: Path) -> Path | None:
    from tieline.pipeline.workspace import results_of

    return tables if ((tables := results_of(directory) / "tables") / "systems.parquet").exists() else None


def finished_run(directory: Path) -> tuple[Path, dict[str, Any]]:
    """Its tables and its config."""
    if (tables := tables_of(directory)) is None or not (manifest := tables.with_name("manifest.json")).exists():
        raise InputError(f"{directory.resolve()} has no results. Run `tieline run` there, or name a workspace with -d.")
    return tables, json.loads(manifest.read_text(encoding="utf-8"))["config"]


def _of_workspace(name: str, tables: Path) -> Any:
    """An unknown name may be an oil or fuel that one of the workspace's papers defines."""
    from tieline.compounds.materials import material

    try:
        material(name)
    except InputError:
        from tieline.data.storage import materials_of
        from tieline.data.tables import SYSTEMS

        systems = SYSTEMS.read([SYSTEMS.path(tables)], columns=["materials"])
        texts = systems["materials"][systems["system"].str.contains(name, case=False, regex=False)]
        found = {one for text in texts for one in materials_of(text) if one.name.casefold() == name.casefold()}
        if len(found) > 1:
            raise InputError(
                f"{len(found)} papers define {name!r} differently; give one as '{{like: ..., molar_mass: ...}}'"
            ) from None
        return found.pop() if found else name
    return name


def component(text: str, directory: Path = Path()) -> Any:
    """A name, or a definition as in paper.yaml: '{name: corn oil, like: trilinolein, molar_mass: 873}'."""
    if not text.lstrip().startswith("{"):
        return _of_workspace(text, tables) if (tables := tables_of(directory)) else text
    import yaml

    try:
        return yaml.safe_load(text)
    except (yaml.YAMLError, RecursionError, ValueError):
        raise InputError(f"{text!r} is not a definition such as '{{like: triolein, molar_mass: 877}}'") from None


def amounts_of(texts: list[str], directory: Path = Path()) -> tuple[list[Any], list[float]]:
    names, amounts = [], []
    for text in texts:
        name, _, amount = text.rpartition("=")
        try:
            amounts.append(float(amount if name else ""))
        except ValueError:
            raise InputError(
                f"Write each component as NAME=AMOUNT with a decimal point, as ethanol=0.3, not {text!r}"
            ) from None
        names.append(component(name, directory))
    return names, amounts


def assumed_profiles(materials: Iterable[Any]) -> list[str]:
    return [
        f"{one.name} is taken as a typical profile ({one.molar_mass:.1f} g/mol); yours may differ."
        for one in materials
        if one.assumed
    ]


def kelvin(temperature: float) -> float:
    if not temperature >= 150:
        raise InputError(f"-T is in kelvin and at least 150; {temperature:g} °C is {temperature + 273.15:g} K")
    return temperature


def known_kind(name: str) -> Any:
    """Its KindSpec."""
    from tieline.data.kinds import specs

    if name not in specs():
        raise InputError(f"--kind is one of {', '.join(specs())}, not {name!r}")
    return specs()[name]


def span(low: float, high: float) -> str:
    return f"{low:.3g} to {high:.3g}"
