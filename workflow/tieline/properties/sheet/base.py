"""What a property on the fuel sheet is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, SHORTEST, Chain, chain_of
from tieline.compounds.materials import Material
from tieline.errors import NotCovered
from tieline.properties.blend import TRACE
from tieline.properties.esters.estimates import LONGEST
from tieline.properties.tables import rows_of

NOT_VALIDATED = "not validated"


class KnownError(NamedTuple):
    value: float = np.nan  # a mean absolute error
    unit: str = ""
    basis: str = NOT_VALIDATED

    @property
    def text(self) -> str:
        return self.basis if np.isnan(self.value) else " ".join(filter(None, (f"{self.value:g}", *self[1:])))

    def around(self, figure: float) -> float:
        """In the figure's own unit."""
        return self.value * (abs(figure) / 100 if self.unit == "%" else 1.0)


BY_DEFINITION = KnownError(basis="none but the profile's")


def known_error(quantity: str, method: str, liquid: str = "ester") -> KnownError:
    """As measured on that kind of liquid."""
    for row in rows_of("known_errors"):
        if (row["quantity"], row["method"], row["liquid"]) == (quantity, method, liquid):
            return KnownError(float(row["error"]), row["unit"], row["basis"])
    return KnownError()


@dataclass(frozen=True, eq=False)
class Sample:
    """Fatty esters or triacylglycerols. Each array has one entry a compound, and counts are per acyl chain."""

    material: Material
    chains: tuple[Chain, ...]
    x: Floats
    molar_mass: Floats  # g/mol
    is_oil: bool
    carbons: Floats
    double_bonds: Floats
    hydroxyls: Floats
    ethyl: Floats  # 1 for an ethyl ester

    @classmethod
    def of(cls, material: Material) -> Self:
        chains = tuple(filter(None, (chain_of(part.compound) for part in material.parts)))
        series = {chain.series for chain in chains}
        is_oil = series == {"triacylglycerol"}
        if not chains or len(chains) < len(material.parts) or not (is_oil or series <= set(ESTERS)):
            raise NotCovered(
                f"{material.name} is neither methyl or ethyl esters of unbranched fatty acids, nor their oil"
            )
        x, molar_mass = np.array([(part.mole_fraction, part.compound.molar_mass) for part in material.parts]).T
        counts = np.array([(one.carbons, one.double_bonds, one.hydroxyls) for one in chains]).T / (3 if is_oil else 1)
        ethyl = np.array([one.series == ESTERS[1] for one in chains], dtype=float)
        return cls(material, chains, x, molar_mass, is_oil, counts[0], counts[1], counts[2], ethyl)

    @property
    def w(self) -> Floats:
        return self.x * self.molar_mass / (self.x @ self.molar_mass)

    @property
    def acyls_per_kg(self) -> float:
        """In moles."""
        return 1000 * (3 if self.is_oil else 1) / float(self.x @ self.molar_mass)

    @property
    def liquid(self) -> str:
        """The kind of liquid on which an error must have been measured. One that is `unusual` has none."""
        odd = (self.hydroxyls > 0) | (self.double_bonds > 3) | (self.carbons < SHORTEST) | (self.carbons > LONGEST)
        if self.x @ (odd | [chain.trans for chain in self.chains]) > TRACE:
            return "unusual"
        if self.is_oil:
            return "triacylglycerol" if self.material.pure else "oil"
        return "ester" if self.material.pure else "ethyl fuel" if self.x @ self.ethyl > 0.5 else "methyl fuel"

    def refuse_hydroxyls(self, method: str) -> None:
        if self.hydroxyls.any():
            raise NotCovered(f"{method} does not know hydroxyl groups")


class Value(NamedTuple):
    value: float
    method: str
    error: KnownError
    note: str = ""


class Property(NamedTuple):
    name: str
    label: str
    unit: str
    estimate: Callable[[Sample], Value]  # raises NotCovered
    of_oils: bool = True
    T_K: float | None = None  # at which it is stated
