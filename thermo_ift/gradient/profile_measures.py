"""A path laid out in space: the profile, its thickness, and what gathers in it."""

from typing import NamedTuple

import numpy as np

from thermo_ift.gradient.solver import Path
from thermo_ift.numerics.arrays import Floats

_MARGIN = 0.15  # of the profile's width, shown of each bulk phase


class Structure(NamedTuple):
    """`z` is zero half-way through the change from the first phase to the second."""

    z: Floats
    rhos: Floats
    thickness: float
    enrichment: Floats
    excesses: Floats  # of each component, over a dividing surface at z = 0


def structure_of(path: Path, volumes: Floats | None) -> Structure:
    """`volumes` are an incompressible liquid's molar volumes, which turn its mol/m^2 into metres."""
    molar = np.ones(len(path.rhos)) if volumes is None else path.rhos @ volumes
    rhos = path.rhos / molar[:, None]
    # z diverges in both phases, and the nodes next to them may be lost in rounding.
    first, last = np.flatnonzero(path.speeds)[[0, -1]]
    inside = slice(first, last + 1)
    speeds = np.maximum(path.speeds[inside], path.speeds[path.speeds > 0].min()) / molar[inside]
    z = np.concatenate([[0.0], np.cumsum(path.lengths[first:last] / _logarithmic_mean(speeds[:-1], speeds[1:]))])

    progress = _progress(rhos)[inside]
    start, end = _crossing(z, progress, 0.1), _crossing(z[::-1], 1 - progress[::-1], 0.1)
    z -= _crossing(z, progress, 0.5)
    tails = path.lengths[:first].sum() / speeds[0], path.lengths[last:].sum() / speeds[-1]
    excesses = _excesses(rhos, inside, z, path.lengths[first:last], speeds, tails)
    margin = _MARGIN * (z[-1] - z[0])
    return Structure(
        np.concatenate([[z[0] - margin], z, [z[-1] + margin]]),
        np.concatenate([rhos[:1], rhos[inside], rhos[-1:]]),
        end - start,
        np.array([_peak(z, column[inside]) for column in path.rhos.T] / path.rhos[[0, -1]].max(axis=0)).clip(1.0),
        excesses,
    )


def relative_adsorption(rhos: Floats, excesses: Floats, reference: int) -> Floats:
    """The excesses with the dividing surface where the reference has none."""
    change = rhos[0] - rhos[-1]
    return np.asarray(excesses - excesses[reference] * (change / change[reference]))


def _logarithmic_mean(a: Floats, b: Floats) -> Floats:
    """Integrates 1 / speed exactly where the speed is linear, as it is towards a phase."""
    ratio = np.log(b / a)
    close = np.abs(ratio) < 1e-6
    return np.where(close, (a + b) / 2, (b - a) / np.where(close, 1.0, ratio))


def _progress(rhos: Floats) -> Floats:
    """From 0 to 1. Against a thin vapour it follows the total density, which need not differ between two liquids."""
    total = rhos @ ((rhos[0] - rhos[-1]) / (rhos[0] + rhos[-1]))
    return np.asarray((total - total[0]) / (total[-1] - total[0]))


def _crossing(z: Floats, progress: Floats, level: float) -> float:
    after = max(int(np.argmax(progress >= level)), 1)
    return float(np.interp(level, progress[after - 1 : after + 1], z[after - 1 : after + 1]))


def _excesses(
    rhos: Floats, inside: slice, z: Floats, lengths: Floats, speeds: Floats, tails: tuple[float, float]
) -> Floats:
    """Each density is measured against a reference that goes over from phase to phase as the route's length does."""
    covered = tails[0] * speeds[0] + np.concatenate([[0.0], np.cumsum(lengths)])
    share = covered / (covered[-1] + tails[1] * speeds[-1])
    surplus = rhos[inside] - rhos[0] - share[:, None] * (rhos[-1] - rhos[0])
    per_length = surplus / speeds[:, None]
    gathered = lengths @ (per_length[1:] + per_length[:-1]) / 2 + tails[0] * surplus[0] + tails[1] * surplus[-1]
    centre = np.diff(share) @ (z[1:] + z[:-1]) / 2
    return np.asarray(gathered + centre * (rhos[0] - rhos[-1]))


def _peak(z: Floats, values: Floats) -> float:
    """The top of a parabola through the highest node and its neighbours, unless the peak is a corner."""
    k = int(values.argmax())
    if not 0 < k < len(z) - 1 or values[k - 1 : k + 2].min() < 0.98 * values[k]:
        return float(values[k])
    (left, right), (before, after) = z[[k - 1, k + 1]] - z[k], values[[k - 1, k + 1]] - values[k]
    bend = (after / right - before / left) / (right - left)
    return float(values[k] - (after / right - bend * right) ** 2 / (4 * bend)) if bend < 0 else float(values[k])
