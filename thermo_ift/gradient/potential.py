"""The excess grand potential between two coexisting phases, and the checks on it."""

from typing import NamedTuple, Protocol

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.numerics.arrays import Floats

MIN_DENSITY = 1e-100  # stands for the density of a species that does not evaporate
_RELATIVE_ROUNDING = 4e-16  # about two units in the last place of a float
_NOISE_MARGIN = 1000  # A difference counts only if it exceeds the estimated rounding error by this factor.
_MAX_EXPONENT = 600.0  # keeps exp() from overflowing
# These two are fractions of the barrier, which is the highest potential between the phases.
_COEXISTENCE_TOLERANCE = 1e-7  # on the mismatch of the phases' chemical potentials and pressures
_MAX_RELATIVE_NOISE = 2e-3  # Beyond this, near a critical point, the barrier is not resolved.


class FreeEnergy(Protocol):
    """A Helmholtz energy density at one temperature: f / RT = sum of rho (ln rho - 1) + residual.

    If `incompressible`, the densities are mole fractions. Beyond the model's range the values are NaN.
    """

    @property
    def incompressible(self) -> bool: ...

    def residual(self, rhos: Floats) -> Floats:
        """Return the residual (K,) at densities of shape (K, N)."""

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the residual, its gradient (K, N) and its Hessian (K, N, N)."""


class Route(NamedTuple):
    """A discretised path from one phase to the other, with energies over RT."""

    rhos: Floats  # (K, N)
    potential: Floats  # (K,), the excess grand potential
    action: float  # the integral of sqrt(2 potential) over the length, as measured by the influence matrix
    error: float  # the estimated discretisation error of the action


class GrandPotential:
    """The excess grand potential (f - mu . rho + p) / RT. It is zero in both phases, and else positive if stable.

    `phases` holds their densities, of shape (2, N). `noise` is the estimated rounding error of a value, and a
    difference under `resolution` is insignificant.
    """

    def __init__(self, energy: FreeEnergy, phases: Floats) -> None:
        rhos = np.maximum(phases, MIN_DENSITY)
        self.energy = energy
        self.phases = rhos

        residual, gradient, _ = energy.derivatives(rhos)
        ln_rhos = np.log(rhos)
        mus = ln_rhos + gradient
        pressures = (rhos * (1 + gradient)).sum(axis=1) - residual

        # Each is taken from the phase that gives it most precisely: a liquid's pressure is a difference of large terms.
        term_sizes = (rhos * (1 + np.abs(ln_rhos) + np.abs(gradient))).sum(axis=1)
        self._mu = np.where(rhos[0] >= rhos[1], mus[0], mus[1])
        self._pressure = pressures[term_sizes.argmin()]

        density_errors = rhos * np.expm1(np.minimum(self._mu - mus, _MAX_EXPONENT))
        self._mismatch = float(np.abs(density_errors).sum() + abs(pressures[0] - pressures[1]))
        self.noise = float(_RELATIVE_ROUNDING * term_sizes.max())
        self.resolution = _NOISE_MARGIN * self.noise

    def __call__(self, rhos: Floats) -> Floats:
        ideal = (rhos * (np.log(rhos) - (1 + self._mu))).sum(axis=1)
        return np.asarray(ideal + self.energy.residual(rhos) + self._pressure)

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the potential, its gradient, and its Hessian without the ideal part diag(1 / rho)."""
        residual, gradient, hessian = self.energy.derivatives(rhos)
        ideal_gradient = np.log(rhos) - self._mu
        values = (rhos * (ideal_gradient - 1)).sum(axis=1) + residual + self._pressure
        return values, ideal_gradient + gradient, hessian

    def check(self, values: Floats) -> float:
        """Return the relative noise in these values along a path; raise unless they are of a stable interface."""
        barrier = values.max()
        lowest = values.min()
        if not np.isfinite(barrier + lowest):
            raise ConvergenceError("The free energy has no value somewhere between the two phases.")
        if not self._mismatch < _COEXISTENCE_TOLERANCE * barrier + self.resolution:
            raise ConvergenceError("The two phases do not coexist: their chemical potentials or pressures differ.")
        if lowest < -2 * self._mismatch - self.resolution:
            raise ConvergenceError(
                "The grand potential is negative between the two phases: by this model a third is more stable."
            )
        if not self.noise + self._mismatch < _MAX_RELATIVE_NOISE * barrier:
            raise ConvergenceError(
                "The state is too near a critical point: the barrier between the phases is lost in rounding. "
                "Its tension is as good as zero."
            )
        return float((self.noise + self._mismatch) / barrier)


def clustered_at_ends(t: Floats) -> Floats:
    """Return sin^2(pi t / 2), which maps an even grid on 0..1 to one that is finer at both ends.

    The integrand has a square root or a logarithm there.
    """
    return np.sin(0.5 * np.pi * t) ** 2
