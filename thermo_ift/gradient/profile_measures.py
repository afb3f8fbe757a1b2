"""A path laid out in space: the density profile, its thickness, and the enrichment and adsorption in it."""

from typing import NamedTuple

import numpy as np

from thermo_ift.gradient.solver import Path
from thermo_ift.numerics.arrays import Floats

_BULK_MARGIN = 0.15  # Each bulk phase is shown for this fraction of the profile's width.
_THICKNESS_LEVEL = 0.1  # The thickness runs from 10 to 90 % of the change between the phases.
_EQUAL_LOG_RATIO = 1e-6  # Below this a logarithmic mean loses digits, and equals the arithmetic one.
_SMOOTH_PEAK_RATIO = 0.98  # A peak with a neighbouring node under this fraction of its height is a corner.


class Structure(NamedTuple):
    """The inside of an interface."""

    z: Floats  # (K,), m; zero half-way through the change from the first phase to the second
    rhos: Floats  # (K, N), mol/m^3
    thickness: float  # m
    enrichment: Floats  # (N,), each component's peak over the higher of its two bulk values
    excesses: Floats  # (N,), mol/m^2, for a dividing surface at z = 0


def structure_of(path: Path, volumes: Floats | None) -> Structure:
    """Return the profile of a path, with positions from z = integral of ds / (ds/dz).

    For an incompressible liquid that integral is in mol/m^2, and the molar `volumes` in m^3/mol turn it into metres.
    """
    local_volumes = np.ones(len(path.rhos)) if volumes is None else path.rhos @ volumes
    rhos = path.rhos / local_volumes[:, None]

    # z diverges in both phases, and the nodes next to them may be lost in rounding. Those tails are left out.
    first, last = np.flatnonzero(path.speeds)[[0, -1]]
    inside = slice(first, last + 1)
    lengths = path.lengths[first:last]
    lowest_speed = path.speeds[path.speeds > 0].min()
    speeds = np.maximum(path.speeds[inside], lowest_speed) / local_volumes[inside]
    z = np.concatenate([[0.0], np.cumsum(lengths / _logarithmic_mean(speeds[:-1], speeds[1:]))])

    progress = _progress(rhos)[inside]
    start = _first_crossing(z, progress, _THICKNESS_LEVEL)
    end = _first_crossing(z[::-1], 1 - progress[::-1], _THICKNESS_LEVEL)
    z -= _first_crossing(z, progress, 0.5)

    decay_lengths = (path.lengths[:first].sum() / speeds[0], path.lengths[last:].sum() / speeds[-1])
    peaks = np.array([_peak(z, column[inside]) for column in path.rhos.T])
    higher_bulk_values = path.rhos[[0, -1]].max(axis=0)
    margin = _BULK_MARGIN * (z[-1] - z[0])
    return Structure(
        z=np.concatenate([[z[0] - margin], z, [z[-1] + margin]]),
        rhos=np.concatenate([rhos[:1], rhos[inside], rhos[-1:]]),
        thickness=end - start,
        enrichment=(peaks / higher_bulk_values).clip(1.0),
        excesses=_excesses(rhos, inside, z, lengths, speeds, decay_lengths),
    )


def relative_adsorption(rhos: Floats, excesses: Floats, reference: int) -> Floats:
    """Return the excesses in mol/m^2 for the dividing surface at which the component `reference` has none.

    Gamma_i,r = Gamma_i - Gamma_r (rho_i' - rho_i'') / (rho_r' - rho_r''), where ' and '' are the two phases.
    """
    change = rhos[0] - rhos[-1]
    return np.asarray(excesses - excesses[reference] * (change / change[reference]))


def _logarithmic_mean(a: Floats, b: Floats) -> Floats:
    """Return (b - a) / ln(b / a). It integrates 1 / speed exactly where the speed is linear, as it is near a phase."""
    log_ratio = np.log(b / a)
    are_equal = np.abs(log_ratio) < _EQUAL_LOG_RATIO
    return np.where(are_equal, (a + b) / 2, (b - a) / np.where(are_equal, 1.0, log_ratio))


def _progress(rhos: Floats) -> Floats:
    """Return the fraction of the change in sum of rho_i (rho_i' - rho_i'') / (rho_i' + rho_i'') at each node.

    Against a thin vapour that sum is the total density, which itself need not differ between two liquids.
    """
    total = rhos @ ((rhos[0] - rhos[-1]) / (rhos[0] + rhos[-1]))
    return np.asarray((total - total[0]) / (total[-1] - total[0]))


def _first_crossing(z: Floats, progress: Floats, level: float) -> float:
    """Return the position at which the progress first reaches this level."""
    after = max(int(np.argmax(progress >= level)), 1)
    bracket = slice(after - 1, after + 1)
    return float(np.interp(level, progress[bracket], z[bracket]))


def _excesses(
    rhos: Floats, inside: slice, z: Floats, lengths: Floats, speeds: Floats, decay_lengths: tuple[float, float]
) -> Floats:
    """Return each component's excess in mol/m^2, for a dividing surface at z = 0.

    Each density is integrated against a smooth reference, which goes over from one phase to the other in proportion to
    the length of the path. The reference's own excess is then added. The two tails decay exponentially.
    """
    first_tail, last_tail = decay_lengths
    distances = first_tail * speeds[0] + np.concatenate([[0.0], np.cumsum(lengths)])
    fractions = distances / (distances[-1] + last_tail * speeds[-1])

    surplus = rhos[inside] - rhos[0] - fractions[:, None] * (rhos[-1] - rhos[0])
    per_length = surplus / speeds[:, None]
    between_tails = lengths @ (per_length[1:] + per_length[:-1]) / 2
    over_reference = between_tails + first_tail * surplus[0] + last_tail * surplus[-1]

    reference_centre = np.diff(fractions) @ (z[1:] + z[:-1]) / 2
    return np.asarray(over_reference + reference_centre * (rhos[0] - rhos[-1]))


def _peak(z: Floats, values: Floats) -> float:
    """Return the top of a parabola through the highest node and its neighbours; at a corner or an end, that node."""
    k = int(values.argmax())
    highest = values[k]
    if not 0 < k < len(z) - 1 or values[k - 1 : k + 2].min() < _SMOOTH_PEAK_RATIO * highest:
        return float(highest)
    # The parabola is highest + linear dz + quadratic dz^2.
    dz_left, dz_right = z[[k - 1, k + 1]] - z[k]
    change_left, change_right = values[[k - 1, k + 1]] - highest
    quadratic = (change_right / dz_right - change_left / dz_left) / (dz_right - dz_left)
    if not quadratic < 0:
        return float(highest)
    linear = change_right / dz_right - quadratic * dz_right
    return float(highest - linear**2 / (4 * quadratic))
