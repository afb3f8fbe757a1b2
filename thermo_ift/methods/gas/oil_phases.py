"""An oil and the gas above it on a cubic, with any water or glycol left out: a cubic is not trusted for those."""

from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, warning
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import TwoPhases
from thermo_ift.methods.gradient.fluids import FluidSurfaceGradient
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.outcome import Phases
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System

_FULL_ERROR_FRACTION = 0.02  # The measured error applies from this mole fraction of gas on, and fades with it below.
_ERROR_OF_PURE_TENSION = 0.015  # relative; assumed
_ERROR_IF_WEAK = 0.15  # relative, and assumed. Without a kij, a heavy alkane under CO2 comes out this much too low.
_NOTICEABLE_SHARE = 0.2  # of a polar liquid
_UNMEASURED = "A gas against a polar liquid other than an alcohol was not compared with measurements."
_INORGANIC = (
    "A gas against an inorganic liquid was not compared with measurements, and its effect may be far too large."
)


class OilAndGas(NamedTuple):
    """The two phases of the dry components, the mole fractions (2, N) of all of them, and what there is to say."""

    fluids: TwoPhases
    xs: Floats
    notes: list[Note]
    is_weak: bool  # The cubic lacks a kij, or the liquid is of a kind that was not measured.


class OilPhases:
    """The phases of one system. Ask for them with `system.built(OilPhases)`."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.roles = system.built(Roles)
        self.is_dry = ~self.roles.is_host
        self.gradient = system.only(self.is_dry).built(FluidSurfaceGradient)
        self._is_gas = self.roles.is_gas[self.is_dry]
        self._liquid_range = LiquidRange(self.roles.substances(self.is_dry))
        is_alcohol = np.array([substance.is_alcohol_or_phenol for substance in system.substances])
        self._is_unmeasured = self.is_dry & ~(self.roles.is_gas | self.roles.is_hydrocarbon | is_alcohol)
        self._is_unmeasured &= [not substance.is_light_gas for substance in system.substances]
        self._is_inorganic = self._is_unmeasured & [substance.may_react for substance in system.substances]

    def of_state(self, state: States) -> OilAndGas:
        """Raise an error if there are none."""
        T = state.T.item()
        fluids = self._fluids(state)
        dry = normalized(fluids.rhos)
        of_model = list(self.gradient.eos.warnings(T, dry[0].tolist()))
        xs = widened(dry, self.is_dry)
        if xs[0] @ self._is_inorganic > _NOTICEABLE_SHARE:  # A liquid metal is affected although it dissolves no gas.
            of_model.append(warning(_INORGANIC))
        elif xs[0] @ self._is_unmeasured > _NOTICEABLE_SHARE and xs[0] @ self.roles.is_gas > _FULL_ERROR_FRACTION:
            of_model.append(warning(_UNMEASURED))
        notes = [*fluids.warnings, *of_model]
        if not self._system.is_flashed:
            notes += self._liquid_range.check_freezing(T, dry[0].tolist())
            Phases(dry[None], notes).raise_if_refused()

        if state.zs is not None:  # The hosts keep their ratio to the other liquids.
            feed = state.zs[0]
            is_solvent = self.is_dry & ~self.roles.is_gas if not self._is_gas.all() else self.is_dry
            xs[0] += feed * self.roles.is_host * (xs[0] @ is_solvent) / (feed @ is_solvent)
        if state.flash is not None and state.flash.gas is not None:
            xs[1] = np.take(state.flash.gas, self._system.places)
        return OilAndGas(fluids, normalized(xs), notes, is_weak=bool(of_model))

    def uncertainty(self, found: OilAndGas, sigma: float, constant: str) -> float:
        """The standard error in N/m. Its measured part goes as the square root of the tension, plus 1 mN/m."""
        liquid = found.xs[0]
        gas_fraction = liquid @ self.roles.is_gas
        scatter = self._system.database.constant(constant)
        measured = scatter * np.sqrt((sigma + MILLINEWTON) * MILLINEWTON * min(gas_fraction / _FULL_ERROR_FRACTION, 1))
        relative = _ERROR_IF_WEAK if found.is_weak else _ERROR_OF_PURE_TENSION
        return float(np.hypot(measured, relative * sigma))

    def _fluids(self, state: States) -> TwoPhases:
        finder = self.gradient.finder
        T = state.T.item()
        flash = state.flash
        P = None if state.P is None else state.P.item()
        liquid = None if state.zs is None else normalized(state.zs[0, self.is_dry])
        if state.gas is not None:
            assert P is not None
            amounts = state.gas[0, self.is_dry] + (~self._is_gas if liquid is None else liquid)
            return finder.under_gas(T, P, self._is_gas, amounts)
        if liquid is None and P is not None and len(self._is_gas) == 2:  # The lighter of a binary is its gas.
            is_lighter = np.arange(2) == np.argmin(self.gradient.eos.Tcs)
            return finder.under_gas(T, P, is_lighter, np.ones(2))
        if flash is None or flash.gas is None:
            return finder.of_feed(T, P if flash is None else flash.P, liquid)

        assert liquid is not None
        dry_gas = np.take(flash.gas, self._system.places)[self.is_dry]
        xs = np.array([liquid, normalized(dry_gas + TINY)])
        P = flash.P * dry_gas.sum()
        # Where all the components are gases, or none is, the lightest stands for the gas.
        is_gas = self._is_gas if self._is_gas.any() and not self._is_gas.all() else xs[1] > xs[0]
        if is_gas.all() or not is_gas.any():
            return finder.of_feed(T, None, liquid)
        return finder.under_gas(
            T, P, is_gas, np.where(is_gas, xs[1], xs[0]), xs if self._system.eos is not None else None
        )
