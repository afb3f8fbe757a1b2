"""An ionic liquid against an alkane, by Fowkes's rule: dry, or dissolved in water.

In water, the ionic liquid is taken to cover as much of the interface as it does of the solution's surface against air.
It goes under the name ``WANG_ANDERKO``, as the default between liquids.
"""

from dataclasses import dataclass

import numpy as np

from thermo_ift._notes import Note, Reason, refusal, source, warning
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.methods.interfacial.ionic_liquid_water import MEASURED_ERROR, refuse_salts
from thermo_ift.methods.interfacial.unsplittable import electrolytic_components
from thermo_ift.methods.interfacial.wang_anderko import WangAnderko
from thermo_ift.methods.names import SALTS, WANG_ANDERKO
from thermo_ift.methods.surface.wang_anderko_young import WangAnderkoYoung
from thermo_ift.models import fowkes
from thermo_ift.numerics.arrays import Floats, Value, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.parameters.tabulated_liquids import solubility_row
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method, evaluate
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import hottest_liquid

# All of these are assumed, and none has been compared with measurements.
_DISPERSIVE_TENSION = 0.029  # N/m. An ionic liquid's dispersive tension is taken to be an alkylbenzene's.
_MOST_DISPERSIVE = 0.85  # of its whole tension, since its ions always add something
_FOWKES_ERROR = 0.005  # N/m
_COVERAGE_ERROR = 0.3  # of the change that a partly covered interface makes
_MOST_ALKANE_DISSOLVED = 0.05  # moles in a mole of ionic liquid

_MOST_COVERAGE = 1.05  # A solution's surface tension may dip a little below the ionic liquid's own.
_NOTICEABLE_COVERAGE = 0.2  # From here on, the weakness of Fowkes's rule is worth a warning.
_TRACE = 1e-30  # This keeps the alkane's liquid defined where water + alkane has no tie line.


@dataclass
class _Liquids(Phases):
    solution: Floats  # (S, 2), the mole fractions of water and of the ionic liquid, without the alkane
    plain: Outcome  # water against the alkane; with no water, a tension of zero


