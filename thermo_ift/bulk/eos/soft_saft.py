"""soft-SAFT as Oliveira et al. 2012 use it: chains of Lennard-Jones segments, with association sites A and B.

rho* and T* are the reduced density and temperature of the segments. The energy also takes complex densities, since its
gradient is found by a step along the imaginary axis.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermo_ift.bulk.eos.fluid import pressure_of
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import AVOGADRO
from thermo_ift.numerics.roots import DIFFERENCE_STEP

_RealOrComplex = NDArray[np.inexact[Any]]

_MAX_REDUCED_DENSITY = 1.1  # Beyond it the correlations have a false root, whose Gibbs energy is the lowest of all.

# Each alpha_k and beta_k of Johnson, Zollweg & Gubbins takes the next few x, with these powers of T*.
_ALPHA_POWERS = ((1, 0.5, 0, -1, -2), (1, 0, -1, -2), (1, 0, -1), (0,), (-1, -2), (-1,), (-1, -2), (-2,))
_BETA_POWERS = ((-2, -3), (-2, -4), (-2, -3), (-2, -4), (-2, -3), (-2, -3, -4))
_GAMMA = 3  # Their one nonlinear parameter, in exp(-gamma rho*^2).
_BONDING_DIVISOR = 38400  # The coefficients b give this multiple of the integral I.

_IMAGINARY_STEP = 1e-30  # relative to the total density
_DILUTE_GAS = 1e-4  # Density times the largest volume of a bond or molecule. Below it, the Hessian's step is constant.

# The fractions of unbonded sites are solved for in logarithms.
_MAX_SITE_ITERATIONS = 50
_MAX_SITE_STEP = 2.0
_SITE_TOLERANCE = 1e-14
_SITE_FAILURE = 1e-9  # A larger residual at the end gives NaN.
_SITE_REGULARISATION = 1e-15

# The density at a given pressure.
_MAX_DENSITY_ITERATIONS = 60
_DENSITY_TOLERANCE = 1e-9  # relative
_LIQUID_START = 0.99  # in packing
_MAX_VAPOUR_START = 0.01  # in packing
_MAX_PACKING_STEP = 0.1


class Correlations(NamedTuple):
    """The universal constants, and the functions of rho* and T* that they give."""

    x: Floats  # (32,)
    a: Floats  # (5, 5), by the powers of rho* and of 1 / T*
    b: Floats  # (5, 5), by the powers of rho* and of T*

    def lennard_jones(self, rho: Value, T: Value) -> Value:
        """Return the reference fluid's residual Helmholtz energy per segment, over kT."""
        constants = iter(self.x)
        energy = 0.0
        for k, powers in enumerate(_ALPHA_POWERS, 1):
            alpha = sum(next(constants) * T**power for power in powers)
            energy = energy + alpha * rho**k / k

        F = np.exp(-_GAMMA * rho**2)
        G = -np.expm1(-_GAMMA * rho**2) / (2 * _GAMMA)
        for k, powers in enumerate(_BETA_POWERS, 1):
            beta = sum(next(constants) * T**power for power in powers)
            energy = energy + beta * G
            G = (2 * k * G - F * rho ** (2 * k)) / (2 * _GAMMA)
        return energy / T

    def contact(self, rho: Value, T: Value) -> Value:
        """Return g_LJ, the pair distribution function at one diameter."""
        return 1 + rho * np.polynomial.polynomial.polyval2d(rho, 1 / T, self.a)

    def bonding(self, rho: Value, T: Value) -> Value:
        """Return I, the integral over a bonding volume."""
        return np.polynomial.polynomial.polyval2d(rho, T, self.b) / _BONDING_DIVISOR


class Molecules(NamedTuple):
    """The parameters of N components. The last two are matrices (N, N)."""

    m: Floats  # segments in a chain
    sigma: Floats  # m, the diameter of a segment
    epsilon: Floats  # K, the dispersion energy over k
    epsilon_HB: Floats  # K, the association energy over k
    K_HB: Floats  # m^3, the association volume
    sites_A: Floats  # how many there are on a molecule
    sites_B: Floats
    xi: Floats  # the factor on the geometric mean of epsilon
    eta: Floats  # the factor on the arithmetic mean of sigma


