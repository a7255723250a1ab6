"""The density and viscosity of oils and triacylglycerols. T is in K, and values are in SI units.

An acyl chain's volume is that of its methyl ester under `gcvol-esters`, less v0 + v1 (T - 313.15) in cm3/mol.
ln(eta / mPa s) = c0 + c1 u + (c2 + c3 u) ln(n / 18) + (c4 + c5 u) d, with u = 150 / (T - 163.15) - 1, for chains with a
mean of n carbons and d double bonds.
"""

import numpy as np

from tieline.arrays import Floats
from tieline.compounds.chains import ESTERS, Chain
from tieline.properties.blend import AMBIENT_PA, TRACE, Blend, Estimate
from tieline.properties.density import DEFAULT, load_density_model
from tieline.properties.sheet.base import Sample

DENSITY_METHOD, VISCOSITY_METHOD = "gcvol-esters for oils", "chain length and C=C"
CONTRACTION = 16.4698, 0.0529523
VISCOSITY = 3.91411, 6.1281, 2.2569, 1.645, -0.335914, -0.705171
_DENSITY_K, _VISCOSITY_K = (293.0, 383.15), (273.15, 383.15)
_LIQUID_K = 230.0, 550.0


def ester_volume(oil: Sample, T_K: Floats) -> Floats:
    """Of the methyl esters of its acids, in cm3/mol. Groups add up, so any three chains with the right sums will do."""
    chains = tuple(
        Chain(ESTERS[0], (one.carbons + k) // 3, (one.double_bonds + k) // 3, (one.hydroxyls + k) // 3, 1)
        for one in oil.chains
        for k in range(3)
    )
    model, x = load_density_model(DEFAULT), np.repeat(oil.x / 3, 3)[None]
    return model.volume(model.group_counts(Blend(chains, x[0], x, T_K, T_K, False)), T_K)


def viscosity_terms(oil: Sample, T_K: Floats) -> Floats:
    """(m, 6)"""
    of_chains = np.array([1.0, np.log(oil.x @ oil.carbons / 18), oil.x @ oil.double_bonds])
    return np.kron(of_chains, np.column_stack([np.ones(len(T_K)), 150 / (T_K - 163.15) - 1]))


def _checked(values: Floats, oil: Sample, T_K: Floats, P_Pa: Floats, span_k: tuple[float, float]) -> Estimate:
    found = Estimate(values)
    found.refuse(P_Pa > AMBIENT_PA, "the methods for oils have no pressure term")
    found.refuse(
        (_LIQUID_K[0] > T_K) | (_LIQUID_K[1] < T_K), "no oil is a stable liquid at this temperature; T is in kelvin"
    )
    outside = (span_k[0] - 5 > T_K) | (span_k[1] + 5 < T_K)
    found.doubt(outside, f"it rests on oils from {span_k[0]:g} to {span_k[1]:g} K", "outside_fitted_range")
    found.doubt(oil.x @ [chain.trans for chain in oil.chains] > TRACE, "a trans double bond is taken for a cis one")
    return found


def oil_density(oil: Sample, T_K: Floats, P_Pa: Floats) -> Estimate:
    volume = ester_volume(oil, T_K) - CONTRACTION[0] - CONTRACTION[1] * (T_K - 313.15)
    found = _checked(1e6 / (oil.acyls_per_kg * volume), oil, T_K, P_Pa, _DENSITY_K)
    found.doubt(oil.x @ oil.carbons < 8, "the density of oils rests on chains of 8 carbons or more")
    return found


@np.errstate(all="ignore")
def oil_viscosity(oil: Sample, T_K: Floats, P_Pa: Floats) -> Estimate:
    oil.refuse_hydroxyls("the correlation of oils' viscosities")
    found = _checked(1e-3 * np.exp(viscosity_terms(oil, T_K) @ VISCOSITY), oil, T_K, P_Pa, _VISCOSITY_K)
    unlike = not 12 <= oil.x @ oil.carbons <= 21 or oil.x @ oil.double_bonds > 2.5
    found.doubt(unlike, "the viscosity of oils rests on mean chains of 12 to 21 carbons with up to 2.5 double bonds")
    return found
