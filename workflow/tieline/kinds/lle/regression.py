"""NRTL and UNIQUAC regressed from another model, for a mixture without tie lines."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, ClassVar

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.compounds.mixing import known_to_mix
from tieline.data.records import System, normalised
from tieline.equilibrium.binary_gaps import mixing_pairs
from tieline.equilibrium.flash import flash
from tieline.fitting.constraints import TwoLiquidsAtMost, random_feeds, violations
from tieline.fitting.known_pairs import ends, immiscible, isotherms, miscible
from tieline.fitting.objective import Objective
from tieline.fitting.per_system import Sizes, blank_model, component_space, fit_by_component
from tieline.fitting.problem import Term
from tieline.fitting.provenance import inherited_faults
from tieline.fitting.resemblance import LnGamma
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import Components, Tunable
from tieline.interface.doubts import bad_verdict, kept_pairs_in, unfit_for
from tieline.kinds.lle.per_system import rmsd_pct
from tieline.kinds.lle.residuals import Activities, Compositions
from tieline.kinds.lle.spec import SystemFitSettings
from tieline.kinds.lle.tie_lines import TieLines
from tieline.models.batch import Batch
from tieline.models.model import Model
from tieline.models.parameter_file import from_document
from tieline.models.record import BAD_VERDICTS, FitRecord


class _Imitation(Objective):
    """A model's tie lines where it splits random feeds, and its ln gamma in the liquids that are stable."""

    kind: ClassVar[str] = "lle"

    def __init__(self, source: Model, mixture: Components, temperatures_k: Floats, seed: int) -> None:
        n, molar_mass = len(mixture), np.array([one.molar_mass for one in mixture])
        self.components, z = mixture, random_feeds(mixture, 20 * n * len(temperatures_k), seed)
        batch = Batch.single(source.bind(mixture), np.repeat(temperatures_k, 20 * n))
        split = flash(batch, z)
        rows, phases = np.nonzero(~np.isnan(split.amount))
        self.x, self.temperature_k = split.x[rows, phases][:, None], batch.temperature_k[rows]
        self.ln_gamma, self.share = (
            batch.take(rows).ln_gamma(self.x),
            np.maximum(self.x, normalised(self.x * molar_mass)),
        )
        two = np.flatnonzero(split.n_phases == 2)
        w, same = normalised(split.x[two, :2] * molar_mass), np.zeros(len(two), dtype=int)
        shares = np.eye(n)[None][same]
        self.lines = TieLines(
            (), same, same, batch.temperature_k[two], w, w.mean(axis=1), shares, molar_mass[None][same]
        )

    def terms(self, space: Any, systems: Sequence[System], settings: SolverSettings) -> tuple[list[Term], list[Term]]:
        def rows(temperature_k: Floats) -> tuple[Any, Floats, Tunable]:
            tunable = space.rows([self.components], np.zeros(m := len(temperature_k), dtype=int), temperature_k)
            return np.full(m, "", dtype=object), np.ones(m), tunable

        # A trace's ln gamma may be off by much without any effect, so it counts less.
        gammas = LnGamma(
            *rows(self.temperature_k), self.x, self.ln_gamma, 10 * np.minimum(1.0, 5 * np.sqrt(self.share))
        )
        if not len(self.lines):
            return [gammas], [gammas]
        paper, weight, tunable = rows(self.lines.temperature_k)
        given = paper, weight, self.lines, tunable
        return [gammas, Activities(*given, False)], [gammas, Compositions(*given)]

    def differences(self, model: Model) -> dict[str, float]:
        """What is left of both, as keys of a FitRecord."""
        error = Batch.single(model.bind(self.components), self.temperature_k).ln_gamma(self.x) - self.ln_gamma
        found = {"ln_gamma_rms": round(float(np.sqrt((error[self.share > 0.01] ** 2).mean())), 4)}
        return found | (
            {"tie_line_rmsd_pct": round(rmsd_pct(model, self.components, self.lines), 3)} if len(self.lines) else {}
        )


