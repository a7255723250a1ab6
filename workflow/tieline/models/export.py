"""Parameters in the conventions of other programs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from tieline.compounds.compound import Compound, from_smiles
from tieline.compounds.materials import Material
from tieline.errors import InputError
from tieline.models.component_model import ComponentModel
from tieline.models.families.unifac import Unifac
from tieline.models.families.uniquac import sizes_from_groups
from tieline.models.model import Model

Rows = list[dict[str, Any]]
DWSIM_GAS_CONSTANT = 1.98721  # cal/(mol K)
# thermo's `version` 0 has the combinatorial exponent 1, and version 1 has 3/4 unless `rs_34` is set.
THERMO_EXPONENTS = (1.0, 0.75)


def _valid_subgroups(model: Unifac) -> list[str]:
    return [name for name, main in model.main_of.items() if not model.only or main in model.only]


def thermo_tables(model: Model, materials: Sequence[Material] = ()) -> dict[str, Any]:
    """The arguments of thermo's UNIFAC.from_subgroups as plain data: for the materials, or else the whole table.

    With materials, "unifac" is the finished object, for UNIFAC.from_json.
    thermo takes a missing pair as zero, so only with materials is it certain that none is missing.
    """
    if not isinstance(model, Unifac) or model.family != Unifac.family:  # consensus has a term more
        raise InputError(f"The export to thermo is for UNIFAC's tables, not {model.family}; use aspen or dwsim")
    exponent = model.values["exponent",]
    if materials:
        model.bind(materials)
    names = model.count_matrix(materials)[0] if materials else _valid_subgroups(model)
    published = {name: int(number) for number, name in model.aliases.items()}
    own = (name for name in model.main_of if name not in published)
    number_of = published | {name: number for number, name in enumerate(own, start=1000)}
    main_number = {main: number for number, main in enumerate(dict.fromkeys(model.main_of.values()), start=1)}
    mains = dict.fromkeys(model.main_of[name] for name in names)
    subgroups = [
        {"group_id": number_of[name], "group": name, "main_group_id": main_number[model.main_of[name]]}
        | {"main_group": model.main_of[name], "R": model.values["R", name], "Q": model.values["Q", name]}
        for name in names
    ]
    pairs = [
        {"i": main_number[i], "j": main_number[j], "abc": [model.value((key, i, j)) for key in "abc"]}
        for i in mains
        for j in mains
        if i != j and model.value(("a", i, j)) is not None
    ]
    components = [
        {"name": one.name, "groups": [[number_of[name], count] for name, count in model.groups(one).items()]}
        for one in materials
    ]
    head = {"model": model.name, "version": int(exponent != 1), "exponent": exponent}
    tables = head | {"subgroups": subgroups, "interactions": pairs, "components": components}
    return tables | ({"unifac": _thermo_object(tables).as_json()} if materials else {})


def _thermo_object(tables: dict[str, Any]) -> Any:
    from thermo.unifac import UNIFAC, UNIFAC_subgroup

    pairs: dict[int, dict[int, Any]] = {}
    for pair in tables["interactions"]:
        pairs.setdefault(pair["i"], {})[pair["j"]] = pair["abc"]
    subgroups = {row["group_id"]: UNIFAC_subgroup(**row) for row in tables["subgroups"]}
    groups = [dict(one["groups"]) for one in tables["components"]]
    found = UNIFAC.from_subgroups(298.15, [1 / len(groups)] * len(groups), groups, subgroups, pairs, tables["version"])
    if tables["version"]:
        found.rs_34 = [r ** tables["exponent"] for r in found.rs]
    return found


def _aspen(family: str, ij: Sequence[float], ji: Sequence[float], alpha: float | None) -> dict[str, Any]:
    """NRTL:    tau_ij = AIJ + BIJ/T + EIJ ln T + FIJ T,  alpha = CIJ + DIJ (T - 273.15)
    UNIQUAC: ln tau_ij = AIJ + BIJ/T + CIJ ln T + DIJ T,  with T in K
    """
    sign, linear = (1.0, "F") if family == "nrtl" else (-1.0, "D")
    row: dict[str, Any] = {}
    for letter, k in (("A", 1), ("B", 0), (linear, 2)):
        row |= {f"{letter}IJ": sign * ij[k] + 0.0, f"{letter}JI": sign * ji[k] + 0.0}
    rest = {"CIJ": alpha, "DIJ": 0.0, "EIJ": 0.0, "EJI": 0.0} if family == "nrtl" else {"CIJ": 0.0, "CJI": 0.0}
    return {"temperature units": "K"} | dict(sorted((row | rest).items()))


def _dwsim(family: str, ij: Sequence[float], ji: Sequence[float], alpha: float | None) -> dict[str, Any]:
    """NRTL:    tau_12 = (A12 + B12 T + C12 T^2) / (R T)
    UNIQUAC: ln tau_12 = (-A12 + B12 T + C12 T^2) / (R T), in cal/mol: DWSIM's minus sign is on A alone
    """
    row: dict[str, Any] = {}
    for k, letter in enumerate("ABC"):
        factor = DWSIM_GAS_CONSTANT * (-1.0 if k and family == "uniquac" else 1.0)
        row |= {f"{letter}12": factor * ij[k] + 0.0, f"{letter}21": factor * ji[k] + 0.0}
    return row | ({"alpha12": alpha} if family == "nrtl" else {})


class Listed(NamedTuple):
    """A compound in a simulator's own database."""

    name: str
    sizes: dict[str, float]  # UNIQUAC's r and q; empty if it has none


