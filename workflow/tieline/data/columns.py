"""A system's points under the headers that the table reader takes."""

import numpy as np

from tieline.arrays import Floats
from tieline.data.kinds import specs
from tieline.data.records import System


def measured_columns(system: System, basis: str | None = None) -> dict[str, Floats]:
    """On the source's own basis, unless another is asked for. What was not measured has no column."""
    spec = specs()[system.kind]
    symbol = "w" if (basis or system.basis[0]) == "mass" and not spec.has_vapour else "x"
    is_set = spec.phase_header and np.isnan(system.value).any()
    columns = {"T/K" if is_set else spec.temperature_header: system.T_K, "P/kPa": system.P_Pa / 1e3}
    for phase in ("feed", "I", "II"):
        for name, values in zip(system.names, getattr(system, f"{symbol}_{phase}").T, strict=True):
            header = f"{symbol}({name}) {phase}" if spec.two_liquids else f"{'y' if phase == 'II' else symbol}({name})"
            if not np.isnan(values).all():
                columns[f"{header} {spec.phase_header}" if is_set else header] = values
    if spec.value:
        columns[spec.value.header.format(system.names[0])] = spec.value.per_si * system.value
    return {header: values for header, values in columns.items() if not np.isnan(values).all()}
