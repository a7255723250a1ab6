"""Some components under one model, and the checks of what a caller passes."""

import re
from collections.abc import Mapping, Sequence, Sized
from contextlib import suppress
from functools import cache, cached_property
from itertools import compress, zip_longest
from math import inf
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tieline import DEFAULT_MODEL
from tieline.arrays import Floats
from tieline.compounds.compound import Compound
from tieline.compounds.lookup import resolve, tidy_name
from tieline.compounds.materials import Material
from tieline.diagnostics import Diagnostic, doubt, tell
from tieline.errors import InputError, NotCovered
from tieline.interface.doubts import GapWatch, check_applicability
from tieline.models.batch import Batch
from tieline.models.extremes import absurdly_low
from tieline.models.families.consensus import Consensus
from tieline.models.group_model import GroupModel
from tieline.models.model import Binding, Model
from tieline.models.registry import load_model

if TYPE_CHECKING:
    import pandas as pd


def _floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers in a regular array") from None


def _label(text: Any) -> str:
    """A header such as x(water) or x_water stands for its component."""
    return re.sub(r"^(?:100 ?)?[wxyz](?:\((.+)\)(?:/%)?|_(.+))$", r"\1\2", tidy_name(str(text)), flags=re.IGNORECASE)


@cache
def _compound_named(label: str) -> Compound | None:
    with suppress(InputError):
        return resolve(label) if not label.isdigit() else None
    return None


