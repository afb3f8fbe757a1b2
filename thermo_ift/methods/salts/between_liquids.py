"""The corrections for salts between two liquids: they salt the organic liquid out, and add their own rise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Reason, refusal, source, warning
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.methods.interfacial.liquid_split import LiquidSplit
from thermo_ift.methods.names import SALTS
from thermo_ift.methods.salts.brine import Brine
from thermo_ift.methods.salts.solvents import ICE_POINT, SaltedPhases, Solvents
from thermo_ift.models import langmuir, salt_weights
from thermo_ift.numerics.arrays import TINY, Bools, Floats
from thermo_ift.numerics.constants import WATER_MASS, R
from thermo_ift.numerics.roots import Secant
from thermo_ift.pipeline.liquid_range import supercooled
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Calculation, Correction, Method
from thermo_ift.pipeline.states import NO_SOLUTES, Solutes, States
from thermo_ift.pipeline.system import InterfaceKind, System

_STRONGEST_ACID = 20.0  # mol/kg of H+. A stronger acid is refused.
_EXTRACTED_ACID = 0.5  # mol/kg. From here on, it matters that a wet organic liquid takes some of the acid ...
_WET = 0.01  # ... which it does with this mole fraction of water.
_HEAVIEST_GLYCOL = 200.0  # g/mol. This takes in tetraethylene glycol.
_ICE_ENTHALPY = 6008.0  # J/mol, of melting
_FREEZING_MARGIN = 0.9  # A brine counts as liquid with this share of the osmolality that it ideally needs.

# The iteration on the salts' chemical potential
_MOST_ITERATIONS = 40
_TOLERANCE = 1e-7
_NOT_CONVERGED = 1e-4  # A state that is left with a larger residual is refused.
_SLOPE_LIMITS = (-50.0, -1.0)
_SLOPE_REGULARISATION = 1e-12
_LARGEST_LN_DEPLETION = 5.0  # This bounds how far the brine's own solutes keep the ions out of it.
_FIRST_GUESS_OF_SOLUTE = 0.08  # Two liquids that mix may be parted by a salt, once the brine holds some of the other.

_EQUATIONS = source("Salts", "Wang & Anderko 2013, eqs 21, 22 and 24; not compared with measurements")
_EXTRACTS_ACID = "So polar a liquid extracts acid, which is left out: the value is a weak estimate."
_TOO_MUCH_ACID = f"Against a second liquid, an acid is covered up to {_STRONGEST_ACID:g} mol/kg of H+. Add water."
_STILL_ONE_LIQUID = "Nor do the salts part them, by a rough estimate."


@dataclass
class _SaltedLiquids(SaltedPhases):
    salt_free_sigma: Floats
    concentration: Floats  # the molalities in the brine, over those that were given


class SaltsBetweenLiquids(Correction[_SaltedLiquids]):
    """For a method that splits its feed. The split is solved again with the salts' effect on the liquid model."""

    name = SALTS

    @classmethod
    def applies(cls, system: System, method: type[Method[Any]], solutes: Solutes) -> bool:
        return bool(solutes) and system.interface is InterfaceKind.LIQUID_LIQUID and method.splits_feed

    def __init__(self, system: System, inner: Calculation[Any]) -> None:
        self._system = system
        self._inner = inner
        self._solvents = _aqueous_solvents(system)
        self._split = system.built(LiquidSplit)
        # A glycol dissolves the ions as water does. Salted out like an oil, it would form a false third liquid.
        self._is_glycol = np.array([one.is_polyol and one.MW < _HEAVIEST_GLYCOL for one in system.substances])

    def phases(self, states: States) -> _SaltedLiquids:
        """The salts' potential follows from the polar liquid, and that from the potential, so the two are iterated.

        The potential is ln(-ln a_water) of the ions. At the solution it equals that of the brine's molalities, plus
        the sum over the brine's components of each one's mole fraction times its exclusion of the ions.
        """
        T = states.T
        liquid = self._split.model.at(T, states.P)
        salt_free = states._replace(solutes=NO_SOLUTES)
        inner_states = salt_free._replace(P=None)
        inner = self._inner.phases(inner_states)
        salt_free_sigma = self._inner.tension(inner_states, inner).sigma

        potential = np.zeros_like(T)
        secant = Secant(_SLOPE_LIMITS, _SLOPE_REGULARISATION)
        gap_closes = np.full(len(T), states.zs is None)
        for iteration in range(_MOST_ITERATIONS):
            polar = self._polar_liquid(states, inner.xs)
            concentration = self._concentration(states, inner.xs)
            brine = self._brine(states, polar, concentration)
            ln_ions, exclusion = self._salting_of(brine)
            residual = ln_ions + np.minimum((exclusion * polar).sum(axis=1), _LARGEST_LN_DEPLETION) - potential
            if iteration and np.abs(residual).max() < _TOLERANCE:
                break
            potential = secant.next_estimate(potential, residual)
            inner_states = salt_free._replace(salting=Salted(liquid, np.exp(potential), exclusion))
            inner = self._inner.phases(inner_states)
            gap_closes |= _is_one_liquid(inner)

        # Where there is no such liquid, the gap closes before the brine has reached its molality.
        is_unsolved = np.abs(residual) > _NOT_CONVERGED
        notes = [
            *inner.notes,
            self._split.refusals.note(Reason.ONE_LIQUID, salt_free, is_unsolved & gap_closes),
            self._split.refusals.note(Reason.NOT_CONVERGED, salt_free, is_unsolved),
        ]
        notes = [note.followed_by(_STILL_ONE_LIQUID) if note.reason is Reason.ONE_LIQUID else note for note in notes]
        return _SaltedLiquids(inner.xs, notes, inner_states, inner, brine, polar, salt_free_sigma, concentration)

    def tension(self, states: States, phases: _SaltedLiquids) -> Outcome:
        outcome = phases.inner_tension(self._inner)
        self._solvents.add_error_of_salting_out(outcome, phases.salt_free_sigma)
        if states.solutes_are_per_feed and states.zs is not None:
            masses = self._solvents.masses
            in_brine = phases.concentration * (phases.solvent @ masses) / (states.zs @ masses)
            outcome.salt_shares = np.column_stack([in_brine, np.zeros_like(in_brine)])
        _add_rise_against_oils(self._system, outcome, phases, with_salting_out=False)
        return outcome

    def _polar_liquid(self, states: States, xs: Floats) -> Floats:
        """The brine's solvent. Where the feed has not split, the feed itself stands in for it."""
        unsplit = states.zs
        if unsplit is None:
            is_salted_out = self._solvents.salting_constants > 0
            unsplit = np.where(is_salted_out, _FIRST_GUESS_OF_SOLUTE, 1 - _FIRST_GUESS_OF_SOLUTE)
        return np.where(np.isfinite(xs[:, 0, :1]), xs[:, 0], unsplit)

    def _concentration(self, states: States, xs: Floats) -> Floats:
        """Salts that came as components all go into the polar liquid: the feed's solvent over that one's, by mass."""
        if not states.solutes_are_per_feed or states.zs is None:
            return np.ones_like(states.T)
        masses = self._solvents.masses
        tie_line = xs[:, 0] - xs[:, 1]
        polar_share = ((states.zs - xs[:, 1]) * tie_line).sum(axis=1) / (tie_line * tie_line).sum(axis=1)
        return np.where(polar_share > 0, states.zs @ masses / (polar_share * (xs[:, 0] @ masses) + TINY), 1.0)

    def _brine(self, states: States, polar: Floats, concentration: Floats) -> Brine:
        """An acid that will be refused anyway is held to a strength that the model can evaluate."""
        factor = np.minimum(concentration, 2 * _STRONGEST_ACID / (states.solutes.get("H+", 0.0) + TINY))
        solutes = {name: molality * factor for name, molality in states.solutes.items()}
        return self._solvents.brine(states.T, polar, solutes)

    def _salting_of(self, brine: Brine) -> tuple[Floats, Floats]:
        """The logarithm of -ln(a_water), and how strongly the ions keep away from each component; see `Salted`."""
        ions = WATER_MASS * brine.osmolality + TINY
        constants = self._solvents.salting_constants * ~self._is_glycol
        salting = salting_strength(brine.solutes)[:, None] * constants
        return np.log(ions), (constants > 0) + salting / ions[:, None]


