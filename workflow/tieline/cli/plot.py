"""tieline plot"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import Workspace, component, finished_run, kelvin, known_kind
from tieline.cli._trust import doubted_mixture
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.output import printable


def _of_system(directory: Path, paper: str, names: list[str], kind: str | None, models: list[str]) -> Any:
    import pyarrow.compute as pc

    from tieline.data.doi import bare_doi
    from tieline.data.kinds import specs
    from tieline.data.storage import read_systems
    from tieline.data.table import Folders
    from tieline.data.tables import ERRORS, POINTS, SYSTEMS
    from tieline.report.views import diagrams

    tables = finished_run(directory)[0]
    results = Folders([tables])
    where = (pc.field("paper") == paper) | (pc.field("doi") == (bare_doi(paper) or paper))
    if not (systems := read_systems([POINTS.path(tables)], where)):
        raise InputError(
            f"No paper {paper!r} has valid data here.{did_you_mean(paper, results.read(SYSTEMS)['paper'])}"
        )
    wanted = {name.casefold() for name in names}
    found = [one for one in systems if kind in (None, one.kind)]
    found = [one for one in found if all(any(part.is_called(name) for part in one.materials) for name in names)]
    found = [one for one in found if len(one.names) == len(wanted)] or found
    if len(found) != 1:
        listed = "".join(f"\n  --kind {one.kind}: {one.name}" for one in found or systems)
        raise InputError(f"Name the components of one of the systems of {paper}:{printable(listed)}")
    figures, uncovered = next(diagrams(found, results))
    drawn = list(dict.fromkeys(trace.model for figure in figures for trace in figure.traces if trace.model))
    for name in (name for name in models if name not in drawn):
        if name in uncovered:
            raise NotCovered(f"{name} does not cover {found[0].name}: {uncovered[name]}")
        raise InputError(f"The run has no curves of {name!r} for this system, only of: {', '.join(drawn) or 'none'}")
    own = (
        (pc.field("paper") == found[0].paper.name)
        & (pc.field("system") == found[0].name)
        & (pc.field("kind") == found[0].kind)
        & (pc.field("split") != "fit")
    )
    errors = results.read(ERRORS, own & (pc.field("metric") == specs()[found[0].kind].metrics[0].name))
    return figures, models or errors.sort_values("value")["model"].head(1).tolist()


def _of_mixture(names: list[Any], kind: str, models: list[str], T: float | None, P: float | None) -> Any:
    from tieline.kinds.base import kind_of_data

    drawn = kind_of_data(known_kind(kind).name)
    mixes = [doubted_mixture(names, model) for model in models or [DEFAULT_MODEL]]
    by_model = [drawn.mixture_figures(mix, T, P) for mix in mixes]
    figures = [
        replace(same[0], traces=[trace for one in same for trace in one.traces])
        for same in zip(*by_model, strict=False)
    ]
    return figures, [mix.model.name for mix in mixes]


def command(
    output: Annotated[Path, typer.Option("--output", "-o", help="A file that ends in .svg, .pdf or .png.")],
    components: Annotated[
        list[str] | None, typer.Argument(help="The mixture, or which of the paper's systems.")
    ] = None,
    paper: Annotated[str | None, typer.Option(help="Draw a measured system of this paper (its name or DOI).")] = None,
    models: Annotated[
        list[str] | None, typer.Option("--model", "-m", help="May be repeated. [default: a system's best; consensus]")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="lle (a mixture's default), vle, sle, ...")] = None,
    temperature: Annotated[float | None, typer.Option("--temperature", "-T", help="In K, for a mixture.")] = None,
    pressure: Annotated[float | None, typer.Option("--pressure", "-P", help="In Pa, for a mixture.")] = None,
    panels: Annotated[list[int] | None, typer.Option("--panel", help="May be repeated; 0 is all. [default: 1]")] = None,
    directory: Workspace = Path(),
) -> None:
    """Draw a mixture or a measured system for print.

    \b
    Examples:  tieline plot triolein ethanol "oleic acid" -T 298.15 -m lipid -m asog -o oil.pdf
               tieline plot --paper batista1999a -d study -m dortmund --panel 0 -o batista.svg
    """
    from tieline.report.printing import write_figures

    if paper and (temperature or pressure):
        raise InputError("A measured system is drawn at its own conditions: choose among them with --panel")
    if paper:
        figures, shown = _of_system(directory, paper, components or [], kind, models or [])
    elif components:
        temperature = None if temperature is None else kelvin(temperature)
        figures, shown = _of_mixture(
            [component(text, directory) for text in components], kind or "lle", models or [], T=temperature, P=pressure
        )
    else:
        raise InputError("Name a mixture's components, or a paper with --paper")
    chosen = range(1, len(figures) + 1) if 0 in (panels or ()) else panels or [1]
    if not figures or not all(1 <= number <= len(figures) for number in chosen):
        raise InputError(f"There are {len(figures)} panels to choose from")
    write_figures([figures[number - 1] for number in chosen], shown, output)
    print(f"Wrote {output}. The panels, with * for those drawn:")
    for number, figure in enumerate(figures, start=1):
        print(f" {'*' if number in chosen else ' '} {number}  {printable(figure.title)}")
