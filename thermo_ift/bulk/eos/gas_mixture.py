"""A gas by the plain Peng-Robinson equation, at many temperatures and pressures at once."""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.eos.cubic import compressibility_factors
from thermo_ift.numerics.arrays import TINY, Bools, Floats, normalized
from thermo_ift.numerics.constants import R

_OMEGA_A = 0.4572355289213822
_OMEGA_B = 0.07779607390388846
_ROOTS = (1 + 2**0.5, 1 - 2**0.5)
_WILSON_SLOPE = 5.373
_NEAR_DEW_POINT = 0.3  # By Wilson's K values, a gas with a lower sum of y / K is surely one phase.
_SUBSTITUTIONS = 12
_UNSTABLE = 1.002  # A trial phase whose amounts sum to more than this shows that the gas splits.
_LARGEST_LN_PHI = 100.0  # Only an absurd pressure gives more, which would overflow.
_LEAST_PRESSURE = 1e-6  # Pa. It stands for none, at which the equation's reduced terms would all vanish.


class GasState(NamedTuple):
    """S states of a gas, on the root of lower Gibbs energy. A liquefied gas is one too."""

    density: Floats  # (S,), [mol/m^3]
    packing: Floats  # (S,), b rho
    ln_phis: Floats  # (S, N)
    Z: Floats  # (S,)


class GasMixture:
    """The equation for N components, from their critical constants and their kijs."""

    def __init__(self, Tcs: Floats, Pcs: Floats, omegas: Floats, kijs: Floats) -> None:
        self._Tcs = Tcs
        self._Pcs = Pcs
        self._omegas = omegas
        self._bs = _OMEGA_B * R * Tcs / Pcs
        self._critical_roots = np.sqrt(_OMEGA_A / Pcs) * R * Tcs
        self._kappas = 0.37464 + 1.54226 * omegas - 0.26992 * omegas**2
        self._factors = 1 - kijs

    @np.errstate(invalid="ignore", divide="ignore")
    def at(self, T: Floats, P: Floats, ys: Floats) -> GasState:
        """The gas of mole fractions `ys` (S, N)."""
        RT = R * T
        ideal_density = np.maximum(P, _LEAST_PRESSURE) / RT
        roots = self._critical_roots * np.abs(1 + self._kappas * (1 - np.sqrt(T[:, None] / self._Tcs)))
        a_with_each = roots * ((ys * roots) @ self._factors)
        a = (ys * a_with_each).sum(axis=1)
        b = ys @ self._bs
        A = a * ideal_density / RT
        B = b * ideal_density

        d1, d2 = _ROOTS
        Zs = compressibility_factors(A, B, d1, d2)
        ln_free = np.log(Zs - B)
        attraction = A / (B * (d1 - d2)) * np.log1p((d1 - d2) * B / (Zs + d2 * B))
        dense_gibbs, thin_gibbs = Zs - ln_free - attraction
        chosen = (thin_gibbs <= dense_gibbs).astype(np.intp), np.arange(len(T))
        Z = Zs[chosen]

        sizes = self._bs / b[:, None]
        ln_phis = sizes * (Z - 1)[:, None] - ln_free[chosen][:, None]
        ln_phis -= attraction[chosen][:, None] * (2 * a_with_each / a[:, None] - sizes)
        density = ideal_density / Z
        return GasState(density, b * density, np.minimum(ln_phis, _LARGEST_LN_PHI), Z)

    def splits(self, T: Floats, P: Floats, ys: Floats) -> Bools:
        """Whether the gas is clearly unstable, by a few steps of Michelsen's test from Wilson's K values."""
        is_unstable = np.zeros(len(T), bool)
        if ys.shape[1] == 1 or T.min() > self._Tcs.max():
            return is_unstable
        Ks = (
            self._Pcs
            / (P[:, None] + _LEAST_PRESSURE)
            * np.exp(_WILSON_SLOPE * (1 + self._omegas) * (1 - self._Tcs / T[:, None]))
        )
        rows = np.flatnonzero((self._Tcs.max() > T) & ((ys / Ks).sum(axis=1) > _NEAR_DEW_POINT))
        if not len(rows):
            return is_unstable
        # One trial phase is heavier than the gas, and one is lighter.
        twice = np.tile(rows, 2)
        T, P, ys = T[twice], P[twice], ys[twice] + TINY
        amounts = ys * np.concatenate([1 / Ks[rows], Ks[rows]])
        ln_phis = self.at(T, P, ys).ln_phis
        for _ in range(_SUBSTITUTIONS):
            amounts = ys * np.exp(ln_phis - self.at(T, P, normalized(amounts)).ln_phis)
        is_unstable[twice[amounts.sum(axis=1) > _UNSTABLE]] = True
        return is_unstable