class SoftSAFT:
    """A `Fluid` at the temperature T, in K."""

    incompressible = False

    def __init__(self, correlations: Correlations, molecules: Molecules, T: float) -> None:
        self._correlations = correlations
        self._molecules = molecules
        self._T = T

        # The terms of the one-fluid mixing rule, for each pair of components.
        sigma = molecules.eta * (molecules.sigma + molecules.sigma[:, None]) / 2
        self._volumes = AVOGADRO * np.outer(molecules.m, molecules.m) * sigma**3
        self._energies = self._volumes * molecules.xi * np.sqrt(np.outer(molecules.epsilon, molecules.epsilon))

        # The association strength of each pair is this, in m^3/mol, times the integral I.
        bond_lengths = np.cbrt(molecules.K_HB)
        bond_volumes = ((bond_lengths + bond_lengths[:, None]) / 2) ** 3
        bond_energies = np.sqrt(np.outer(molecules.epsilon_HB, molecules.epsilon_HB))
        self._bonds = 4 * np.pi * AVOGADRO * bond_volumes * np.expm1(bond_energies / T)

    def reduced(self, rhos: _RealOrComplex) -> tuple[Value, Value]:
        """Return rho* and T* by van der Waals's one-fluid mixing rule."""
        xs = rhos / rhos.sum(axis=-1, keepdims=True)
        volume = ((xs @ self._volumes) * xs).sum(axis=-1)
        energy = ((xs @ self._energies) * xs).sum(axis=-1)
        segments = xs @ self._molecules.m
        return rhos.sum(axis=-1) * volume / segments, self._T * volume / energy

    def packing(self, rhos: Floats) -> Floats:
        reduced_density, _ = self.reduced(rhos)
        return np.asarray(reduced_density / _MAX_REDUCED_DENSITY)

    def unbonded(self, rhos: Floats) -> tuple[Floats, Floats]:
        """Return the fractions (K, N) of each component's sites A, and of its sites B, that are not bonded.

        They obey X_A (1 + sum(rho n_B Delta X_B)) = 1, and likewise for B, where Delta is the association strength.
        """
        N = rhos.shape[1]
        strengths = self._correlations.bonding(*self.reduced(rhos))[:, None, None] * self._bonds
        to_A = strengths * (rhos * self._molecules.sites_A)[:, None]
        to_B = strengths * (rhos * self._molecules.sites_B)[:, None]

        # This start is exact if all components bond alike.
        sum_A = to_A.sum(axis=-1)
        sum_B = to_B.sum(axis=-1)
        root = np.sqrt((1 + sum_B - sum_A) ** 2 + 4 * sum_A)
        free = np.concatenate([2 / (1 + sum_B - sum_A + root), 2 / (1 + sum_A - sum_B + root)], axis=1)

        # Newton's method tests the residual, unlike `roots.newton`, so that an exact start costs no linear solve.
        no_bonds = np.zeros_like(to_A)
        partners = np.nan_to_num(np.block([[no_bonds, to_B], [to_A, no_bonds]]))
        for _ in range(_MAX_SITE_ITERATIONS):
            bonded = partners * free[:, None, :]
            total = 1 + bonded.sum(axis=-1)
            errors = np.nan_to_num(np.log(free * total))
            if np.abs(errors).max() < _SITE_TOLERANCE:
                break
            identity = np.eye(2 * N)
            jacobian = np.nan_to_num(identity + bonded / total[..., None]) + _SITE_REGULARISATION * identity
            step = -np.linalg.solve(jacobian, errors[..., None])[..., 0]
            free = free * np.exp(step.clip(-_MAX_SITE_STEP, _MAX_SITE_STEP))
        free[np.abs(errors).max(axis=1) > _SITE_FAILURE] = np.nan
        return free[:, :N], free[:, N:]

    def terms(
        self, rhos: _RealOrComplex, free_A: Floats, free_B: Floats
    ) -> tuple[_RealOrComplex, _RealOrComplex, _RealOrComplex]:
        """Return the reference, chain and association parts of the residual Helmholtz energy.

        The last is in Michelsen's form. It is stationary in the unbonded fractions, which may therefore be held
        constant in a first derivative.
        """
        correlations = self._correlations
        rho, T = self.reduced(rhos)
        segments = rhos @ self._molecules.m
        reference = segments * correlations.lennard_jones(rho, T)
        chain = (rhos.sum(axis=-1) - segments) * np.log(correlations.contact(rho, T))

        A = rhos * self._molecules.sites_A
        B = rhos * self._molecules.sites_B
        sites = (A * (np.log(free_A) - free_A + 1) + B * (np.log(free_B) - free_B + 1)).sum(axis=-1)
        bonds = correlations.bonding(rho, T) * ((A * free_A) @ self._bonds * B * free_B).sum(axis=-1)
        return reference, chain, sites - bonds

    def residual(self, rhos: Floats) -> Floats:
        reference, chain, association = self.terms(rhos, *self.unbonded(rhos))
        return np.where(self.packing(rhos) <= 1, reference + chain + association, np.nan)

    def _with_gradient(self, rhos: Floats) -> tuple[Floats, Floats]:
        """Return the residual and its gradient. A step along the imaginary axis gives a derivative to rounding."""
        steps = _IMAGINARY_STEP * rhos.sum(axis=1)[:, None]
        stepped = rhos[:, None] + 1j * steps[..., None] * np.eye(rhos.shape[1])
        free_A, free_B = self.unbonded(rhos)
        reference, chain, association = self.terms(stepped, free_A[:, None], free_B[:, None])
        values = reference + chain + association
        return np.where(self.packing(rhos) <= 1, values.real[:, 0], np.nan), values.imag / steps

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        K, N = rhos.shape
        # The Hessian only steers iterations, so forward differences will do.
        least_scale = _DILUTE_GAS / max(self._bonds.max(), self._volumes.max())
        step = DIFFERENCE_STEP * np.maximum(rhos.sum(axis=1), least_scale)[:, None, None]
        points = rhos[:, None] + step * np.eye(N + 1, N, -1)
        residuals, gradients = self._with_gradient(points.reshape(-1, N))
        gradients = gradients.reshape(K, N + 1, N)
        hessian = (gradients[:, 1:] - gradients[:, :1]) / step
        return residuals[:: N + 1], gradients[:, 0], (hessian + hessian.swapaxes(1, 2)) / 2

    def roots(self, pressure: float, xs: Floats) -> Floats:
        """Return the highest and the lowest total density (2, K) at this pressure.

        Newton's method starts from each end of the isotherm, where it bends so that no step passes the root. A branch
        that reaches its spinodal has no root, and takes that of the other.
        """
        max_density = 1 / self.packing(xs)
        totals = np.concatenate([_LIQUID_START * max_density, np.minimum(pressure, _MAX_VAPOUR_START * max_density)])
        max_step = _MAX_PACKING_STEP * np.tile(max_density, 2)
        xs = np.concatenate([xs, xs])
        for _ in range(_MAX_DENSITY_ITERATIONS):
            rhos = totals[:, None] * xs
            residual, gradient, hessian = self.derivatives(rhos)
            slopes = 1 + np.einsum("ki,kij,kj->k", rhos, hessian, xs)
            steps = np.where(slopes > 0, (pressure - pressure_of(rhos, residual, gradient)) / slopes, np.nan)
            max_fall = np.minimum(0.5 * totals, max_step)  # A density stays positive.
            totals = totals + np.clip(steps, -max_fall, max_step)
            if not (np.abs(steps) > _DENSITY_TOLERANCE * totals).any():
                break
        converged = np.abs(steps) <= _DENSITY_TOLERANCE * totals
        liquid, vapour = np.where(converged, totals, np.nan).reshape(2, -1)
        return np.array([np.fmax(liquid, vapour), np.fmin(liquid, vapour)])
