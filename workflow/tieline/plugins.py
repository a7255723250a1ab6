"""Find the modules of a package, so that adding one needs no edit elsewhere."""

import pkgutil
from importlib import import_module
from pathlib import Path
from types import ModuleType


def names_in(package: ModuleType) -> list[str]:
    return sorted(info.name for info in pkgutil.iter_modules(package.__path__) if not info.name.startswith("_"))


def modules_of(package: ModuleType) -> dict[str, ModuleType]:
    return {name: import_module(f"{package.__name__}.{name}") for name in names_in(package)}


def modules_named(name: str, package: ModuleType) -> list[ModuleType]:
    """The module `name` of each of the package's folders that has one."""
    found = sorted(Path(package.__path__[0]).glob(f"*/{name}.py"))
    return [import_module(f"{package.__name__}.{file.parent.name}.{name}") for file in found]
