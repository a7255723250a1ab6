"""tieline recommend"""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from tieline.cli._shared import Workspace, component, finished_run, known_kind, tables_of
from tieline.cli._trust import SYSTEM_COLUMNS, own_evidence, system_rows
from tieline.errors import InputError, NotCovered
from tieline.output import aligned


def _listed_files(config: dict[str, Any], spec: Any, directory: Path) -> dict[str, str]:
    """The files that the run's config names, by their names in its results."""
    from tieline.diagnostics import collected
    from tieline.kinds.base import kind_of_data
    from tieline.pipeline.config import listed_models

    files = {}
    with collected():  # the run has told of its config
        kind = kind_of_data(spec.name, config.get(spec.section))
    for path in (directory / given for _, given in listed_models(kind.settings)):
        with suppress(InputError):  # a shipped set, or a file that is gone
            files[kind.load([str(path.resolve())])[0].name] = str(path)
    return files


def _without_a_run(materials: list[Any], spec: Any) -> str:
    from tieline.interface.mixture import mixture

    model, metric = mixture(materials).model, spec.metrics[0]
    told = [own_evidence(model, materials, spec.name)]
    if error := model.fit.error("held_out", metric.name):
        told.append(f"On all held-out papers, {model.name} has {error:.3g} ({metric.label}).")
    return "\n\n".join([*filter(None, told), f"Recommended: {model.name}"])


def command(
    components: Annotated[
        list[str], typer.Argument(help="Names, CAS numbers or smiles:...; for gamma_inf, the solute first.")
    ],
    kind: Annotated[str, typer.Option(help="Of data: lle, vle, gamma_inf, sle, binodal, density, ...")] = "lle",
    directory: Workspace = Path(),
) -> None:
    """Rank the models for a mixture by their errors on similar systems.

    None of our own fits is judged on a paper that it saw. Without a run, it tells what consensus rests on. The exit
    code is 3 if there is no evidence.

    \b
    Example:  tieline recommend triolein "oleic acid" ethanol -d study
    """
    from tieline.compounds.materials import material
    from tieline.consensus.settings import PATH
    from tieline.data.rules import Rule, category_of
    from tieline.data.tables import REFITS
    from tieline.interface.doubts import outside_its_data
    from tieline.models.catalogue import model_names
    from tieline.models.registry import load_model
    from tieline.scoring import advice, pooling
    from tieline.scoring.evidence import evidence

    spec = known_kind(kind)
    materials, metric = [material(component(text, directory)) for text in components], spec.metrics[0]
    if spec.of_activity_models and tables_of(directory) is None:
        print(_without_a_run(materials, spec))
        return
    tables, config = finished_run(directory)
    category = category_of(materials, kind, {name: Rule.checked(rule) for name, rule in config["categories"].items()})
    refits = REFITS.read([REFITS.path(tables)]).query("kind == @kind")
    own = refits[refits["category"] == category]
    files = {one["model"]: str(tables.parent / "parameters" / one["path"]) for one in own.to_dict("records")}
    files |= {path.stem: str(path) for path in tables.parent.glob(f"parameters/{kind}-binaries/*.yaml")}
    files |= {path.stem: str(path) for path in tables.parent.glob(f"parameters/{PATH}")}
    files |= _listed_files(config, spec, directory)
    found = evidence(tables, materials, kind, metric.name)
    # The refit of another category is another set of parameters, though it has the same name.
    found = found[~found["model"].isin(refits["model"]) | (found["category"] == category)]
    for name in set(found["model"]) & {*model_names(), *files} if spec.of_activity_models else ():
        try:
            load_model(files.get(name, name)).bind(materials)
        except NotCovered:
            found = found[found["model"] != name]
    if not len(found):
        if spec.of_activity_models:
            print(_without_a_run(materials, spec))
        raise NotCovered("The run has no evidence: no model that covers this mixture was tested on a similar system.")
    together = found.assign(category=category, fatty=False)
    ranked = advice.advice(pooling.scores(together, 0), pooling.ranking(together), own, {kind: metric.name})
    print(f"Evidence\n{aligned(SYSTEM_COLUMNS, system_rows(found))}\n")
    keys = "rank", "model", "value", "n_papers", "n_points", "wins", "losses", "note"
    print(aligned(("", "model", metric.label, "papers", "points", *keys[5:]), ranked[list(keys)].to_numpy(), 3))
    print(
        "\nA published set may have been fitted to these papers by its authors; asog-dantas2018 was, to many on oils."
    )
    unranked = [name for name in model_names() if name not in set(ranked["model"])]
    for name in (name for name in unranked if load_model(name).fit.error("held_out", metric.name)):
        if outside_its_data(load_model(name), materials):
            continue
        with suppress(NotCovered):
            load_model(name).bind(materials)
            error = load_model(name).fit.error("held_out", metric.name)
            print(
                f"{name} is not ranked on papers that it was fitted to. Held out, it has {error:.1f} ({metric.label}), "
                "but over all of its data, so that does not compare with the table."
            )
    for name in ranked["model"][ranked["recommended"]]:
        print(f"\nRecommended: {files.get(name, name)}")
