"""A paper's binodal points against the ends of its own tie lines, which are measured by another method."""

from collections.abc import Iterator, Sequence

import numpy as np

from tieline.arrays import Floats
from tieline.data.records import System, of_kind
from tieline.equilibrium.nearest_binodal import separation
from tieline.kinds.overlay import reordered
from tieline.quality.verdicts import Verdict

SAME_K = 0.5
_LONGEST_CHORD = 0.25  # between two points that are taken for neighbours on a curve
_WIDEST_SPAN_K = 15.0


def tie_lines_of(system: System, papers: Sequence[System]) -> list[System]:
    """The same paper's on the same components, which are put in the order of `system`."""
    own, found = [material.identity for material in system.materials], []
    for other in (one for one in of_kind(papers, "lle") if one.paper.id == system.paper.id):
        theirs = [material.identity for material in other.materials]
        if sorted(theirs) == sorted(own):
            order = list(range(len(own))) if theirs == own else [theirs.index(identity) for identity in own]
            found.append(reordered(other, order))
    return found


def _off_curve(ends: Floats, curve: Floats) -> Floats:
    """Each end's distance from the chord between its nearest point and the nearest on its other side.

    NaN for an end beyond the measured stretch of the curve.
    """
    apart = separation(ends[:, None], curve[None])
    first = curve[apart.argmin(axis=1)]
    chords, offset = curve[None] - first[:, None], ends - first
    along = np.einsum("eki,ei->ek", chords, offset) / np.maximum((chords**2).sum(axis=2), 1e-300)
    beyond = (along > 0) & (separation(chords, 0 * chords) <= _LONGEST_CHORD)
    second, every = np.where(beyond, apart, np.inf).argmin(axis=1), np.arange(len(ends))
    foot = first + along[every, second, None] * chords[every, second]
    return np.where(
        beyond.any(axis=1), separation(ends, foot), np.where(apart.min(axis=1) < 0.005, apart.min(1), np.nan)
    )


def _off_branch(system: System, temperature_k: float, ends: Floats) -> Floats:
    """For a binary's tie line: each end's distance from the points on its side, interpolated in T."""
    found, side = np.full(2, np.nan), separation(system.w_I[:, None], ends[None]).argmin(axis=1)
    for end in range(2):
        rows = np.flatnonzero((side == end) & (np.abs(system.T_K - temperature_k) <= _WIDEST_SPAN_K))
        rows = rows[np.argsort(system.T_K[rows])]
        if len(rows) and system.T_K[rows[0]] - SAME_K <= temperature_k <= system.T_K[rows[-1]] + SAME_K:
            found[end] = abs(np.interp(temperature_k, system.T_K[rows], system.w_I[rows, 0]) - ends[end, 0])
    return found


def _distances(system: System, lines: System) -> Iterator[tuple[float, Floats]]:
    ends = np.stack([lines.w_I, lines.w_II], axis=1)
    if len(system.materials) == 2:
        yield np.nan, np.concatenate([_off_branch(system, *line) for line in zip(lines.T_K, ends, strict=True)])
        return
    for rows in lines.isotherms(SAME_K):
        if (own := np.abs(system.T_K - lines.T_K[rows[0]]) <= SAME_K).any():
            yield lines.T_K[rows[0]], _off_curve(ends[rows].reshape(-1, 3), system.w_I[own])


def against_tie_lines(system: System, papers: Sequence[System], limit_pct: float) -> list[Verdict]:
    if len(system.materials) > 3:
        return [Verdict("tie_lines", "not_applicable", detail="needs two or three components")]
    found = []
    for lines in tie_lines_of(system, papers):
        for temperature_k, apart in _distances(system, lines):
            if len(apart_pct := 100 * apart[~np.isnan(apart)]):
                median = float(np.median(apart_pct))
                detail = (
                    f"{len(apart_pct)} ends of the paper's tie lines lie a median of {median:.2g} mass % "
                    f"from this curve, and at most {apart_pct.max():.2g}"
                )
                verdict = "pass" if median <= limit_pct else "fail"
                found.append(Verdict("tie_lines", verdict, median, detail, T_K=temperature_k))
    return found or [Verdict("tie_lines", "not_applicable", detail="no tie line of the paper ends along this curve")]