class SaltsAgainstBlend(Correction[SaltedPhases]):
    """For a method that knows no solubilities. Its polar liquid is pure water, and the rise holds the salting out."""

    name = SALTS

    @classmethod
    def applies(cls, system: System, method: type[Method[Any]], solutes: Solutes) -> bool:
        return bool(solutes) and system.interface is InterfaceKind.LIQUID_LIQUID and not method.splits_feed

    def __init__(self, system: System, inner: Calculation[Any]) -> None:
        self._system = system
        self._inner = inner

    def phases(self, states: States) -> SaltedPhases:
        salt_free = states._replace(solutes=NO_SOLUTES)
        inner = self._inner.phases(salt_free)
        if states.solutes_are_per_feed:
            raise InputError("The rules for blends do not find how much water holds the salts. Give them as salts=.")
        solvents = _aqueous_solvents(self._system)
        water = np.tile(solvents.is_water.astype(float), (len(states.T), 1))
        brine = solvents.brine(states.T, water, states.solutes)
        return SaltedPhases(inner.xs, inner.notes, salt_free, inner, brine, water)

    def tension(self, states: States, phases: SaltedPhases) -> Outcome:
        outcome = phases.inner_tension(self._inner)
        _add_rise_against_oils(self._system, outcome, phases, with_salting_out=True)
        return outcome


