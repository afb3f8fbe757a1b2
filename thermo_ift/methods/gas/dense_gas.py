"""A liquid against a dense or liquefied gas, asked for as two liquids. That interface is the liquid's surface."""

from dataclasses import replace

import numpy as np

from thermo_ift._errors import SinglePhaseError
from thermo_ift._notes import Reason, refusal
from thermo_ift.bulk.eos.gas_mixture import GasMixture
from thermo_ift.estimates.gas.kij import gas_mixture
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import DENSE_PACKING
from thermo_ift.numerics.arrays import TINY, normalized
from thermo_ift.pipeline.composite import HandOn
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import liquid_pressure

_ANY_PRESSURE = 1e5  # Pa, for the states that are refused in any case
_MOSTLY_GAS = 0.5  # A cubic's second liquid with less gas than this is no liquefied gas, but a false split.
_ROUNDING = 1e-6  # relative. A liquid that holds this little less gas than its feed has dissolved it all.


def against_dense_gas(system: System, states: States, hand_on: HandOn) -> Outcome:
    """The outcome of a system whose components besides the gas are one liquid."""
    roles = system.built(Roles)
    T = states.T
    name = " + ".join(gas.name for gas in roles.substances(roles.is_gas))
    refusals = []
    P = states.P
    if P is None:
        is_supercritical = np.any([(gas.Tc or 0.0) <= T for gas in roles.substances(roles.is_gas)], axis=0)
        why = f"At this temperature {name} is a gas, and no pressure makes it a liquid. Pass P."
        refusals.append(refusal(Reason.DENSE_GAS, why, is_supercritical))
        P = np.where(is_supercritical, _ANY_PRESSURE, liquid_pressure(system.substances, T))

    states = _with_second_liquid_as_gas(system, states._replace(P=P, detail=Detail.RESULT))
    outcome = hand_on(system.whole.built(_as_surface).subset(system.places), states)
    liquid, gas = outcome.xs.swapaxes(0, 1)
    if states.zs is not None and states.gas is None and (states.flash is None or states.flash.gas is None):
        is_dissolved = liquid @ roles.is_gas > (1 - _ROUNDING) * (states.zs @ roles.is_gas)
        refusals.append(refusal(Reason.ONE_LIQUID, f"All the {name} dissolves: this is one liquid.", is_dissolved))
    dry_gas = normalized(np.nan_to_num(gas[:, ~roles.is_host]) + TINY)
    packing = system.built(_dry_mixture).at(T, P, dry_gas).packing
    thin = f"{name} is a gas at this state, and there is only one liquid. Ask for surface_tension(), or raise P."
    refusals.append(refusal(Reason.BOILING, thin, outcome.found & (packing < DENSE_PACKING)))

    for note in reversed(refusals):
        outcome.refuse_first(note)
    outcome.surface = outcome.adsorption = outcome.deviation = None
    return outcome


def _with_second_liquid_as_gas(system: System, states: States) -> States:
    """A flash may hold a liquefied gas beside the water, and a vapour as well."""
    flash = states.flash
    if flash is None or len(flash.liquids) != 2:
        return states
    is_gas = system.whole.built(Roles).is_gas
    liquid, liquefied = sorted(flash.liquids, key=lambda xs: float(is_gas @ xs))
    roles = system.built(Roles)
    if is_gas @ liquefied < _MOSTLY_GAS and np.count_nonzero(~roles.is_gas) > 1 and not roles.is_oil.any():
        names = " + ".join(one.name for one in roles.substances(~roles.is_gas))
        raise SinglePhaseError(f"{names} is one liquid, although thermo's flash splits it. Ask for interfaces(state).")
    zs = np.tile(np.take(liquid, system.places) + TINY, (len(states.T), 1))
    return states._replace(zs=zs, flash=flash.with_phases([liquid], [1.0], liquefied))


def _as_surface(whole: System) -> System:
    return replace(whole, interface=InterfaceKind.SURFACE, model=None)


def _dry_mixture(system: System) -> GasMixture:
    roles = system.built(Roles)
    return gas_mixture(roles.substances(~roles.is_host))
