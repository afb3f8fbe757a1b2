"""The correction for salts at a liquid's surface: they salt its solutes out, and add their own rise."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from thermo_ift._notes import Reason, source, warning
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.methods.names import SALTS
from thermo_ift.methods.salts.solvents import ICE_POINT, SaltedPhases, Solvents
from thermo_ift.models import langmuir
from thermo_ift.numerics.arrays import TINY, Floats, Value, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.pipeline.protocols import Calculation, Correction, Method, evaluate
from thermo_ift.pipeline.states import NO_SOLUTES, Detail, Solutes, States
from thermo_ift.pipeline.system import InterfaceKind, System

_STRONGEST_SALTING = 15.0  # mol/kg of NaCl. Salting out is taken to grow no further.
_STRONG_ACID = 0.15  # moles for each mole of solvent. So much acid is a solvent itself, and salts nothing out.
_ONE_ACID = 0.9  # An acid with a lower share of the solutes' charge has others beside it to react with.
_ORGANIC_SURFACE = 0.28  # The tension of a surface that an organic solute has covered, over water's.
_LARGEST_LN_ACTIVITY = 20.0  # These two bound exponents, far beyond any real brine's.
_LARGEST_LN_SALTING = 30.0
_MAY_REACT = "In so strong an acid, anything else may well react: the value is a weak estimate."


@dataclass
class _Solution(SaltedPhases):
    acid: Floats  # moles for each mole of solvent
    with_acid: Floats  # (S, N), the solvent's mole fractions with the acid counted as water


class SaltsAtSurface(Correction[_Solution]):
    name = SALTS

    @classmethod
    def applies(cls, system: System, method: type[Method[Any]], solutes: Solutes) -> bool:
        return bool(solutes) and system.interface is InterfaceKind.SURFACE

    def __init__(self, system: System, inner: Calculation[Any]) -> None:
        self._system = system
        self._inner = inner
        self._solvents = system.built(Solvents)
        self._salts_out = system.water is not None and len(system.substances) > 1

    def phases(self, states: States) -> _Solution:
        T = states.T
        solvents = self._solvents
        xs = np.ones((len(T), 1)) if states.zs is None else states.zs
        brine = solvents.brine(T, xs, states.solutes)
        # A strong acid is not a solute of its little water, but takes the water's place.
        acid = sum(salt.molality for salt in brine.salts if salt.is_acid) * (xs @ solvents.masses)
        with_acid = normalized(xs + solvents.is_water * acid[:, None])

        water_activity = np.ones_like(T)
        if states.P is not None or (T < ICE_POINT).any():  # Only boiling and freezing depend on it.
            water_activity = np.exp(-np.minimum(WATER_MASS * brine.osmolality, _LARGEST_LN_ACTIVITY))
        inner_states = states._replace(
            P=None if states.P is None else states.P / water_activity,
            zs=self._salted_out(with_acid, acid, states.solutes) if self._salts_out else with_acid,
            solutes=NO_SOLUTES,
            activity_factors=np.where(solvents.is_water, water_activity[:, None], 1.0),
        )
        inner = self._inner.phases(inner_states)
        phases = inner.xs.copy()
        phases[:, 0] = xs
        phases[acid > 0, 1] = np.nan  # The acid evaporates too.
        return _Solution(phases, inner.notes, inner_states, inner, brine, xs, acid, with_acid)

    def tension(self, states: States, phases: _Solution) -> Outcome:
        outcome = phases.inner_tension(self._inner)
        outcome.xs = phases.xs
        outcome.salt_shares = np.tile([1.0, 0.0], (len(states.T), 1))
        water_share: Value = 1.0
        if self._salts_out:
            water_share = self._water_share_of_surface(states.T, outcome.sigma)
            unsalted = phases.inner_states._replace(P=None, zs=phases.with_acid, detail=Detail.TENSION)
            self._solvents.add_error_of_salting_out(outcome, evaluate(self._inner, unsalted).sigma)

        rise = self._solvents.new_rise(phases.brine)
        substances = self._system.substances
        for i, j in combinations_with_replacement(range(len(substances)), 2):
            weight = langmuir.solvent_weight(phases.with_acid[:, i], phases.with_acid[:, j], alike=i == j)
            rise.add_against_air([substances[i]] if i == j else [substances[i], substances[j]], weight, water_share)
        outcome.add([source("Salts", "Wang, Anderko & Young 2011, eqs 16-19")])
        self._solvents.add_rise(outcome, phases, rise, if_negative=Reason.NOT_CONVERGED)

        self._withdraw_salt_free_values(outcome, phases.acid)
        if (phases.acid > _STRONG_ACID).any():
            main_weight = np.max([salt.weight for salt in phases.brine.salts], axis=0)
            has_company = (len(substances) > 1) | (main_weight < _ONE_ACID)
            outcome.add([warning(_MAY_REACT, has_company & (phases.acid > _STRONG_ACID))])
        return outcome

    def _salted_out(self, xs: Floats, acid: Floats, solutes: Solutes) -> Floats:
        """A solute that is salted out adsorbs as more of it would. That fades as water gives way."""
        strength = np.minimum(salting_strength(solutes), _STRONGEST_SALTING) / (1 + (acid / _STRONG_ACID) ** 2)
        in_water = np.minimum(strength[:, None] * self._solvents.salting_constants, _LARGEST_LN_SALTING)
        return normalized(xs * np.exp(in_water * xs[:, self._solvents.is_water] ** 2))

    def _water_share_of_surface(self, T: Floats, sigma: Floats) -> Floats:
        """How much of the surface an organic solute has left to water, judged by the tension."""
        assert self._system.water is not None
        water = pure_of(self._system.database, self._system.substances[self._system.water])
        relative = np.nan_to_num(sigma) / (pure_tensions([water], T)[:, 0] + TINY)
        return np.asarray(np.clip((relative - _ORGANIC_SURFACE) / (1 - _ORGANIC_SURFACE), 0.0, 1.0))

    @staticmethod
    def _withdraw_salt_free_values(outcome: Outcome, acid: Floats) -> None:
        """The adsorption and the deviation are those of the salt-free liquid, and an acid enters the surface itself."""
        for values in (outcome.adsorption, outcome.deviation):
            if values is not None:
                values.fill(np.nan)
        if outcome.surface is not None:
            outcome.surface[acid > 0] = np.nan
