"""A gas by the plain Peng-Robinson equation, at many temperatures and pressures at once."""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.eos.cubic import compressibility_factors
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R

_OMEGA_A = 0.4572355289213822
_OMEGA_B = 0.07779607390388846
_ROOTS = (1 + 2**0.5, 1 - 2**0.5)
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
        return GasState(density, b * density, ln_phis, Z)
