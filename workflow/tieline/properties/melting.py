"""Melting points and enthalpies of fusion, each with its source."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from tieline.compounds.chains import ESTERS, SHORTEST, chain_of
from tieline.compounds.compound import Compound
from tieline.compounds.lookup import handbook_isomers, resolve
from tieline.compounds.materials import Material
from tieline.errors import InputError, NotCovered
from tieline.lookups import looked_up
from tieline.properties.esters.estimates import LONGEST, melting_correlation
from tieline.properties.solid_settings import GivenMelting
from tieline.properties.tables import rows_of

Sourced = tuple[float, str]
# The compilations of measurements in `chemicals`. Its default would fall back to an estimate without saying so.
_COMPILED_POINTS = {"CRC_ORG": "CRC Handbook", "CRC_INORG": "CRC Handbook", "WEBBOOK": "NIST WebBook"}
_LONGEST_PLAIN_ALCOHOL = "smiles:CCCCCCCCCCCCO"
# By carbon number: the waxes whose handbook value leaves out a solid transition, and those around them whose does not.
_ROTATOR_ALKANES, _PLAIN_ALKANES = range(21, 38), (20, 38, 40, 44)


@dataclass(frozen=True)
class Melting:
    component: str
    T_K: float  # 0 for a component that is to stay liquid
    enthalpy_J_per_mol: float
    T_source: str
    enthalpy_source: str
    heat_capacity_J_per_mol_K: float = 0.0
    transitions: tuple[tuple[float, float], ...] = ()  # T in K, enthalpy in J/mol

    @property
    def doubt(self) -> str:
        """Empty unless the shipped table marks the melting point. In its source, the mark reaches fitted files too."""
        why = self.T_source.partition("; doubtful: ")[2]
        return why and f"The melting point of {self.component}, {self.T_K:g} K, is doubtful: {why}"


@cache
def _shipped(column: str) -> dict[Compound, Sourced]:
    """The first row that gives a value counts."""
    rows = [row for row in reversed(rows_of("melting")) if row[column]]
    return {resolve(row["compound"]): (float(row[column]), row[f"{column.split('_')[0]}_source"]) for row in rows}


@cache
def _cas_by_key() -> dict[str, str]:
    """From the files of chemicals' own index, which takes ten times as long to load with all its synonyms."""
    from chemicals.identifiers import get_pubchem_db

    database, found = get_pubchem_db(), dict[str, str]()
    for file in (database.main_db, *database.user_dbs):
        with Path(file).open(encoding="utf-8") as lines:
            found |= {cells[6]: cells[1] for cells in (line.split("\t", 7) for line in lines)}
    # A record without the geometry would lend one isomer's melting point to the other.
    found = {key: cas for key, cas in found.items() if cas not in handbook_isomers()}
    return found | {compound.inchi_key: cas for cas, compound in handbook_isomers().items()}


def _cas(compound: Compound) -> str:
    return _cas_by_key().get(compound.inchi_key, "")


@cache
@looked_up
def tabulated_point(compound: Compound) -> Sourced | None:
    """A measured melting point in K."""
    if compound in _shipped("T_K") or not _cas(compound):
        return _shipped("T_K").get(compound)
    from chemicals import Tm

    found = ((Tm(_cas(compound), method=method), source) for method, source in _COMPILED_POINTS.items())
    return next(((float(value), f"{source}, in chemicals") for value, source in found if value), None)


@cache
@looked_up
def _tabulated_enthalpy(compound: Compound) -> Sourced | None:
    if compound in _shipped("enthalpy_J_per_mol") or not _cas(compound):
        return _shipped("enthalpy_J_per_mol").get(compound)
    from chemicals import Hfus

    value = Hfus(_cas(compound), method="CRC")
    return (float(value), "CRC Handbook, in chemicals") if value else None


