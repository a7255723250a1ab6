"""Viscosities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.cache import Cache
from tieline.compounds.materials import Material
from tieline.data.kinds import FitJob
from tieline.data.table import Folders, Tables
from tieline.errors import InputError
from tieline.figures import Grid, Section, system_link
from tieline.fitting.cross_validation import Part
from tieline.kinds._properties.kind import LiquidProperty, property_predictions
from tieline.kinds._properties.quality import is_inferred
from tieline.kinds._properties.search import SEARCHES
from tieline.kinds._properties.units import Plausible, Rough, plausible
from tieline.kinds.viscosity.references import REFERENCES, VTF, reference_tables, vtf_table
from tieline.kinds.viscosity.spec import SPEC
from tieline.models.record import FitRecord
from tieline.properties import solvents
from tieline.properties.blend import Blend, Estimate
from tieline.properties.viscosity import estimate_viscosity, pressure_ratio
from tieline.quality.peers import Comparison

_COLUMNS = "eta_Pa_s", "eta_calc_Pa_s"
_OLEATE_G_PER_MOL = 296.5


class _Viscosities(Plausible):
    unit, per_si, confused = "mPa s", 1e3, "Pa s and mPa s"
    any_liquid, scatter = (1e-5, np.inf), 0.05
    slopes, slopes_of_any = (-np.inf, 60.0), (-np.inf, 500.0)  # esters have about 10, and water has none
    tabulated = staticmethod(solvents.viscosity)

    def of_esters(self, blend: Blend) -> Rough:
        return Rough(estimate_viscosity(blend).values, 2.0, "ceriani", True)

    def of_oil(self, material: Material, T_K: Floats) -> Floats:
        """From the VTF curve of Ceriani's model for methyl oleate."""
        return 1e-3 * np.exp(-3.55 + 1133 / (T_K - 83)) * (material.molar_mass / _OLEATE_G_PER_MOL) ** 2

    def mixed(self, w: Floats, own: Floats, T_K: Floats, P_Pa: Floats) -> Rough:
        """ln viscosity adds by mass."""
        return Rough(np.exp((w * np.log(own)).sum(axis=1)) * pressure_ratio(T_K, P_Pa), 30.0, "a rough estimate")


@dataclass(frozen=True)
class Method:
    """A model of viscosity. None has a parameter file."""

    name: str
    fit: FitRecord = field(default_factory=FitRecord)
    document: Mapping[str, Any] = field(default_factory=dict)


class Viscosity(LiquidProperty[Method]):
    spec = SPEC
    tables = property_predictions("viscosity", *_COLUMNS), SEARCHES, REFERENCES, VTF
    comparison = Comparison(0.15, 100.0, "%")
    columns, axis, known = _COLUMNS, "viscosity / (mPa s)", _Viscosities()
    logarithmic, searched_for = True, "reference fluids"

    def load(self, names: Iterable[str]) -> list[Method]:
        return [Method(name) for name in dict.fromkeys(names)]

    def models(self) -> list[Method]:
        return self.load(self.settings.viscosity_models)

    def estimate(self, model: Method, blend: Blend) -> Estimate:
        return estimate_viscosity(blend, model.name, None, self.settings.as_thesis)

    def fit_systems(self) -> Tables:
        return vtf_table(self.systems)

    def run(self, job: FitJob, part: Part, cache: Cache) -> Tables:
        measured = plausible(self.known, (system for system in self.systems if not is_inferred(system)))
        return {} if part[0] else reference_tables(measured, self.settings.as_thesis)

    def fit_now(self, names: Sequence[str]) -> Tables:
        if len(self.papers) == len(self.systems):
            raise InputError(
                "Viscosities are fitted by `tieline run`, into the table viscosity_vtf, or by tieline.fit_vtf"
            )
        return {}

    def sections(self, results: Folders) -> list[Section]:
        keys = "paper", "n_points", "A", "B_K", "T0_K", "aard_pct"
        curves = results.read(VTF).to_dict("records")
        rows = [(system_link(one["paper"], SPEC.name, one["system"]), *(one[key] for key in keys)) for one in curves]
        grid = Grid(("system", "paper", "points", "A", "B / K", "T0 / K", "AARD, % (fit)"), rows)
        return super().sections(results) + [
            Section("VTF curves", "ln(viscosity / mPa s) = A + B / (T - T0)", grid)
        ] * bool(rows)


KIND = Viscosity
