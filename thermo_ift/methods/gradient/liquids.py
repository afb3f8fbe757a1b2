"""``DGT`` between two incompressible liquids, on an activity model: Hajjar & Enders 2024."""

from dataclasses import dataclass, replace

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift._notes import EQUATIONS, Note, equations, source, warning
from thermo_ift.bulk.activity.mixing import Mixing
from thermo_ift.bulk.activity.models import Isotherms, LiquidModel
from thermo_ift.bulk.equilibrium.split import refine
from thermo_ift.estimates.gradient.kappa import hajjar_enders_liquid, hajjar_enders_rows
from thermo_ift.gradient.profile_measures import structure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.methods.common_notes import EXTRAPOLATION_REACH, density_sources
from thermo_ift.methods.gradient.common import TWO_LIQUIDS, GradientMethod, adsorption_in
from thermo_ift.methods.gradient.liquid_influence import LiquidInfluence, Rows
from thermo_ift.methods.interfacial.wang_anderko import PAPERS_EQUATIONS, WangAnderko
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.pipeline.outcome import Interior, Outcome, Phases
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import GivenModel, InterfaceKind, System
from thermo_ift.substances.properties import molar_volumes

_FAR = 0.3  # The relative distance from the default method's tension that is worth a warning.
_LEAST_FRACTION = 1e-90  # A flash may give a trace as zero, which has no logarithm.
_LARGEST_REFINEMENT = 0.02  # in mole fraction. An exact equilibrium further off than this is another one.
_SAME_LN_GAMMA = 1e-6  # Two liquid models that agree this closely are taken as one.
_FAR_FROM_DEFAULT = "Gradient theory is far from the default method here, which is the better tested."


@dataclass
class _Liquids(Phases):
    by_default: Outcome  # what the default method finds between the same liquids


class LiquidsGradient(GradientMethod[_Liquids]):
    """The paper's own systems get its NRTL parameters. Any other gets the tie lines of the default method."""

    interface = InterfaceKind.LIQUID_LIQUID

    def __init__(self, system: System) -> None:
        self._system = system
        self._rows = _published_rows(system)
        N = len(system.substances)
        published = hajjar_enders_liquid(N, self._rows)
        # On another model the paper's recipes, which are not true minima, can leap from one valley to another.
        self._is_papers_model = bool(self._rows) and (
            system.model is None or _are_equal(system.model.liquid, published, N)
        )
        if self._is_papers_model and system.model is None:
            system = replace(system, model=GivenModel(published, "NRTL", owner="Hajjar & Enders's model"))
        self._default = system.built(WangAnderko)
        self.split = self._default.split
        self._influence = LiquidInfluence(system, self.split.model, self._rows, self._is_papers_model)

    def phases(self, states: States) -> _Liquids:
        liquids = self._default.phases(states)
        by_default = self._default.tension(states, liquids)
        if by_default.refusals:
            raise by_default.error_of(0)
        xs = liquids.xs if states.flash is None else self._made_exact(states, liquids.xs)
        return _Liquids(xs, liquids.notes, by_default)

    def tension(self, states: States, phases: _Liquids) -> Outcome:
        T = states.T.item()
        xs = phases.xs[0]
        functional = self._influence.at(T, xs)
        mixing = Mixing(self._liquid_at(states))
        path = solve(mixing, T, functional.influence, xs, functional.guide, fine=states.detail is Detail.PROFILE)

        as_published = self._is_papers_model and functional.has_only_published_kappas
        error_of = self._error_as_published if as_published else self._error_by_default
        uncertainty, notes = error_of(T, path.sigma, phases.by_default)
        cited = equations(functional.equations, "published" if as_published else None)
        outcome = Outcome(phases, np.array([path.sigma]), np.array([uncertainty]), [cited, *functional.sources, *notes])
        if states.detail is not Detail.TENSION:
            structure = structure_of(path, molar_volumes(self._system.substances, states.T)[0])
            outcome.interior = Interior(structure, TWO_LIQUIDS, P=None, is_incompressible=True)
            outcome.adsorption = adsorption_in(self._system, T, structure)
        return outcome

    def _liquid_at(self, state: States) -> Isotherms:
        return self.split.model.at(state.T, state.P)

    def _made_exact(self, state: States, xs: Floats) -> Floats:
        """A path needs a closer equilibrium than thermo's flash gives."""
        given = np.maximum(xs, _LEAST_FRACTION)
        exact = refine(self._liquid_at(state), given.mean(axis=1), given)
        if not exact.found[0] or np.abs(exact.phases - given).max() > _LARGEST_REFINEMENT:
            raise ConvergenceError("The flash's two liquids could not be brought to a true equilibrium.")
        return exact.phases

    def _error_as_published(self, T: float, sigma: float, by_default: Outcome) -> tuple[float, list[Note]]:
        """The paper's own scatter. Outside its range of T, the distance from the default method comes to count too."""
        database = self._system.database
        low = max(float(row["Tmin"]) for row in self._rows.values())
        high = min(float(row["Tmax"]) for row in self._rows.values())
        beyond = max(low - T, T - high, 0.0)
        scatter = np.hypot(database.constant("scatter_hajjar_enders"), database.constant("scatter_per_kelvin") * beyond)
        distance = (sigma - by_default.sigma.item()) * min(beyond / EXTRAPOLATION_REACH, 1.0)
        text = f"Hajjar & Enders's parameters are extrapolated: they hold from {low:.0f} to {high:.0f} K."
        notes = [*density_sources(self._system.substances), warning(text, beyond > EXTRAPOLATION_REACH)]
        return np.hypot(scatter * np.sqrt(MILLINEWTON * sigma), distance), notes

    @staticmethod
    def _error_by_default(T: float, sigma: float, by_default: Outcome) -> tuple[float, list[Note]]:
        """The default method is the better tested, so that the distance from it counts as an error."""
        default = by_default.sigma.item()
        error = by_default.uncertainty.item()
        notes = [
            source("Binary tensions", PAPERS_EQUATIONS, tier=note.tier) if note.topic == EQUATIONS else note
            for note in by_default.notes
        ]
        is_far = abs(sigma - default) > max(_FAR * max(sigma, default), 2 * error)
        return np.hypot(error, sigma - default), [*notes, warning(_FAR_FROM_DEFAULT, is_far)]


def _published_rows(system: System) -> Rows:
    """The paper's rows for every pair of the system; or none, if the user has their own NRTL for any of them."""
    substances = system.substances
    rows = hajjar_enders_rows(system.database, substances)
    if any(system.database.given_pair("nrtl", substances[i], substances[j]) for i, j in rows):
        return {}
    return rows


def _are_equal(first: LiquidModel, second: LiquidModel, N: int) -> bool:
    """Whether two models agree at two temperatures, in a mixture rich in each component."""
    T = np.array([290.0, 340.0])
    xs = np.tile(normalized(np.eye(N) + 0.2), (len(T), 1, 1))
    return np.allclose(first.at(T).ln_gammas(xs), second.at(T).ln_gammas(xs), rtol=0, atol=_SAME_LN_GAMMA)
