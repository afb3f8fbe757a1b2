"""Salting out: how a salt at a fixed chemical potential changes the activities of the salt-free liquid.

A liquid of composition x holds exp(-b . x) times as many ions as water does, where b is zero for water. The ions lower
its Gibbs energy by their osmotic pressure::

    G / RT = G_salt_free / RT - ions exp(-b . x)

Water then has the brine's activity, a dilute solute follows Setschenow's law, and an oil is left as it was. All three
lie on one Gibbs energy surface, which the phase split can search.
"""

from dataclasses import dataclass

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Salted:
    """The `Isotherms` of a salt-free `liquid` once it is in equilibrium with a salt."""

    liquid: Isotherms
    ions: Floats  # (S,): -ln(activity) of water, in a brine at the salt's chemical potential
    shunned: Floats  # (S, N): b, how strongly the ions avoid each component

    def _terms(self, xs: Floats) -> tuple[Floats, Floats]:
        """Return the ions that a liquid of this composition holds, and each component's b less the mean, b . x."""
        b = self.shunned[:, None]
        mean_b = (xs * b).sum(axis=-1, keepdims=True)
        return self.ions[:, None, None] * np.exp(-mean_b), b - mean_b

    def ln_gammas(self, xs: Floats) -> Floats:
        ions, excess_b = self._terms(xs)
        return self.liquid.ln_gammas(xs) + ions * (excess_b - 1)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        ions, excess_b = self._terms(xs)
        ln_gammas, slopes = self.liquid.with_slopes(xs)
        salt_slopes = ions[..., None] * excess_b[..., :, None] * excess_b[..., None, :]
        return ln_gammas + ions * (excess_b - 1), slopes - salt_slopes

    def take(self, rows: Ints) -> "Salted":
        return Salted(self.liquid.take(rows), self.ions[rows], self.shunned[rows])
