"""What an equation of state must offer, and its fugacities in the form that the phase split takes."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from thermo_ift.numerics.arrays import Floats, Ints


class Fluid(Protocol):
    """An equation of state at one temperature.

    `rhos` (K, N) are the components' molar densities in mol/m^3. Energies and pressures are divided by RT.
    """

    @property
    def incompressible(self) -> bool:
        """Whether the variables are mole fractions in place of densities. It is false for an equation of state."""

    def residual(self, rhos: Floats) -> Floats:
        """Return the residual Helmholtz energy per volume."""

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the residual, its gradient (K, N), which holds the residual potentials, and its Hessian (K, N, N)."""

    def packing(self, rhos: Floats) -> Floats:
        """Return the density as a fraction of the highest that the model allows at this composition."""

    def roots(self, pressure: float, xs: Floats) -> Floats:
        """Return the highest and the lowest total density (2, K) at this pressure. They are equal if there is one."""


def pressure_of(rhos: Floats, residual: Floats, gradient: Floats) -> Floats:
    """Return P / RT in mol/m^3, from the residual Helmholtz energy and its gradient."""
    return np.asarray((rhos * (1 + gradient)).sum(axis=1) - residual)


@dataclass(frozen=True, eq=False)
class Isobar:
    """A fluid at one pressure (over RT) as `Isotherms`, in which ln phi takes the place of ln gamma."""

    fluid: Fluid
    pressure: float

    def densities(self, xs: Floats) -> Floats:
        """Return the densities (K, N) for these mole fractions, on the root of lower Gibbs energy."""
        roots = self.fluid.roots(self.pressure, xs)
        rhos = (roots[..., None] * xs).reshape(-1, xs.shape[1])
        residual = self.fluid.residual(rhos).reshape(2, -1)
        dense_gibbs, dilute_gibbs = (residual + self.pressure) / roots + np.log(roots)
        total = np.where(dilute_gibbs < dense_gibbs, roots[1], roots[0])
        return np.asarray(total[:, None] * xs)

    def ln_gammas(self, xs: Floats) -> Floats:
        """Return ln phi."""
        return self.with_slopes(xs)[0]

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return ln phi, and n d(ln phi_i)/d(n_j) at constant pressure."""
        rhos = self.densities(xs.reshape(-1, xs.shape[-1]))
        total = rhos.sum(axis=1, keepdims=True)
        _, gradient, hessian = self.fluid.derivatives(rhos)
        ln_phis = gradient + np.log(total / self.pressure)
        pressure_slopes = 1 + (hessian @ rhos[..., None])[..., 0]  # by each component's density
        partial_volumes = pressure_slopes / (pressure_slopes * rhos).sum(axis=1, keepdims=True)
        slopes = 1 + total[..., None] * (hessian - pressure_slopes[:, :, None] * partial_volumes[:, None, :])
        return ln_phis.reshape(xs.shape), slopes.reshape(*xs.shape, -1)

    def take(self, rows: Ints) -> "Isobar":
        """Return the isobar itself, which is the same at every state."""
        return self
