"""What all tables of the extract share: how they name papers, compounds and a phase's fractions."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.compound import from_inchi
from tieline.compounds.lookup import tidy_name
from tieline.compounds.materials import Material, material
from tieline.compounds.usual_names import usual_name
from tieline.data.limits import TEMPERATURE_LIMITS_K
from tieline.data.records import Paper, Reading, Rejection, block
from tieline.errors import InputError
from tieline.lazy import pd

_FRACTION = {"mole": "Mole fraction", "mass": "Mass fraction"}


@cache
def _paper(filename: str) -> Paper:
    doi = "/".join(filename.replace("\\", "/").split("/")[-2:]).removesuffix(".xml").lower()
    return Paper(doi, doi, f"doi:{doi}", "From the ThermoML archive of NIST/TRC (doi:10.18434/mds2-2422).")


@cache
def _material(name: str, inchi: str) -> Material:
    # From the InChI, since the table's own molar masses are monoisotopic.
    return material({"inchi": inchi}, usual_name(tidy_name(name), from_inchi(inchi)))


class Extract:
    """One table, less the rows that only repeat another for its second phase. `row` counts from 1 in the file."""

    def __init__(self, name: str, file: str, frame: pd.DataFrame) -> None:
        measured = [column for column in frame if not column.startswith(("mole_fraction_", "mass_fraction_"))]
        self.name, self.file = name, file
        self.frame = frame.reset_index(drop=True).drop_duplicates(measured)
        self.row = self.frame.index.to_numpy() + 1
        self._whole = frame
        self.n_components = sum(f"inchi{i}" in frame for i in (1, 2, 3))
        self.identity_columns = [
            "filename",
            *(f"{key}{i + 1}" for i in range(self.n_components) for key in ("c", "inchi")),
        ]

    def repeats(self) -> list[Rejection]:
        """The rows that equal an earlier one in every column."""
        rows = np.flatnonzero(self._whole.duplicated())
        return [
            Rejection(_paper(filename).name, self.file, row + 1, "duplicate: an earlier row is the same", "duplicate")
            for row, filename in zip(rows.tolist(), self._whole["filename"].iloc[rows], strict=True)
        ]

    def numbers(self, column: str) -> Floats:
        """All NaN if the table lacks the column."""
        if column not in self.frame:
            return np.full(len(self.frame), np.nan)
        return self.frame[column].to_numpy(dtype=float, na_value=np.nan, copy=True)

    @cached_property
    def pressure_pa(self) -> Floats:
        """As the paper states it. Where it states none, the extract's makers have filled in 1 atm."""
        kpa, stated = self.numbers("P_kPa"), [column for column in self.frame if column.startswith("Pressure, kPa")]
        if stated:
            is_measured = self.frame["type"].str.contains("pressure", case=False)
            kpa[(kpa == 101.325) & (self.frame[stated].isna().all(axis=1) & ~is_measured).to_numpy()] = np.nan
        return 1e3 * kpa

    def fractions(self, phase: int, basis: str) -> Floats:
        """(m, n): a phase's fractions on `basis`, whether they were the measured property or a variable."""
        measured = (self.frame["type"] == _FRACTION[basis]).to_numpy()
        columns = []
        for i in range(1, self.n_components + 1):
            value = np.where(measured, self.numbers(f"m{i}_phase_{phase}"), np.nan)
            columns.append(np.where(np.isnan(value), self.numbers(f"{_FRACTION[basis]} c{i} phase_{phase}"), value))
        return np.column_stack(columns)

    @cached_property
    def solvent_basis(self) -> Any:
        """The rows with a composition that refers to the solvent only."""
        return (
            self.frame[[column for column in self.frame if column.startswith("Solvent")]].notna().any(axis=1).to_numpy()
        )

    @cached_property
    def _identities(self) -> tuple[Any, list[tuple[Any, ...]]]:
        codes = self.frame.groupby(self.identity_columns, sort=False, dropna=False).ngroup().to_numpy()
        firsts = self.frame[self.identity_columns].iloc[np.unique(codes, return_index=True)[1]]
        return codes, list(firsts.itertuples(index=False, name=None))

    def rejections(self, rows: Any, reason: str, cause: str = "unsupported", kind: str = "") -> list[Rejection]:
        """One for each of `rows`, a mask or positions."""
        codes, identities = self._identities
        found: Iterable[Any] = zip(codes[rows].tolist(), self.row[rows].tolist(), strict=True)
        return [Rejection(_paper(identities[code][0]).name, self.file, row, reason, cause, kind) for code, row in found]

    def reading(self, rows: Any, kind: str, basis: str, **columns: Floats) -> Reading:
        """A block for each paper and system among `rows`. `columns` are Block fields for every row of the table."""
        columns = {"T_K": self.numbers("T_K"), "P_Pa": self.pressure_pa} | columns
        (codes, identities), reading = self._identities, Reading()
        positions = np.arange(len(self.frame))[rows]
        # In a user's table such a number is likely Celsius, and a fault. ThermoML has only kelvin.
        cold = columns["T_K"][positions] < TEMPERATURE_LIMITS_K[0]
        reading.rejected += self.rejections(positions[cold], f"T is below {TEMPERATURE_LIMITS_K[0]:g} K", kind=kind)
        positions = positions[~cold]
        positions = positions[np.argsort(codes[positions], kind="stable")]
        for chosen in np.split(positions, np.flatnonzero(np.diff(codes[positions])) + 1) if len(positions) else ():
            filename, *compounds = identities[codes[chosen[0]]]
            try:
                materials = [_material(*map(str, pair)) for pair in zip(compounds[::2], compounds[1::2], strict=True)]
            except InputError as error:
                reading.rejected += self.rejections(chosen, str(error), "fault", kind)
                continue
            given = {name: values[chosen] for name, values in columns.items()}
            reading.blocks.append(block(_paper(filename), self.file, kind, materials, basis, self.row[chosen], **given))
        return reading
