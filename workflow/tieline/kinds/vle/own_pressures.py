"""The vapour pressures for one paper's systems: those it gives, else its own pure points, else the tables.

A thermometer's or a gauge's error shifts a paper's pure points and its mixtures alike, so with its own points a model
is judged on mixing alone.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.lookup import tidy_name
from tieline.compounds.materials import Material
from tieline.data.records import Paper, System
from tieline.errors import InputError, did_you_mean
from tieline.kinds.vle.settings import PaperSettings
from tieline.properties.vapour_pressure import Curve, extended, given_curve
from tieline.properties.volatility import Volatility, tabulated, with_curve

PURE = 1 - 1e-6
_AGREES = 0.1  # in ln P; a point further from its curve is a slip
_OWN = "the paper's own points"
_FADES_K = (60.0, 120.0)  # from the nearest own point
_ANTOINE_C = -0.14  # times T, as is typical of organic liquids
_TROUTON = -12.0  # d(ln P)/d(ln 1/T)


@dataclass(frozen=True)
class Pressures:
    volatilities: list[Volatility]
    shift: Floats  # (m, n), added to ln Psat
    n_own: list[int]


def _merged(temperature_k: Floats, ln_pa: Floats) -> tuple[Floats, Floats]:
    """One mean for each temperature, rising."""
    _, of_point, counts = np.unique(temperature_k.round(1), return_inverse=True, return_counts=True)
    return np.bincount(of_point, temperature_k) / counts, np.bincount(of_point, ln_pa) / counts


def _own_curve(temperature_k: Floats, ln_pa: Floats, alone: bool) -> Curve | None:
    """Through the points. Those at nearly one temperature give no slope, and serve only there and if `alone`."""
    span = float(temperature_k[0]), float(temperature_k[-1])
    if np.ptp(temperature_k) < 8.0 or (len(temperature_k) < 3 and not alone):
        slope_k = _TROUTON * temperature_k.mean()
        curve = Curve(_OWN, extended((ln_pa - slope_k / temperature_k).mean(), slope_k), *span, reach_k=0.5)
        return curve if alone else None
    c = _ANTOINE_C * temperature_k.mean()
    b, a = np.polyfit(1 / (temperature_k + c), ln_pa, 1)
    fits = b < 0 and np.median(np.abs(a + b / (temperature_k + c) - ln_pa)) < _AGREES / 2
    return Curve(_OWN, extended(a, b, c), *span, reach_k=min(50.0, 2 * (span[1] - span[0]))) if fits else None


def _anchored(curve: Curve, temperature_k: Floats, ln_pa: Floats, wanted_k: Floats) -> tuple[Curve, Any, int]:
    """The curve, the shifts that take it through the points, and how many of them count."""
    off = ln_pa - curve.ln_pa(temperature_k)
    own = None if (np.abs(off) < _AGREES).mean() >= 0.5 else _own_curve(temperature_k, ln_pa, not curve.known)
    # The paper's range may be far from that of its mixtures, where a table still serves better.
    if own and (not curve.known or own.beyond_k(wanted_k).max() < own.reach_k):
        curve, off = own, ln_pa - own.ln_pa(temperature_k)
    good = np.abs(off) < _AGREES
    if not good.any():
        return curve, 0.0, 0
    own_k, off = temperature_k[good], off[good]
    distance_k = np.maximum(own_k[0] - wanted_k, wanted_k - own_k[-1])
    if curve.source != _OWN:
        if distance_k.min() >= _FADES_K[1]:
            return curve, 0.0, 0
        span = min(curve.lowest_k, own_k[0]), max(curve.highest_k, own_k[-1])
        far = bool(curve.unchecked and distance_k.min() > _FADES_K[0])
        curve = Curve(f"{_OWN}, with the slope of {curve.source}", curve.coefficients, *span, unchecked=far)
    return curve, np.interp(wanted_k, own_k, off) * np.interp(distance_k, _FADES_K, (1.0, 0.0)), len(own_k)


def _key(paper: Paper, material: Material) -> Any:
    return paper.name, material.compound or material.identity


class OwnPressures:
    """A system's pure points are its own ends, and the pure compounds that its paper measured apart."""

    def __init__(self, systems: Iterable[System], use_own_points: bool = True) -> None:
        self._use_own_points = use_own_points
        self._pure: dict[Any, list[System]] = defaultdict(list)
        self._materials: dict[str, dict[str, Material]] = defaultdict(dict)
        self._files: dict[str, set[str]] = defaultdict(set)
        for system in (system for system in systems if system.kind == "vle"):
            self._materials[system.paper.name].update({one.name.casefold(): one for one in system.materials})
            self._files[system.paper.name].update(system.file)
            if len(system.materials) == 1:
                self._pure[_key(system.paper, system.materials[0])].append(system)
        self._settings: dict[Paper, tuple[PaperSettings, dict[str, Curve], str]] = {}
        self._known: dict[System, Pressures] = {}

    def _checked(self, paper: Paper) -> tuple[PaperSettings, dict[str, Curve], str]:
        if paper not in self._settings:
            try:
                settings = PaperSettings.checked(paper.settings.get("vle"), "vle")
                given = settings.vapour_pressures
                curves = {tidy_name(name).casefold(): given_curve(curve, name) for name, curve in given.items()}
                self._settings[paper] = settings, curves, ""
            except InputError as error:
                self._settings[paper] = PaperSettings(flagged=f"paper.yaml has a fault: {error}"), {}, str(error)
        return self._settings[paper]

    def settings(self, paper: Paper) -> PaperSettings:
        """A faulty section flags the whole paper."""
        return self._checked(paper)[0]

    def fault(self, paper: Paper) -> str:
        """What is wrong with its section. It needs all of the paper's systems."""
        settings, curves, fault = self._checked(paper)
        files = {PurePath(file).name for file in self._files[paper.name]}
        if isinstance(settings.flagged, dict) and (absent := sorted(set(settings.flagged) - files)):
            return f"vle, flagged: no valid table is named {absent[0]!r}.{did_you_mean(absent[0], files)}"
        materials = self._materials[paper.name]
        for name in sorted(curves):
            if name not in materials:
                return f"vle, vapour_pressures: no table has the component {name!r}.{did_you_mean(name, materials)}"
            if doubt := with_curve(tabulated(materials[name]), curves[name]).curve.caution:
                return f"vle, vapour_pressures: that of {name} {doubt}"
        return fault

    def flags(self, system: System) -> Any:
        """(m,): why paper.yaml keeps a point from judging models, or nothing."""
        flagged = self.settings(system.paper).flagged
        if isinstance(flagged, str):
            return np.full(len(system), flagged, dtype=object)
        return np.array([flagged.get(PurePath(file).name, "") for file in system.file], dtype=object)

    def points(self, system: System, component: int) -> tuple[Floats, Floats]:
        """T and ln P, rising."""
        ends = system.x_I[:, component] > PURE
        apart = self._pure.get(_key(system.paper, system.materials[component]), [])
        if not apart and not ends.any():
            return np.empty(0), np.empty(0)
        rows = [(system, ends & (self.flags(system) == "")), *((one, self.flags(one) == "") for one in apart)]
        temperature_k, pressure_pa = np.hstack([(one.T_K[used], one.P_Pa[used]) for one, used in rows])
        return _merged(temperature_k, np.log(pressure_pa))

    def reference(self, system: System) -> list[Volatility]:
        """From the tables alone."""
        span_k = float(system.T_K.min()), float(system.T_K.max())
        return [tabulated(material, span_k) for material in system.materials]

    def of(self, system: System) -> Pressures:
        if system not in self._known:
            given, found = self._checked(system.paper)[1], self.reference(system)
            shift, n_own = np.zeros(system.x_I.shape), [0] * len(found)
            for i, one in enumerate(found):
                if one.name.casefold() in given:
                    found[i] = with_curve(one, given[one.name.casefold()])
                elif self._use_own_points and len((own := self.points(system, i))[0]):
                    curve, shift[:, i], n_own[i] = _anchored(one.curve, *own, system.T_K)
                    found[i] = replace(one, curve=curve)
            self._known[system] = Pressures(found, shift, n_own)
        return self._known[system]