class BaseMixture:
    """Compositions are mole fractions or amounts, (n,) or (m, n), and are normalised. T is in K, a number or (m,).

    One composition at one temperature gives results without the leading axis.
    """

    def __init__(self, components: Sequence[Any], model: str | PathLike[str] | Model = DEFAULT_MODEL) -> None:
        if isinstance(components, str | Mapping) or not isinstance(components, Sized) or not len(components):
            raise InputError("components must be a list, such as ['ethanol', 'water']")
        self.model = load_model(model)
        self.materials = [self.model.material(component) for component in components]
        self.binding = self.model.bind(self.materials)
        self.names = [one.name for one in self.materials]
        self.molar_mass = np.array([one.molar_mass for one in self.materials])  # g/mol

    def __repr__(self) -> str:
        return f"mixture({self.names!r}, model={self.model.name!r})"

    @property
    def groups(self) -> list[dict[str, float]]:
        """Each component's group counts; empty for a model without groups."""
        return [self.model.groups(one) if isinstance(self.model, GroupModel) else {} for one in self.materials]

    def _consensus(self, wanted: str) -> Consensus:
        if not isinstance(self.model, Consensus):
            raise NotCovered(f"{self.model.name} has no {wanted}; only consensus and its refits do")
        return self.model

    def ensemble(self, kind: str, x: ArrayLike | None = None) -> Binding:
        """Models that are about as likely as this one, a row of `packed` each, spread as held-out `kind` calls for.

        That depends on the least known pair among the components that `x` has.
        """
        model = self._consensus("intervals")
        return model.ensembles(self.materials)(model.spread(self.present(x), kind))

    def evidence(self) -> "pd.DataFrame":
        """The papers behind each pair, by kind of data. docs/python.md has the columns."""
        from tieline.models.pair_evidence import evidence_frame

        return evidence_frame(self._consensus("record of its evidence"), self.materials)

    def refuse_twice(self, why: str, differ_in: Sequence[Any] = ()) -> None:
        """For what takes each component to be a compound of its own. Isomers may differ only in the user's data."""
        seen: dict[Any, str] = {}
        for one, own in zip_longest(self.materials, differ_in):
            if (key := (one.compound or one, own)) in seen:
                raise InputError(f"{seen[key]} and {one.name} are one compound, {why}. Give it once.")
            seen[key] = one.name

    def _meant_by(self, label: str, names: list[str]) -> str:
        """One of `names`, if the label is that or another name of only that component."""
        if label.casefold() not in names and (compound := _compound_named(label)):
            same = [name for name, one in zip(names, self.materials, strict=True) if one.compound == compound]
            label = same[0] if len(same) == 1 else label
        return label.casefold()

    def _in_order(self, amounts: Any) -> Floats:
        """A pandas object that is labelled with the components' names may have them in any order."""
        numbers, labels = _floats(amounts, "Compositions"), getattr(amounts, "axes", [()])[-1]
        if len(labels) != len(self.names):
            return numbers
        names = [_label(one).casefold() for one in self.names]
        given = [self._meant_by(_label(one), names) for one in labels]
        if all(a == b or a not in names for a, b in zip(given, names, strict=True)):
            return numbers
        if sorted(given) != sorted(set(names)):
            raise InputError(f"The labels {list(labels)} do not match the components {self.names}")
        return numbers[..., [given.index(name) for name in names]]

    def fractions(self, amounts: ArrayLike) -> Floats:
        """`amounts`, checked and normalised along the last axis."""
        amounts = self._in_order(amounts)
        if amounts.ndim not in (1, 2) or amounts.shape[-1] != len(self.names):
            raise InputError(f"Expected compositions of shape (n,) or (m, n), n = {len(self.names)}: {amounts.shape}")
        total = amounts.sum(axis=-1, keepdims=True)
        if not ((amounts >= 0).all() and np.isfinite(total).all() and (total > 0).all()):
            rows = np.atleast_2d(amounts)
            bad = np.flatnonzero(~((rows >= 0).all(axis=1) & np.isfinite(rows).all(axis=1) & rows.any(axis=1)))[:1]
            raise InputError(f"Amounts must be finite, not negative and not all zero: row {bad} is {rows[bad]}")
        return amounts / total

    def _is_one_sound_row(self, x: Any) -> bool:
        """In plain Python, since numpy's checks of a few numbers take longer than their flash."""
        x = x.tolist() if type(x) is np.ndarray and x.ndim == 1 else x
        if type(x) not in (list, tuple) or len(x) != len(self.names):
            return False
        return all(isinstance(one, float | int) and one >= 0 for one in x) and 0 < sum(x) < 1e300

    def rows(self, x: ArrayLike, condition: ArrayLike, what: str) -> tuple[Floats, Floats, Any]:
        """Compositions (m, n), a positive condition (m,), and the index that gives a result the caller's shape."""
        if self._is_one_sound_row(x) and isinstance(condition, float | int) and 0 < condition < inf:
            row = np.array([x], dtype=float)
            return row / np.add.reduce(row[0]), np.array([condition], dtype=float), 0
        x, condition = self.fractions(x), _floats(condition, what)
        if not (np.isfinite(condition) & (condition > 0)).all():
            raise InputError(f"{what} must be positive and finite")
        shape = 0 if x.ndim == 1 and condition.ndim == 0 else slice(None)
        x = np.atleast_2d(x)
        if condition.ndim > 1 or (condition.size not in (1, len(x)) and len(x) != 1):
            raise InputError(f"{what} must be one number or one for each of the {len(x)} compositions")
        m = len(x) if condition.size == 1 else condition.size
        return x if len(x) == m else x.repeat(m, axis=0), np.full(m, condition), shape

    @cached_property
    def _absurd(self) -> dict[tuple[int, bytes], str]:
        """What was found at each kelvin among each set of components."""
        return {}

    def _doubt_parameters(self, temperature_k: Floats, x: Floats | None = None) -> None:
        """Warns of temperatures that they were not fitted to, and of absurd values among the components of `x`."""
        self.model.warn_outside_range(temperature_k)
        if not isinstance(self.model, GroupModel):
            return
        if x is not None and len(x) == 1 and self._absurd.get((round(temperature_k.item()), (x > 0).tobytes())) == "":
            return
        present = np.ones((len(temperature_k), len(self.names)), dtype=bool) if x is None else x > 0
        mixed = np.isfinite(temperature_k) & (present.sum(axis=1) > 1)
        if not mixed.any():
            return
        among, mixed_k = present[mixed].any(axis=0), temperature_k[mixed]
        for end_k in (max(round(mixed_k.min()), 1), max(round(mixed_k.max()), 1)):
            if (key := (end_k, among.tobytes())) not in self._absurd:
                self._absurd[key] = absurdly_low(self.binding, self.materials, among, end_k)
            if found := self._absurd[key]:
                doubt("absurd_ln_gamma", f"At {end_k} K {self.model.name} {found}", self.model.name)
                return

    def present(self, x: ArrayLike | None = None) -> list[Material]:
        """The components that any row of `x` has; all without it."""
        held = self.molar_mass if x is None else np.atleast_2d(self.fractions(x)).sum(axis=0)
        return list(compress(self.materials, held > 0))

    def doubts(self, x: ArrayLike | None = None) -> list[Diagnostic]:
        """What speaks against a fitted set for this mixture, or for the components that `x` has."""
        return check_applicability(self.model, self.present(x))

    @cached_property
    def _gaps(self) -> GapWatch:
        return GapWatch(self.model)

    def warn_of_new_gaps(self, temperatures_k: Floats) -> None:
        """Once for each pair that a fitted set splits or mixes, unlike both its published base and the reference."""
        for lost in False, True:
            tell(*self._gaps.changes(self.materials, temperatures_k, lost))

    def _doubt_splits(self, temperature_k: Floats, x: Floats, is_split: Any) -> None:
        """A split may rest on a new gap, and one liquid on a lost one. One temperature in 5 K stands for the rest."""
        if not self._gaps.others:
            return
        answered = np.isfinite(temperature_k) & np.isfinite(x).all(axis=1)
        for lost, rows in (False, is_split), (True, ~is_split & answered):
            if rows.any():
                own_k = np.sort(temperature_k[rows])
                firsts = np.unique(own_k // 5, return_index=True)[1]
                tell(*self._gaps.changes(self.present(x[rows]), [*own_k[firsts], own_k[-1]], lost))

    def batch(self, temperature_k: Floats, x: Floats | None = None) -> Batch:
        """Warns if the parameters are not to be trusted at these temperatures, for `x` or else for any composition."""
        self._doubt_parameters(temperature_k, x)
        return Batch.single(self.binding, temperature_k)

    def _at(self, x: ArrayLike, temperature_k: ArrayLike, absent_too: bool = False) -> tuple[Batch, Floats, Any]:
        x, temperature_k, shape = self.rows(x, temperature_k, "T (in K)")
        return self.batch(temperature_k, None if absent_too else x), x, shape

    def mass_fractions(self, x: ArrayLike) -> Floats:
        """From mole fractions of any shape that ends in n, such as `split.x`."""
        x = self._in_order(x)
        if x.shape[-1:] != self.molar_mass.shape or (x < -1e-9).any():
            raise InputError(f"Expected mole fractions, none negative, of a shape that ends in {len(self.names)}")
        mass = x * self.molar_mass
        return mass / mass.sum(axis=-1, keepdims=True)

    def mole_fractions(self, w: ArrayLike) -> Floats:
        """From mass fractions or masses."""
        return self.fractions(self.fractions(w) / self.molar_mass)

    def ln_gamma(self, x: ArrayLike, T: ArrayLike) -> Floats:
        batch, x, shape = self._at(x, T, absent_too=True)
        return batch.ln_gamma(x)[shape]

    def ln_gamma_jacobian(self, x: ArrayLike, T: ArrayLike) -> Floats:
        """N d(ln gamma_i)/d(n_j), analytic and symmetric: (n, n) or (m, n, n)."""
        batch, x, shape = self._at(x, T, absent_too=True)
        return batch.ln_gamma_and_jacobian(x)[1][shape]
