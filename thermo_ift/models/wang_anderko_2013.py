"""Liquid-liquid tension from a tie line, in SI units.

Wang & Anderko, "Modeling Interfacial Tension in Liquid-Liquid Systems Containing Electrolytes" (2013).
A sequence has one entry a component; each value is a float, or an array over states.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce

from thermo_ift.numerics.arrays import TINY, Value, ops_for
from thermo_ift.numerics.constants import AVOGADRO, R

T0 = 273.15  # K, eq 23

_MAX_ITERATIONS = 60
_RELATIVE_TOLERANCE = 1e-7  # on Newton's step. Convergence is quadratic, so the error left is near 1e-14.
_ABSOLUTE_TOLERANCE = 1e-22  # N/m; for a tension of zero

Interactions = Iterable[tuple[int, int, Value]]  # (i, j, k_ij): the effect of j on the volume of i


def interaction(k0: float, k1: float, T: Value) -> Value:
    """Return the interaction parameter at T: k = k0 exp(k1 (T - T0)) (eq 23)."""
    return k0 * ops_for(T).exp(k1 * (T - T0))


def interfacial_volumes(
    xs_alpha: Sequence[Value], xs_beta: Sequence[Value], volumes: Sequence[Value], k: Interactions
) -> list[Value]:
    """Return the molar volumes in the interface: v_i + sum over j of (x_j,alpha + x_j,beta) k_ij v_j (eq 6)."""
    enlarged = list(volumes)
    for i, j, k_ij in k:
        enlarged[i] = enlarged[i] + (xs_alpha[j] + xs_beta[j]) * k_ij * volumes[j]
    return enlarged


def molar_area(volume: Value) -> Value:
    """Return the molar area in m^2/mol: A = v^(2/3) N_A^(1/3) (eq 5)."""
    return volume ** (2 / 3) * AVOGADRO ** (1 / 3)


def separation(xs_alpha: Sequence[Value], xs_beta: Sequence[Value]) -> Value:
    """Return 1 - sum sqrt(x_alpha x_beta), which is 1 for pure phases and 0 at a critical point.

    It is computed as a sum of squares, which keeps its digits when the phases are nearly alike.
    """
    return sum((a**0.5 - b**0.5) ** 2 for a, b in zip(xs_alpha, xs_beta, strict=True)) / 2


def solve_tension(T: Value, xs_alpha: Sequence[Value], xs_beta: Sequence[Value], areas: Sequence[Value]) -> Value:
    """Return the root sigma of sum sqrt(x_alpha x_beta) exp(sigma A / RT) = 1 (eq 4); NaN if it is not found."""
    ops = ops_for(T)
    deficit = separation(xs_alpha, xs_beta)
    terms = [(ops.sqrt(a * b) + TINY, area / (R * T)) for a, b, area in zip(xs_alpha, xs_beta, areas, strict=True)]
    # The logarithm of the sum is convex, so Newton's method descends to the root from any upper bound.
    sigma = reduce(ops.minimum, [-ops.log(mean_x) / reduced_area for mean_x, reduced_area in terms])
    for _ in range(_MAX_ITERATIONS):
        residual = -deficit  # the sum less one
        slope = 0.0
        for mean_x, reduced_area in terms:
            growth = mean_x * ops.expm1(sigma * reduced_area)
            residual = residual + growth
            slope = slope + (growth + mean_x) * reduced_area
        step = ops.log1p(residual) * (1 + residual) / slope
        sigma = sigma - step
        unconverged = abs(step) > _RELATIVE_TOLERANCE * sigma + _ABSOLUTE_TOLERANCE
        if not ops.any(unconverged):
            break
    return ops.where(unconverged, math.nan, ops.maximum(sigma, 0.0))


def tension(
    T: Value, xs_alpha: Sequence[Value], xs_beta: Sequence[Value], volumes: Sequence[Value], k: Interactions
) -> Value:
    """Return the tension in N/m, from the two liquids' mole fractions and the pure molar volumes (eqs 4 to 6)."""
    areas = [molar_area(volume) for volume in interfacial_volumes(xs_alpha, xs_beta, volumes, k)]
    return solve_tension(T, xs_alpha, xs_beta, areas)
