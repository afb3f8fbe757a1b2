"""An activity model as the free energy of an incompressible liquid."""

from dataclasses import dataclass

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Mixing:
    """The excess Gibbs energy over RT of a liquid at one state, for mole fractions of shape (K, N)."""

    liquid: Isotherms
    incompressible = True

    def residual(self, xs: Floats) -> Floats:
        return np.asarray((xs * self.liquid.ln_gammas(xs[None])[0]).sum(axis=1))

    def derivatives(self, xs: Floats) -> tuple[Floats, Floats, Floats]:
        (ln_gammas,), (slopes,) = self.liquid.with_slopes(xs[None])
        return (xs * ln_gammas).sum(axis=1), ln_gammas, slopes
