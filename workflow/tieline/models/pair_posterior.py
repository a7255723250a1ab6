"""What a fit of `consensus` has learnt of pairs of compounds, and what that rests on."""

import base64
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compounds.materials import Material
from tieline.errors import InputError
from tieline.files import text_sha256
from tieline.models.families.unifac import Unifac
from tieline.models.pair_prior import SIGN, Surfaces, shared_mean, unit

TABLE = "dortmund2"  # whose groups and published surfaces describe a molecule
EVIDENCE = "measured", "homologues", "groups"  # what a pair's numbers rest on, the best first
_SAME_OIL = 0.9  # the narrow likeness of a pair with an oil or fuel to a measured one, above which it counts as that
_HOMOLOGUE, _NEAR_HOMOLOGUE = 0.6, 0.9  # likewise the wide likeness
_ARRAYS = "pairs", "numbers", "weights", "centre_k", "n_papers"


class Molecule(NamedTuple):
    key: str
    groups: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, material: Material, groups: Mapping[str, float]) -> Self:
        """An oil or fuel is known by its groups, since one name stands for many."""
        counts = tuple(sorted((name, round(count, 2)) for name, count in groups.items()))
        return cls(material.compound.skeleton if material.compound else f"~{text_sha256([repr(counts)])[:10]}", counts)

    @property
    def q(self) -> float:
        """Its surface, by the published Q."""
        return sum(count * published_table().values["Q", name] for name, count in self.groups)


def pair_key(one: Molecule, other: Molecule) -> str:
    return "|".join(sorted((one.key, other.key)))


class PairEstimate(NamedTuple):
    """Of one pair, in the order in which it was asked for."""

    numbers: Floats  # (5,)
    unit: Floats  # (5,), of the prior
    evidence: str
    rests_on: Sequence[int] = ()  # among the fitted pairs, the most alike first


def packed_text(content: Any) -> str:
    """Thousands of rows would take a second to read as YAML."""
    return base64.b64encode(zlib.compress(json.dumps(content, separators=(",", ":")).encode())).decode()


def unpacked_text(text: Any) -> Any:
    try:
        return json.loads(zlib.decompressobj().decompress(base64.b64decode(text), 100_000_000))
    except (TypeError, ValueError, zlib.error):
        raise InputError("a section that a fit wrote as one long text is damaged") from None


@dataclass(frozen=True, eq=False)
class Posterior:
    """`pairs` are places among `molecules`, with the lower key first.

    `numbers` are theirs, in units of the prior. `weights` give those of any other pair, as in `shared_mean`.
    """

    molecules: Sequence[Molecule] = ()
    names: Sequence[str] = ()
    pairs: Integers = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    numbers: Floats = field(default_factory=lambda: np.zeros((0, 5)))
    weights: Floats = field(default_factory=lambda: np.zeros((0, 5)))
    centre_k: Floats = field(default_factory=lambda: np.zeros(0))  # the mean T of each pair's data; 0 without any
    n_papers: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # that have each pair
    _known: dict[Any, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_text(cls, text: Any) -> Self:
        given = unpacked_text(text)
        molecules = [Molecule(key, tuple(map(tuple, groups))) for key, groups in given["molecules"]]
        arrays: Any = {name: np.array(given[name]) for name in _ARRAYS}
        return cls(molecules, given["names"], **arrays)

    @property
    def text(self) -> str:
        arrays = {name: getattr(self, name).tolist() for name in _ARRAYS}
        return packed_text({"molecules": self.molecules, "names": self.names} | arrays)

    @cached_property
    def keys(self) -> list[str]:
        """Of its pairs."""
        return [pair_key(self.molecules[i], self.molecules[j]) for i, j in self.pairs.tolist()]

    @cached_property
    def _surfaces(self) -> Surfaces:
        return surfaces_of(self.molecules)

    @cached_property
    def place(self) -> dict[str, int]:
        return {key: place for place, key in enumerate(self.keys)}

    def _likeness(self, molecule: Molecule) -> Floats:
        """(2, molecules), to the fitted ones."""
        if molecule not in self._known:
            self._known[molecule] = surfaces_of([molecule]).likeness(self._surfaces)[:, 0]
        return self._known[molecule]

    def much_like(self, keys: Iterable[str]) -> Integers:
        """The places of these of its pairs, and of their nearest homologues."""
        wide, (first, second) = self._surfaces.likeness(self._surfaces)[0], self.pairs.T
        found = np.zeros(len(self.pairs), dtype=bool)
        for i, j in self.pairs[[self.place[key] for key in keys]]:
            found |= np.maximum(wide[i, first] * wide[j, second], wide[j, first] * wide[i, second]) > _NEAR_HOMOLOGUE
        return np.flatnonzero(found)

    def estimate(self, one: Molecule, other: Molecule) -> PairEstimate:
        if one.key > other.key:
            turned = self.estimate(other, one)
            return turned._replace(numbers=SIGN * turned.numbers)
        if (one, other) not in self._known:
            self._known[one, other] = self._estimated(one, other)
        return self._known[one, other]

    def _estimated(self, one: Molecule, other: Molecule) -> PairEstimate:
        units, own = unit(one.q, other.q), self.place.get(pair_key(one, other))
        if one.key == other.key or not len(self.pairs):  # stereoisomers mix as the base has it
            return PairEstimate(np.zeros(5), units, "groups")
        if own is not None and self.centre_k[own] and not other.key.startswith("~"):
            return PairEstimate(units * self.numbers[own], units, "measured", [own])
        of_one, of_other, (first, second) = self._likeness(one), self._likeness(other), self.pairs.T
        straight, crossed = of_one[:, first] * of_other[:, second], of_one[:, second] * of_other[:, first]
        mean = shared_mean(straight, crossed, self.weights) if own is None else self.numbers[own]
        numbers, (wide, narrow) = units * mean, np.maximum(straight, crossed) * (self.centre_k > 0)
        same = []
        if other.key.startswith("~"):  # the other compound must be the same, unless it is an oil too
            near = sorted(np.flatnonzero(narrow > _SAME_OIL), key=lambda place: -narrow[place])
            keys = ([self.molecules[place].key for place in self.pairs[pair]] for pair in near)
            same = [int(pair) for pair, of in zip(near, keys, strict=True) if one.key in of or one.key.startswith("~")]
        if same:
            return PairEstimate(numbers, units, "measured", same)
        if wide.max() > _HOMOLOGUE:
            return PairEstimate(numbers, units, "homologues", [int((wide + narrow).argmax())])
        return PairEstimate(numbers, units, "groups")


def surfaces_of(molecules: Sequence[Molecule]) -> Surfaces:
    return Surfaces.of([dict(one.groups) for one in molecules], published_table())


@cache
def published_table() -> Unifac:
    return Unifac.load_published(TABLE)
