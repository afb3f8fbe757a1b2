"""How a gas divides between its own phase and a liquid such as water, by Henry's law."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, source
from thermo_ift.estimates.gas.kij import gas_mixture
from thermo_ift.estimates.gas.solubility import solubility_in_water
from thermo_ift.models.pressure import gas_solubility
from thermo_ift.numerics.arrays import TINY, Bools, Floats, Value, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

HIGHEST_BUBBLE_PRESSURE = 2e8  # Pa. A liquid that would need more holds more gas than dissolves.
_MAX_ITERATIONS = 60
_TOLERANCE = 1e-10
_AMOUNT_ITERATIONS = 30
_LEAST_SLOPE = 0.03  # of ln(fugacity / H) with ln P. It keeps a step finite where the solubility levels off.
_MAX_LN_STEP = 1.0


class Solvent(NamedTuple):
    """What a gas's solubility depends on, at S states."""

    T: Floats
    water: Floats  # its mole fraction in the gas-free liquid
    salinity: Value  # the molality of NaCl that would salt out as much
    ionic: Value = 0.0  # the mole fraction of ionic liquids

    def take(self, rows: Bools) -> "Solvent":
        return Solvent(*(np.broadcast_to(values, len(self.T))[rows] for values in self))


class GasPhase(NamedTuple):
    """The dry gas in equilibrium with a liquid."""

    P: Floats  # its own pressure, without the liquid's vapour; NaN if there is none at which so much dissolves
    ys: Floats
    amount: Floats  # for each mole of liquid. It is zero if the liquid is only at its bubble point.


