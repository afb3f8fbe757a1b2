"""The grand potential between two coexisting phases, and the checks on it."""

from typing import NamedTuple, Protocol

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.numerics.arrays import Floats

FLOOR = 1e-100  # stands for the density of a species that does not evaporate
_ROUNDING = 4e-16
_MISMATCH = 1e-7  # of the barrier between the phases
_BLURRED = 2e-3


class FreeEnergy(Protocol):
    """f / RT = sum of rho (ln rho - 1) + residual, at one temperature, for densities of shape (K, N).

    If `incompressible`, the densities are mole fractions. Beyond the model's range the values are NaN.
    """

    @property
    def incompressible(self) -> bool: ...

    def residual(self, rhos: Floats) -> Floats: ...

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """The residual, its gradient (K, N) and its Hessian (K, N, N)."""


class Route(NamedTuple):
    """Densities (K, N) from one phase to the other, the grand potential over RT there, and its action.

    The action is the integral of sqrt(2 potential) along the route, measured by the influence matrix.
    """

    rhos: Floats
    potential: Floats
    action: float
    error: float


class GrandPotential:
    """f - mu . rho + p, over RT: zero in both phases, and positive elsewhere if they are stable."""

    def __init__(self, energy: FreeEnergy, phases: Floats) -> None:
        self.energy, self.phases = energy, np.maximum(phases, FLOOR)
        rhos = self.phases
        residual, gradient, _ = energy.derivatives(rhos)
        ln_rhos = np.log(rhos)
        mus, pressures = ln_rhos + gradient, (rhos * (1 + gradient)).sum(axis=1) - residual
        # Each is taken from the phase that knows it best: a liquid's pressure is a difference of large terms.
        sizes = (rhos * (1 + np.abs(ln_rhos) + np.abs(gradient))).sum(axis=1)
        richer = rhos[0] >= rhos[1]
        self._mu, self._pressure = np.where(richer, mus[0], mus[1]), pressures[sizes.argmin()]
        shortfall = rhos * np.expm1(np.minimum(self._mu - mus, 600.0))
        self._mismatch = float(np.abs(shortfall).sum() + abs(pressures[0] - pressures[1]))
        self.noise = float(_ROUNDING * sizes.max())

    def __call__(self, rhos: Floats) -> Floats:
        ideal = (rhos * (np.log(rhos) - (1 + self._mu))).sum(axis=1)
        return np.asarray(ideal + self.energy.residual(rhos) + self._pressure)

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """The potential, its gradient, and its Hessian less the ideal part diag(1 / rho)."""
        residual, gradient, hessian = self.energy.derivatives(rhos)
        ideal = np.log(rhos) - self._mu
        return (rhos * (ideal - 1)).sum(axis=1) + residual + self._pressure, ideal + gradient, hessian

    def check(self, values: Floats) -> float:
        """Raise unless these values are of a sound interface. Returns how far rounding blurs them."""
        barrier, lowest = values.max(), values.min()
        if not np.isfinite(barrier + lowest):
            raise ConvergenceError("The free energy has no value somewhere between the two phases.")
        if not self._mismatch < _MISMATCH * barrier + 1000 * self.noise:
            raise ConvergenceError("The two phases do not coexist: their chemical potentials or pressures differ.")
        if lowest < -2 * self._mismatch - 1000 * self.noise:
            raise ConvergenceError(
                "The grand potential is negative between the two phases: by this model a third is more stable."
            )
        if not self.noise + self._mismatch < _BLURRED * barrier:
            raise ConvergenceError(
                "The state is too near a critical point: the barrier between the phases is lost in rounding. "
                "Its tension is as good as zero."
            )
        return float((self.noise + self._mismatch) / barrier)


def crowded(t: Floats) -> Floats:
    """Maps 0..1 onto itself, crowding the ends, where the integrand has a square root or a logarithm."""
    return np.sin(0.5 * np.pi * t) ** 2
