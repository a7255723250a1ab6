"""The fit of `consensus` to some papers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations
from typing import Any, cast

import numpy as np

from tieline.arrays import Floats
from tieline.consensus.observations import known_to_mix, measured_terms
from tieline.consensus.parameters import PairPrecision, untrained
from tieline.data.records import System
from tieline.fitting.constraints import covered
from tieline.fitting.engine import unit_prior
from tieline.fitting.optimisers.sparse_gauss_newton import improve
from tieline.fitting.provenance import provenance
from tieline.fitting.settings import SolverSettings
from tieline.fitting.space import ParameterSpace
from tieline.fitting.stages import covered_systems
from tieline.kinds.base import ActivityKind
from tieline.models.families.consensus import Consensus, pair_key
from tieline.models.pair_posterior import Posterior
from tieline.models.pair_prior import NUMBERS
from tieline.models.parameter_file import from_document, to_document

# A step cannot see a gap that it is about to open, so the pairs that are known to mix gain their weight step by step.
# The loss starts wide, or it would take all that the base is far from for an outlier. Each row is one step.
_WEIGHT_OF_MISCIBLE = 1e-4, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 3e-2
_CAUCHY_SCALE = 2.0, 2.0, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5
_MARGIN = 0.04  # of a miscible pair's slope of activity; some really are close to a split
_CORRELATION = 0.1  # of the errors of a system's points


class Training:
    """All that the full fit and its folds share. `systems` are the mixtures that the base covers."""

    def __init__(self, kinds: Sequence[ActivityKind[Any]], weights: Mapping[str, float]) -> None:
        self.start = untrained()
        objectives = [(kind, kind.objective()) for kind in kinds if weights.get(kind.spec.name, 1.0)]
        own = [
            objective.usable(
                covered_systems(self.start, [one for one in kind.systems if len(one.materials) > 1], [objective])
            )
            for kind, objective in objectives
        ]
        self.systems = [system for systems in own for system in systems]
        self.mixture_of = {
            one: objective.mixture(one)
            for (_, objective), systems in zip(objectives, own, strict=True)
            for one in systems
        }
        known = known_to_mix()
        mixtures = [*self.mixture_of.values(), *(pair for row in known for pair in covered(self.start, row.pairs))]
        self._space = space = ParameterSpace(self.start, mixtures, lambda variable: True)
        self._precision = PairPrecision(space, chain.from_iterable(mixtures))
        settings = SolverSettings(weights=dict(weights), correlation=_CORRELATION, failed_weight=0.1)
        terms = measured_terms(kinds, self.systems, space, settings)
        self._problem = replace(unit_prior(space.variables), terms=terms, loss="cauchy", precision=self._precision)
        self._miscible = [replace(term, margin=_MARGIN) for row in known for term in row.terms(space)]  # type: ignore[call-arg]

    def _minimum(self, systems: Sequence[System]) -> Floats:
        data = self._problem.of_papers({system.paper.id for system in systems})
        found = replace(data, terms=[*data.terms, *self._miscible]).at(np.zeros(data.size))
        for weight, scale in zip(_WEIGHT_OF_MISCIBLE, _CAUCHY_SCALE, strict=True):
            held = [replace(term, weight=weight * term.weight) for term in self._miscible]
            problem = replace(data, terms=[*data.terms, *held], loss_scale=scale)
            found = improve(found.under(problem), 1, 0.0)
        return found.theta

    def fit(self, systems: Sequence[System], name: str) -> Consensus:
        """To some whole papers among its systems."""
        theta = self._minimum(systems)
        of_base = {key: value for key, value in self._space.changes(theta).items() if key[0] not in NUMBERS}
        document = to_document(self.start, of_base, name, provenance(systems)) | {"scale_ch2": True}
        return cast(Consensus, from_document(document | {"posterior": self._posterior(systems, theta).text}))

    def _posterior(self, systems: Sequence[System], theta: Floats) -> Posterior:
        """A pair without data here has almost no weight. What it has keeps the fit's numbers as they are."""
        temperatures_k, papers, precision = defaultdict(list), defaultdict(set), self._precision
        for system in systems:
            for pair in combinations(self.start.molecules(self.mixture_of[system]), 2):
                temperatures_k[pair_key(*pair)].append(system.T_K.mean())
                papers[pair_key(*pair)].add(system.paper.id)
        keys = [pair_key(*(precision.molecules[place] for place in pair)) for pair in precision.pairs]
        centre_k = np.array([np.mean(temperatures_k.get(key, 0.0)) for key in keys])
        numbers = precision.weights(theta), centre_k, np.array([len(papers[key]) for key in keys])
        return Posterior(precision.molecules, precision.names, precision.pairs, *numbers)
