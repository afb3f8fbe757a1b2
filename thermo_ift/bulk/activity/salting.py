"""Salting out: what a salt at a fixed chemical potential does to the activities of the salt-free liquid.

The ions in a liquid of composition x number exp(-b . x) times those in water, b being zero for water, and lower its
Gibbs energy by their osmotic pressure. So water's activity is the brine's, a dilute solute follows Setschenow's
law, and an oil is left as it was, all on one surface that the phase split can search.
"""

from dataclasses import dataclass

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Salted:
    """`ions` (S,) is -ln a of water at that potential; `shunned` (S, N) is b."""

    liquid: Isotherms
    ions: Floats
    shunned: Floats

    def _terms(self, xs: Floats) -> tuple[Floats, Floats]:
        mean = (xs * self.shunned[:, None]).sum(axis=-1, keepdims=True)
        return self.ions[:, None, None] * np.exp(-mean), self.shunned[:, None] - mean

    def ln_gammas(self, xs: Floats) -> Floats:
        ions, excess = self._terms(xs)
        return self.liquid.ln_gammas(xs) + ions * (excess - 1)

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        (ions, excess), (ln_gammas, slopes) = self._terms(xs), self.liquid.with_slopes(xs)
        return ln_gammas + ions * (excess - 1), slopes - ions[..., None] * excess[..., :, None] * excess[..., None, :]

    def take(self, rows: Ints) -> "Salted":
        return Salted(self.liquid.take(rows), self.ions[rows], self.shunned[rows])
