"""What an equation of state must offer, and its fugacities in the form that the phase split takes."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from thermo_ift.numerics.arrays import Floats, Ints


class Fluid(Protocol):
    """An equation of state at one temperature. Densities have shape (K, N); energies and pressures are over RT."""

    @property
    def incompressible(self) -> bool: ...

    def residual(self, rhos: Floats) -> Floats:
        """The residual Helmholtz energy per volume."""

    def derivatives(self, rhos: Floats) -> tuple[Floats, Floats, Floats]:
        """The residual, its gradient (K, N) and its Hessian (K, N, N)."""

    def packing(self, rhos: Floats) -> Floats:
        """How full space is; the model ends at one."""

    def roots(self, pressure: float, xs: Floats) -> Floats:
        """The highest and lowest total density (2, K) that have this pressure; equal where there is one."""


def pressure_of(rhos: Floats, residual: Floats, gradient: Floats) -> Floats:
    return np.asarray((rhos * (1 + gradient)).sum(axis=1) - residual)


@dataclass(frozen=True, eq=False)
class Isobar:
    """A fluid at one pressure, as `Isotherms`: ln phi stands for ln gamma, on the root of lower Gibbs energy."""

    fluid: Fluid
    pressure: float

    def densities(self, xs: Floats) -> Floats:
        totals = self.fluid.roots(self.pressure, xs)
        residual = self.fluid.residual((totals[..., None] * xs).reshape(-1, xs.shape[1])).reshape(2, -1)
        dense, thin = (residual + self.pressure) / totals + np.log(totals)
        return np.asarray(np.where(thin < dense, totals[1], totals[0])[:, None] * xs)

    def ln_gammas(self, xs: Floats) -> Floats:
        return self.with_slopes(xs)[0]

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        rhos = self.densities(xs.reshape(-1, xs.shape[-1]))
        total = rhos.sum(axis=1, keepdims=True)
        _, gradient, hessian = self.fluid.derivatives(rhos)
        push = 1 + (hessian @ rhos[..., None])[..., 0]  # dp/d(rho)
        volumes = push / (push * rhos).sum(axis=1, keepdims=True)
        slopes = 1 + total[..., None] * (hessian - push[:, :, None] * volumes[:, None, :])
        return (gradient + np.log(total / self.pressure)).reshape(xs.shape), slopes.reshape(*xs.shape, -1)

    def take(self, rows: Ints) -> "Isobar":
        return self
