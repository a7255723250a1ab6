"""Find a model by its name or its file."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from tieline.errors import InputError, did_you_mean
from tieline.files import SETS as SETS
from tieline.models import families as family_package
from tieline.models.model import Model
from tieline.plugins import modules_of


@cache
def families() -> dict[str, type[Model]]:
    found = [getattr(module, "FAMILY", None) for module in modules_of(family_package).values()]
    return {family.family: family for family in found if family}


def model_names() -> list[str]:
    """The parameter sets that ship with tieline."""
    published = [name for family in families().values() for name in family.published]
    return sorted([*published, *(path.stem for path in SETS.glob("*.yaml"))])


def default_model_names() -> list[str]:
    """Those that a run scores unless it is told otherwise: all but the sets for special cases."""
    return [name for name in model_names() if not _named(name).fit.get("opt_in")]


@cache
def _named(name: str) -> Model:
    from tieline.models.parameter_file import read_parameter_file

    for family in families().values():
        if name in family.published:
            return family.load_published(name)
    return read_parameter_file(SETS / f"{name}.yaml")


def revision_of(name: str) -> int:
    """A shipped set that is refitted keeps its name, and the files that were built on it keep its earlier numbers."""
    return 1 + len(list(SETS.glob(f"earlier/{name}-[0-9]*.yaml")))


def load_revision(name: str, revision: int) -> Model:
    from tieline.models.parameter_file import read_parameter_file

    latest = revision == revision_of(name)
    return _named(name) if latest else read_parameter_file(SETS / f"earlier/{name}-{revision}.yaml")


def load_model(model: str | PathLike[str] | Model) -> Model:
    """A shipped parameter set by its name, or the one in a parameter file."""
    from tieline.models.parameter_file import from_document, read_parameter_file

    if isinstance(model, Model):
        return model
    if not isinstance(model, str | PathLike):
        raise InputError(f"A model is a name or the path of a parameter file, not {model!r}")
    name = str(model).casefold()
    if isinstance(model, str) and name in model_names():
        return _named(name)
    if Path(model).is_file():
        return read_parameter_file(Path(model))
    if name and Path(model).is_dir() and name not in families():  # the files that the authors of F-SAC distribute
        return from_document({"family": "f-sac", "name": "f-sac-full", "folder": str(Path(model).resolve())})
    if name in families():
        raise InputError(f"{model} has no parameters of its own: give the path of a parameter file for the mixture")
    raise InputError(
        f"{str(model)!r} is neither a model nor a parameter file.{did_you_mean(name, model_names())} "
        f"The models are {', '.join(model_names())}."
    )


def _content(model: Model) -> list[object]:
    labels = "citation", "fit", "document"
    return [model.family, *(getattr(model, one.name) for one in fields(model) if one.name not in labels)]


def with_category(name: str, fit: Mapping[str, Any]) -> str:
    """The name of a listed file's results, where a fit of the run has its own."""
    return f"{fit.get('category', 'given')}-{name}"


def load_models(models: Iterable[str | Model], taken: Collection[str] = ()) -> list[Model]:
    """Each once. Results are filed by a model's name, so a refit's file gets its category before its name, which the
    refits of other categories and of this run share. So does one whose name the run has `taken` for fits of its own.
    Any other two files of one name are refused.
    """
    loaded: dict[str, Model] = {}
    for given in dict.fromkeys(models):
        model = load_model(given)
        if model.name.endswith("-refit") or model.name in taken:
            model = replace(model, name=with_category(model.name, model.fit))
        if _content(loaded.setdefault(model.name, model)) != _content(model):
            raise InputError(f"{given} has the name {model.name!r}, as has another model; change `name` in the file")
    return list(loaded.values())
