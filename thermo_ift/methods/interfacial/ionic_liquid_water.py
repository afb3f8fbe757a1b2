"""``WANG_ANDERKO`` for an ionic liquid against water: eqs 4-6 on water and ion pairs, and eq 22 on the free ions."""

from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np

from thermo_ift._errors import MissingDataError, SinglePhaseError
from thermo_ift._notes import Note, Reason, Where, brief, equations, refusal, source, warning
from thermo_ift.bulk.equilibrium.ionic_gap import ionic_gap
from thermo_ift.estimates.electrolytes.ionic_solubility import nrtl_of, totals_of, with_water
from thermo_ift.methods.common_notes import ON_OUR_ACTIVITIES
from thermo_ift.methods.interfacial.unsplittable import electrolytic_components
from thermo_ift.methods.names import SALTS, WANG_ANDERKO
from thermo_ift.models import langmuir
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Floats, Value, normalized
from thermo_ift.parameters.tabulated_liquids import solubility_row
from thermo_ift.pipeline.liquid_range import LiquidRange, pressure_left_out
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import molar_volumes
from thermo_ift_adapters.identifiers import WATER

# Relative standard errors. All are assumed, since no measured tensions have been compared.
MEASURED_ERROR = 0.02  # of a tension that is scaled to the user's own
_PUBLISHED_ERROR = 0.15  # of the paper's k, on another speciation than the paper's
_BORROWED_ERROR = 0.3  # of the k of another ionic liquid
_ERROR_PER_KELVIN = 0.01  # outside the range of the data

_REFERENCE_LIQUID = "[C4mim][NTf2]"  # It lends its k to the liquids that have none.
_REACH = 15.0  # K beyond the data, before that is worth a warning
_HOTTEST = 0.7  # of water's critical temperature. Nothing is known of these liquids above it.
_WIDEST_GAP_IF_MISCIBLE = 0.3  # A surface tension measured but for less than this span of x is that of one liquid.


def refuse_salts(states: States) -> None:
    """Raise if an ionic liquid is given together with salts."""
    if states.solutes:
        raise MissingDataError("Salts or acids beside an ionic liquid exchange ions with it, which is not covered.")


@dataclass
class _Speciated(Phases):
    amounts: Floats  # (S, 2, 4), of water, the ion pairs, the cations and the anions in each liquid