class Dissolving:
    """The solubility of some gases. Amounts of gas are for each mole of gas-free liquid."""

    def __init__(self, database: Database, gases: Sequence[Substance]) -> None:
        self._gases = gases
        self.mixture = gas_mixture(gases)
        self._solubilities = [solubility_in_water(database, gas) for gas in gases]
        self._a, self._b, self._c, self._volumes, self._salting, self._attractions = np.array(
            [one[:6] for one in self._solubilities]
        ).T
        self._bonds = np.array([not gas.is_nonpolar for gas in gases])
        self._critical_constants = np.array([(gas.Tc, gas.Pc, gas.omega) for gas in gases]).T

    def sources(self, is_aqueous: bool) -> list[Note]:
        """They do not count towards the tier, since a tension under a gas in excess needs no solubility."""
        notes = [
            source(f"Solubility of {gas.name} in water", one.source, one.tier)
            for gas, one in zip(self._gases, self._solubilities, strict=True)
            if gas.is_light_gas
        ]
        if not is_aqueous:
            notes.append(source("Solubility in the other liquids", "a rough rule, to a factor of three", "estimated"))
        return notes

    def henry(self, solvent: Solvent, P: Floats) -> Floats:
        """Each gas's fugacity over its amount in the liquid, of shape (S, N), [Pa]."""
        T = solvent.T[:, None]
        water = solvent.water[:, None]
        in_water = gas_solubility.ln_henry(self._a, self._b, self._c, T)
        in_water = in_water + self._salting * np.reshape(solvent.salinity, (-1, 1))
        Tcs, Pcs, omegas = self._critical_constants
        ionic = np.reshape(solvent.ionic, (-1, 1)) * self._bonds
        gammas = gas_solubility.IN_ORGANIC ** (1 - ionic) * gas_solubility.BONDING_IN_IONIC_LIQUID**ionic
        in_organic = gas_solubility.ln_henry_in_organic(gammas, Tcs, Pcs, omegas, T)
        ln_henry = (
            water * in_water + (1 - water) * in_organic + gas_solubility.ln_poynting(self._volumes, P[:, None], T)
        )
        return np.asarray(np.exp(ln_henry))

    def dissolved(self, solvent: Solvent, gas: GasPhase) -> Floats:
        """The amounts that a liquid holds beside this gas."""
        fugacities = gas.ys * gas.P[:, None] * np.exp(self.mixture.at(solvent.T, gas.P, gas.ys).ln_phis)
        return fugacities / self.henry(solvent, gas.P)

    def water_enhancement(self, T: Floats, P: Floats, ys: Floats) -> Floats:
        """Water's partial pressure in this gas, over its vapour pressure."""
        density = self.mixture.at(T, P, ys).density
        return np.asarray(np.exp(gas_solubility.ln_enhancement(ys @ self._attractions, density, P, T)))

    def of_feed(self, solvent: Solvent, P: Floats | None, amounts: Floats) -> GasPhase:
        """The gas that a feed gives off at the dry pressure P, or else the first bubble at a lower one."""
        if P is None:
            return self._at_bubble_point(solvent, amounts)
        gas = self._flashed(solvent, P, amounts)
        if (is_dissolved := gas.amount == 0).any():
            bubble = self._at_bubble_point(solvent.take(is_dissolved), amounts[is_dissolved])
            gas.P[is_dissolved] = np.fmin(bubble.P, P[is_dissolved])
            gas.ys[is_dissolved] = bubble.ys
        return gas

    def _flashed(self, solvent: Solvent, P: Floats, amounts: Floats) -> GasPhase:
        henry = self.henry(solvent, P)
        ys = normalized(amounts)
        for _ in range(_MAX_ITERATIONS):
            capacities = P[:, None] * np.exp(self.mixture.at(solvent.T, P, ys).ln_phis) / henry + TINY
            amount = _amount_of_gas(amounts, capacities)
            previous = ys
            ys = normalized(amounts / (amount[:, None] + capacities))
            if np.abs(ys - previous).max() < _TOLERANCE:
                break
        return GasPhase(P.copy(), ys, amount)

    def _at_bubble_point(self, solvent: Solvent, amounts: Floats) -> GasPhase:
        """Newton's method in ln P, from below. The slope of ln f with ln P is Z, less the Poynting term."""
        partial_pressures = amounts * self.henry(solvent, np.zeros_like(solvent.T))
        ys = normalized(partial_pressures)
        P = np.minimum(partial_pressures.sum(axis=1), HIGHEST_BUBBLE_PRESSURE) / 2
        for _ in range(_MAX_ITERATIONS):
            state = self.mixture.at(solvent.T, P, ys)
            partial_pressures = amounts * self.henry(solvent, P) / np.exp(state.ln_phis)
            ys = normalized(partial_pressures)
            shortfall = np.log(partial_pressures.sum(axis=1) / P)
            is_converged = np.abs(shortfall) < _TOLERANCE
            if (is_converged | ((P == HIGHEST_BUBBLE_PRESSURE) & (shortfall > 0))).all():
                break
            slope = np.maximum(state.Z - gas_solubility.ln_poynting(ys @ self._volumes, P, solvent.T), _LEAST_SLOPE)
            P = np.minimum(P * np.exp(np.clip(shortfall / slope, -_MAX_LN_STEP, _MAX_LN_STEP)), HIGHEST_BUBBLE_PRESSURE)
        return GasPhase(np.where(np.abs(shortfall) < _TOLERANCE**0.5, P, np.nan), ys, np.zeros_like(P))


def _amount_of_gas(amounts: Floats, capacities: Floats) -> Floats:
    """The V at which the fractions y = n / (V + capacity) sum to one, or zero if they fall short of it even then.

    Newton's method on the reciprocal of the sum, which is concave, approaches it from below.
    """
    amount = np.maximum((amounts - capacities).max(axis=1), 0.0)
    for _ in range(_AMOUNT_ITERATIONS):
        totals = amount[:, None] + capacities
        ys = amounts / totals
        excess = ys.sum(axis=1) - 1
        if excess.max() < _TOLERANCE:
            break
        amount = amount + np.maximum(excess, 0.0) * (1 + excess) / ((ys / totals).sum(axis=1) + TINY)
    return np.asarray(amount)
