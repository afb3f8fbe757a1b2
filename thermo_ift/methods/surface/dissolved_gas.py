"""A mixing rule, extended to supercritical components. The equations are in `models/dissolved_gas.py`."""

from collections.abc import Callable, Sequence

import numpy as np

from thermo_ift.models import dissolved_gas
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.pipeline.liquid_range import NO_CRITICAL_POINT
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance

# From T (S,) and the liquid's mole fractions (S, N), the tension (S,) and the surface's mole fractions (S, N).
Rule = Callable[[Floats, Floats], tuple[Floats, Floats]]
_TRACE = 1e-14  # This keeps every component present, as the rules need.


def with_dissolved_gas(
    rule: Rule, substances: Sequence[Substance], strength: float, T: Floats, xs: Floats
) -> tuple[Floats, Floats]:
    """The tension and the surface that `rule` gives the liquid without its gases, diluted by their volume."""
    reduced_T = T[:, None] / [substance.Tc or NO_CRITICAL_POINT for substance in substances]
    gas_character = dissolved_gas.gas_character(reduced_T)
    if not gas_character.any():
        return rule(T, xs)

    gas_free = normalized(xs * np.maximum(1 - gas_character, _TRACE))
    sigma, surface = rule(T, gas_free)
    volume_fractions = normalized(xs * molar_volumes(substances, T))
    dilutions = dissolved_gas.dilutions(reduced_T, volume_fractions, strength)
    remaining = dissolved_gas.remaining_tension(dilutions)
    has_liquid = (reduced_T < 1).any(axis=1)
    surface = remaining[:, None] * surface + (1 - remaining[:, None]) * normalized(dilutions + _TRACE)
    return sigma * remaining * has_liquid, surface
