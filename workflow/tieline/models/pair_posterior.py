"""What a fit of `consensus` has learnt of pairs of compounds, and what that rests on."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.compounds.materials import Material
from tieline.errors import InputError
from tieline.files import text_sha256
from tieline.models.families.unifac import Unifac
from tieline.models.pair_prior import OWN, SIGN, SIZE_EXPONENT, Surfaces, shared_mean, unit

TABLE = "dortmund2"  # whose groups and published surfaces describe a molecule
EVIDENCE = "measured", "homologues", "groups"  # what a pair's numbers rest on, the best first
_SAME_OIL = 0.9  # the narrow likeness of a pair with an oil or fuel to a measured one, above which it counts as that
_HOMOLOGUE = 0.6  # likewise the wide likeness


class Molecule(NamedTuple):
    key: str
    groups: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, material: Material, groups: Mapping[str, float]) -> Self:
        """An oil or fuel is known by its groups, since one name stands for many."""
        counts = tuple(sorted((name, round(count, 2)) for name, count in groups.items()))
        return cls(material.compound.skeleton if material.compound else f"~{text_sha256([repr(counts)])[:10]}", counts)


class PairEstimate(NamedTuple):
    """Of one pair, in the order in which it was asked for."""

    numbers: Floats  # (5,)
    unit: Floats  # (5,), of the prior
    evidence: str
    nearest: int  # among the fitted pairs; -1 if its numbers rest on groups alone


def packed_text(content: Any) -> str:
    """Thousands of rows would take a second to read as YAML."""
    return base64.b64encode(zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)).decode()


def unpacked_text(text: Any) -> Any:
    try:
        return json.loads(zlib.decompressobj().decompress(base64.b64decode(text), 100_000_000))
    except (TypeError, ValueError, zlib.error):
        raise InputError("a section that a fit wrote as one long text is damaged") from None


@dataclass(frozen=True, eq=False)
class Posterior:
    """`pairs` are places among `molecules`, with the lower key first. `weights` are as in `shared_mean`."""

    molecules: Sequence[Molecule] = ()
    names: Sequence[str] = ()
    pairs: Integers = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    weights: Floats = field(default_factory=lambda: np.zeros((0, 5)))
    centre_k: Floats = field(default_factory=lambda: np.zeros(0))  # the mean T of each pair's data; 0 without any
    _known: dict[Any, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_text(cls, text: Any) -> Self:
        given = unpacked_text(text)
        molecules = [Molecule(key, tuple(map(tuple, groups))) for key, groups in given["molecules"]]
        pairs, weights, centre_k = (np.array(given[name]) for name in ("pairs", "weights", "centre_k"))
        return cls(molecules, given["names"], pairs, weights, centre_k)

    @property
    def text(self) -> str:
        numbers = {"pairs": self.pairs, "weights": self.weights.round(4), "centre_k": self.centre_k.round()}
        return packed_text(
            {"molecules": self.molecules, "names": self.names} | {k: v.tolist() for k, v in numbers.items()}
        )

    @cached_property
    def _surfaces(self) -> Surfaces:
        return surfaces_of(self.molecules)

    @cached_property
    def _place(self) -> dict[tuple[str, str], int]:
        return {(self.molecules[i].key, self.molecules[j].key): n for n, (i, j) in enumerate(self.pairs.tolist())}

    def _alike(self, molecule: Molecule) -> tuple[float, Floats]:
        """Its surface, and its likeness (2, molecules) to the fitted ones."""
        if molecule not in self._known:
            own = surfaces_of([molecule])
            self._known[molecule] = (
                float(own.q[0]),
                own.likeness(self._surfaces)[:, 0] if self.molecules else np.zeros((2, 0)),
            )
        return self._known[molecule]

    def size(self, molecule: Molecule) -> float:
        return float(self._alike(molecule)[0] ** SIZE_EXPONENT)

    def estimate(self, one: Molecule, other: Molecule) -> PairEstimate:
        if one.key > other.key:
            turned = self.estimate(other, one)
            return turned._replace(numbers=SIGN * turned.numbers)
        if (one, other) not in self._known:
            self._known[one, other] = self._estimated(one, other)
        return self._known[one, other]

    def _estimated(self, one: Molecule, other: Molecule) -> PairEstimate:
        (q_i, of_one), (q_j, of_other), (first, second) = self._alike(one), self._alike(other), self.pairs.T
        if one.key == other.key or not len(first):  # stereoisomers mix as the base has it
            return PairEstimate(np.zeros(5), unit(q_i, q_j), "groups", -1)
        straight, crossed = of_one[:, first] * of_other[:, second], of_one[:, second] * of_other[:, first]
        mean, nearest = shared_mean(straight, crossed, self.weights), self._place.get((one.key, other.key), -1)
        mean += OWN**2 * self.weights[nearest] if nearest >= 0 else 0.0
        wide, narrow = np.maximum(straight, crossed) * (self.centre_k > 0)
        if nearest >= 0 and self.centre_k[nearest]:
            evidence = "measured"
        elif other.key.startswith("~") and narrow.max() > _SAME_OIL:
            evidence, nearest = "measured", int(narrow.argmax())
        else:
            evidence, nearest = (
                ("homologues", int((wide + narrow).argmax())) if wide.max() > _HOMOLOGUE else ("groups", -1)
            )
        return PairEstimate(unit(q_i, q_j) * mean, unit(q_i, q_j), evidence, nearest)


def surfaces_of(molecules: Sequence[Molecule]) -> Surfaces:
    return Surfaces.of([dict(one.groups) for one in molecules], published_table())


@cache
def published_table() -> Unifac:
    return Unifac.load_published(TABLE)
