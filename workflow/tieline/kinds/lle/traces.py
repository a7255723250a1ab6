"""Solubilities that are too small for an error in mass fraction to show."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Floats, Integers
from tieline.data.records import System
from tieline.fitting.problem import Residuals, Term
from tieline.fitting.space import Tunable
from tieline.kinds.lle.tie_lines import TieLines
from tieline.quality.finding import as_printed

_TRACE = 0.03  # mass fraction
_ERROR = 0.4  # of a trace's logarithm, well above what its analysis can tell from 0
_WEIGHT = 3.0  # a tie line has one or two traces, beside up to six residuals in mass fraction
_COARSEST_DIGITS = 2.0  # units of the last printed digit that a fraction may be off by
# In mass fraction. One analysis of all components is not made for traces, as that of a binary's solubility is.
_ANALYSIS_ERROR = 5e-4


def _noise(system: System) -> Floats:
    """(m, 2, n): the absolute error of each fraction, from its digits and its method, as a share of that fraction."""
    printed = as_printed(system)
    steps = 10.0 ** -np.arange(2, 10)[:, None, None, None]
    is_multiple = np.abs(printed / steps - (printed / steps).round()) < 0.02
    last_digit = np.where(is_multiple.all(axis=1), steps[:, 0], 1e-9).max(axis=0)
    # A sum that is not 1 has moved every digit.
    last_digit = np.maximum(last_digit, np.nan_to_num(system.closure).max() / 10)
    floor = _ANALYSIS_ERROR * (len(system.materials) > 2)
    with np.errstate(all="ignore"):
        return np.fmax(_COARSEST_DIGITS * last_digit / printed, floor / np.stack([system.w_I, system.w_II], axis=1))


@dataclass(frozen=True, eq=False)
class Traces(Term):
    """ln((w_calc + f) / (w + f)) of each trace w, where f is the level below which its analysis tells little.

    w_calc is what would give it the activity that it has in the other measured phase. A weight that rose with w in
    place of f would listen only to the papers that find too much.
    """

    tunable: Tunable
    x: Floats  # (m, 2, n)
    side: Floats  # (m, n): 1 for a trace in phase II, -1 for one in phase I, and 0 for none
    floor: Floats  # (m, n): f / w

    def residuals(self, theta: Floats) -> Residuals:
        ln_activity = np.log(np.maximum(self.x, 1e-300)) + self.tunable.at(theta).ln_gamma(self.x)
        ratio = np.exp(np.clip(self.side * (ln_activity[:, 0] - ln_activity[:, 1]), -50, 50))

        def derivatives() -> tuple[Floats, Integers]:
            change = self.tunable.ln_gamma_derivatives(theta, self.x)
            slope = self.side * ratio / (ratio + self.floor) / _ERROR
            return slope[..., None] * (change[:, 0] - change[:, 1]), self.tunable.row_columns

        return Residuals(np.log((ratio + self.floor) / (1 + self.floor)) / _ERROR, derivatives)


def trace_term(lines: TieLines, weight: Floats, tunable: Tunable) -> Traces:
    least, most = lines.w.min(axis=1), lines.w.max(axis=1)
    side = np.sign(lines.w[:, 0] - lines.w[:, 1]) * ((least > 0) & (least < _TRACE) & (most > 5 * least))
    floor = np.where(side, np.concatenate([_noise(one).max(axis=1) for one in lines.systems]) / _ERROR, 0.0)
    term = Traces(lines.paper, _WEIGHT * weight, tunable, lines.mole_fractions(lines.w), side, floor)
    return term.take(side.any(axis=1))
