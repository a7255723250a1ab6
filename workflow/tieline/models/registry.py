"""Find a model by its name or its file."""

from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path

from tieline.errors import InputError, did_you_mean
from tieline.models.catalogue import families, model_names
from tieline.models.model import Model
from tieline.models.parameter_file import from_document, read_parameter_file, shipped_model
from tieline.models.record import FitRecord


def default_model_names() -> list[str]:
    """Those that a run scores unless it is told otherwise: all but the sets for special cases."""
    return [name for name in model_names() if not shipped_model(name).fit.opt_in]


def load_model(model: str | PathLike[str] | Model) -> Model:
    """A shipped parameter set by its name, or the one in a parameter file."""
    if isinstance(model, Model):
        return model
    if not isinstance(model, str | PathLike):
        raise InputError(f"A model is a name or the path of a parameter file, not {model!r}")
    name = str(model).casefold()
    if isinstance(model, str) and name in model_names():
        return shipped_model(name)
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


def with_category(name: str, fit: FitRecord) -> str:
    """The name of a listed file's results, where a fit of the run has its own."""
    return f"{fit.category or 'given'}-{name}"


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
