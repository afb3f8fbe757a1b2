"""The liquid-liquid phase diagram of two components against temperature."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.diagrams.spinodal import spinodal_on
from thermo_ift.bulk.equilibrium.binary import Gap, miscibility_gap
from thermo_ift.numerics.arrays import Bools, Floats, binary_fractions

_SCAN_STEP = 0.5  # K; a closed loop lower than this is missed


class BinaryDiagram(NamedTuple):
    """Rows in order of `T`. `tie_lines` and `spinodal` (S, 2, 2) have the liquid poor in component 1 first.

    They are NaN where the pair mixes, and where the row is not `sound`: the model has two gaps there, or could not
    be solved. At a `critical` row the two liquids are the same.
    """

    T: Floats
    tie_lines: Floats
    spinodal: Floats
    critical: Bools
    sound: Bools


def binary_diagram(model: LiquidModel, low: float, high: float, P: float | None, count: int = 41) -> BinaryDiagram:
    """Every gap between two temperatures, with `count` rows from each critical point or limit to the next."""

    def pressures(T: Floats) -> Floats | None:
        return None if P is None else np.full_like(T, P)

    def gap_at(T: Floats) -> Gap:
        return miscibility_gap(model.at(T, pressures(T)), len(T))

    scan = np.linspace(low, high, int((high - low) / _SCAN_STEP) + 2)
    gap = gap_at(scan)
    changes = np.flatnonzero((gap.splits[1:] != gap.splits[:-1]) & gap.sound[1:] & gap.sound[:-1])
    critical_Ts = [brentq(lambda t: gap_at(np.array([t])).width2.item(), *scan[i : i + 2], xtol=1e-9) for i in changes]

    # A gap opens as the square root of the distance from its critical point, so the rows crowd towards the ends.
    spacing = (1 - np.cos(np.linspace(0, np.pi, count)[:-1])) / 2
    T = np.concatenate([*(a + (b - a) * spacing for a, b in pairwise([low, *critical_Ts, high])), [high]])
    gap, critical = gap_at(T), np.isin(T, critical_Ts)
    tie_lines = np.where(critical[:, None, None], binary_fractions(gap.middle)[:, None], gap.phases)
    drawn = (gap.splits & gap.sound) | critical
    tie_lines[~drawn] = np.nan
    spinodal = np.full_like(tie_lines, np.nan)
    if drawn.any():
        spinodal[drawn] = spinodal_on(model.at(T[drawn], pressures(T[drawn])), tie_lines[drawn])
    return BinaryDiagram(T, tie_lines, spinodal, critical, gap.sound)