@cache
def _chemsep() -> list[tuple[Compound, Listed]]:
    """ChemSep's database, which is DWSIM's main one, as the `chemicals` package has it."""
    import chemicals

    found = []
    for node in ElementTree.parse(next(Path(chemicals.__path__[0]).glob("Misc/ChemSep*.xml"))).getroot():
        row = {child.tag: child.get("value", "") for child in node}
        sizes = {key: float(row.get(f"Uniquac{key.upper()}", 0)) for key in "rq"}
        with suppress(InputError):  # air has no structure
            found.append(
                (from_smiles(row.get("Smiles", "")), Listed(row["CompoundID"], sizes if all(sizes.values()) else {}))
            )
    return found


def in_dwsim(material: Material) -> Listed | None:
    """None also where only the geometry of a double bond could tell two entries apart."""
    if (own := material.compound) is None:
        return None
    alike = [(one, listed) for one, listed in _chemsep() if one.skeleton == own.skeleton]
    found = [listed for one, listed in alike if one == own] or [
        listed for one, listed in alike if one.is_vague or own.is_vague
    ]
    return found[0] if len(found) == 1 else None


def sizes_in(model: ComponentModel, material: Material) -> dict[str, float]:
    """The r and q that a UNIQUAC model takes."""
    (owner,) = model.owners([material])
    return {key: model.value((key, owner)) or sizes_from_groups(material)[key] for key in "rq"}


def binary_table(
    model: Model, pairs: Sequence[Sequence[Material]], program: str, names: Mapping[str, str] | None = None
) -> Rows:
    """One row a pair, for `aspen` or `dwsim`, under the program's `names`. UNIQUAC's rows have their r and q."""
    if not isinstance(model, ComponentModel) or model.family not in ("nrtl", "uniquac"):
        raise InputError(f"{model.name} is neither NRTL nor UNIQUAC")
    # DWSIM's forms look a pair up under these keys, and pass over the keys that they do not know.
    head = "component " if program == "aspen" else "ID" if model.family == "nrtl" else "Name"
    labels, convention = ("ij", _aspen) if program == "aspen" else ("12", _dwsim)
    rows = []
    for pair in pairs:
        model.bind(pair)
        i, j = model.owners(pair)
        ij, ji = ([model.value((key, *order)) or 0.0 for key in "abc"] for order in ((i, j), (j, i)))
        members = dict(zip(labels, pair, strict=True))
        row: dict[str, Any] = {head + label: (names or {}).get(one.name, one.name) for label, one in members.items()}
        row |= convention(model.family, ij, ji, model.value(("alpha", i, j)) if model.family == "nrtl" else None)
        for label, one in members.items() if model.family == "uniquac" else ():
            row |= {f"{key} {label}": size for key, size in sizes_in(model, one).items()}
        rows.append(row)
    return rows
