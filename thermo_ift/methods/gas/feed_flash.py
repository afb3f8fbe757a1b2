"""The gas, the oil and the polar liquid that a feed with a gas in it forms at T and P.

The gases and the oils are flashed on the cubic. Water and whatever mixes with it stay apart: they dissolve the gases
by Henry's law, and evaporate into the gas by Raoult's. How the liquids then divide between two layers is left to the
liquid-liquid method, with its own solubilities.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, ThreeLiquidsError
from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.gradient.eos import equation_of_state
from thermo_ift.methods.gas.dissolving import Dissolving, GasPhase, Solvent
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import DENSE_PACKING
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_MAX_ITERATIONS = 50
_DISSOLVED_TOLERANCE = 1e-7  # of each gas's amount in the feed
_PRESSURE_TOLERANCE = 1e-7  # relative
_LEAST_DRY_SHARE = 1e-6  # of the pressure
_SOME_LIQUID = 1e-9  # A polar liquid is left if at least this share of it has not evaporated.


class _Moles(NamedTuple):
    """Each component's amount in each phase, for a mole of feed."""

    gas: Floats
    oil: Floats
    polar: Floats


class FeedFlash:
    """The flash of one system. Ask for it with `system.built(FeedFlash)`."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._roles = roles = system.built(Roles)
        self._on_cubic = roles.is_gas | roles.is_oil
        places = system.only(self._on_cubic).places
        self._eos = equation_of_state("PR", system.whole.substances, places, system.database)
        self._liquid_range = LiquidRange(system.substances)

    @cached_property
    def _dissolving(self) -> Dissolving:
        return Dissolving(self._system.database, self._roles.substances(self._roles.is_gas))

    @np.errstate(all="ignore")
    def of_feed(self, T: float, P: float, zs: Floats) -> State:
        """The state, with the polar liquid before the oil. Any of the three phases may be missing."""
        polar = zs * ~self._on_cubic
        vapour_pressure = self._partial_pressures(T, P, polar, zs).sum()
        dry_P = max(P - vapour_pressure, _LEAST_DRY_SHARE * P)
        moles, implied_P = self._at_dry_pressure(T, P, dry_P, zs)
        if abs(implied_P - dry_P) > _PRESSURE_TOLERANCE * P:
            moles = self._at_consistent_pressure(T, P, zs)

        liquids = [liquid for liquid in (moles.polar, moles.oil) if liquid.any()]
        return State.of_phases(
            T,
            P,
            zs.tolist(),
            [normalized(liquid + TINY).tolist() for liquid in liquids],
            [float(liquid.sum()) for liquid in liquids],
            normalized(moles.gas + TINY).tolist() if moles.gas.any() else None,
        )

    def _at_consistent_pressure(self, T: float, P: float, zs: Floats) -> _Moles:
        """The polar liquid evaporates noticeably, which changes the pressure that is left to the other components."""
        from scipy.optimize import brentq  # slow to import

        def mismatch(dry_P: float) -> float:
            return self._at_dry_pressure(T, P, dry_P, zs)[1] - dry_P

        dry_P = _LEAST_DRY_SHARE * P
        if mismatch(dry_P) > 0:
            dry_P = brentq(mismatch, dry_P, P, rtol=_PRESSURE_TOLERANCE)
        return self._at_dry_pressure(T, P, dry_P, zs)[0]

    def _at_dry_pressure(self, T: float, P: float, dry_P: float, zs: Floats) -> tuple[_Moles, float]:
        """The phases if the gases and oils have this share of the pressure, and the share that follows from them."""
        polar = zs * ~self._on_cubic
        if self._roles.is_oil.any() or not polar.any():
            gas, oil = self._gas_and_oil(T, dry_P, zs, polar)
        else:
            gas, oil = self._gas_alone(T, dry_P, zs, polar), np.zeros_like(zs)
            if np.count_nonzero(gas) > 1:  # Part of it may be liquefied.
                gas, oil = self._gas_and_oil(T, dry_P, gas, np.zeros_like(zs))
        steam = self._evaporated(T, P, polar, gas)
        left = polar - steam
        dissolved = np.maximum(zs * self._on_cubic - gas - oil, 0.0) * self._roles.is_gas
        if left.sum() > _SOME_LIQUID * polar.sum():
            implied_P = P - self._partial_pressures(T, P, left, zs).sum()
            return _Moles(gas + steam, oil, left + dissolved), float(implied_P)
        gas = gas + dissolved if gas.any() or polar.any() else gas
        implied_P = P * gas.sum() / (gas.sum() + polar.sum()) if polar.any() else P
        return _Moles(gas + polar, oil, np.zeros_like(zs)), float(implied_P)

    def _solvent(self, T: float, polar: Floats) -> Solvent:
        return Solvent(np.array([T]), np.array([polar @ self._roles.is_water / (polar.sum() + TINY)]), 0.0)

    def _gas_alone(self, T: float, P: float, zs: Floats, polar: Floats) -> Floats:
        is_gas = self._roles.is_gas
        found: GasPhase = self._dissolving.of_feed(
            self._solvent(T, polar), np.array([P]), zs[None, is_gas] / polar.sum()
        )
        return widened(found.ys[0] * found.amount * polar.sum(), is_gas)

    def _gas_and_oil(self, T: float, P: float, zs: Floats, polar: Floats) -> tuple[Floats, Floats]:
        """What the polar liquid dissolves is taken out of the feed before the flash, and so the two are iterated."""
        isobar = Isobar(self._eos.at(T), P / (R * T))
        is_gas = self._roles.is_gas[self._on_cubic]
        fed = zs[self._on_cubic]
        remaining = fed.copy()
        for _ in range(_MAX_ITERATIONS):
            xs, amounts = self._on_isobar(isobar, T, P, remaining)
            if not (is_gas.any() and polar.any()):
                break
            henry = self._dissolving.henry(self._solvent(T, polar), np.array([P]))[0]
            fugacities = P * xs[0] * np.exp(isobar.ln_gammas(xs[None, :1])[0, 0])
            dissolved_ratio = polar.sum() * fugacities[is_gas] / (henry * remaining[is_gas])
            updated = fed[is_gas] / (1 + dissolved_ratio)
            if np.abs(updated / remaining[is_gas] - 1).max() < _DISSOLVED_TOLERANCE:
                break
            remaining[is_gas] = updated

        phases = widened(xs, self._on_cubic)
        moles = phases * amounts[:, None]
        lightest = int(np.argmin([self._roles.critical_temperature(phase) for phase in phases]))
        is_thin = isobar.fluid.packing(isobar.densities(xs))[lightest] < DENSE_PACKING
        if is_thin or self._roles.is_gas_like(T, phases[lightest], beside_oil=len(phases) > 1):
            return moles[lightest], np.delete(moles, lightest, axis=0).sum(axis=0)
        return np.zeros_like(zs), moles.sum(axis=0)

    def _on_isobar(self, isobar: Isobar, T: float, P: float, moles: Floats) -> tuple[Floats, Floats]:
        """The mole fractions of the one or two phases on the cubic, and their amounts."""
        feed = normalized(moles[None])
        counts, xs, fractions = split(isobar, feed)
        at = f"at {T:g} K and {P:g} Pa"
        if counts[0] == Liquids.THREE:
            raise ThreeLiquidsError(f"The gas and the oil alone form three phases {at}. Flash the feed with thermo.")
        if counts[0] == Liquids.UNSOLVED:
            raise ConvergenceError(f"The flash of {self._system.name} did not converge {at}. Move the state slightly.")
        if counts[0] == Liquids.ONE:
            return feed, np.array([moles.sum()])
        return xs[0], fractions[0] * moles.sum()

    def _partial_pressures(self, T: float, P: float, polar: Floats, zs: Floats) -> Floats:
        """Over a polar liquid of these amounts. A dense gas holds more water than an ideal one."""
        if not polar.any():
            return polar
        pressures = self._liquid_range.partial_pressures(np.array([T]), normalized(polar[None]))[0]
        if not self._roles.is_gas.any():
            return np.asarray(pressures)
        gas = normalized(zs[None, self._roles.is_gas])
        dry_P = np.array([max(P - pressures.sum(), 0.0)])
        pressures[self._roles.is_water] *= self._dissolving.water_enhancement(np.array([T]), dry_P, gas).item()
        return np.asarray(pressures)

    def _evaporated(self, T: float, P: float, polar: Floats, gas: Floats) -> Floats:
        """What the polar liquid gives up to this dry gas, by Rachford and Rice's equation with the gas as an inert."""
        total = polar.sum()
        if not total:
            return polar
        Ks = self._partial_pressures(T, P, polar, gas + TINY * self._roles.is_gas) / (P * polar / total + TINY)

        def steam_of(amount: float) -> Floats:
            in_gas = Ks * (gas.sum() + amount)
            return np.asarray(polar * in_gas / (total - amount + in_gas + TINY))

        # The balance has a trivial root where all has evaporated, and so the search stops just short of that.
        low, high = _SOME_LIQUID * total * (not gas.any()), total * (1 - _SOME_LIQUID)
        if steam_of(high).sum() >= high:
            return polar
        if steam_of(low).sum() <= low:
            return np.zeros_like(polar)
        from scipy.optimize import brentq  # slow to import

        return steam_of(brentq(lambda amount: steam_of(amount).sum() - amount, low, high, xtol=_SOME_LIQUID * total))
