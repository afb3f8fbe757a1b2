"""``MONOLAYER`` and ``LINEAR_MOLE``: a blend of organic liquids against water, from each one's own tension.

The rules for blends take the blend as it is made up, free of water, and split nothing.
"""

from functools import cached_property, partial
from itertools import combinations
from typing import ClassVar, NamedTuple

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, MissingDataError
from thermo_ift._notes import Note, Reason, equations, refusal, source, warning
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.monolayer import monolayer
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.estimates.surface.butler_layer import binary_liquid
from thermo_ift.methods.common_notes import is_beyond
from thermo_ift.methods.interfacial.flash_liquids import FlashLiquids
from thermo_ift.methods.interfacial.liquid_split import LiquidSplit
from thermo_ift.methods.interfacial.wang_anderko import WangAnderko
from thermo_ift.methods.names import LINEAR_MOLE, MONOLAYER
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.parameters.entries import cited
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method, evaluate
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, Places, System
from thermo_ift.substances.properties import molar_volumes

_MEASUREMENT_REACH = 15.0  # K from a user's measurement, before that is worth a warning
_TOO_CURVED = 0.1  # The monolayer's relative distance from a straight line, from which the line gets a warning.


class Estimate(NamedTuple):
    """A tension over S states, NaN where there is none, with its standard error, its sources and its warnings."""

    sigma: Floats
    uncertainty: Floats
    notes: list[Note]


class OilBlend(Method[Phases]):
    """The base of the rules for blends. Each writes `of_blend`."""

    interface = InterfaceKind.LIQUID_LIQUID
    is_against_water = True
    equation: ClassVar[str]  # its number in the paper

    def __init__(self, system: System) -> None:
        self.system = system
        self.database = system.database
        self.oil_places = tuple(i for i in range(len(system.substances)) if i != system.water)
        self.oils = [system.substances[i] for i in self.oil_places]

    def of_blend(self, states: States, xs: Floats) -> Estimate:
        """The tension of the blends whose water-free mole fractions are `xs`."""
        raise NotImplementedError

    def phases(self, states: States) -> Phases:
        """Pure water and the dry blend. Of a flash result, the blend is the less polar liquid."""
        zs, notes = (states.zs, []) if states.flash is None else self._organic_liquid(states)
        if self.system.water is None:
            raise InputError(f"{self.name} is for organic liquids against water. Add water, or use WANG_ANDERKO.")
        xs = np.zeros((len(states.T), 2, len(self.system.substances)))
        xs[:, 0, self.system.water] = 1.0
        xs[:, 1, self.oil_places] = 1.0 if zs is None else normalized(zs[:, self.oil_places])
        return Phases(xs, notes)

    def tension(self, states: States, phases: Phases) -> Outcome:
        states = States(states.T, None if states.flash else states.P)
        xs = phases.xs[:, 1, self.oil_places]
        sigma, uncertainty, notes = self.of_blend(states, xs)
        cited_equation = equations(f"Yoon, Oostrom & Werth 2009, eq {self.equation}")
        outcome = Outcome(phases, sigma, uncertainty, [cited_equation, *notes])
        why_none = partial(self.why_no_tension, states)
        outcome.add([refusal(Reason.NO_DATA, why_none, np.isnan(sigma))])
        if len(self.oils) > 1:
            splits = split(self.blend_model.at(states.T), xs).liquids > Liquids.ONE
            outcome.add([refusal(Reason.THREE_LIQUIDS, partial(_why_three_liquids, states.T), splits)])
        outcome.add([refusal(Reason.NO_DATA, why_none, sigma <= 0)])
        return outcome

    @cached_property
    def blend_model(self) -> LiquidModel:
        """The activities of the oils in their dry blend."""
        given = self.system.liquid_model
        return given.subset(self.oil_places) if given else binary_liquid(self.database, self.oils)

    def with_water(self, oil: int) -> Pair:
        """The pair of water and one of `oils`."""
        assert self.system.water is not None
        return pair_in(self.database, self.oils[oil], self.system.substances[self.system.water])

    def oils_with_water(self, oils: Places) -> System:
        """The system of some of `oils` and then water, on the shipped solubilities."""
        assert self.system.water is not None
        return self.system.built(_on_shipped_solubilities, (*(self.oil_places[i] for i in oils), self.system.water))

    def measurement_error(self, sigma: Floats) -> Floats:
        """The standard error of a tension that the user measured."""
        return self.database.constant("scatter_calibrated") * np.sqrt(MILLINEWTON * sigma)

    def of_pure_oils(self, states: States) -> tuple[list[Floats], list[Floats], list[Note]]:
        """Each oil's own tension against water, its standard error, and the notes on them all."""
        estimates = [self._of_pure_oil(oil, states) for oil in range(len(self.oils))]
        notes = [note for estimate in estimates for note in estimate.notes]
        return [estimate.sigma for estimate in estimates], [estimate.uncertainty for estimate in estimates], notes

    def monolayer(self, T: Floats, activities: Floats, tensions: list[Floats]) -> tuple[Floats, list[Floats]]:
        """The tension of the oils' monolayer, and each oil's fraction in it."""
        return monolayer(self.database, T, list(activities.T), tensions, list(molar_volumes(self.oils, T).T))

    def monolayer_variance(self, distance_from_line: Floats) -> Floats:
        """The variance of the monolayer rule, which grows with how much of a difference it makes."""
        return self.database.constant("scatter_monolayer") ** 2 * MILLINEWTON * distance_from_line

    def straight_line(self, states: States, xs: Floats) -> Estimate:
        """The mean of the oils' tensions by mole. Its distance from the ideal monolayer counts as an error."""
        tensions, errors, notes = self.of_pure_oils(states)
        line = yoon.linear_mole(list(xs.T), tensions)
        distance = np.abs(line - self.monolayer(states.T, xs, tensions)[0])
        variance = self.monolayer_variance(distance) + distance**2 + yoon.linear_mole(list(xs.T), errors) ** 2
        text = "These liquids' tensions differ too much for a straight line. Use MONOLAYER."
        return Estimate(line, np.sqrt(variance), [*notes, warning(text, distance > _TOO_CURVED * line)])

    def why_no_tension(self, states: States, row: int) -> InterfaceError:
        """The error of a state without a positive tension. Most often one oil has none by itself."""
        for oil in range(len(self.oils)):
            pair = self.with_water(oil)
            if not pair.solubility or pair.given:
                continue
            alone = evaluate(self.oils_with_water((oil,)).built(WangAnderko), states.take(np.array([row])))
            if not alone.refusals:
                continue
            if len(self.oils) == 1 or alone.refusal_of(0).reason is not Reason.ONE_LIQUID:
                return alone.error_of(0)
            return MissingDataError(
                f"{self.name} needs each liquid's own tension against water; WANG_ANDERKO does not. {alone.error_of(0)}"
            )
        return MissingDataError(f"{self.name} gives no positive tension for this blend. Use WANG_ANDERKO.")

    def _organic_liquid(self, state: States) -> tuple[Floats, list[Note]]:
        """The less polar liquid of a flash result, and any warning of a fault of thermo's."""
        liquids, faults = self.system.built(FlashLiquids).checked(state)
        checked = self.system.built(LiquidSplit).of_liquids(state, liquids)
        checked.raise_if_refused()
        return checked.xs[:, 1], faults

    def _of_pure_oil(self, oil: int, states: States) -> Estimate:
        pair = self.with_water(oil)
        if pair.given:
            Ts = [given.T for given in pair.given]
            sigma = np.interp(states.T, Ts, [given.sigma for given in pair.given])
            text = f"The tension of {pair.name} was given for another temperature and is used as it is."
            notes = [
                source(f"Tension of {pair.name}", pair.given[0].source, "measured"),
                warning(text, is_beyond(states.T, (Ts[0], Ts[-1]), _MEASUREMENT_REACH)),
            ]
            return Estimate(sigma, self.measurement_error(sigma), notes)
        if pair.solubility is None:
            raise MissingDataError(
                f"The tension of {pair.name} is not known. Give it with "
                f"Parameters().with_tension(['water', {self.oils[oil].name!r}], sigma)."
            )
        alone = evaluate(self.oils_with_water((oil,)).built(WangAnderko), states)
        return Estimate(alone.sigma, alone.uncertainty, alone.notes)


