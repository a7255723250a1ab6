"""tieline extract"""

from pathlib import Path
from typing import Annotated, Any

import typer

from tieline import DEFAULT_MODEL
from tieline.cli._shared import AsCsv, ModelName, Workspace, amounts_of, assumed_profiles, kelvin, span
from tieline.cli._trust import doubted_mixture, has_intervals, measured_error
from tieline.errors import InputError, TielineError
from tieline.output import aligned, csv_text, printable


def _streams(column: Any) -> list[list[Any]]:
    streams = [("feed", column.feed), ("solvent", column.solvent)]
    for number, leaving in enumerate(zip(column.stage_raffinates, column.stage_extracts, strict=True), start=1):
        streams += zip((f"stage {number} raffinate", f"stage {number} extract"), leaving, strict=True)
    streams += [("raffinate", column.raffinate), ("extract", column.extract)]
    return [[name, float(masses.sum()), *(100 * masses / masses.sum()).tolist()] for name, masses in streams]


def _results(names: list[str], column: Any) -> str:
    carrier = " + ".join(name for name, counts in zip(names, column.carrier, strict=True) if counts)

    def figures(outcome: Any) -> dict[str, Any]:
        left = zip(names, outcome.solvent_free, column.solvent_free * ~column.carrier, strict=True)
        return {
            "stages": int(outcome.stages),
            "solvent, kg a kg of feed": float(outcome.solvent_ratio),
            f"loss of {carrier}, %": 100 * float(outcome.loss),
            **{f"{name} in the solvent-free raffinate, mass %": 100 * float(w) for name, w, shown in left if shown},
        }

    found = figures(column)
    if column.low is None:
        return aligned(("", "result"), found.items(), 3)
    ends = zip(figures(column.low).values(), figures(column.high).values(), strict=True)
    spans = (span(low, high) if f"{low:.3g}" != f"{high:.3g}" else "" for low, high in ends)
    return aligned(("", "result", "90 % interval"), zip(found, found.values(), spans, strict=True), 3)


def command(
    feed: Annotated[list[str], typer.Argument(metavar="NAME=MASS...", help="The feed, in any one unit of mass.")],
    solvent: Annotated[list[str], typer.Option("--solvent", "-s", help="NAME=MASS, in that unit. May be repeated.")],
    temperature: Annotated[float, typer.Option("--temperature", "-T", help="In K.")] = 298.15,
    stages: Annotated[int | None, typer.Option("--stages", "-n", help="Without it, the fewest for --target.")] = None,
    target: Annotated[
        list[str] | None,
        typer.Option(help="NAME=MASS%, at most, in the solvent-free raffinate. With --stages it finds the solvent."),
    ] = None,
    cross_current: Annotated[bool, typer.Option("--cross-current", help="The stages share fresh solvent.")] = False,
    efficiency: Annotated[float, typer.Option(help="Of each stage, up to 1.")] = 1.0,
    model: ModelName = DEFAULT_MODEL,
    plot: Annotated[Path | None, typer.Option(help="Draw the stages into a .pdf, .svg or .png.")] = None,
    csv: AsCsv = False,
    directory: Workspace = Path(),
) -> None:
    """Extract or wash a feed in stages, or find the solvent or the stages that a target takes.

    \b
    Examples:  tieline extract "rice bran oil=92" "oleic acid=8" -s ethanol=94 -s water=6 -n 5 --target "oleic acid=0.3"
               tieline extract "methyl oleate=96" methanol=4 -s water=30 -n 3 --cross-current -T 323.15
    """
    import numpy as np

    (of_feed, fed), (of_solvent, added) = amounts_of(feed, directory), amounts_of(solvent, directory)
    given = [*of_feed, *of_solvent]
    components = [one for k, one in enumerate(given) if one not in given[:k]]
    masses = np.zeros((2, len(components)))
    for k, (one, mass) in enumerate(zip(given, [*fed, *added], strict=True)):
        masses[int(k >= len(fed)), components.index(one)] += mass
    mix = doubted_mixture(components, model)
    mix.refuse_twice("so it needs the same name in the feed and in the solvent")
    names, percents = amounts_of([text.rstrip("% ") for text in target or ()])
    if not all(0 < one < 100 for one in percents):
        raise InputError("--target is in mass percent, above 0 and below 100")
    limits = {str(name): one / 100 for name, one in zip(names, percents, strict=True)}
    how: Any = {"target": limits, "cross_current": cross_current, "efficiency": efficiency}
    column = mix.extract(*masses, kelvin(temperature), stages, **how, interval=not csv and has_intervals(mix))
    chance = f" Within the model's uncertainty, the chance that it works is {100 * (column.p_feasible or 0):.0f} %."
    chance *= column.p_feasible is not None and (column.status != "ok" or column.p_feasible < 1)
    if column.status != "ok":
        raise TielineError(f"Under {mix.model.name} at {temperature:g} K, {column.reason}.{chance}")
    if plot:
        from tieline.report.printing import write_figures
        from tieline.report.stage_diagram import stage_diagrams

        write_figures(stage_diagrams(mix, column, temperature), [mix.model.name], plot)
    header = ["stream", "mass", *(f"{name}, mass %" for name in mix.names)]
    if csv:
        print(csv_text([header, *_streams(column)]), end="")
        return
    flow = "cross-current" if cross_current else "counter-current"
    print(printable(f"{mix.model.name} at {temperature:g} K, {flow}.{chance}"))
    print(f"\n{_results(mix.names, column)}\n\n{aligned(header, _streams(column))}")
    for note in assumed_profiles(mix.materials):
        print(printable(note))
    print("\n" + measured_error(mix, model, directory, "lle", "an RMSD of {:.1f} mass %", masses.sum(axis=0).tolist()))
