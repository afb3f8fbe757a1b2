"""An activity model as the free energy of an incompressible liquid, in the form that gradient theory takes."""

from dataclasses import dataclass

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Mixing:
    """A liquid at a single state. Its mole fractions, of shape (K, N), take the place of a fluid's densities."""

    liquid: Isotherms
    incompressible = True

    def residual(self, xs: Floats) -> Floats:
        """Return the excess Gibbs energy over RT."""
        (ln_gammas,) = self.liquid.ln_gammas(xs[None])
        return np.asarray((xs * ln_gammas).sum(axis=1))

    def derivatives(self, xs: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the excess Gibbs energy over RT, ln gamma (K, N), and n d(ln gamma_i)/d(n_j) (K, N, N)."""
        (ln_gammas,), (slopes,) = self.liquid.with_slopes(xs[None])
        return (xs * ln_gammas).sum(axis=1), ln_gammas, slopes
