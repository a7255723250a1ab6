"""The fit of `consensus` and those of its folds: from the published base, or as an update of earlier ones."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse

from tieline.arrays import Floats
from tieline.compounds.materials import Material
from tieline.consensus.observations import Observations, known_to_mix, measured, miscible_terms, mixtures_of, usable
from tieline.consensus.papers import Chunk, Dealing, Reader, Shards
from tieline.consensus.parameters import BASE_DEVIATIONS, Prior, extended, pairs_of, precision_rows, times, untrained
from tieline.consensus.settings import REFIT
from tieline.consensus.training import Training
from tieline.data.records import Paper
from tieline.fitting.constraints import covered
from tieline.fitting.provenance import Mark, mark_of, record_of
from tieline.fitting.space import Components, ParameterSpace
from tieline.models.families.consensus import Consensus
from tieline.models.model import Key, Variable
from tieline.models.pair_posterior import Posterior
from tieline.models.pair_prior import NUMBERS
from tieline.models.parameter_file import from_document, to_document
from tieline.properties.volatility import Volatility
from tieline.spill import Spill

_DECIMALS = 4
_HELD = 1e14  # the precision of a variable that must stay where it is


class Listed(NamedTuple):
    """A system that takes part."""

    mark: Mark
    name: str
    fold: int
    pairs: list[str]
    mean_k: float


@dataclass(frozen=True)
class Fit:
    theta_of_base: Mapping[str, float]  # by variable
    base: Mapping[Key, float]  # the parameters that those give
    posterior: Posterior
    information: Any = field(default=None, repr=False)  # J'WJ among the pairs' variables

    def model(self, listed: Sequence[Listed]) -> Consensus:
        """`listed` are the systems that it was fitted to."""
        temperatures_k, papers = defaultdict(list), defaultdict(set)
        for one in listed:
            for pair in one.pairs:
                temperatures_k[pair].append(one.mean_k)
                papers[pair].add(one.mark.paper.id)
        keys = self.posterior.keys
        centre_k = np.round([sum(own) / len(own) if (own := temperatures_k.get(key)) else 0.0 for key in keys])
        n_papers = np.array([len(papers[key]) for key in keys])
        posterior = replace(self.posterior, centre_k=centre_k, n_papers=n_papers, _known={})
        document = to_document(untrained(), self.base, REFIT, record_of([one.mark for one in listed]))
        return replace(cast(Consensus, from_document(document | {"scale_ch2": True})), posterior=posterior)


class Data:
    """Some papers, ready for a fit."""

    def __init__(self, reader: Reader, shards: Shards, deal: Dealing, weights: Mapping[str, float]) -> None:
        self.start, self.listed, self.mixtures = untrained(), list[Listed](), dict[Components, list[str]]()
        self.chunks = Spill[Chunk](Material, Paper, Volatility)
        self.observations = Spill[Observations](Material, Paper, Volatility)
        for chunk in reader.chunks(shards, lambda systems: usable(reader.kinds(systems), self.start), deal):
            self.observations.append(measured(chunk, self.start, weights))
            self.chunks.append(chunk)
            mixtures = mixtures_of(chunk)
            self.mixtures |= {one: pairs_of(self.start, one) for one in mixtures.values() if one not in self.mixtures}
            self.listed += [
                Listed(mark_of(one), one.name, chunk.fold, self.mixtures[mixture], float(one.T_K.mean()))
                for one, mixture in mixtures.items()
            ]

    def close(self) -> None:
        self.chunks.close()
        self.observations.close()


def _posteriors(starts: Iterable[Posterior], space: ParameterSpace, mixtures: Iterable[Components]) -> list[Posterior]:
    """Each with the pairs of the space too."""
    materials = sorted(set(chain.from_iterable(mixtures)), key=lambda one: one.json)
    molecules = cast(Consensus, space.model).molecules(materials)
    named = {molecule.key: (molecule, one.name) for molecule, one in zip(molecules, materials, strict=True)}
    return [extended(one, _pairs(space), named) for one in starts]


def _pairs(space: ParameterSpace) -> list[str]:
    return [one.owners[0] for one in space.variables if one.kind == NUMBERS[0]]


def _rounded(posterior: Posterior, numbers: Floats, weights: Floats) -> Posterior:
    return replace(posterior, numbers=numbers.round(_DECIMALS), weights=weights.round(_DECIMALS), _known={})


def first_fits(data: Data, n_folds: int) -> list[Fit]:
    """That to all data, and then that without each fold. All have every pair, also one that only their fold has."""
    known = known_to_mix()
    pairs = [pair for row in known for pair in covered(data.start, row.pairs)]
    space, own = (ParameterSpace(data.start, one, lambda variable: True) for one in ([*data.mixtures, *pairs], pairs))
    miscible = Observations(0, own.variables, miscible_terms(known, own))
    (posterior,) = _posteriors([Posterior()], space, [*data.mixtures, *pairs])
    of_base = sparse.diags_array([BASE_DEVIATIONS.get(one.kind, np.inf) ** -2 for one in space.variables])
    precision = precision_rows(posterior, np.arange(len(posterior.pairs)))
    prior = Prior(np.zeros((1 + n_folds, len(space.variables))), precision, [of_base] * (1 + n_folds))
    thetas, matrices = Training(space.variables, lambda: chain(data.observations, [miscible])).minimum(prior)
    n, found = prior.n_base, []
    for theta, matrix in zip(thetas, matrices, strict=True):
        numbers = theta[n:].reshape(-1, 5)
        base = {key: value for key, value in space.changes(theta).items() if key[0] not in NUMBERS}
        by_name = {one.name: float(value) for one, value in zip(space.variables[:n], theta, strict=False)}
        found.append(
            Fit(by_name, base, _rounded(posterior, numbers, times(precision, numbers[None])[0]), matrix[n:, n:])
        )
    return found


def _information_among(fit: Fit, pairs: Sequence[str]) -> Any:
    """What the earlier data tell of these pairs while all else is held."""
    known = [(row, fit.posterior.place[key]) for row, key in enumerate(pairs) if key in fit.posterior.place]
    where = tuple(np.array(known, dtype=np.int64).reshape(-1, 2).T)
    chosen = sparse.kron(
        sparse.csr_array((np.ones(len(known)), where), (len(pairs), len(fit.posterior.pairs))), np.eye(5)
    )
    return chosen @ fit.information @ chosen.T


def updated_fits(earlier: Sequence[Fit], data: Data) -> tuple[list[Fit], set[str]]:
    """With a few more papers, and the pairs that these move: those that they measure, and those much like them.

    The earlier data count by the curvature of their cost (Laplace's approximation), so they are not evaluated again.
    """
    own = ParameterSpace(data.start, data.mixtures, lambda variable: True)
    if not _pairs(own):  # stereoisomers have none
        return list(earlier), set()
    posteriors = _posteriors((one.posterior for one in earlier), own, data.mixtures)
    rows = posteriors[0].much_like(_pairs(own))
    moved = set(pairs := [posteriors[0].keys[row] for row in rows])
    known = [
        replace(row, pairs=[one for one in covered(data.start, row.pairs) if moved >= {*pairs_of(data.start, one)}])
        for row in known_to_mix()
    ]
    space = ParameterSpace(data.start, [*data.mixtures, *(one for row in known for one in row.pairs)], lambda _: True)
    of_base = [one for one in space.variables if one.kind not in NUMBERS]
    variables = [*of_base, *(Variable(name, (pair,), ()) for pair in pairs for name in NUMBERS)]
    centre = np.array(
        [
            [*(fit.theta_of_base.get(one.name, 0.0) for one in of_base), *posterior.numbers[rows].ravel()]
            for fit, posterior in zip(earlier, posteriors, strict=True)
        ]
    )
    precision, information = precision_rows(posteriors[0], rows), (_information_among(one, pairs) for one in earlier)
    further = [sparse.block_diag([_HELD * sparse.eye_array(len(of_base)), one], "csc") for one in information]
    prior = Prior(centre, {sign: matrix[:, rows] for sign, matrix in precision.items()}, further)
    miscible = Observations(0, space.variables, miscible_terms(known, space))
    thetas = Training(variables, lambda: chain(data.observations, [miscible])).minimum(prior)[0]
    changes, found = (thetas - centre)[:, len(of_base) :].reshape(len(earlier), -1, 5), []
    for fit, posterior, change, pull in zip(earlier, posteriors, changes, times(precision, changes), strict=True):
        numbers = posterior.numbers.copy()
        numbers[rows] += change
        found.append(Fit(fit.theta_of_base, fit.base, _rounded(posterior, numbers, posterior.weights + pull)))
    return found, moved