def _correlated_point(compound: Compound | None) -> Sourced | None:
    chain = chain_of(compound)
    if not chain or chain.series not in ESTERS or chain.trans or not SHORTEST <= chain.carbons <= LONGEST:
        return None
    return melting_correlation(chain), "estimated by the correlations of do Carmo 2014"


def _entropy(compound: Compound) -> float:
    enthalpy, point = _tabulated_enthalpy(compound), tabulated_point(compound)
    return enthalpy[0] / point[0] if enthalpy and point else np.nan


@cache
def _entropy_line(series: str) -> tuple[float, float]:
    """Slope and intercept against the carbon number, through the saturated members with a measured enthalpy."""
    if series == "alkane":
        measured = [resolve("smiles:" + "C" * carbons) for carbons in _PLAIN_ALKANES]
    else:
        measured = [one for one, (_, source) in _shipped("enthalpy_J_per_mol").items() if "estimate" not in source]
    members = [(chain, one) for one in measured if (chain := chain_of(one)) and chain.series == series]
    points = [(chain.carbons, _entropy(one)) for chain, one in members if not chain.double_bonds]
    slope, intercept = np.polyfit([c for c, _ in points], [s for _, s in points], 1)
    return float(slope), float(intercept)


def _enthalpy(compound: Compound, temperature_k: float) -> Sourced | None:
    chain = chain_of(compound)
    if chain and chain.series == "alcohol" and chain.carbons > 12 and not chain.double_bonds:
        # These melt from a rotator phase, and the handbook's value leaves out the transition just below.
        entropy = _entropy(resolve(_LONGEST_PLAIN_ALCOHOL)) + _entropy_line("acid")[0] * (chain.carbons - 12)
        return entropy * temperature_k, "estimated from the entropy of fusion of 1-dodecanol"
    if chain and chain.series == "alkane" and chain.carbons in _ROTATOR_ALKANES and not chain.double_bonds:
        entropy = float(np.polyval(_entropy_line("alkane"), chain.carbons))
        return entropy * temperature_k, "estimated from the entropies of fusion of other alkanes"
    if found := _tabulated_enthalpy(compound):
        return found
    if not chain or chain.series not in ("acid", "triacylglycerol", *ESTERS):
        return None
    n_chains = 3 if chain.series == "triacylglycerol" else 1
    if chain.carbons < SHORTEST * n_chains:
        return None
    slope, intercept = _entropy_line(chain.series)
    bent, straight = ("triolein", "tristearin") if n_chains == 3 else ("oleic acid", "stearic acid")
    loss = (1 - _entropy(resolve(bent)) / _entropy(resolve(straight))) * min(chain.double_bonds / n_chains, 1)
    entropy = (slope * chain.carbons + intercept) * (1 - loss)
    return entropy * temperature_k, f"estimated from the entropies of fusion of other {chain.series}s"


def melting_of(material: Material, given: GivenMelting | None = None, own: Sourced | None = None) -> Melting:
    """What is `given` counts first, then the paper's `own` melting point, then the tables. Raises NotCovered."""
    given, compound = given or GivenMelting(), material.compound
    source = given.source or "given"
    point = (given.T_K, source) if given.T_K else own or (tabulated_point(compound) if compound else None)
    point = point or _correlated_point(compound)
    if point is None:
        raise NotCovered(f"{material.name} has no melting point")
    enthalpy = (given.enthalpy_J_per_mol, source) if given.enthalpy_J_per_mol else None
    enthalpy = enthalpy or (_enthalpy(compound, point[0]) if compound else None)
    if enthalpy is None:
        raise NotCovered(f"{material.name} has no enthalpy of fusion")
    transitions = tuple((one.T_K, one.enthalpy_J_per_mol) for one in given.transitions)
    if any(temperature_k >= point[0] for temperature_k, _ in transitions):
        raise InputError(f"A solid transition of {material.name} must lie below its melting point, {point[0]:g} K")
    sources = point[1], enthalpy[1]
    return Melting(material.name, point[0], enthalpy[0], *sources, given.heat_capacity_J_per_mol_K, transitions)
