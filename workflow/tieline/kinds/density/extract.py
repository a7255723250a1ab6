"""The densities of fatty methyl and ethyl esters, pure or with anything else."""

import re

import numpy as np

from tieline.compounds.chains import ESTERS, SHORTEST, chain_of
from tieline.compounds.compound import from_inchi
from tieline.data.extract.rows import Extract
from tieline.data.records import Reading
from tieline.errors import InputError

TABLES = ("rho_pure", "rho_binary", "rho_ternary")
_FORMULA = re.compile(r"InChI=1S?/C\d+H\d+O[2-4]/")  # spares building thousands of other structures


def _is_ester(inchi: object) -> bool:
    try:
        chain = chain_of(from_inchi(str(inchi))) if _FORMULA.match(str(inchi)) else None
    except InputError:
        return False
    return chain is not None and chain.series in ESTERS and chain.carbons >= SHORTEST


def read(table: Extract) -> Reading:
    columns = [table.frame[f"inchi{i + 1}"] for i in range(table.n_components)]
    wanted = np.any([one.isin(list(filter(_is_ester, one.unique()))) for one in columns], axis=0)
    reason = "the density of a liquid without a fatty methyl or ethyl ester"
    reading = Reading(rejected=table.rejections(~wanted, reason, kind="density"))
    own = Extract(table.name, table.file, table.frame[wanted])
    own.row = table.row[wanted]
    left, value = np.ones(len(own.row), dtype=bool), own.numbers("rho")
    for basis in ("mole", "mass") if len(left) else ():
        x = own.fractions(1, basis) if own.n_components > 1 else np.ones((len(left), 1))
        rows = left & (np.isnan(x).sum(axis=1) <= 1) & ~own.solvent_basis
        reading.add(own.reading(rows, "density", basis, first=x, value=value))
        left &= ~rows
    reading.rejected += own.rejections(
        left, "the composition is a molality, or refers to the solvent only", kind="density"
    )
    return reading
