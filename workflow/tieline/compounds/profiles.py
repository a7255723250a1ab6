"""Oils and fuels from their fatty-acid profile, given or typical."""

import re
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from itertools import combinations_with_replacement
from math import factorial, prod
from pathlib import Path
from typing import Any

from tieline.compounds.compound import Compound, from_smiles
from tieline.compounds.fatty_names import Acyl, acyl_named
from tieline.errors import InputError
from tieline.lookups import looked_up
from tieline.text import from_yaml

# What a profile can be made into: the prefix of each molecule's name, and its SMILES around the acyl.
FORMS = {
    "oil": ("TAG-", "C(O{0})C(O{0})CO{0}"),
    "diacylglycerols": ("DAG-", "C(O{0})C(O)CO{0}"),
    "monoacylglycerols": ("MAG-", "OCC(O)CO{0}"),
    "methyl esters": ("ME-", "CO{0}"),
    "ethyl esters": ("EE-", "CCO{0}"),
    "acids": ("FA-", "O{0}"),
}
_RAREST_TRIACYLGLYCEROL = 0.005
_MOST_TRIACYLGLYCEROLS = 25
_NAME = re.compile(
    r"(?:refined )?(?P<source>.+?)(?: oil)??"
    r"(?: (?P<oil>oil)| (?P<alcohol>m?ethyl)(?:ic)? (?:biodiesel|esters?)| (?P<code>fame|faee)| (?P<unsaid>biodiesel)|)"
)
Molecules = list[tuple[str, Compound, float]]  # name, structure, mole fraction


def acyl_of(name: str) -> Acyl:
    if acyl := acyl_named(name):
        return acyl
    raise InputError(f"{name!r} is not a fatty acid such as C18:1, C18:1-OH or oleic")


def molecules(acyls: Mapping[Acyl, float], form: str) -> Molecules:
    """One molecule an acid. Groups add up, so for an oil these have the mean groups of its mixed triacylglycerols."""
    prefix, template = FORMS[form]
    return [(prefix + acyl.shorthand, from_smiles(template.format(acyl.smiles)), x) for acyl, x in acyls.items()]


def probable_triacylglycerols(acyls: Mapping[Acyl, float]) -> Molecules:
    """With acids placed at random, and positional isomers as one. The rarest are dropped and the rest scaled to 1."""
    shares = {}
    for three in combinations_with_replacement(
        sorted(acyls, key=lambda acyl: -acyls[acyl])[:_MOST_TRIACYLGLYCEROLS], 3
    ):
        shares[three] = 6 / prod(map(factorial, Counter(three).values())) * prod(acyls[acyl] for acyl in three)
    ranked = sorted(shares, key=lambda three: -shares[three])[:_MOST_TRIACYLGLYCEROLS]
    kept = [three for three in ranked if shares[three] >= _RAREST_TRIACYLGLYCEROL] or ranked
    total = sum(shares[three] for three in kept)
    return [
        (
            "TAG-" + "/".join(acyl.shorthand for acyl in three),
            from_smiles("C(O{})C(O{})CO{}".format(*(acyl.smiles for acyl in three))),
            shares[three] / total,
        )
        for three in kept
    ]


@cache
@looked_up
def _typical() -> dict[str, Any]:
    profiles = from_yaml(Path(__file__).with_name("typical_profiles.yaml").read_text(encoding="utf-8"))
    return {name: profile for source, profile in profiles.items() for name in (source, *profile.get("also", ()))}


def typical_definition(name: str) -> dict[str, Any] | None:
    """For a name such as 'soybean oil' or 'palm ethyl biodiesel'."""
    found = _NAME.fullmatch(name.casefold()) if len(name) < 100 else None
    if not found or not (profile := _typical().get(found["source"])):
        return None
    if found["unsaid"]:
        raise InputError(f"{name!r} does not say its alcohol; write {found['source']} methyl biodiesel, or ethyl")
    alcohol = found["alcohol"] or {"fame": "methyl", "faee": "ethyl"}.get(found["code"])
    if not (alcohol or found["oil"] or found["source"].endswith(("tallow", "fat"))):
        return None
    return {"fatty_acids": profile["mole_pct"], "basis": "mole", "as": f"{alcohol} esters" if alcohol else "oil"}


def typical_hint(name: str) -> str:
    """Only a slip of the pen is mended: sesame oil is no misspelling of crambe oil."""
    found = _NAME.fullmatch(name)
    if not found or found["source"] == name:
        return ""
    near = get_close_matches(found["source"], _typical(), n=1, cutoff=0.85)
    if near and near[0] != found["source"]:
        return f" Did you mean {name.replace(found['source'], near[0])!r}?"
    return f" Typical profiles exist only of {', '.join(sorted(_typical()))}."