def _limits_of(source: Model, mixture: Components) -> FitRecord:
    """A regression is no better than its source away from the source's data."""
    given = source.fit
    limits = given.model_dump(
        include={"dois", "papers", "fingerprints", "category", "category_rules", "mixtures", "classes"}
    )
    spans_k = {source.name: given.temperature_range_k} if given.temperature_range_k else {}
    for name, earlier_k in given.source_ranges_k.items():
        while name in spans_k:  # a regression is named after its family
            name = f"an earlier {name.removeprefix('an ')}"
        spans_k[name] = earlier_k
    if given.verdict in BAD_VERDICTS:
        limits |= {"verdict": given.verdict, "note": f"it is regressed from another set, and {bad_verdict(source)}"}
    elif bad_verdict(source):
        limits["doubt_of_start"] = given.doubt_of_start
    return FitRecord(**limits).updated(
        regressed_from=source.name,
        kinds=given.kinds if unfit_for(source, "vapour") else (),
        source_ranges_k=spans_k,
        kept_pairs=kept_pairs_in(source, mixture),
    )


def _solids_of(source: Model, mixture: Sequence[Material]) -> dict[str, Any]:
    """The section `solids` of a regression: what the source's says of this mixture, under the mixture's names."""
    if not (given := source.document.get("solids")):
        return {}
    from tieline.equilibrium.solid.crystals import names_in, place_of  # most sets have no solids
    from tieline.properties.solid_settings import SolidSettings

    settings, structures = SolidSettings.checked(given, f"{source.name}, solids"), getattr(source, "structures", None)
    places = {name: place_of(name, mixture, structures) for name in names_in(settings)}
    new = {name: mixture[i].name for name, i in places.items() if i is not None}
    old = settings.model_dump(mode="json", exclude_defaults=True)
    section = {
        "melting": {new[name]: row for name, row in old.get("melting", {}).items() if name in new},
        "stay_liquid": [new[name] for name in settings.stay_liquid if name in new],
        "compounds": [
            row | {"of": {new[name]: count for name, count in row["of"].items()}}
            for row in old.get("compounds", [])
            if set(row["of"]) <= set(new)
        ],
        "solutions": [
            row | {"of": [new.get(name, name) for name in row["of"]]}
            for row in old.get("solutions", [])
            if len(set(row["of"]) & set(new)) > 1
        ],
    }
    section = {key: rows for key, rows in section.items() if rows}
    return {"solids": section} if section else {}


def regress(
    source: Model,
    mixture: Components,
    family: str,
    temperatures_k: Floats,
    settings: SystemFitSettings,
    seed: int = 0,
    sizes: Sizes | None = None,
) -> Model:
    """The record of the fit holds how far it is from its source, and the faults of its surface."""
    space = component_space(blank_model(family, mixture, sizes), [(mixture, temperatures_k)], settings.alpha)
    pairs = list(combinations(mixture, 2))
    target, mixing = (
        _Imitation(source, mixture, temperatures_k, seed),
        mixing_pairs(source, pairs, ends(temperatures_k)),
    )
    keys = {"regularisation": settings.regularisation, "starts": settings.starts}
    model = fit_by_component(space, mixture, [], [target], [miscible(mixing, temperatures_k)], seed, **keys).model
    # The regression follows its source even into a false split, but tells of it.
    must_mix = miscible([pair for pair in pairs if pair in mixing or known_to_mix(pair)], temperatures_k)
    checks = must_mix, immiscible(pairs, temperatures_k), TwoLiquidsAtMost(mixture, isotherms(temperatures_k))
    span_k = float(min(temperatures_k)), float(max(temperatures_k))
    record = _limits_of(source, mixture).updated(temperature_range_k=span_k, **target.differences(model))
    record = record.with_faults([*violations(model, checks), *inherited_faults(source, "regressed")])
    return from_document({**model.document, "fit": record.plain(), **_solids_of(source, mixture)})
