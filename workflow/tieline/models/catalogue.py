"""The families and the parameter sets that ship with tieline, by name."""

from functools import cache
from pathlib import Path

from tieline.files import SETS
from tieline.models import families as family_package
from tieline.models.model import Model
from tieline.plugins import modules_of


@cache
def families() -> dict[str, type[Model]]:
    found = [getattr(module, "FAMILY", None) for module in modules_of(family_package).values()]
    return {family.family: family for family in found if family}


@cache
def _files_in(folder: Path) -> list[str]:
    return [path.stem for path in folder.glob("*.yaml")]


def model_names() -> list[str]:
    """The parameter sets that ship with tieline."""
    return sorted([*(name for family in families().values() for name in family.published), *_files_in(SETS)])


def revision_of(name: str) -> int:
    """A shipped set that is refitted keeps its name, and the files that were built on it keep its earlier numbers."""
    return 1 + len(list(SETS.glob(f"earlier/{name}-[0-9]*.yaml")))