class Monolayer(OilBlend):
    """The oils share one layer against water, in which those of low tension are enriched."""

    name = MONOLAYER
    equation = "S3"

    def of_blend(self, states: States, xs: Floats) -> Estimate:
        tensions, errors, notes = self.of_pure_oils(states)
        activities = xs
        if not self._is_ideal:
            activities = xs * np.exp(self.blend_model.at(states.T).ln_gammas(xs[:, None])[:, 0])
        sigma, in_layer = self.monolayer(states.T, activities, tensions)
        distance = np.abs(yoon.linear_mole(list(xs.T), tensions) - sigma)
        variance = self.monolayer_variance(distance) + yoon.linear_mole(in_layer, errors) ** 2
        return Estimate(sigma, np.sqrt(variance), [*notes, *self._notes])

    @property
    def _is_ideal(self) -> bool:
        return self.database.given_monolayer().ideal and self.system.model is None

    @cached_property
    def _notes(self) -> list[Note]:
        given = self.database.given_monolayer()
        coverage = cited(given.source) if given.coverage else "fitted to Yoon et al.'s Table S1, scaled by size"
        notes = [source("Monolayer coverage", coverage)]
        if self._is_ideal:
            activities = "one (ideal)"
        elif self.system.model:
            activities = "your activity model"
        else:
            activities = "each pair's binary data, or else UNIFAC"
            pairs = combinations(self.oils, 2)
            unknown = "; ".join(f"{a.name} + {b.name}" for a, b in pairs if not pair_in(self.database, a, b).solubility)
            if unknown:
                notes.append(warning(f"Nothing is known of how {unknown} mix, and they are taken as ideal."))
        return [*notes, source("Activity coefficients in the blend", activities)]


class LinearMole(OilBlend):
    """The mean of the oils' own tensions by mole fraction."""

    name = LINEAR_MOLE
    equation = "S9"

    def of_blend(self, states: States, xs: Floats) -> Estimate:
        return self.straight_line(states, xs)


def _on_shipped_solubilities(system: System, places: Places) -> System:
    return System(InterfaceKind.LIQUID_LIQUID, tuple(system.substances[i] for i in places), system.database)


def _why_three_liquids(T: Floats, state: int) -> str:
    return (
        f"The organic blend itself splits at {T[state]:g} K, which makes three liquids with water. "
        "Ask for each organic layer by itself."
    )
