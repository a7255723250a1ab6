"""The density of fatty esters and their blends (do Carmo 2014, chapter 3). T is in K and density in kg/m3."""

from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, Chain
from tieline.errors import InputError, NotCovered, did_you_mean
from tieline.lookups import looked_up
from tieline.models.record import FitRecord
from tieline.properties.blend import AMBIENT_PA, TRACE, Blend, Estimate, R, checked, rackett_z
from tieline.properties.esters.groups import groups
from tieline.settings import Settings
from tieline.text import read_yaml

SETS = Path(__file__).with_name("density_sets")
DEFAULT = "gcvol-esters"
Group = Literal["CH3", "CH2", "=CH", "COO", "CH2COO", "CHOH", "ethyl"]
_TYPICAL_CARBONS = 19
_MARGIN_K = 5.0


def rackett(T: Any, M: Any, Tc: Any, Tc_over_Pc: Any, Z: Any) -> Any:
    """rho = 1000 M Pc / (R Tc Z^(1 + (1 - T/Tc)^(2/7))), with Pc in bar; NaN above Tc."""
    return 1000 * M / (R * Tc_over_Pc * Z ** (1 + (1 - T / Tc) ** (2 / 7)))


class Tait(Settings):
    """rho = rho(0.1 MPa) / (1 - C ln((B + P) / (B + 0.1))), with P and B in MPa, and y = T / 100 K.

    B = (b0 + b1 y + b2 y^2) exp(size (19 / n - 1) + unsaturation 19 d / n) and C = c0 + c1 y, for a mean of n carbons
    and d double bonds.
    """

    b0: float
    b1: float
    b2: float
    c0: float
    c1: float = 0.0
    size: float = 0.0
    unsaturation: float = 0.0

    def compression(self, T_K: Floats, P_Pa: Floats, carbons: Floats, double_bonds: Floats) -> Floats:
        """The density over that at 0.1 MPa; NaN where B is not positive."""
        y, shortness = T_K / 100, _TYPICAL_CARBONS / carbons
        b = self.b0 + self.b1 * y + self.b2 * y**2
        b = np.where(b > 0, b, np.nan) * np.exp(
            self.size * (shortness - 1) + self.unsaturation * double_bonds * shortness
        )
        return 1 / (1 - (self.c0 + self.c1 * y) * np.log((b + P_Pa / 1e6) / (b + 0.1)))


