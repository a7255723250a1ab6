"""tieline's own model: modified UNIFAC 2.0 with a correction for each pair of compounds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, ClassVar, Self

import numpy as np

from tieline.compounds.materials import Material
from tieline.errors import InputError
from tieline.models import pair_correction
from tieline.models.families.unifac import Unifac
from tieline.models.model import REFERENCE_K, Binding, Key, Variable
from tieline.models.pair_posterior import EVIDENCE, Molecule, PairEstimate, Posterior, pair_key, published_table
from tieline.models.pair_prior import NUMBERS, SIGN, SIZE_EXPONENT
from tieline.models.rows import number, rows_of
from tieline.models.sampling import N_SAMPLES, draws

# How far a pair's numbers may be off, in units of the prior. A fit's calibration multiplies these.
_DEVIATION = {"measured": 0.1, "homologues": 0.12, "groups": 0.2}
_FALL_WITH_PAPERS = 0.35  # an exponent below 1/2, since more papers do not mend the model's own error
USUAL_SPREAD = 4.0  # where a fit had too few papers to find its own
# Traces are less certain than the bulk, so an ensemble varies C, which acts near the pure ends, more than the prior.
_SHAPE = np.array([0.7, 1.0, 2.5, 0.7, 0.7])
# A refit's variable moves a pair by so many of those. Under the middle regularisation, 100, that weighs the old
# numbers against errors of 2 mass % or 2 % in P.
_DEVIATIONS_PER_UNIT = 10.0 * USUAL_SPREAD


@dataclass(frozen=True, eq=False)
class Consensus(Unifac):
    """gE/RT = modified UNIFAC 2.0 (Hayer et al. 2025), partly refitted, + a Redlich-Kister term for each pair.

    `pair_correction` has that term, and `pair_prior` how the pairs that were fitted give the numbers of any other.
    `values` holds the base's parameters, and under (number, pair) the shifts of a later refit.
    """

    posterior: Posterior = field(default_factory=Posterior, repr=False)
    evidence_text: str = field(default="", repr=False)
    family: ClassVar[str] = "consensus"
    published: ClassVar[tuple[str, ...]] = ()
    sections: ClassVar[tuple[str, ...]] = (*Unifac.sections, "shifts", "posterior", "evidence")
    scalable: ClassVar[Mapping[str, tuple[float, float, float]]] = {}
    # For the variables of a refit: each pair that has been bound, with its names and its estimate.
    _met: dict[str, tuple[str, PairEstimate]] = field(default_factory=dict, repr=False)

    def configured(self, document: Mapping[str, Any]) -> Self:
        model = self
        if not self.table:
            table = published_table()
            model = replace(
                self, **{key: getattr(table, key) for key in ("values", "table", "main_of", "patterns", "aliases")}
            )
        model = Unifac.configured(model, document)
        if set(model.main_of) != set(published_table().main_of):
            raise InputError("consensus takes no new groups, since its corrections belong to those that it has")
        if "posterior" in document:
            model = replace(model, posterior=Posterior.from_text(document["posterior"]), _met={})
        shifts: dict[Key, float] = {}
        for row, located in rows_of(document, "shifts", ("pair",), ("of", *NUMBERS)):
            with located:
                shifts |= {(name, str(row["pair"])): number(row, name) for name in NUMBERS if name in row}
        return replace(model.with_values(shifts), evidence_text=document.get("evidence", self.evidence_text))

    def describe(self, values: Mapping[Key, float]) -> dict[str, Any]:
        rows = {row["pair"]: dict(row) for row in self.document.get("shifts") or []}
        for (name, pair), value in ((key, value) for key, value in values.items() if key[0] in NUMBERS):
            rows.setdefault(pair, {"pair": pair, "of": self._met[pair][0]})[name] = value
        of_base = super().describe({key: value for key, value in values.items() if key[0] not in NUMBERS})
        return of_base | ({"shifts": list(rows.values())} if rows else {})

    def molecules(self, materials: Sequence[Material]) -> list[Molecule]:
        return [Molecule.of(material, self.groups(material)) for material in materials]

    def estimate(self, one: Molecule, other: Molecule) -> PairEstimate:
        """The posterior's, without the shifts of a later refit. A pair that has some counts as measured."""
        found = self.posterior.estimate(one, other)
        if found.evidence != "measured" and (NUMBERS[0], pair_key(one, other)) in self.values:
            return found._replace(evidence="measured", rests_on=())
        return found

    def estimates(self, materials: Sequence[Material]) -> list[PairEstimate]:
        """Of each pair, in the order of `combinations`."""
        return [self.estimate(*pair) for pair in combinations(self.molecules(materials), 2)]

    def bind(self, materials: Sequence[Material]) -> Binding:
        base, molecules = super().bind(materials), self.molecules(materials)
        packed, slots = [*base.packed, *(one.q**SIZE_EXPONENT for one in molecules)], list(base.slots)
        for (one, first), (other, second) in combinations(zip(molecules, materials, strict=True), 2):
            estimate, key, in_order = self.posterior.estimate(one, other), pair_key(one, other), one.key < other.key
            self._met.setdefault(key, (" + ".join([first.name, second.name][:: 1 if in_order else -1]), estimate))
            for name, mean, sign in zip(NUMBERS, estimate.numbers, np.ones(5) if in_order else SIGN, strict=True):
                slots += [((name, key), len(packed), sign)] if one.key != other.key else []
                packed.append(mean + sign * self.values.get((name, key), 0.0))
        size = base.state_size + pair_correction.extra_state(len(materials))
        return Binding(pair_correction.KERNEL, len(materials), np.array(packed), size, tuple(slots))

    @property
    def variable_kinds(self) -> list[str]:
        return ["energy", "slope"]

    def variables(self, keys: Iterable[Key]) -> list[Variable]:
        """A refit moves all five numbers of each pair of its data, as `energy`, about as far as they are uncertain."""
        found = []
        for name, pair in sorted(key for key in set(keys) if key[0] in NUMBERS):
            label, estimate = self._met[pair]
            step = _DEVIATIONS_PER_UNIT * self._deviation(estimate) * estimate.unit[NUMBERS.index(name)]
            found.append(Variable("energy", (f"{name} of {label}",), (((name, pair), float(step)),)))
        return found

    def _deviation(self, estimate: PairEstimate) -> float:
        n_papers = self.posterior.n_papers[[*estimate.rests_on]].sum() if estimate.evidence == "measured" else 1
        return float(_DEVIATION[estimate.evidence] / max(n_papers, 1) ** _FALL_WITH_PAPERS)

    def weakest_evidence(self, materials: Sequence[Material]) -> str:
        return max((one.evidence for one in self.estimates(materials)), key=EVIDENCE.index, default=EVIDENCE[0])

    def spread(self, materials: Sequence[Material], kind: str) -> float:
        """The factor on its deviations with which intervals cover 90 % of held-out data of this kind."""
        return self.fit.spreads.get(kind, {}).get(self.weakest_evidence(materials), USUAL_SPREAD)

    def ensembles(self, materials: Sequence[Material]) -> Callable[[float], Binding]:
        """By spread, N_SAMPLES models that are about as likely as this one: the rows of one Binding's `packed`.

        A pair's slopes turn about the T of its data.
        """
        binding, molecules, changes = self.bind(materials), self.molecules(materials), [np.zeros((N_SAMPLES, 0))]
        for one, other in combinations(molecules, 2):
            estimate = self.estimate(one, other)
            change = self._deviation(estimate) * _SHAPE * estimate.unit * draws(pair_key(one, other), 5)
            if estimate.evidence == "measured" and estimate.rests_on:
                centre_k = self.posterior.centre_k[[*estimate.rests_on]].mean()
                change[:, :2] -= (REFERENCE_K / centre_k - 1) * change[:, 3:]
            changes.append(change * (SIGN if one.key > other.key else one.key < other.key))
        changes[0] = np.zeros((N_SAMPLES, len(binding.packed) - 5 * len(changes[1:])))
        moved = np.hstack(changes)
        return lambda spread: replace(binding, packed=binding.packed + spread * moved)


FAMILY = Consensus
