"""The part that each component plays in a stream under pressure: gas, host of an adsorbed gas, or oil."""

from functools import cached_property
from itertools import compress

import numpy as np

from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.numerics.arrays import Bools, Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters.identifiers import WATER
from thermo_ift_adapters.states import State

_MOSTLY = 0.5  # mole fraction
_LIQUEFIED_GAS = 0.9  # Beside water alone, a liquid with more gas than this is a liquefied gas, and not a live oil.


class Roles:
    """Masks over a system's components. Ask for them with `system.built(Roles)`.

    The gases are those of `gas=`, or else the light ones among the components. A host is a liquid that a cubic cannot
    describe, and that dissolves little gas: water, a glycol, an ionic liquid.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        substances = system.substances
        if system.has_excess_gas:
            self.is_gas = np.array([substance in system.excess_gas for substance in substances])
        else:
            self.is_gas = np.array([substance.is_light_gas for substance in substances])
        self.is_host = np.array([_is_host(substance) for substance in substances]) & ~self.is_gas
        self.is_water = np.array([substance.is_water for substance in substances])
        self.is_hydrocarbon = np.array([substance.is_hydrocarbon for substance in substances]) & ~self.is_gas
        self._MWs = np.array([substance.MW or 0.0 for substance in substances])

    def substances(self, mask: Bools) -> list[Substance]:
        return list(compress(self._system.substances, mask))

    @cached_property
    def is_oil(self) -> Bools:
        """The liquids that do not mix with water."""
        roles = zip(self._system.substances, self.is_gas, strict=True)
        return np.array([not is_gas and self._splits_from_water(substance) for substance, is_gas in roles])

    @cached_property
    def has_given_pair(self) -> bool:
        """Whether the user described a gas as a liquid: by its tension against another, or by a pair's parameters."""
        database = self._system.database
        for gas in self.substances(self.is_gas):
            for other in self._system.substances:
                given = [database.given_pair(kind, gas, other) for kind in ("nrtl", "interaction", "surface_pair")]
                if other is not gas and (any(given) or database.given_tensions(gas, other)):
                    return True
        return False

    def gas_free(self, zs: Floats | None, count: int) -> Floats:
        """The mole fractions (S, N) without the gases. With no feed, the liquids are in equal amounts."""
        return normalized(np.tile(1.0 - self.is_gas, (count, 1)) if zs is None else zs * ~self.is_gas)

    def is_oil_of_cubic(self, zs: Floats) -> Bools:
        """Whether each liquid is an oil from a cubic's flash. Hot, and with no kij, that may hold much water."""
        if self._system.eos is None or not self._system.is_flashed:
            return np.zeros(len(zs), bool)
        is_polar_solvent = ~(self.is_gas | self.is_hydrocarbon | self.is_host)
        is_nonpolar = zs @ (self.is_hydrocarbon | self.is_gas) > zs @ is_polar_solvent
        return np.asarray(is_nonpolar & ~self._is_mostly(self.is_host, zs))

    def is_aqueous(self, xs: list[float]) -> bool:
        return bool(self._is_mostly(self.is_water, np.array(xs)))

    def _is_mostly(self, mask: Bools, zs: Floats) -> Bools:
        """Over half of a hot oil's moles may be water, and so these components must also outweigh the hydrocarbons."""
        masses = zs * self._MWs
        return np.asarray((zs @ mask > _MOSTLY) & (masses @ mask >= masses @ self.is_hydrocarbon))

    def critical_temperature(self, xs: Floats) -> float:
        """A phase's critical temperature by Li's rule, which weights each component's by its volume, [K]."""
        volumes = xs * self._volumes_and_Tcs[0]
        return float(volumes @ self._volumes_and_Tcs[1] / volumes.sum())

    def is_gas_like(self, T: float, xs: Floats, beside_oil: bool) -> bool:
        """Whether a phase that is as dense as a liquid is nevertheless the gas of its stream."""
        if beside_oil:
            return bool(xs @ self.is_gas > _MOSTLY)
        return bool(xs @ self.is_gas > _LIQUEFIED_GAS) or self.critical_temperature(xs) < T

    def regrouped(self, state: State) -> State:
        """A flash on a cubic with its gas known as the gas, although thermo may have called that a liquid."""
        if not self.is_gas.any():
            return state
        phases = [*state.liquids, *([state.gas] if state.gas else [])]
        others = [xs for xs in phases if xs is state.gas or not self._is_mostly(self.is_host, np.array(xs))]
        if len(phases) < 2 or not others or (state.gas and len(others) == 1):
            return state
        lightest = min(others, key=lambda xs: self.critical_temperature(np.array(xs)))
        if lightest is state.gas or not self.is_gas_like(state.T, np.array(lightest), beside_oil=len(others) > 1):
            return state
        amounts = [*state.amounts, max(1 - sum(state.amounts), 0.0)]
        liquids = [i for i, xs in enumerate(phases) if xs is not lightest]
        return state.with_phases([phases[i] for i in liquids], [amounts[i] for i in liquids], lightest)

    @cached_property
    def _volumes_and_Tcs(self) -> Floats:
        """Numbers that go as the critical volumes, and the critical temperatures. Where unknown, they are zero."""
        known = [(one.Tc / one.Pc, one.Tc) if one.Tc and one.Pc else (0.0, 0.0) for one in self._system.substances]
        return np.array(known).T

    def _splits_from_water(self, substance: Substance) -> bool:
        if substance.is_hydrocarbon:
            return True
        if substance.is_water or substance.is_polymer or substance.dissolves_as_gas:
            return False
        pair = pair_in(self._system.database, substance, load_substance(WATER))
        return pair.solubility is None or bool(pair.tension(T_ROOM) > 0)


def _is_host(substance: Substance) -> bool:
    return substance.is_water or substance.is_polyol or not substance.has_critical_constants