class DensityModel(Settings):
    """A parameter file for density.

    gcvol: V = sum of count (A + 1e-3 B T + 1e-5 C T^2) in cm3/mol over the groups, and volumes add by moles.
    rackett-soave: `rackett` with Z = 0.2908 - 0.099 omega + 0.04 omega^2. A blend has the means of M, Z and Tc/Pc by
    moles, and the Tc of Chueh and Prausnitz.
    """

    format: Literal[1] = 1
    name: str
    family: Literal["gcvol", "rackett-soave"]
    citation: str = ""
    fit: FitRecord = FitRecord()
    groups: dict[Group, tuple[float, float, float]] = {}  # A, B and C
    alkanes: bool = False  # whether CH3 and CH2 hold for n-alkanes too
    packages: dict[Literal["methyl", "ethyl", "hydroxy"], dict[str, str]] = {}  # in place of the recommended methods
    tait: Tait | None = None
    temperature_range_k: tuple[float, float] = (0.0, 1e4)
    highest_pressure_pa: float = 1e8

    @model_validator(mode="after")
    def _one_ester_group(self) -> Self:
        if self.family == "gcvol" and ("COO" in self.groups) == ("CH2COO" in self.groups):
            raise ValueError("groups must hold either COO or CH2COO")
        return self

    @property
    def document(self) -> dict[str, Any]:
        """Its parameter file."""
        own = self.model_dump(mode="json", exclude_defaults=True)
        return {"format": self.format} | own | ({"fit": self.fit.plain()} if self.fit else {})

    def _counts(self, chain: Chain) -> dict[str, int]:
        if chain.series not in ESTERS:
            return {"CH3": 2, "CH2": chain.carbons - 2}
        plain = groups(chain)
        counts = {name: plain[name] for name in ("CH3", "CH2", "=CH")} | {"CHOH": chain.hydroxyls}
        counts |= {"ethyl": chain.head_carbons - 1} if "ethyl" in self.groups else {}
        return counts | ({"COO": 1} if "COO" in self.groups else {"CH2COO": 1, "CH2": plain["CH2"] - 1})

    def group_counts(self, blend: Blend) -> Floats:
        """(m, groups): the mean counts in each row."""
        if not self.alkanes:
            blend.only_esters(self.name)
        counts = [self._counts(chain) for chain in blend.chains]
        if lacking := {name for own in counts for name, count in own.items() if count} - set(self.groups):
            raise NotCovered(f"{self.name} has no constants for the group {', '.join(sorted(lacking))}")
        return blend.x @ np.array([[own.get(name, 0) for name in self.groups] for own in counts])

    def volume(self, counts: Floats, T_K: Floats) -> Floats:
        """By GCVOL, in cm3/mol."""
        a, b, c = (counts @ np.array(list(self.groups.values()))).T
        return a + 1e-3 * b * T_K + 1e-5 * c * T_K**2

    def _at_ambient(self, blend: Blend, as_thesis: bool) -> Estimate:
        if self.family == "gcvol":
            return checked(1000 * blend.molar_mass / self.volume(self.group_counts(blend), blend.T_K), blend)
        blend.only_esters(self.name)
        c = blend.critical(as_thesis, {str(kind): methods for kind, methods in self.packages.items()})
        share = blend.x * c.Vc / (blend.x @ c.Vc)[:, None]
        Tc = ((share @ c.crossed()[1]) * share).sum(axis=1)
        mixed = blend.molar_mass, Tc, blend.x @ (c.Tc / c.Pc), blend.x @ rackett_z(c.omega)
        found = checked(rackett(blend.T_K, *mixed), blend)
        found.refuse(Tc <= blend.T_K, f"T is above the critical temperature, {Tc.max(initial=0):.0f} K")
        untested = blend.x @ np.array([chain.hydroxyls > 0 and chain.code != "ME-C18:1-OH" for chain in blend.chains])
        found.doubt(
            (untested > TRACE) & ("hydroxy" not in self.packages),
            "the constants of hydroxy esters suit only methyl ricinoleate; the ethyl ester comes out 4 % too light",
        )
        return found

    def estimate(self, blend: Blend, as_thesis: bool = False) -> Estimate:
        with np.errstate(all="ignore"):
            found, compressed = self._at_ambient(blend, as_thesis), blend.P_Pa > AMBIENT_PA
            if self.tait is None:
                found.refuse(compressed, f"{self.name} has no pressure term")
            else:
                ratio = self.tait.compression(
                    blend.T_K, blend.P_Pa, blend.mean("all_carbons"), blend.mean("double_bonds")
                )
                found.refuse(compressed & ~(ratio > 0), f"Tait's B of {self.name} is not positive at this temperature")
                found.values = found.values * np.nan_to_num(ratio, nan=1.0)
        (low, high), highest = self.temperature_range_k, self.highest_pressure_pa
        outside = (low - _MARGIN_K > blend.T_K) | (high + _MARGIN_K < blend.T_K)
        found.refuse(~(found.values > 0), f"{self.name} gives no positive volume")
        found.doubt(outside, f"{self.name} rests on data from {low:g} to {high:g} K", "outside_fitted_range")
        found.doubt(
            blend.P_Pa > 1.02 * max(highest, AMBIENT_PA),
            f"{self.name} rests on data up to {highest / 1e6:g} MPa",
            "outside_fitted_range",
        )
        return found


def density_model_names() -> list[str]:
    return sorted(path.stem for path in SETS.glob("*.yaml"))


def _read(path: Path) -> DensityModel:
    document: Mapping[str, Any] = {"name": path.stem, **read_yaml(path)}
    return DensityModel.checked(document, str(path))


_shipped = cache(looked_up(_read))


def load_density_model(model: str | PathLike[str] | DensityModel) -> DensityModel:
    """A shipped set by its name, or the one in a parameter file."""
    if isinstance(model, DensityModel):
        return model
    if (name := str(model).casefold()) in density_model_names():
        return _shipped(SETS / f"{name}.yaml")
    if not Path(model).is_file():
        known = f"{did_you_mean(name, density_model_names())} The models are {', '.join(density_model_names())}."
        raise InputError(f"{str(model)!r} is neither a density model nor a parameter file.{known}")
    return _read(Path(model))
