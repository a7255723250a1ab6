"""The tests of tie lines in Dantas (2018), all in mass fractions, with the Hand equation in its correct form."""

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System
from tieline.kinds.lle.phases import oriented, roles
from tieline.kinds.lle.series import solvent_series
from tieline.kinds.lle.spec import LleQualitySettings
from tieline.quality.verdicts import Verdict, by_point, closure, straight_line

_NO_FEED = "the feed is not given"


def correlation_axes(system: System) -> dict[str, tuple[Floats, Floats]]:
    """For a ternary, the abscissa (phase I) and ordinate (phase II) of each plot, in log10.

    hand:           w_solute / w_carrier             against  w_solute / w_solvent
    othmer_tobias:  (1 - w_carrier) / w_carrier      against  (1 - w_solvent) / w_solvent
    """
    (first, second), (carrier, solvent, (solute,)) = oriented(system), roles(system)
    with np.errstate(all="ignore"):
        ends = (first, first[:, carrier]), (second, second[:, solvent])
        hand = [np.log10(phase[:, solute] / main) for phase, main in ends]
        othmer_tobias = [np.log10((1 - main) / main) for _, main in ends]
    return {"hand": (hand[0], hand[1]), "othmer_tobias": (othmer_tobias[0], othmer_tobias[1])}


def mass_balance_pct(system: System) -> Floats:
    """100 (p1 + p2 - 1), where w_feed = p1 w_I + p2 w_II by least squares: Marcilla's test."""
    if len(system.materials) == 2 or np.isnan(system.w_feed).all():
        return np.full(len(system), np.nan)
    shares = np.linalg.pinv(np.stack([system.w_I, system.w_II], axis=2)) @ system.w_feed[..., None]
    return 100 * (shares.sum(axis=(1, 2)) - 1)


def distance_to_feed(system: System) -> Floats:
    """From the feed to its tie line, in the plane of all components but the carrier.

    A feed beyond an end counts its distance to that end, which is all that can be wrong in a binary.
    """
    if np.isnan(system.w_feed).all():
        return np.full(len(system), np.nan)
    carrier = roles(system).carrier
    first, second, feed = (np.delete(w, carrier, axis=1) for w in (system.w_I, system.w_II, system.w_feed))
    along = second - first
    reach = np.clip(((feed - first) * along).sum(axis=1) / (along**2).sum(axis=1), 0, 1)
    return np.linalg.norm(feed - first - reach[:, None] * along, axis=1)


def _correlations(system: System, lowest_r2: float) -> list[Verdict]:
    if series := solvent_series(system):
        return [
            verdict._replace(detail=f"with {one.label}: {verdict.detail}")
            for one in series
            for verdict in _correlations(one.ternary(system), lowest_r2)
        ]
    if len(system.materials) != 3:
        why = "needs three components, or four with series at one composition of the solvent"
        return [Verdict(test, "not_applicable", detail=why) for test in ("hand", "othmer_tobias")]
    found = []
    for test, (x, y) in correlation_axes(system).items():
        for rows in system.isotherms():
            temperature_k, line = system.T_K[rows[0]], straight_line(x[rows], y[rows])
            if line is None:
                why = "needs three tie lines at one temperature, without zeros in its ratios"
                found.append(Verdict(test, "not_applicable", detail=why, T_K=temperature_k))
            else:
                detail = f"R2 {line.r2:.4f}, slope {line.slope:.4f}, intercept {line.intercept:.4f}"
                found.append(
                    Verdict(test, "pass" if line.r2 >= lowest_r2 else "fail", line.r2, detail, T_K=temperature_k)
                )
    return found


def point_tests(system: System, limits: LleQualitySettings) -> list[Verdict]:
    untestable = "any feed of a binary balances" if len(system.materials) == 2 else _NO_FEED
    balance = mass_balance_pct(system), limits.mass_balance_pct, "the balance is off, in %, by", untestable
    distance = distance_to_feed(system), limits.distance, "the feed is off the tie line by", _NO_FEED
    return [
        *closure(system, limits.closure),
        *by_point(system, "mass_balance", *balance),
        *by_point(system, "distance", *distance),
    ]


def verdicts(system: System, limits: LleQualitySettings) -> list[Verdict]:
    return [*point_tests(system, limits), *_correlations(system, limits.r2)]
