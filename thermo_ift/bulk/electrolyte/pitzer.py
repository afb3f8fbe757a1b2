"""Pitzer's equations for ions in water, with Harvie, Moller and Weare's mixing terms, on arrays of states.

The symbols are the usual ones: m is a molality, z a charge, I the ionic strength, and Z = sum(|z| m). For an ion i::

    ln gamma_i = z_i^2 F + |z_i| sum(m_c m_a C_ca)      over all pairs of a cation c and an anion a
                 + sum(m_j (2 B_ij + Z C_ij))           over the ions j of the other sign
                 + sum(2 m_j Phi_ij)                    over the ions j of the same sign
                 + sum(m_j m_k psi_ijk)
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.unsymmetric_mixing import UnsymmetricMixing
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import T_ROOM

_PITZER_B = 1.2  # (kg/mol)^0.5, the same for every salt
_LEAST_STRENGTH = 1e-30  # mol/kg. Keeps the terms in 1 / I defined in pure water.
_SERIES_BELOW = 1e-5  # For a smaller x, the closed form of g(x) loses its digits.

# K. The correlation for A_phi has poles at 263 and 680 K, and is clamped before them.
_COLDEST = 270.0
_HOTTEST = 623.15


class Coefficients(NamedTuple):
    """The parameters of one list of ions, keyed by their indices. Each has the six temperature terms of PHREEQC."""

    charges: Sequence[int]
    pairs: Mapping[tuple[int, int], Floats]  # For a cation and an anion: beta0, beta1, beta2 and C_phi, (4, 6).
    thetas: Mapping[tuple[int, int], Floats]
    psis: Mapping[tuple[int, int, int], Floats]


def debye_hueckel(T: Floats) -> Floats:
    """Return the Debye-Hueckel slope A_phi of water, in (kg/mol)^0.5 (Moller 1988)."""
    T = np.minimum(T, _HOTTEST)
    smooth = 3.36901532e-1 - 6.32100430e-4 * T + 9.14252359 / T - 1.35143986e-2 * np.log(T) + 1.92118597e-6 * T**2
    cold_pole = 2.26089488e-3 / (np.maximum(T, _COLDEST) - 263)
    hot_pole = 4.52586464e1 / (680 - T)
    return np.asarray(smooth + cold_pole + hot_pole)


def ln_gammas(coefficients: Coefficients, T: Floats, molalities: Sequence[Floats]) -> tuple[list[Floats], Floats]:
    """Return each ion's ln gamma on the molality scale, and the osmolality, phi sum(m), in mol/kg."""
    sums = _VirialSums(coefficients.charges, T, molalities)
    sums.add_unlike_ions(coefficients.pairs)
    sums.add_like_ions(coefficients.thetas)
    sums.add_triplets(coefficients.psis)
    return sums.ln_gammas(), sums.osmolality()


