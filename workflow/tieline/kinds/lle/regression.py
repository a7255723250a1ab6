"""NRTL and UNIQUAC for one mixture: fitted to its tie lines, or regressed from a group model where there are none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from tieline.compounds.mixing import known_to_mix
from tieline.data.records import System, normalised
from tieline.equilibrium.binary_gaps import mixing_pairs, splits
from tieline.equilibrium.flash import flash
from tieline.errors import InputError, NotCovered
from tieline.fitting.constraints import guard
from tieline.fitting.engine import problem_of, provenance
from tieline.fitting.inheritance import limits_of, solids_of
from tieline.fitting.insolubility import insoluble_pairs
from tieline.fitting.presence import unmet_pairs
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.settings import FitSettings, SystemFitSettings
from tieline.fitting.solve import solve
from tieline.fitting.space import Components, Space, Tunable
from tieline.fitting.surface import ends, random_feeds, surface_faults
from tieline.interface.doubts import REFERENCE as REFERENCE  # a released name
from tieline.kinds.lle.known_pairs import known_pairs
from tieline.kinds.lle.residuals import Activities, Compositions, TieLineObjective
from tieline.kinds.lle.tie_lines import TieLines, expanded
from tieline.models.batch import Batch
from tieline.models.families.uniquac import sizes_from_groups
from tieline.models.model import Floats, Integers, Key, Model
from tieline.models.parameter_file import NO_FAULT, from_document, stored_faults, to_document
from tieline.models.registry import families

# An energy of NRTL is a whole molecule's, and one of UNIQUAC is per unit of surface.
_ENERGY_SCALE = {"nrtl": 3.0, "uniquac": 0.7}
_SLOPE_SPAN_K = 8.0
_FIRMER = 1.0, 10.0


@dataclass(frozen=True)
class ComponentFit:
    model: Model
    surface: str  # what is wrong with its Gibbs surface; empty if nothing is


def component_space(family: str, mixture: Components, temperatures_k: Floats, alpha: float) -> Space:
    if family not in _ENERGY_SCALE:
        raise InputError(f"The models that are fitted by component are {' and '.join(_ENERGY_SCALE)}, not {family!r}")
    names, values = [one.name for one in mixture], dict[Key, float]()
    if len({name.casefold() for name in names}) < len(names):
        raise NotCovered(f"{family} is keyed by component, and one occurs twice in {' + '.join(names)}")
    if family == "nrtl":
        values |= {("alpha", *pair): alpha for pair in combinations(names, 2)}
    else:
        values |= {(key, one.name): size for one in mixture for key, size in sizes_from_groups(one).items()}
    free = ("energy", "slope") if np.ptp(temperatures_k) >= _SLOPE_SPAN_K else ("energy",)
    return Space(families()[family](family, values, allow_missing_pairs=True), [mixture], lambda one: one.kind in free)


def solved_model(
    space: Space, mixture: Components, terms: Sequence[list[Term]], settings: SystemFitSettings, record: Any, seed: int
) -> Model:
    family = space.model.family
    scales = {"energy": _ENERGY_SCALE[family], "slope": _ENERGY_SCALE[family] / 2}
    engine = FitSettings(
        scales=scales, regularisation=(settings.regularisation,), loss="linear", starts=settings.starts
    )
    engine = engine.model_copy(update={"first_iterations": 12, "iterations": 40, "tolerance": 5e-3})
    theta = solve(problem_of(space.variables, terms[1], engine), terms[0], engine, seed).theta
    changed = {key: float(f"{value:.8g}") for key, value in {**space.model.values, **space.values(theta)}.items()}
    document = to_document(space.model, changed, family, record)
    # With its structure, a component is found under any of its names.
    rows = {row["name"]: row for row in document.pop("components", [])}
    for one in (one for one in mixture if one.compound):
        rows.setdefault(one.name, {"name": one.name})["smiles"] = one.parts[0].compound.smiles
    for one in (one for one in mixture if one.parts and not one.compound):
        profile = {f"smiles:{part.compound.smiles}": part.mole_fraction for part in one.parts}
        definition = {"composition": profile, "basis": "mole", "molar_mass": one.molar_mass}
        rows.setdefault(one.name, {"name": one.name})["material"] = definition
    return from_document(document | {"components": list(rows.values())})


def _rmsd_pct(model: Model, mixture: Components, lines: TieLines) -> float:
    split = flash(Batch.single(model.bind(mixture), lines.temperature_k), lines.z)
    return 100 * float(np.sqrt(((lines.matched(split)[0] - lines.w) ** 2).mean()))


def fit_system(
    system: System, family: str, objective: TieLineObjective, settings: SystemFitSettings, seed: int = 0
) -> ComponentFit:
    mixture = expanded(system)
    space = component_space(family, mixture, system.T_K, settings.alpha)
    (known,) = known_pairs([system])
    constraints = known.guards(space)
    terms = [[*stage, *constraints] for stage in objective.terms(space, [system], FitSettings(failed_weight=1.0))]
    (lines,) = TieLines.by_size([system], objective.feed)

    def fitted(strength: float) -> ComponentFit:
        own, record = settings.model_copy(update={"regularisation": strength}), {"regularisation": strength}
        model = solved_model(space, mixture, terms, own, provenance([system]) | record, seed)
        return ComponentFit(model, known.faults(model))

    def rmsd_pct(fit: ComponentFit) -> float:
        return _rmsd_pct(fit.model, mixture, lines)

    best = closest = fitted(settings.regularisation)
    # A false third liquid comes of large energies that the data hardly ask for, so a firmer penalty often removes it.
    for strength in (one for one in _FIRMER if closest.surface and one > settings.regularisation):
        firmer = fitted(strength)
        if not firmer.surface and rmsd_pct(firmer) <= rmsd_pct(closest) + settings.soundness_pct:
            best = firmer
            break
    return replace(best, surface="; ".join(filter(None, [best.surface, unmet_pairs(system)])))


@dataclass(frozen=True, eq=False)
class _LnGamma(Term):
    tunable: Tunable
    x: Floats  # (m, 1, n)
    target: Floats
    factor: Floats

    def residuals(self, theta: Floats) -> Residuals:
        def derivatives() -> tuple[Floats, Integers]:
            change = self.tunable.ln_gamma_derivatives(theta, self.x)
            return (self.factor[..., None] * change)[:, 0], self.tunable.row_columns

        return Residuals((self.factor * (self.tunable.at(theta).ln_gamma(self.x) - self.target))[:, 0], derivatives)


def regress(
    source: Model, mixture: Components, family: str, temperatures_k: Floats, settings: SystemFitSettings, seed: int = 0
) -> ComponentFit:
    """Match the source's tie lines where it splits, and its ln gamma in the liquids that are stable.

    The record of the fit holds what is left of both differences, and the faults of its surface.
    """
    space, n = component_space(family, mixture, temperatures_k, settings.alpha), len(mixture)
    z = random_feeds(mixture, 20 * n * len(temperatures_k), seed)
    temperature_k, molar_mass = np.repeat(temperatures_k, 20 * n), np.array([one.molar_mass for one in mixture])
    batch = Batch.single(source.bind(mixture), temperature_k)
    split, tunable = flash(batch, z), space.rows([mixture], np.zeros(len(z), dtype=int), temperature_k)
    rows, phases = np.nonzero(~np.isnan(split.amount))
    x = split.x[rows, phases][:, None]
    # A trace's ln gamma may be off by much without any effect, so it counts less.
    factor = 10 * np.minimum(1.0, 5 * np.sqrt(np.maximum(x, normalised(x * molar_mass))))
    paper = np.full(len(rows), "", dtype=object)
    gammas = _LnGamma(paper, np.ones(len(rows)), tunable.take(rows), x, batch.take(rows).ln_gamma(x), factor)
    mixing = mixing_pairs(source, combinations(mixture, 2), ends(temperatures_k))
    terms = [[gammas, *guard(space, mixing, ends(temperatures_k))] for _ in range(2)]
    two = np.flatnonzero(split.n_phases == 2)
    w, every = normalised(split.x[two, :2] * molar_mass), np.zeros(len(two), dtype=int)
    lines = TieLines((), every, temperature_k[two], w, w.mean(axis=1), np.eye(n)[None][every], molar_mass[None][every])
    if len(two):
        given: Any = paper[: len(two)], np.ones(len(two)), lines, tunable.take(two)
        terms = [[*terms[0], Activities(given[0], given[1], lines, given[3], False)], [*terms[1], Compositions(*given)]]
    record: dict[str, Any] = {
        "regressed_from": source.name,
        "temperature_range_k": [float(min(temperatures_k)), float(max(temperatures_k))],
    }
    record |= limits_of(source, mixture)
    model = solved_model(space, mixture, terms, settings, record, seed)
    if any(splits(model, pair, temperatures_k) for pair in mixing):  # so many points can outweigh the guard
        firmer = [[replace(one, weight=25 * one.weight) if one.constraint else one for one in stage] for stage in terms]
        model = solved_model(space, mixture, firmer, settings, record, seed)
    own = Batch.single(model.bind(mixture), temperature_k)
    bulk = np.maximum(x, normalised(x * molar_mass)) > 0.01
    record["ln_gamma_rms"] = round(float(np.sqrt(((own.take(rows).ln_gamma(x) - gammas.target)[bulk] ** 2).mean())), 4)
    if len(two):
        record["tie_line_rmsd_pct"] = round(_rmsd_pct(model, mixture, lines), 3)
    # The regression follows its source even into a false split, but tells of it.
    must_mix = [pair for pair in combinations(mixture, 2) if pair in mixing or known_to_mix(pair)]
    inherited = (told := stored_faults(source)) and f"in {source.name}, from which it is regressed, {told}"
    insoluble = insoluble_pairs(combinations(mixture, 2), ends(temperatures_k))
    faults = "; ".join(filter(None, [surface_faults(model, mixture, must_mix, temperatures_k, insoluble), inherited]))
    document = {**model.document, "fit": record | {"surface": faults or NO_FAULT}, **solids_of(source, mixture)}
    return ComponentFit(from_document(document), faults)
