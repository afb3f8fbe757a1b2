"""soft-SAFT as Oliveira et al. 2012 use it: chains of Lennard-Jones segments, with association sites A and B."""

from typing import Any, NamedTuple

import numpy as np

from thermo_ift.bulk.eos.fluid import pressure_of
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import AVOGADRO

_DENSEST = 1.1  # rho*. Beyond it the correlations have a false root, whose Gibbs energy is the lowest of all.
_IMAGINARY = 1e-30
# Each alpha_k and beta_k of Johnson, Zollweg & Gubbins takes the next few x, with these powers of T*.
_ALPHA_POWERS = ((1, 0.5, 0, -1, -2), (1, 0, -1, -2), (1, 0, -1), (0,), (-1, -2), (-1,), (-1, -2), (-2,))
_BETA_POWERS = ((-2, -3), (-2, -4), (-2, -3), (-2, -4), (-2, -3), (-2, -3, -4))


class Correlations(NamedTuple):
    """The universal constants, and the functions of rho* and T* that they give."""

    x: Floats  # (32,)
    a: Floats  # (5, 5), by the powers of rho* and of 1 / T*
    b: Floats  # (5, 5), by the powers of rho* and of T*

    def lennard_jones(self, rho: Value, T: Value) -> Value:
        """The reference fluid's residual Helmholtz energy per segment, over kT."""
        x, energy = iter(self.x), 0.0
        for k, powers in enumerate(_ALPHA_POWERS, 1):
            energy = energy + sum(next(x) * T**power for power in powers) * rho**k / k
        F, G = np.exp(-3 * rho**2), -np.expm1(-3 * rho**2) / 6
        for k, powers in enumerate(_BETA_POWERS, 1):
            energy = energy + sum(next(x) * T**power for power in powers) * G
            G = (2 * k * G - F * rho ** (2 * k)) / 6
        return energy / T

    def contact(self, rho: Value, T: Value) -> Value:
        """g_LJ, the pair distribution at one diameter."""
        return 1 + rho * np.polynomial.polynomial.polyval2d(rho, 1 / T, self.a)

    def bonding(self, rho: Value, T: Value) -> Value:
        """I, the integral over a bonding volume."""
        return np.polynomial.polynomial.polyval2d(rho, T, self.b) / 38400


class Molecules(NamedTuple):
    """By component, in SI units with energies in K; `xi` and `eta` by pair."""

    m: Floats
    sigma: Floats
    epsilon: Floats
    epsilon_HB: Floats
    K_HB: Floats
    sites_A: Floats
    sites_B: Floats
    xi: Floats
    eta: Floats


