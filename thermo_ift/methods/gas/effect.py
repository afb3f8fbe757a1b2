"""What a gas mixture does to a liquid's tension. The equations are in `models/pressure/gas_adsorption.py`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.eos.gas_mixture import GasState
from thermo_ift.estimates.gas.adsorption import Adsorption
from thermo_ift.estimates.gas.kij import gas_mixture
from thermo_ift.models.pressure import gas_adsorption
from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import CARBON_DIOXIDE


class OtherLiquid(NamedTuple):
    """A liquid that is not pure water."""

    tension: Floats  # against air and without its salts, [N/m]
    likeness_to_water: Floats  # from 0 to 1
    slope_factor: float  # Henry's slope over the tension, for a liquid unlike water, relative to that of water
    adhesion: float  # g, in `limit_on_other_liquid`


class GasEffect:
    """The change in tension from a gas of these components, which is negative unless the gas is very dense.

    The arguments are the gases' `constants`, T, the dry gas's pressure P, its mole fractions `ys` and its `state`, and
    the tension of pure water.
    """

    def __init__(self, gases: Sequence[Substance]) -> None:
        self.mixture = gas_mixture(gases)
        self._co2 = next((i for i, gas in enumerate(gases) if gas.CAS == CARBON_DIOXIDE), None)
        self._is_vapour = np.array([not gas.is_light_gas for gas in gases])

    def on_water(
        self, constants: Sequence[Adsorption], T: Floats, P: Floats, ys: Floats, state: GasState, water: Floats
    ) -> Floats:
        slope, limit, density, compression = self._terms(constants, T, P, ys, state, water)
        return np.asarray(compression * P - gas_adsorption.lowering(slope, limit, density, T))

    def on_liquid(
        self,
        constants: Sequence[Adsorption],
        T: Floats,
        P: Floats,
        ys: Floats,
        state: GasState,
        water: Floats,
        liquid: OtherLiquid,
    ) -> Floats:
        """Each term lies between water's and that of an ionic liquid, by the liquid's likeness to water."""
        slope, limit, density, compression = self._terms(constants, T, P, ys, state, water)
        like = liquid.likeness_to_water
        slope = slope * (
            like + (1 - like) * liquid.slope_factor * liquid.tension / np.maximum(water, liquid.tension + TINY)
        )
        limit = like * limit + (1 - like) * gas_adsorption.limit_on_other_liquid(limit, liquid.tension, liquid.adhesion)
        return np.asarray(like * compression * P - gas_adsorption.lowering(slope, limit, density, T))

    def _terms(
        self, constants: Sequence[Adsorption], T: Floats, P: Floats, ys: Floats, state: GasState, water: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The mixture's H and D, the density that the interface feels, and the coefficient of the pressure."""
        slopes, energies, limits, densifications, compressions = np.array([one[:5] for one in constants]).T
        packing = state.packing
        if self._co2 is not None:
            fugacity = ys[:, self._co2] * P * np.exp(state.ln_phis[:, self._co2])
            packing = gas_adsorption.packing_at_interface(packing, fugacity, T)
        adsorbing = ys
        if self._is_vapour.any():  # A heavy vapour adsorbs by its fugacity, which a dense gas lowers many times.
            ln_relative = state.ln_phis - (ys * state.ln_phis).sum(axis=1, keepdims=True)
            adsorbing = ys * np.exp(self._is_vapour * np.minimum(ln_relative, 0.0))
        slope = (adsorbing * gas_adsorption.henry_slope(slopes, energies, T[:, None])).sum(axis=1)
        limit = gas_adsorption.limit_on_water(ys @ limits, ys @ densifications, packing, water)
        return slope, np.asarray(limit), state.density * packing / state.packing, ys @ compressions