class _VirialSums:
    """The sums in Pitzer's equations. They start from the Debye-Hueckel term, and each kind of interaction is added."""

    def __init__(self, charges: Sequence[int], T: Floats, molalities: Sequence[Floats]) -> None:
        self._z = charges
        self._m = molalities
        self._temperature_terms = np.array(
            [T**0, 1 / T - 1 / T_ROOM, np.log(T / T_ROOM), T - T_ROOM, T**2 - T_ROOM**2, 1 / T**2 - T_ROOM**-2]
        )
        self._A_phi = debye_hueckel(T)
        self._I: Value = sum(0.5 * z**2 * m for z, m in zip(charges, molalities, strict=True)) + _LEAST_STRENGTH
        self._root_I: Floats = np.sqrt(self._I)

        screening = self._root_I / (1 + _PITZER_B * self._root_I)
        self._F: Floats = -self._A_phi * (screening + 2 / _PITZER_B * np.log1p(_PITZER_B * self._root_I))
        self._osmotic: Floats = -self._A_phi * self._I * screening  # (phi - 1) sum(m) / 2
        self._C_sum: Value = 0.0  # sum(m_c m_a C_ca)
        self._specific: list[Value] = [0.0] * len(charges)  # The terms of ln gamma that are each ion's own.

    def ln_gammas(self) -> list[Floats]:
        return [
            specific + z**2 * self._F + abs(z) * self._C_sum
            for specific, z in zip(self._specific, self._z, strict=True)
        ]

    def osmolality(self) -> Floats:
        return sum(self._m) + 2 * self._osmotic

    def add_unlike_ions(self, pairs: Mapping[tuple[int, int], Floats]) -> None:
        """Add the terms in B and C, of each cation with each anion."""
        z, m = self._z, self._m
        Z = sum(abs(charge) * molality for charge, molality in zip(z, m, strict=True))
        decays: dict[float, tuple[Floats, Floats]] = {}  # Most pairs have the same alpha.
        for (cation, anion), (beta0, beta1, beta2, C_phi) in pairs.items():
            B = B_phi = self._at_T(beta0)
            for alpha, parameter in zip(_alphas(z[cation], z[anion]), (beta1, beta2), strict=True):
                if not parameter.any():
                    continue
                if alpha not in decays:
                    decays[alpha] = _decay(alpha * self._root_I)
                exponential, g = decays[alpha]
                beta = self._at_T(parameter)
                B = B + beta * g
                B_phi = B_phi + beta * exponential
            C = self._at_T(C_phi) / (2 * abs(z[cation] * z[anion]) ** 0.5)
            ZC = Z * C
            interaction = 2 * B + ZC
            self._add_specific(cation, m[anion] * interaction)
            self._add_specific(anion, m[cation] * interaction)
            product = m[cation] * m[anion]
            self._F = self._F + product * (B_phi - B) / self._I
            self._osmotic = self._osmotic + product * (B_phi + ZC)
            self._C_sum = self._C_sum + product * C

    def add_like_ions(self, thetas: Mapping[tuple[int, int], Floats]) -> None:
        """Add the terms in Phi = theta + E_theta, of two cations or of two anions."""
        z, m = self._z, self._m
        unsymmetric = UnsymmetricMixing(self._A_phi * self._root_I, self._I)
        for i, j in combinations(range(len(z)), 2):
            same_sign = z[i] * z[j] > 0
            if not same_sign or (z[i] == z[j] and (i, j) not in thetas):
                continue
            Phi, Phi_slope = unsymmetric.E_theta(abs(z[i]), abs(z[j]))
            if (i, j) in thetas:
                Phi = Phi + self._at_T(thetas[i, j])
            self._add_specific(i, 2 * m[j] * Phi)
            self._add_specific(j, 2 * m[i] * Phi)
            product = m[i] * m[j]
            self._F = self._F + product * Phi_slope
            self._osmotic = self._osmotic + product * (Phi + self._I * Phi_slope)

    def add_triplets(self, psis: Mapping[tuple[int, int, int], Floats]) -> None:
        """Add the terms in psi, of two like ions with one of the other sign."""
        m = self._m
        for (i, j, k), parameter in psis.items():
            psi = self._at_T(parameter)
            self._add_specific(i, psi * m[j] * m[k])
            self._add_specific(j, psi * m[i] * m[k])
            self._add_specific(k, psi * m[i] * m[j])
            self._osmotic = self._osmotic + psi * m[i] * m[j] * m[k]

    def _add_specific(self, ion: int, term: Floats) -> None:
        self._specific[ion] = self._specific[ion] + term

    def _at_T(self, parameter: Floats) -> Value:
        """Return a parameter at each temperature, or as one float if it is constant."""
        return parameter @ self._temperature_terms if parameter[1:].any() else float(parameter[0])


def _alphas(z_cation: int, z_anion: int) -> tuple[float, float]:
    """Return alpha1 and alpha2, in (kg/mol)^0.5, which depend only on the charges."""
    if z_cation == 1 or z_anion == -1:
        return 2.0, 12.0
    if z_cation == 2 and z_anion == -2:
        return 1.4, 12.0
    return 2.0, 50.0


def _decay(x: Floats) -> tuple[Floats, Floats]:
    """Return exp(-x), and Pitzer's g(x) = 2 (1 - (1 + x) exp(-x)) / x^2."""
    less_one = np.expm1(-x)
    exponential = 1 + less_one
    g = np.where(x > _SERIES_BELOW, -2 * (less_one + x * exponential) / x**2, 1 - 2 * x / 3)
    return exponential, g
