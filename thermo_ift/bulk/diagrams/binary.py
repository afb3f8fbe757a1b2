"""The liquid-liquid phase diagram of two components against temperature."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from thermo_ift.bulk.activity.models import Isotherms, LiquidModel
from thermo_ift.bulk.diagrams.spinodal import spinodal_on
from thermo_ift.bulk.equilibrium.binary import Gap, miscibility_gap
from thermo_ift.numerics.arrays import Bools, Floats, binary_fractions

_SCAN_STEP = 0.5  # K. A closed loop that spans less than this may be missed.
_CRITICAL_TOLERANCE = 1e-9  # K


class BinaryDiagram(NamedTuple):
    """A diagram with one row for each temperature, in rising order.

    `tie_lines` and `spinodal` (S, 2, 2) have the liquid poor in component 1 first. They are NaN where the pair mixes,
    and where the row is not `sound`: the model has two gaps there, or could not be solved. At a `critical` row the two
    liquids are the same.
    """

    T: Floats
    tie_lines: Floats
    spinodal: Floats
    critical: Bools
    sound: Bools


def binary_diagram(model: LiquidModel, low: float, high: float, P: float | None, count: int = 41) -> BinaryDiagram:
    """Return the diagram between two temperatures, with `count` rows from each critical point or limit to the next."""

    def liquid_at(T: Floats) -> Isotherms:
        return model.at(T, None if P is None else np.full_like(T, P))

    def gap_at(T: Floats) -> Gap:
        return miscibility_gap(liquid_at(T), len(T))

    def squared_half_width(T: float) -> float:
        return gap_at(np.array([T])).width2.item()

    scan = np.linspace(low, high, int((high - low) / _SCAN_STEP) + 2)
    scanned = gap_at(scan)
    opens_or_closes = (scanned.splits[1:] != scanned.splits[:-1]) & scanned.sound[1:] & scanned.sound[:-1]
    critical_Ts = [
        brentq(squared_half_width, scan[i], scan[i + 1], xtol=_CRITICAL_TOLERANCE)
        for i in np.flatnonzero(opens_or_closes)
    ]

    T = _temperatures([low, *critical_Ts, high], count)
    gap = gap_at(T)
    critical = np.isin(T, critical_Ts)
    drawn = (gap.splits & gap.sound) | critical
    tie_lines = np.where(critical[:, None, None], binary_fractions(gap.middle)[:, None], gap.phases)
    tie_lines[~drawn] = np.nan
    spinodal = np.full_like(tie_lines, np.nan)
    if drawn.any():
        spinodal[drawn] = spinodal_on(liquid_at(T[drawn]), tie_lines[drawn])
    return BinaryDiagram(T, tie_lines, spinodal, critical, gap.sound)


def _temperatures(limits: list[float], count: int) -> Floats:
    """Return `count` temperatures from each limit to the next.

    They crowd towards the limits, since a gap opens as the square root of the distance from its critical point.
    """
    positions = (1 - np.cos(np.linspace(0, np.pi, count)[:-1])) / 2
    sections = [start + (end - start) * positions for start, end in pairwise(limits)]
    return np.concatenate([*sections, limits[-1:]])