def _aqueous_solvents(system: System) -> Solvents:
    solvents = system.built(Solvents)
    if system.water is None:
        raise MissingDataError("Between two liquids, salts are covered only if one is aqueous. Leave them out.")
    return solvents


def _is_one_liquid(phases: Phases) -> Bools:
    refused = np.zeros(len(phases.xs), bool)
    for note in phases.notes:
        if note.reason is Reason.ONE_LIQUID:
            refused |= note.where
    return refused


def _add_rise_against_oils(system: System, outcome: Outcome, phases: SaltedPhases, with_salting_out: bool) -> None:
    """Add the salts' terms between water and each other component, weighted by its part in the interface."""
    water = system.water
    assert water is not None
    solvents = system.built(Solvents)
    brine = phases.brine
    polar, other = np.nan_to_num(outcome.xs).swapaxes(0, 1)
    means = (polar + other) / 2
    rise = solvents.new_rise(brine)
    for i, oil in enumerate(system.substances):
        if i == water:
            continue
        if system.options.fade_salts_at_plait_point:
            weight = salt_weights.against_oil(polar[:, water], other[:, water], other[:, i])
        else:
            weight = langmuir.solvent_weight(means[:, water], means[:, i], alike=False)
        rise.add_against_oil(oil, weight, with_salting_out)

    outcome.add([_EQUATIONS])
    if "H+" in brine.solutes:
        has_much_acid = np.any([salt.molality > _EXTRACTED_ACID for salt in brine.salts if salt.is_acid], axis=0)
        outcome.add([warning(_EXTRACTS_ACID, has_much_acid & (other[:, water] > _WET))])
        # So strong an acid may be the cause of any other refusal, and so is named first.
        outcome.refuse_first(refusal(Reason.NO_DATA, _TOO_MUCH_ACID, brine.solutes["H+"] > _STRONGEST_ACID))
    solvents.add_rise(outcome, phases, rise, if_negative=Reason.NO_DATA if with_salting_out else Reason.NOT_CONVERGED)
    if (brine.T < ICE_POINT).any():
        outcome.withdraw(supercooled(system.substances[water]), _keeps_water_liquid(brine))


def _keeps_water_liquid(brine: Brine) -> Bools:
    """Whether the salts lower the freezing point to below the brine's temperature."""
    needed = _FREEZING_MARGIN * _ICE_ENTHALPY / R * (1 / brine.T - 1 / ICE_POINT)
    return WATER_MASS * brine.osmolality > needed
