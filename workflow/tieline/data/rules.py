"""Rules that a user writes in the config: categories of mixtures, and data to leave out."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from pydantic import Field

from tieline.data.kinds import specs
from tieline.errors import InputError, UnknownCompound, did_you_mean
from tieline.settings import Settings

if TYPE_CHECKING:
    from tieline.compounds.materials import Material


@cache
def _is(material: "Material", what: str) -> bool:
    from tieline.compounds.classes import CLASSES
    from tieline.compounds.lookup import resolve

    if what in CLASSES:
        return what in material.classes
    if what.startswith("smarts:"):
        return any(part.compound.matches(what.removeprefix("smarts:").strip()) for part in material.parts)
    if what.startswith("name:"):
        return material.name.casefold() == what.removeprefix("name:").strip().casefold()
    try:
        return material.identity == resolve(what).skeleton
    except UnknownCompound:
        raise InputError(
            f"{what!r} in a rule of the config is neither a class nor a known compound.{did_you_mean(what, CLASSES)} "
            f"The classes are {', '.join(CLASSES)}; write 'name:corn oil' for a material, or 'smarts:...'."
        ) from None


class Rule(Settings):
    """Each entry is a class, a compound, 'name:...' or 'smarts:...', and is met if some component is one."""

    all_of: tuple[str, ...] = ()
    any_of: tuple[str, ...] = ()
    none_of: tuple[str, ...] = ()
    n_components: int | None = Field(default=None, ge=1)
    fatty: bool | None = None

    def matches(self, materials: Sequence["Material"]) -> bool:
        def present(entries: Sequence[str]) -> list[bool]:
            return [any(_is(material, entry) for material in materials) for entry in entries]

        required, wanted, barred = present(self.all_of), present(self.any_of), present(self.none_of)
        return (
            all(required)
            and (any(wanted) or not wanted)
            and not any(barred)
            and self.n_components in (None, len(materials))
            and self.fatty in (None, is_fatty(materials))
        )


def is_fatty(materials: Sequence["Material"]) -> bool:
    return any("fatty" in material.classes for material in materials)


# Dantas (2018), in the order that reproduces its Table 10: the first that matches counts.
BUILT_IN = {
    "binaries": Rule(n_components=2),
    "aldehydes": Rule(any_of=("aldehyde", "glycerol-ether")),
    "aromatics": Rule(all_of=("aromatic",)),
    "alkanes": Rule(all_of=("alkane",)),
    "acids": Rule(all_of=("acid",)),
    "glycerol-water": Rule(all_of=("glycerol", "water")),
    "glycerol": Rule(all_of=("glycerol",)),
    "other": Rule(),
}


def categories_of(kind: str, own: dict[str, Rule]) -> dict[str, Rule]:
    """The user's rules, then the thesis's. Most kinds of data are largely binary, and have no category for that."""
    return _after(own, specs()[kind].binaries_apart)


def _after(own: dict[str, Rule], with_binaries: bool) -> dict[str, Rule]:
    return own | {
        name: rule for name, rule in BUILT_IN.items() if name not in own and (with_binaries or name != "binaries")
    }


def category_of(materials: Sequence["Material"], kind: str, own: dict[str, Rule]) -> str:
    return next((name for name, rule in categories_of(kind, own).items() if rule.matches(materials)), "other")


def rules_up_to(category: str, own: dict[str, Rule]) -> dict[str, dict[str, Any]]:
    """For a parameter file: the rule of `category`, after those that come before it.

    `binaries` takes no mixture from a later category, whose tie lines end in its binaries too.
    """
    rules = _after(own, category == "binaries")
    names = [*rules][: [*rules].index(category) + 1]
    return {name: rules[name].model_dump(mode="json", exclude_defaults=True) for name in names}


def all_in_category(rules: Mapping[str, Any], mixtures: Iterable[Sequence["Material"]]) -> bool:
    """Whether each meets the last of `rules_up_to`, and none before it."""
    *earlier, last = (Rule.checked(rule, "category_rules") for rule in rules.values())
    return all(last.matches(one) and not any(rule.matches(one) for rule in earlier) for one in mixtures)


class Exclusion(Settings):
    """A paper, by its name or DOI; or only one of its systems, files or rows."""

    paper: str
    reason: str = Field(min_length=1)
    system: str | None = None
    file: str | None = None
    rows: tuple[int, ...] = ()