class SoftSAFT:
    incompressible = False

    def __init__(self, correlations: Correlations, molecules: Molecules, T: float) -> None:
        self._correlations, self._molecules, self._T = correlations, molecules, T
        m, sigma, epsilon, bond = molecules.m, molecules.sigma, molecules.epsilon, molecules.epsilon_HB
        self._volumes = AVOGADRO * np.outer(m, m) * (molecules.eta * (sigma + sigma[:, None]) / 2) ** 3
        self._energies = self._volumes * molecules.xi * np.sqrt(np.outer(epsilon, epsilon))
        reach = np.cbrt(molecules.K_HB)
        volumes = ((reach + reach[:, None]) / 2) ** 3
        self._bonds = 4 * np.pi * AVOGADRO * volumes * np.expm1(np.sqrt(np.outer(bond, bond)) / T)

    def reduced(self, rhos: Any) -> tuple[Any, Any]:
        """rho* and T* of van der Waals's one fluid."""
        xs = rhos / rhos.sum(axis=-1, keepdims=True)
        volume, energy = (((xs @ matrix) * xs).sum(axis=-1) for matrix in (self._volumes, self._energies))
        return rhos.sum(axis=-1) * volume / (xs @ self._molecules.m), self._T * volume / energy

    def packing(self, rhos: Floats) -> Floats:
        return np.asarray(self.reduced(rhos)[0] / _DENSEST)

    def unbonded(self, rhos: Floats) -> tuple[Floats, Floats]:
        """The fractions of each component's sites A and B that are free."""
        strength = self._correlations.bonding(*self.reduced(rhos))[:, None, None] * self._bonds
        to_A, to_B = (strength * (rhos * n)[:, None] for n in (self._molecules.sites_A, self._molecules.sites_B))
        # Exact if all components bond alike; otherwise Newton's method goes on from there.
        U, V, N = to_A.sum(axis=-1), to_B.sum(axis=-1), rhos.shape[1]
        root = np.sqrt((1 + V - U) ** 2 + 4 * U)
        free = np.concatenate([2 / (1 + V - U + root), 2 / (1 + U - V + root)], axis=1)
        partners = np.nan_to_num(np.block([[0 * to_A, to_B], [to_A, 0 * to_A]]))
        for _ in range(50):
            bonded = partners * free[:, None, :]
            total = 1 + bonded.sum(axis=-1)
            errors = np.nan_to_num(np.log(free * total))
            if np.abs(errors).max() < 1e-14:
                break
            jacobian = np.nan_to_num(np.eye(2 * N) + bonded / total[..., None], nan=0.0) + 1e-15 * np.eye(2 * N)
            free = free * np.exp(-np.linalg.solve(jacobian, errors[..., None])[..., 0].clip(-2, 2))
        free[np.abs(errors).max(axis=1) > 1e-9] = np.nan
        return free[:, :N], free[:, N:]

    def terms(self, rhos: Any, free_A: Floats, free_B: Floats) -> tuple[Any, Any, Any]:
        """The reference, chain and association parts of the residual.

        The last is in Michelsen's form, stationary in the free fractions, which may thus be held in a derivative.
        """
        molecules, correlations = self._molecules, self._correlations
        rho, T = self.reduced(rhos)
        segments, A, B = rhos @ molecules.m, rhos * molecules.sites_A, rhos * molecules.sites_B
        sites = (A * (np.log(free_A) - free_A + 1) + B * (np.log(free_B) - free_B + 1)).sum(axis=-1)
        bonds = correlations.bonding(rho, T) * ((A * free_A) @ self._bonds * B * free_B).sum(axis=-1)
        chain = (rhos.sum(axis=-1) - segments) * np.log(correlations.contact(rho, T))
        return segments * correlations.lennard_jones(rho, T), chain, sites - bonds

    def residual(self, rhos: Floats) -> Floats:
        return np.where(self.packing(rhos) <= 1, sum(self.terms(rhos, *self.unbonded(rhos))), np.nan)

    def _gradient(self, rhos: Floats) -> tuple[Floats, Floats]:
        """The residual too. A step along the imaginary axis gives the derivative to rounding."""
        steps = _IMAGINARY * rhos.sum(axis=1)[:, None]
        free_A, free_B = self.unbonded(rhos)
        stepped = rhos[:, None] + 1j * steps[..., None] * np.eye(rhos.shape[1])
        values: Any = sum(self.terms(stepped, free_A[:, None], free_B[:, None]))
        return np.where(self.packing(rhos) <= 1, values.real[:, 0], np.nan), values.imag / steps

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        K, N = rhos.shape
        # The Hessian only steers iterations. In a thin gas the step is set by the strongest bond instead.
        step = 1e-7 * np.maximum(rhos.sum(axis=1), 1e-4 / max(self._bonds.max(), self._volumes.max()))[:, None, None]
        residual, gradient = self._gradient((rhos[:, None] + step * np.eye(N + 1, N, -1)).reshape(-1, N))
        gradient = gradient.reshape(K, N + 1, N)
        hessian = (gradient[:, 1:] - gradient[:, :1]) / step
        return residual[:: N + 1], gradient[:, 0], (hessian + hessian.swapaxes(1, 2)) / 2

    def roots(self, pressure: float, xs: Floats) -> Floats:
        """Newton's method from either end, where the isotherm bends so that it cannot pass the root."""
        fullest, both = 1 / self.packing(xs), np.concatenate([xs, xs])
        totals = np.concatenate([0.99 * fullest, np.minimum(pressure, 0.01 * fullest)])
        for _ in range(60):
            rhos = totals[:, None] * both
            residual, gradient, hessian = self.derivatives(rhos)
            slopes = 1 + np.einsum("ki,kij,kj->k", rhos, hessian, both)
            steps = np.where(slopes > 0, (pressure - pressure_of(rhos, residual, gradient)) / slopes, np.nan)
            totals = totals + np.clip(
                steps, -np.minimum(0.5 * totals, 0.1 * np.tile(fullest, 2)), 0.1 * np.tile(fullest, 2)
            )
            if not (np.abs(steps) > 1e-9 * totals).any():
                break
        dense, thin = np.where(np.abs(steps) <= 1e-9 * totals, totals, np.nan).reshape(2, -1)
        return np.array([np.fmax(dense, thin), np.fmin(dense, thin)])