class IonicLiquidWater(Method[_Speciated]):
    """It works with water first and the ionic liquid second, whatever their order in the system."""

    name = WANG_ANDERKO
    interface = InterfaceKind.LIQUID_LIQUID
    own_corrections = frozenset([SALTS])

    @classmethod
    def applies(cls, system: System) -> bool:
        """It takes every system with an ionic liquid that reaches it, so as to say which of them are covered."""
        return bool(electrolytic_components(system))

    def __init__(self, system: System) -> None:
        if len(system.substances) != 2 or system.water is None:
            raise MissingDataError(
                f"{system.name} is not covered. An ionic liquid is covered against water, against one alkane, or, if "
                "it mixes with water, in water against one alkane. Pass an activity_model for any other mixture."
            )
        self._database = system.database
        self._order = [system.water, 1 - system.water]
        self._water, self._ionic = (system.substances[i] for i in self._order)
        self._solubility = solubility_row(self._database, self._ionic.name) or self._refuse_unknown(system)
        self._volume = float(self._solubility["volume"])  # cm^3/mol
        self._electrolyte = with_water(self._volume * 1e-6, nrtl_of(self._solubility))
        self._liquid_range = LiquidRange([self._water, self._ionic])

        calibrate = system.options.calibrate_interactions
        printed = {row["name"]: row for row in self._database.rows("ionic_interfacial")}
        self._own_row = printed.get(self._ionic.name)
        self._k_row = printed[_REFERENCE_LIQUID]
        if self._own_row and not (calibrate and self._own_row["note"]):  # A note marks a doubtful row.
            self._k_row = self._own_row
        self._given = self._database.given_tensions(*system.substances) if calibrate else ()

    def _refuse_unknown(self, system: System) -> NoReturn:
        for row in self._database.of_pair("surface_fitted", self._ionic.CAS, WATER)[:1]:
            if float(row["unmeasured_to"]) - float(row["unmeasured_from"]) < _WIDEST_GAP_IF_MISCIBLE:
                raise SinglePhaseError(
                    f"{system.name} are miscible near room temperature: they form one liquid, with no interface."
                )
        raise MissingDataError(
            f"The mutual solubility of {system.name} is not known. Pass an activity_model if you have one."
        )

    @np.errstate(invalid="ignore")
    def phases(self, states: States) -> _Speciated:
        refuse_salts(states)
        T = states.T
        amounts = ionic_gap(self._electrolyte.at(T))
        xs = totals_of(amounts)
        too_hot = _HOTTEST * (self._water.Tc or np.inf) < T
        notes = [self._gap_unknown(T, np.isnan(amounts).any(axis=(1, 2)) | too_hot)]
        if states.zs is not None:
            notes.append(self._outside_gap(T, states.zs[:, self._order[0]], xs[:, 0, 0], xs[:, 1, 0]))
        notes += self._liquid_range.check_freezing(T, list(xs[:, 0].T), list(xs[:, 1].T))
        if states.P is not None:

            def why(state: int) -> str:
                return f"The water boils at {T[state]:g} K. Raise P, which is in pascal, or leave it out."

            notes.append(refusal(Reason.BOILING, why, self._liquid_range.boils(T, states.P, xs[:, 0])))
            notes.append(pressure_left_out(states.P))
        return _Speciated(xs[..., self._order], notes, amounts)

    @np.errstate(invalid="ignore")
    def tension(self, states: States, phases: _Speciated) -> Outcome:
        T = states.T
        sigma = self._by_equations(T, phases.amounts)
        if self._given:
            Ts = np.array([given.T for given in self._given])
            measured = np.array([given.sigma for given in self._given])
            sigma = sigma * np.interp(T, Ts, measured / self._by_equations(Ts, ionic_gap(self._electrolyte.at(Ts))))
        low, high = self._known_range
        beyond = np.maximum(np.maximum(low - T, T - high), 0.0)
        uncertainty = sigma * np.hypot(self._relative_error(phases), _ERROR_PER_KELVIN * beyond)
        known = f"from {low:.0f} to {high:.0f} K" if low <= high else f"near {low:.0f} K, where it may be solid"
        text = f"The tension of {self._ionic.name} against water is extrapolated: it is known {known}."
        notes = [self._gap_unknown(T, np.isnan(sigma)), warning(text, beyond > _REACH), *self._notes]
        return Outcome(phases, sigma, uncertainty, notes)

    def _by_equations(self, T: Floats, amounts: Floats) -> Floats:
        row = self._k_row
        T_range = float(row["Tmin"]), float(row["Tmax"])
        solvents = np.nan_to_num(normalized(amounts[..., :2]), nan=0.5)
        # A borrowed k is scaled so that it enlarges water's volume by as much as in the paper's liquid.
        papers_volume = float((solubility_row(self._database, row["name"]) or self._solubility)["volume"])
        k = wang.interaction(float(row["k0"]), float(row["k_slope"]), np.clip(T, *T_range))
        k = k * (papers_volume / self._volume)
        volumes = [molar_volumes([self._water], T)[:, 0], self._volume * 1e-6]
        of_solvents = wang.tension(T, list(solvents[:, 0].T), list(solvents[:, 1].T), volumes, [(0, 1, k), (1, 0, k)])

        mean_activity = np.exp(self._electrolyte.at(T).potentials(amounts[:, :1])[:, 0, 2:].mean(axis=1))
        Gamma = [float(row["Gamma1"]) * 1e-3, float(row["Gamma2"]) * 1e-3]
        of_ions = langmuir.rise(T, Gamma, [float(row["K1"])], mean_activity, T_range)
        water, pairs = solvents.mean(axis=1).T
        return np.asarray(of_solvents + langmuir.solvent_weight(water, pairs, alike=False) * of_ions)

    @cached_property
    def _known_range(self) -> tuple[float, float]:
        """The temperatures of the user's tensions, or else those at which both the solubility and k are known."""
        if self._given:
            return self._given[0].T, self._given[-1].T
        rows = self._solubility, self._k_row
        return max(float(row["Tmin"]) for row in rows), min(float(row["Tmax"]) for row in rows)

    def _relative_error(self, phases: Phases) -> Value:
        if self._given:
            return MEASURED_ERROR
        error = _PUBLISHED_ERROR if self._k_row is self._own_row and not self._k_row["note"] else _BORROWED_ERROR
        if self._solubility["basis2"] != "estimated":
            return error
        # The tension goes with the logarithm of the water that the ionic liquid takes up.
        water_taken_up = phases.xs[:, 1, self._order[0]]
        return np.hypot(error, self._database.constant("ionic_water_error") / np.log(water_taken_up))

    def _gap_unknown(self, T: Floats, where: Where) -> Note:
        def why(state: int) -> str:
            return (
                f"It is not known whether {self._ionic.name} + water split at {T[state]:g} K: they were measured from "
                f"{float(self._solubility['Tmin']):.0f} to {float(self._solubility['Tmax']):.0f} K."
            )

        return refusal(Reason.NO_DATA, why, where)

    def _outside_gap(self, T: Floats, water_in_feed: Floats, most: Floats, least: Floats) -> Note:
        def why(state: int) -> str:
            return (
                f"This feed lies outside the miscibility gap and is one liquid. {self._ionic.name} + water splits at "
                f"{T[state]:g} K when the mole fraction of water is between {least[state]:.4g} and {most[state]:.6g}."
            )

        return refusal(Reason.ONE_LIQUID, why, (water_in_feed >= most) | (water_in_feed <= least))

    @cached_property
    def _notes(self) -> list[Note]:
        name = self._ionic.name
        row = self._solubility
        solubility = brief(row["source"])
        if row["basis1"] == "estimated":
            solubility += f"; {name} in water is estimated from similar liquids"
        elif row["basis2"] == "estimated":
            solubility += f"; water in {name} is estimated from similar liquids"
        pairing = f"Fuoss's constant, from its volume ({row['volume_basis']})"
        return [
            equations("Wang & Anderko 2013, eqs 4-6 and 22, on the mixed-solvent model's ion pairs and ions"),
            source(f"Solubility of {name} + water", solubility, "fitted"),
            source(f"Pairing of the ions of {name}", pairing, "estimated"),
            *self._notes_on_k(),
        ]

    def _notes_on_k(self) -> list[Note]:
        name = self._ionic.name
        row = self._k_row
        if self._given:
            origin = f"scaled to {brief(self._given[0].source)}"
            return [source(f"Tension of {name} + water", origin, "fitted", tier="fitted")]
        if row is self._own_row:
            origin = f"{row['source']}, {ON_OUR_ACTIVITIES}"
            return [
                source(f"k of {name} + water", origin, "published", tier="published"),
                warning(f"The paper's row of {name} is doubtful: {row['note']}.", bool(row["note"])),
            ]
        origin = f"that of {row['name']} in {row['source']}"
        if self._own_row:
            origin += f"; its own row is not used, since {self._own_row['note']}"
        weak = f"The tension of {name} is a weak estimate: how much water it takes up was not measured."
        return [
            source(f"k of {name} + water", f"{origin}; {ON_OUR_ACTIVITIES}", "estimated", tier="estimated"),
            warning(weak, self._solubility["basis2"] == "estimated"),
        ]
