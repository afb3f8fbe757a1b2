"""What supercritical components, which have no tension to mix, do to a liquid's surface."""

from collections.abc import Callable, Sequence

import numpy as np

from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance

Core = Callable[[Floats, Floats], tuple[Floats, Floats]]
_RAMP = 0.1  # of T / Tc, over which a component turns from a liquid of zero tension into a gas
_TRACE = 1e-14


def with_dissolved_gas(
    core: Core, compounds: Sequence[Substance], strength: float, T: Floats, xs: Floats
) -> tuple[Floats, Floats]:
    """The tension and surface that `core` gives the liquid without its gases, thinned by their volume.

    The fourth power is Macleod's. A gas is counted the more, the further it is above its critical point,
    since the vapour that dissolves so much of it is dense too.
    """
    reduced = T[:, None] / [compound.Tc or 1e4 for compound in compounds]
    gas = np.clip((reduced - 1) / _RAMP, 0.0, 1.0)
    if not gas.any():
        return core(T, xs)
    sigma, surface = core(T, normalized(xs * np.maximum(1 - gas, _TRACE)))
    thinning = gas * normalized(xs * molar_volumes(compounds, T)) * (1 + strength * np.maximum(1 - 1 / reduced, 0))
    left = np.maximum(1 - thinning.sum(axis=1, keepdims=True), 0.0) ** 4
    return sigma * left[:, 0] * (reduced < 1).any(axis=1), left * surface + (1 - left) * normalized(thinning + _TRACE)