class IonicLiquidAlkane(Method[_Liquids]):
    """It works with water, the ionic liquid and the alkane in that order, whether or not water is present."""

    name = WANG_ANDERKO
    interface = InterfaceKind.LIQUID_LIQUID
    own_corrections = frozenset([SALTS])

    @classmethod
    def applies(cls, system: System) -> bool:
        """One ionic liquid and one alkane, and perhaps water if the ionic liquid is not known to split from it."""
        ionic = electrolytic_components(system)
        others = [substance for substance in system.substances if substance not in ionic and not substance.is_water]
        if len(ionic) != 1 or len(others) != 1 or not others[0].is_alkane:
            return False
        return system.water is None or not solubility_row(system.database, ionic[0].name)

    def __init__(self, system: System) -> None:
        database = system.database
        self._is_wet = system.water is not None
        water = compound_of(database, "water") if system.water is None else system.substances[system.water]
        self._ionic = next(substance for substance in system.substances if substance.is_ionic_liquid)
        self._alkane = next(substance for substance in system.substances if substance.is_alkane)
        three = water, self._ionic, self._alkane
        self._to_three = np.array([[one is other for other in three] for one in system.substances], float)
        self._given = database.given_tensions(self._ionic, self._alkane)
        self._water_against_alkane = WangAnderko(System(InterfaceKind.LIQUID_LIQUID, (water, self._alkane), database))
        self._against_air = WangAnderkoYoung(System(InterfaceKind.SURFACE, (water, self._ionic), database))
        self._pure_liquids = [pure_of(database, substance) for substance in three]

    def phases(self, states: States) -> _Liquids:
        refuse_salts(states)
        T = states.T
        feeds = (np.full((len(T), 2), 0.5) if states.zs is None else states.zs) @ self._to_three
        solution = normalized(feeds[:, :2])
        binary = States(T, states.P)
        plain = evaluate(self._water_against_alkane, binary) if self._is_wet else self._dry_alkane(binary)

        # Water and the alkane dissolve in each other as they do alone, in proportion to the water in the solution.
        in_water, in_alkane = np.nan_to_num(plain.xs).swapaxes(0, 1)
        alkane_dissolved = in_water[:, 1] * solution[:, 0]
        water_dissolved = in_alkane[:, 0] * solution[:, 0]
        polar = np.column_stack([solution, alkane_dissolved])
        other = np.column_stack([water_dissolved, np.zeros_like(T), in_alkane[:, 1] + _TRACE])
        xs = normalized(np.stack([polar, other], axis=1)) @ self._to_three.T

        def why(state: int) -> str:
            return f"This feed is one liquid at {T[state]:g} K. Give it more of the scarcer liquid."

        one_liquid = (feeds[:, 2] <= alkane_dissolved) | (feeds[:, :2].sum(axis=1) <= water_dissolved)
        scarce = f"So little {self._alkane.name} may dissolve in the ionic liquid, and leave no interface."
        notes = [
            *plain.refusals,
            *plain.notes,
            refusal(Reason.ONE_LIQUID, why, one_liquid),
            warning(scarce, feeds[:, 2] < _MOST_ALKANE_DISSOLVED * feeds[:, 1]),
        ]
        return _Liquids(xs, notes, solution, plain)

    def tension(self, states: States, phases: _Liquids) -> Outcome:
        T = states.T
        plain = phases.plain
        dry, error = self._dry_tension(T)
        coverage = np.ones_like(T)
        notes = []
        if self._is_wet:
            surface = evaluate(self._against_air, States(T, zs=phases.solution))
            of_water, of_ionic = pure_tensions(self._pure_liquids[:2], T).T
            coverage = np.clip((of_water - surface.sigma) / (of_water - of_ionic), 0.0, _MOST_COVERAGE)
            of_coverage = _COVERAGE_ERROR * coverage * (1 - coverage) * (plain.sigma - dry)
            error = np.hypot(coverage * error, surface.uncertainty * coverage**0.5 + of_coverage)
            notes = [*surface.refusals, *surface.notes]
        sigma = plain.sigma + coverage * (dry - plain.sigma)
        uncertainty = np.hypot(plain.uncertainty * (1 - coverage), error)
        return Outcome(phases, sigma, uncertainty, [*notes, *self._notes(coverage)])

    def _dry_alkane(self, states: States) -> Outcome:
        """What stands for water against the alkane where there is no water: only the check that it is a liquid."""
        T = states.T
        boils = hottest_liquid(self._alkane) < T
        if states.P is not None:
            boils |= LiquidRange([self._alkane]).boils(T, states.P, np.ones((len(T), 1)))
        why = f"{self._alkane.name} is no liquid at this T and P."
        notes = [refusal(Reason.BOILING, why, boils), refusal(Reason.FROZEN, why, (self._alkane.Tm or 0.0) > T)]
        return Outcome(Phases(np.tile(np.eye(2), (len(T), 1, 1)), notes), np.zeros_like(T), np.zeros_like(T))

    def _dry_tension(self, T: Floats) -> tuple[Floats, Value]:
        """The tension of the pure ionic liquid against the alkane, and its standard error."""
        sigma = self._by_fowkes(T)
        if not self._given:
            return sigma, _FOWKES_ERROR
        Ts = np.array([given.T for given in self._given])
        measured = np.array([given.sigma for given in self._given])
        sigma = sigma * np.interp(T, Ts, measured / self._by_fowkes(Ts))
        return sigma, MEASURED_ERROR * sigma

    def _by_fowkes(self, T: Floats) -> Floats:
        of_ionic, of_alkane = pure_tensions(self._pure_liquids[1:], T).T
        dispersive_share = min(_DISPERSIVE_TENSION / self._pure_liquids[1].tension(T_ROOM), _MOST_DISPERSIVE)
        return fowkes.tension_against_alkane(of_ionic, of_alkane, dispersive_share)

    def _notes(self, coverage: Floats) -> list[Note]:
        name = f"{self._ionic.name} + {self._alkane.name}"
        tier = "fitted" if self._given else "estimated"
        origin = self._given[0].source if self._given else "Fowkes's rule, with an assumed dispersive tension"
        notes = [source(f"Tension of {name}", f"{origin}; their mutual solubility is left out", tier, tier=tier)]
        if self._is_wet:
            origin = "as much of the interface as of the surface; not compared with measurements"
            notes.append(source(f"Coverage by {self._ionic.name} in water", origin, "estimated", tier="estimated"))
        if not self._given:
            text = f"The tension of {name} is a weak estimate, from their surface tensions. See its uncertainty."
            notes.append(warning(text, coverage > _NOTICEABLE_COVERAGE))
        return notes
