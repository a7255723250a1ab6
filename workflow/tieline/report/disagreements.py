"""Papers that disagree, told by their residuals at like conditions, from which the model's own error cancels."""

from collections.abc import Sequence

import numpy as np

from tieline.data.kinds import specs
from tieline.kinds.overlay import Deviations, Overlay

_WITHIN_X, _WITHIN_K, _WITHIN_PA = 0.02, 6.0, 2e6
_LEAST_SHARE = 0.15  # of a system's points that can be compared, unless two of them are off
_MOST_POINTS = 3000


def disagreements(overlay: Overlay, deviations: Sequence[Deviations | None]) -> list[str]:
    """For each system, where it is furthest from the median of the other papers; empty if it is near them."""
    told = [""] * len(overlay.systems)
    if len(set(overlay.paper)) < 2 or not any(deviations):
        return told
    from scipy.spatial import KDTree

    points, sizes = overlay.points, list(map(len, overlay.systems))
    error = np.concatenate(
        [one.values if one else np.full(n, np.nan) for one, n in zip(deviations, sizes, strict=True)]
    )
    limit = np.repeat([one.limit if one else np.inf for one in deviations], sizes)
    rows, system = np.flatnonzero(np.isfinite(error + limit)), np.repeat(np.arange(len(sizes)), sizes)
    rows, paper = rows[:: 1 + len(rows) // _MOST_POINTS], np.unique(overlay.paper, return_inverse=True)[1]
    # By the root, since a model's error changes fastest in a dilute liquid.
    conditions = np.column_stack(
        [np.sqrt(points.x_I) / _WITHIN_X, points.T_K / _WITHIN_K, np.fmax(points.P_Pa, 0) / _WITHIN_PA]
    )[rows]
    off, witness = np.full(len(points), np.nan), np.zeros(len(points), dtype=int)
    for row, near in zip(rows, KDTree(conditions).query_ball_point(conditions, 1.0, p=np.inf), strict=True):
        if len(others := rows[near][paper[rows[near]] != paper[row]]):
            witness[row] = others[np.argsort(error[others])[len(others) // 2]]
            off[row] = abs(error[row] - error[witness[row]])

    def described(row: int) -> str:
        spec = specs()[points.kind]
        state = [f"x({points.names[0]}) = {points.x_I[row, 0]:.3g}"] * (len(points.names) > 1) + [
            f"{points.T_K[row]:.5g} K"
        ]
        state += [f"{points.P_Pa[row] / 1e3:.4g} kPa"] * spec.has_vapour
        return ", ".join(state + ([f"{points.value[row]:.5g} {spec.value.unit}".strip()] if spec.value else []))

    for k in np.unique(system[off > limit]):
        compared, n_off = np.flatnonzero((system == k) & ~np.isnan(off)), int(((system == k) & (off > limit)).sum())
        if n_off >= min(2, _LEAST_SHARE * len(compared)):
            worst = compared[off[compared].argmax()]
            told[k] = (
                f"{n_off} of {len(compared)} comparable points are far from other papers': it has {described(worst)} "
                f"where {overlay.paper[witness[worst]]} has {described(witness[worst])}"
            )
    return told
