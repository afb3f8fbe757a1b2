"""Pitzer's equations for ions in water, with Harvie, Moller and Weare's mixing terms, on arrays of states."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import T_ROOM

_B = 1.2
_LN_X = np.linspace(-12.0, 6.0, 3601)


class Coefficients(NamedTuple):
    """By the ions' places. Each parameter has the six temperature terms of PHREEQC."""

    charges: Sequence[int]
    pairs: Mapping[tuple[int, int], Floats]  # cation and anion: beta0, beta1, beta2 and C_phi, of shape (4, 6)
    thetas: Mapping[tuple[int, int], Floats]
    psis: Mapping[tuple[int, int, int], Floats]


def debye_hueckel(T: Floats) -> Floats:
    """A_phi of water (Moller 1988). It has poles at 263 and 680 K, and is held before them."""
    T = np.minimum(T, 623.15)
    smooth = 3.36901532e-1 - 6.32100430e-4 * T + 9.14252359 / T - 1.35143986e-2 * np.log(T) + 1.92118597e-6 * T**2
    return np.asarray(smooth + 2.26089488e-3 / (np.maximum(T, 270.0) - 263) + 4.52586464e1 / (680 - T))


def ln_gammas(coefficients: Coefficients, T: Floats, molalities: Sequence[Floats]) -> tuple[list[Floats], Floats]:
    """Each ion's ln gamma on the molality scale, and the osmolality: the sum of the molalities times phi."""
    z, m, A = coefficients.charges, molalities, debye_hueckel(T)
    terms = np.array(
        [T**0, 1 / T - 1 / T_ROOM, np.log(T / T_ROOM), T - T_ROOM, T**2 - T_ROOM**2, 1 / T**2 - T_ROOM**-2]
    )

    def at_T(parameter: Floats) -> Value:
        return parameter @ terms if parameter[1:].any() else float(parameter[0])

    strength: Value = sum(0.5 * charge**2 * amount for charge, amount in zip(z, m, strict=True)) + 1e-30
    charge_sum: Value = sum(abs(charge) * amount for charge, amount in zip(z, m, strict=True))
    root = np.sqrt(strength)
    screening = root / (1 + _B * root)
    F, half_excess = -A * (screening + 2 / _B * np.log1p(_B * root)), -A * strength * screening
    ln: list[Value] = [0.0] * len(z)
    triple: Value = 0.0
    decays: dict[float, tuple[Floats, Floats]] = {}
    for (c, a), (beta0, beta1, beta2, C_phi) in coefficients.pairs.items():
        B = B_phi = at_T(beta0)
        for alpha, beta in zip(_alphas(z[c], z[a]), (beta1, beta2), strict=True):
            if beta.any():
                decay, g = decays.get(alpha) or decays.setdefault(alpha, _decay(alpha * root))
                value = at_T(beta)
                B, B_phi = B + value * g, B_phi + value * decay
        C, both = at_T(C_phi) / (2 * abs(z[c] * z[a]) ** 0.5), m[c] * m[a]
        third = charge_sum * C
        ln[c], ln[a] = ln[c] + m[a] * (2 * B + third), ln[a] + m[c] * (2 * B + third)
        F, half_excess = F + both * (B_phi - B) / strength, half_excess + both * (B_phi + third)
        triple = triple + both * C
    unsymmetric = _Unsymmetric(A * root, strength)
    for i, j in combinations(range(len(z)), 2):
        if z[i] * z[j] > 0 and (z[i] != z[j] or (i, j) in coefficients.thetas):
            theta, slope = unsymmetric(abs(z[i]), abs(z[j]))
            theta = theta + (at_T(coefficients.thetas[i, j]) if (i, j) in coefficients.thetas else 0.0)
            both = m[i] * m[j]
            ln[i], ln[j] = ln[i] + 2 * m[j] * theta, ln[j] + 2 * m[i] * theta
            F, half_excess = F + both * slope, half_excess + both * (theta + strength * slope)
    for (i, j, k), parameter in coefficients.psis.items():
        psi = at_T(parameter)
        ln[i], ln[j], ln[k] = ln[i] + psi * m[j] * m[k], ln[j] + psi * m[i] * m[k], ln[k] + psi * m[i] * m[j]
        half_excess = half_excess + psi * m[i] * m[j] * m[k]
    return [own + charge**2 * F + abs(charge) * triple for own, charge in zip(ln, z, strict=True)], sum(
        m
    ) + 2 * half_excess


def _alphas(z_cation: int, z_anion: int) -> tuple[float, float]:
    return (2.0, 12.0) if 1 in (z_cation, -z_anion) else (1.4, 12.0) if z_cation == -z_anion == 2 else (2.0, 50.0)


def _decay(x: Floats) -> tuple[Floats, Floats]:
    """exp(-x), and g(x)."""
    fallen = np.expm1(-x)
    return 1 + fallen, np.where(x > 1e-5, -2 * (fallen + x * (1 + fallen)) / x**2, 1 - 2 * x / 3)


@cache
def _integrals() -> tuple[Floats, Floats]:
    """J(x) / x^2 and J'(x) / x of the theory of unsymmetrical mixing, by quadrature in ln y."""
    x, y = np.exp(_LN_X[::10, None]), np.exp(np.linspace(-22.0, 3.5, 1021))
    q = x / y * np.exp(-y)
    # The series keep the digits that the closed forms lose where q is small.
    kernel = np.where(q < 1e-2, q**3 / 6 * (1 - q / 4 + q**2 / 20), q**2 / 2 - q - np.expm1(-q))
    derivative = np.where(q < 1e-2, q**3 / 2 * (1 - q / 3 + q**2 / 12), q * (q + np.expm1(-q)))
    J, slope = ((values * y**3).sum(axis=1) * 0.025 / x[:, 0] ** 3 for values in (kernel, derivative - kernel))
    fine = [np.polynomial.Chebyshev.fit(_LN_X[::10], np.log(values), 40)(_LN_X) for values in (J, slope)]
    return np.exp(fine[0]), np.exp(fine[1])


class _Unsymmetric:
    """E_theta and its derivative by the ionic strength, for like ions of unlike charge."""

    def __init__(self, scale: Floats, strength: Floats) -> None:
        self._scale, self._strength = scale, strength
        self._known: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, first: int, second: int) -> tuple[Value, Value]:
        if first == second:
            return 0.0, 0.0
        cross, one, other = (self._integral(n) for n in (first * second, first**2, second**2))
        theta, slope = (first * second / (4 * self._strength) * (cross[i] - (one[i] + other[i]) / 2) for i in (0, 1))
        return theta, (slope / 2 - theta) / self._strength

    def _integral(self, charges: int) -> tuple[Floats, Floats]:
        """J and x J'."""
        if charges not in self._known:
            x = 6 * charges * self._scale
            place = np.clip((np.log(x) - _LN_X[0]) / (_LN_X[1] - _LN_X[0]), 0, len(_LN_X) - 1.001)
            below = place.astype(np.intp)
            share, square = place - below, x * x
            J, slope = (square * ((low := table[below]) + share * (table[below + 1] - low)) for table in _integrals())
            self._known[charges] = J, slope
        return self._known[charges]
