"""A fuel from whatever names it, including the published compositions that do Carmo (2014) collects."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from tieline.compounds.materials import Material, material
from tieline.diagnostics import doubt
from tieline.errors import InputError
from tieline.properties.tables import rows_of

PREFIX = "carmo2014-"
_ROUNDING = 1.5e-3  # of a profile's sum


@cache
def published_fuels() -> dict[str, dict[str, str]]:
    """Each fuel's description, alcohol, citation and composition, by its name."""
    return {PREFIX + row["fuel"].casefold(): row for row in rows_of("fuels")}


def published_definition(name: str) -> dict[str, Any]:
    if (row := published_fuels().get(name.casefold())) is None:
        raise InputError(f"{name!r} is not one of the published fuels; `tieline properties --list` shows them")
    shares = (part.split("=") for part in row["mass_pct"].split())
    composition = {f"{row['alcohol'][0].upper()}E-{acyl}": float(share) for acyl, share in shares}
    return {"name": name, "composition": composition, "basis": "mass"}


def _profile_sum(definition: Mapping[str, Any]) -> float | None:
    profile = definition.get("composition") or definition.get("fatty_acids")
    if profile is None:  # perhaps {name: definition}
        inner = next(iter(definition.values())) if len(definition) == 1 else None
        return _profile_sum(inner) if isinstance(inner, Mapping) else None
    return sum(map(float, profile.values()))


def fuel_of(definition: Any) -> Material:
    """As tieline.material, but with a warning if the profile had to be normalised."""
    if isinstance(definition, str) and definition.casefold().startswith(PREFIX):
        definition = published_definition(definition)
    found = material(definition)
    if isinstance(definition, Mapping) and (total := _profile_sum(definition)):
        whole = 100 if total > 10 else 1
        if abs(total / whole - 1) > _ROUNDING:
            message = f"The profile sums to {total:g}, and is normalised to {whole}"
            doubt("profile_normalised", message, found.name)
    return found
